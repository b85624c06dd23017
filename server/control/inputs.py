"""The kinds of value that a request may carry. Each both reads a value and describes it."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Final

from mockpit.config.errors import not_allowed
from mockpit.engine.prices import MAX_PRICE, format_price, parse_price

MAX_TEXT: Final = 256
MAX_NAMES: Final = 1_000
MAX_PAGE: Final = 1_000
MAX_ID: Final = 2**53 - 1
"""The largest whole number that every JSON reader holds exactly."""


@dataclass(frozen=True, eq=False)
class Kind:
    """`convert` takes a JSON value, and gives None or raises ValueError for a wrong one."""

    schema: Mapping[str, object]
    allowed: str
    convert: Callable[[object], object]

    def read(self, value: object) -> object:
        """Raises Invalid, which says what would do."""
        with suppress(ValueError):
            if (result := self.convert(value)) is not None:
                return result
        raise not_allowed(value, self.allowed)

    def from_query(self, text: str) -> object:
        """The JSON value that a query string's text stands for."""
        if self.schema["type"] == "integer" and re.fullmatch("-?[0-9]{1,20}", text):
            return int(text)
        if self.schema["type"] == "boolean":
            return {"true": True, "false": False}.get(text, text)
        return text


def whole(low: int, high: int) -> Kind:
    return Kind(
        {"type": "integer", "minimum": low, "maximum": high},
        f"a whole number from {low} to {high}",
        lambda value: value if type(value) is int and low <= value <= high else None,
    )


def choice(options: Mapping[str, object] | Iterable[str]) -> Kind:
    """One of these words, such as a StrEnum's. A mapping gives what each stands for."""
    meanings = options if isinstance(options, Mapping) else {str(one): one for one in options}
    return Kind(
        {"type": "string", "enum": list(meanings)},
        "one of " + ", ".join(map(repr, meanings)),
        lambda value: meanings.get(value) if isinstance(value, str) else None,
    )


def _text(value: object) -> str | None:
    fits = isinstance(value, str) and 0 < len(value) <= MAX_TEXT and value.isprintable()
    return str(value) if fits else None


def _names(value: object) -> list[str] | None:
    fits = isinstance(value, list) and len(value) <= MAX_NAMES and all(map(_text, value))
    return value if fits and isinstance(value, list) else None


def _price(low: int) -> Kind:
    def convert(value: object) -> int | None:
        price = parse_price(_text(value) or "")
        return price if low <= price <= MAX_PRICE else None

    bounds = f"from {format_price(low)} to {format_price(MAX_PRICE)}"
    allowed = f'a decimal string such as "1.25", {bounds} with at most 4 places'
    return Kind({"type": "string", "format": "decimal"}, allowed, convert)


_TEXT_SCHEMA: Final = {"type": "string", "minLength": 1, "maxLength": MAX_TEXT}
_TEXT: Final = Kind(_TEXT_SCHEMA, f"a string of 1 to {MAX_TEXT} printable characters", _text)
_NAMES: Final = Kind(
    {"type": "array", "items": _TEXT_SCHEMA, "maxItems": MAX_NAMES},
    f'a list of up to {MAX_NAMES} names, such as ["ABCD"]',
    _names,
)
_FLAG: Final = Kind({"type": "boolean"}, "true or false", lambda v: v if type(v) is bool else None)
_DAY: Final = Kind(
    {"type": "string", "format": "date"},
    'a date such as "2027-01-15"',
    lambda value: date.fromisoformat(_text(value) or ""),
)

Text = Annotated[str, _TEXT]
Names = Annotated[list[str], _NAMES]
Flag = Annotated[bool, _FLAG]
Day = Annotated[date, _DAY]
Price = Annotated[int, _price(0)]
NetPrice = Annotated[int, _price(-MAX_PRICE)]
Size = Annotated[int, whole(0, 999_999_999)]
Id = Annotated[int, whole(0, MAX_ID)]
Offset = Annotated[int, whole(0, 999_999_999)]
Limit = Annotated[int, whole(1, MAX_PAGE)]
