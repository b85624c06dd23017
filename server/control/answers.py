"""How answers spell prices, times, choices and pages."""

from collections.abc import Iterable
from enum import StrEnum
from itertools import islice
from typing import Final, Generic, Self, TypeVar

from mockpit.engine.eastern import to_eastern
from mockpit.engine.prices import format_price

T = TypeVar("T")
E = TypeVar("E", bound=StrEnum)

PAGE: Final = 100
"""The entries in a list's answer, unless it is asked for another `limit`."""


class Hyphenated(str, Generic[E]):
    """A choice whose value is a phrase for explanations, spelled like the API's other choices."""

    def __new__(cls, choice: E) -> Self:
        return super().__new__(cls, choice.replace(" ", "-"))


def page(entries: Iterable[T], offset: int, limit: int) -> tuple[list[T], bool]:
    """Some of the entries, and whether more follow. Reads no further than it must."""
    taken = list(islice(entries, offset, offset + limit + 1))
    return taken[:limit], len(taken) > limit


def price_or_none(price: int | None) -> str | None:
    return None if price is None else format_price(price)


def market_time(time_ns: int) -> str:
    """ISO 8601 in US Eastern time."""
    return to_eastern(time_ns).isoformat(timespec="milliseconds")
