"""Dates and numbers as spreadsheets write them. A whole column decides what one cell means."""

import re
from collections.abc import Collection, Iterable
from datetime import date
from typing import Final

from mockpit.config.errors import Invalid, not_allowed, shown
from mockpit.config.values import Reader, day

DATE_ORDERS: Final = ("ymd", "mdy", "dmy")
DECIMAL_MARKS: Final = (".", ",")

_MONTHS: Final = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_TIME_OF_DAY: Final = re.compile(r"[T ]+\d\d?:\d\d.*")
_WEEKDAY: Final = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[,. ]+")
_NUMERIC_DATES: Final = (
    re.compile(r"(\d{1,4})[-/. ]+(\d\d?)[-/. ]+(\d{1,4})\.?"),
    re.compile(r"(20\d\d|\d\d)(\d\d)(\d\d)"),
)
_NAMED_DATES: Final = (
    re.compile(r"(?P<d>\d\d?)(st|nd|rd|th)?[-/. ]*(?P<m>[a-z]{3,9})[-/., ]*(?P<y>\d\d|\d{4})"),
    re.compile(r"(?P<m>[a-z]{3,9})[-/. ]*(?P<d>\d\d?)(st|nd|rd|th)?[-/., ]+(?P<y>\d\d|\d{4})"),
    re.compile(r"(?P<y>\d{4})[-/. ]*(?P<m>[a-z]{3,9})[-/. ]*(?P<d>\d\d?)"),
)
_AMOUNTS: Final = {
    ".": re.compile(r"(\d*|[1-9]\d{0,2}(?:[,\s'\u2019]\d{3})+)(?:\.(\d*))?"),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}(?:[.\s'\u2019]\d{3})+)(?:,(\d*))?"),
}


def date_reader(cells: Collection[str], order: str | None) -> Reader[date]:
    """Raises Invalid if the column reads two ways and no order is given."""
    if order is None:
        readings = {each: [_as_date(cell, each) for cell in cells] for each in DATE_ORDERS}
        fitting = [each for each in DATE_ORDERS if all(readings[each])]
        order = max(DATE_ORDERS, key=lambda each: sum(map(bool, readings[each])))
        for rival in fitting[1:]:
            for cell, one, other in zip(cells, readings[order], readings[rival], strict=True):
                if one != other:
                    raise Invalid(
                        f"{shown(cell)} could be {one} or {other}; in [series_csv] set "
                        f'date_order = "{order}" or "{rival}"'
                    )

    def read(cell: object) -> date:
        found = _as_date(str(cell), order)
        if found is not None:
            return day(found)
        if re.fullmatch(r"\d{5}([.,]\d+)?", str(cell)):
            raise Invalid(f"{shown(cell)} is a spreadsheet's day count; format the column as dates")
        raise not_allowed(cell, "a real date such as 2027-01-15, spelled alike in every row")

    return read


def _as_date(cell: str, order: str) -> date | None:
    parts = _date_parts(_WEEKDAY.sub("", _TIME_OF_DAY.sub("", cell).lower()), order)
    if parts is None or len(parts["y"]) not in (2, 4):
        return None
    year = int(parts["y"]) + (2000 if len(parts["y"]) == 2 else 0)
    try:
        month = int(parts["m"]) if parts["m"].isdigit() else _MONTHS.index(parts["m"][:3]) + 1
        return date(year, month, int(parts["d"]))
    except ValueError:
        return None


def _date_parts(text: str, order: str) -> dict[str, str] | None:
    for pattern in _NUMERIC_DATES:
        if match := pattern.fullmatch(text):
            return dict(zip("ymd" if len(match[1]) == 4 else order, match.groups(), strict=True))
    for pattern in _NAMED_DATES:
        if match := pattern.fullmatch(text):
            return match.groupdict()
    return None


def decimal_mark(cells: Iterable[str], delimiter: str) -> str:
    """The mark that the numbers use. Raises Invalid if all that they show is the like of 1,250."""
    doubtful = None
    for cell in cells:
        point, comma = (_as_decimal(cell, mark) for mark in DECIMAL_MARKS)
        if (point is None) != (comma is None):
            return "," if point is None else "."
        if point != comma and (delimiter == ";" or "," in cell):
            doubtful = f"{shown(cell)} could be {point} or {comma}"
    if doubtful is not None:
        raise Invalid(f'{doubtful}; in [series_csv] set decimal_mark = "." or ","')
    return "."


def amount_reader(read_plain: Reader[int], mark: str) -> Reader[int]:
    def read(cell: object) -> int:
        plain = _as_decimal(str(cell), mark)
        if re.fullmatch(r"[\d.,]+[Ee][-+]?\d+", str(cell)):
            raise Invalid(f"{shown(cell)} may have lost digits; format the column as plain numbers")
        if plain is None:
            raise not_allowed(cell, f"a number such as 602{mark}5, spelled alike in every row")
        return read_plain(plain)

    return read


def _as_decimal(cell: str, mark: str) -> str | None:
    match = _AMOUNTS[mark].fullmatch(cell.strip("$ \u00a0"))
    if match is None or not any(match.groups()):
        return None
    whole = re.sub(r"\D", "", match[1])
    return f"{whole}.{match[2]}" if match[2] else whole
