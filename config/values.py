"""Readers for single values. Each returns the typed value or raises Invalid, and never clamps."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime
from enum import StrEnum
from typing import Final, TypeVar

from mockpit.config.errors import Invalid, not_allowed, shown, unknown
from mockpit.engine.prices import MAX_PRICE, format_price, parse_price

T = TypeVar("T")
E = TypeVar("E", bound=StrEnum)
Reader = Callable[[object], T]

YEARS: Final = range(2000, 2100)
"""Every protocol carries an expiry's year in two digits."""


def flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise not_allowed(value, "true or false, without quotes")
    return value


def whole(lowest: int, highest: int, why: str = "") -> Reader[int]:
    def read(value: object) -> int:
        if isinstance(value, str) and value.isdigit():
            raise not_allowed(value, "a number without quotes")
        if type(value) is not int or not lowest <= value <= highest:
            raise not_allowed(value, f"a whole number from {lowest} to {highest}{_aside(why)}")
        return value

    return read


def within(allowed: range, why: str = "") -> Reader[int]:
    return whole(allowed[0], allowed[-1], why)


def number(lowest: float, highest: float) -> Reader[float]:
    def read(value: object) -> float:
        if isinstance(value, bool) or not (
            isinstance(value, int | float) and lowest <= value <= highest
        ):
            raise not_allowed(value, f"a number from {lowest:g} to {highest:g}")
        return float(value)

    return read


def dollars(lowest: int, highest: int = MAX_PRICE, step: int = 100, why: str = "") -> Reader[int]:
    """A number or a decimal string. The bounds and the result are in the engine's units."""

    def read(value: object) -> int:
        try:
            amount = parse_price(str(value))
        except ValueError:
            amount = -1
        if not lowest <= amount <= highest or amount % step:
            low, high, tick = map(format_price, (lowest, highest, step))
            raise not_allowed(value, f"{low} to {high} in steps of {tick}{_aside(why)}")
        return amount

    return read


def matching(pattern: str, allowed: str) -> Reader[str]:
    def read(value: object) -> str:
        if not isinstance(value, str):
            raise not_allowed(value, f"{allowed}, in quotes")
        if not re.fullmatch(pattern, value):
            raise not_allowed(value, allowed)
        return value

    return read


def secret(longest: int) -> Reader[str]:
    """Its error does not repeat the value."""

    def read(value: object) -> str:
        if not isinstance(value, str) or not re.fullmatch(f"[!-~]{{1,{longest}}}", value):
            raise Invalid(f"use 1 to {longest} ASCII characters without spaces, in quotes")
        return value

    return read


def choice(options: Mapping[str, T], what: str = "value") -> Reader[T]:
    """One of the options' names, in any letter case."""
    folded = {name.lower(): option for name, option in options.items()}

    def read(value: object) -> T:
        if not isinstance(value, str) or value.lower() not in folded:
            raise unknown(what, value, options)
        return folded[value.lower()]

    return read


def member_of(kind: type[E]) -> Reader[E]:
    return choice({member.value: member for member in kind})


def one_of(names: Iterable[str], what: str) -> Reader[str]:
    """A reference to something defined elsewhere in the file."""
    return choice({name: name for name in names}, what)


def list_of(read_item: Reader[T], may_be_empty: bool = False) -> Reader[tuple[T, ...]]:
    """A list without repeats."""

    def read(value: object) -> tuple[T, ...]:
        if not isinstance(value, list | tuple):
            raise not_allowed(value, "a list in square brackets")
        if not value and not may_be_empty:
            raise Invalid("the list is empty; fill it or leave the key out")
        items = tuple(map(read_item, value))
        if len(set(items)) < len(items):
            repeated = Counter(items).most_common(1)[0][0]
            raise Invalid(f"{shown(value[items.index(repeated)])} is listed more than once")
        return items

    return read


def set_of(read_item: Reader[T], may_be_empty: bool = False) -> Reader[frozenset[T]]:
    read = list_of(read_item, may_be_empty)
    return lambda value: frozenset(read(value))


def day(value: object) -> date:
    read = _from_iso(date.fromisoformat, value)
    if type(read) is not date or read.year not in YEARS:
        raise not_allowed(value, f"a date such as 2027-01-15, from {YEARS[0]} to {YEARS[-1]}")
    return read


def moment(value: object) -> datetime:
    read = _from_iso(datetime.fromisoformat, value) if ":" in str(value) else None
    if not isinstance(read, datetime) or read.year not in YEARS:
        example = "a date and time such as 2027-01-04T10:00:00"
        raise not_allowed(value, f"{example}, from {YEARS[0]} to {YEARS[-1]}")
    return read


def _from_iso(parse: Callable[[str], object], value: object) -> object:
    try:
        return parse(value) if isinstance(value, str) else value
    except ValueError:
        return None


def _aside(why: str) -> str:
    return f" ({why})" if why else ""
