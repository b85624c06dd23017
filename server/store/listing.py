"""What a venue lists. The day's directories have been sent, so none of it may change."""

from collections.abc import Iterator
from itertools import zip_longest

from mockpit.engine.rules import Listing
from mockpit.server.store.errors import Mismatch
from mockpit.server.store.facts import Facts
from mockpit.server.store.schema import Json


def save_listing(facts: Facts, listing: Listing) -> None:
    for symbol, value in _by_class(listing).items():
        facts.put("listing", symbol, value)


def check_listing(facts: Facts, listing: Listing) -> None:
    """Raises Mismatch at the first difference."""
    stored, configured = facts.of("listing"), _by_class(listing)
    if changed := stored.keys() ^ configured.keys():
        symbol = min(changed)
        raise Mismatch(f"the class {symbol} {'is gone' if symbol in stored else 'is new'}")
    for symbol, now in configured.items():
        was = stored[symbol]
        for key in ("id", "increments", "late_close"):
            if was[key] != now[key]:
                raise Mismatch(f"the {key} of {symbol} was {was[key]} and is now {now[key]}")
        if was["series"] != now["series"]:
            pairs = zip_longest(_named(was), _named(now), fillvalue="no series")
            old, new = next(pair for pair in pairs if pair[0] != pair[1])
            raise Mismatch(f"where {symbol} had {old}, it now has {new}")


def _by_class(listing: Listing) -> dict[str, Json]:
    classes: dict[str, Json] = {
        each.symbol: {
            "id": each.id,
            "increments": each.increments.name,
            "late_close": each.late_close,
            "series": {},
        }
        for each in listing.classes
    }
    for series in listing.series:
        classes[series.option_class.symbol]["series"][str(series.id)] = series.symbol
    return classes


def _named(listed: Json) -> Iterator[str]:
    return (f"{symbol} as instrument {number}" for number, symbol in listed["series"].items())
