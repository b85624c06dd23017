"""What tests of a running exchange share."""

import tomllib
from pathlib import Path

from mockpit.config.loader import load_dict
from mockpit.config.merge import merge

REPOSITORY = Path(__file__).parent.parent
EXCHANGE_TOML = REPOSITORY / "tests" / "data" / "exchange.toml"

_BASE = tomllib.loads(EXCHANGE_TOML.read_text())


def make_settings(extra_toml="", **overrides):
    """tests/data/exchange.toml with changes laid over it, as `mockpit.config.merge` does.

    `class_` stands for the key `class`, and None removes a key: `venue={"NOM": None}`.
    """
    changes = {key.rstrip("_"): value for key, value in overrides.items()}
    return load_dict(merge(merge(_BASE, tomllib.loads(extra_toml)), changes))


def in_market(exchange, function, venue="MRX"):
    """Call `function(market)` in the engine task, and wait for its output to be written."""
    return exchange._call(lambda running: function(running.markets[venue]))


def run_command(exchange, command, venue="MRX"):
    """Run an engine command and return its answer."""
    return in_market(exchange, lambda market: market.run(command), venue)


def advance_clock(exchange, ms):
    exchange._call(lambda running: running.move_clock(running.clock.now_ns() + ms * 1_000_000))


def find_series(exchange, symbol, venue="MRX"):
    """The Series with this OSI symbol."""
    listed = in_market(exchange, lambda market: market.settings.listing.series, venue)
    return next(series for series in listed if series.symbol == symbol)


def faults(exchange):
    """The bugs of our own that the exchange has reported."""
    return [note.text for note in list(exchange._journal.notes) if note.topic == "fault"]
