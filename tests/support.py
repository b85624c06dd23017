"""What tests of a running exchange share."""

import json
import time
import tomllib
from pathlib import Path

from mockpit.config.loader import load_dict
from mockpit.config.merge import merge

REPOSITORY = Path(__file__).parent.parent
EXCHANGE_TOML = REPOSITORY / "tests" / "data" / "exchange.toml"

CALL = "AAPL270115C00250000"
PUT = "AAPL270115P00250000"
HIGHER_CALL = "AAPL270115C00255000"
SPY_CALL = "SPY270115C00595000"
"""Their instrument ids in that file are 5, 6, 7 and 21."""

PATIENCE_S = 30

_BASE = tomllib.loads(EXCHANGE_TOML.read_text())


def make_settings(extra_toml="", **overrides):
    """tests/data/exchange.toml with changes laid over it, as `mockpit.config.merge` does.

    `class_` stands for the key `class`, and None removes a key: `venue={"NOM": None}`.
    """
    changes = {key.rstrip("_"): value for key, value in overrides.items()}
    return load_dict(merge(merge(_BASE, tomllib.loads(extra_toml)), changes))


def wait_until(condition, describe=lambda: "it did not happen in time"):
    """The first true value of `condition()`, for what the wall clock or another process decides."""
    deadline = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        assert time.monotonic() < deadline, describe()
        time.sleep(0.002)
    return value


def ports_of(process, ready_file, describe=lambda: "it exited before it was ready"):
    """Wait for a mockpit process to write its ready file."""
    wait_until(lambda: ready_file.exists() or process.poll() is not None)
    assert ready_file.exists(), describe()
    return json.loads(ready_file.read_text())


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
