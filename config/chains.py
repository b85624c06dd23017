"""The parts of an option chain: symbols, strikes and expiries."""

import re
from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from itertools import count, islice
from typing import Final

from mockpit.config.errors import Invalid, not_allowed
from mockpit.config.table import read_keys
from mockpit.config.values import dollars, list_of, matching
from mockpit.engine.prices import CENT

MAX_SERIES: Final = 1_000_000
MAX_CLASSES: Final = 65_535
"""OTTO's product id has two bytes."""

Contract = tuple[str, date, int, bool]
"""A class's symbol, the expiry, the strike, and whether it is a call."""

_ROOT: Final = "[A-Za-z][A-Za-z0-9]{0,5}"
_OSI: Final = re.compile(rf"({_ROOT}) *([0-9]{{6}})([CPcp])([0-9]{{8}})")
_FRIDAY: Final = 4

_root = matching(_ROOT, "an OSI root: 1 to 6 letters or digits, such as AAPL or BRKB")
strike = dollars(10, 999_999_990, step=10, why="what an OSI symbol can hold")
SERIES_DETAILS: Final = {"previous_close": dollars(0, step=1), "opening_width": dollars(CENT)}


def class_symbol(value: object) -> str:
    return _root(value).upper()


def osi_symbol(value: object) -> Contract:
    """With or without the padding of the root."""
    match = _OSI.fullmatch(value) if isinstance(value, str) else None
    if match is None or not int(match[4]):
        raise not_allowed(value, "an OSI symbol such as AAPL270115C00250000")
    try:
        expiry = date.fromisoformat(f"20{match[2]}")
    except ValueError:
        raise not_allowed(value, "an OSI symbol whose expiry is a real YYMMDD date") from None
    return match[1].upper(), expiry, int(match[4]) * 10, match[3] in "Cc"


def strikes(value: object) -> list[int]:
    """A list, or a ladder { from, to, step } that includes both ends."""
    if not isinstance(value, Mapping):
        return sorted(list_of(strike)(value))
    keys = dict.fromkeys(("from", "to", "step"), strike)
    ends = read_keys(value, keys, required=keys)
    ladder = range(ends["from"], ends["to"] + 1, ends["step"])
    if ends["to"] not in ladder:
        raise Invalid("'to' must be a whole number of steps above 'from'")
    if len(ladder) > MAX_SERIES:
        raise Invalid(f"that is {len(ladder)} strikes; the limit is {MAX_SERIES} series")
    return list(ladder)


def rolling_expiries(today: date, weeklies: int, monthlies: int) -> set[date]:
    """The next Fridays, and the next third Fridays, after today. Holidays are not observed."""
    third_fridays = (friday for friday in _fridays(today) if 15 <= friday.day <= 21)
    return {*islice(_fridays(today), weeklies), *islice(third_fridays, monthlies)}


def _fridays(after: date) -> Iterator[date]:
    first = after + timedelta((_FRIDAY - after.weekday() - 1) % 7 + 1)
    return (first + timedelta(weeks=week) for week in count())
