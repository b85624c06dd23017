"""[series_csv]: series from a spreadsheet, by their terms or by their OSI symbols."""

import difflib
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, Final

from mockpit.config import chains
from mockpit.config.chains import SERIES_DETAILS, Contract
from mockpit.config.errors import ConfigError, shown
from mockpit.config.sheet import Sheet, fold
from mockpit.config.spellings import (
    DATE_ORDERS,
    DECIMAL_MARKS,
    amount_reader,
    date_reader,
    decimal_mark,
)
from mockpit.config.table import Keys, Table
from mockpit.config.values import Reader, choice, matching, one_of

CSV_KEYS: Final[Keys] = {
    "path": matching(r"[^\x00-\x1f]+", "a file's path"),
    "date_order": one_of(DATE_ORDERS, "order"),
    "decimal_mark": one_of(DECIMAL_MARKS, "mark"),
}
HEADINGS: Final = {
    "underlying": ("root", "class", "ticker", "underlying symbol"),
    "expiry": ("expiration", "expiry date", "expiration date", "maturity"),
    "strike": ("strike price",),
    "type": ("call/put", "put/call", "c/p", "right", "option type"),
    "symbol": ("series", "osi", "osi symbol", "option symbol", "contract symbol"),
    "previous_close": ("prev close",),
    "opening_width": (),
}
"""Each column, and its other names."""

_NAMES: Final = {fold(other): name for name, more in HEADINGS.items() for other in (name, *more)}
_TERMS: Final = ("expiry", "strike", "type")
_is_call = choice({"C": True, "P": False, "call": True, "put": False})


def read_series_csv(table: Table, folder: Path) -> Iterator[tuple[Contract, dict[str, int]]]:
    """Each row's series, with whichever details it gives."""
    options = table.read(CSV_KEYS, required=["path"])
    sheet = Sheet(folder / options["path"], _NAMES)
    _check_headings(sheet)
    if not sheet.lines:
        raise ConfigError(f"{sheet.path}: there are no rows under the header")
    place = Table(options, str(sheet.path))
    amounts = [name for name in ("strike", *SERIES_DETAILS) if name in sheet.columns]
    with place.blamed():
        cells = (cell for name in amounts for cell in sheet.distinct(name))
        mark = options.get("decimal_mark") or decimal_mark(cells, sheet.delimiter)
        contracts = _read_contracts(sheet, options, mark)
    _refuse_repeats(sheet, contracts)
    details: list[dict[str, int]] = [{} for _ in contracts]
    for name, read in SERIES_DETAILS.items():
        if name in sheet.columns:
            column = sheet.column(name, partial(_unless_blank, amount_reader(read, mark)))
            for row, amount in zip(details, column, strict=True):
                if amount is not None:
                    row[name] = amount
    return zip(contracts, details, strict=True)


def _check_headings(sheet: Sheet) -> None:
    """Other columns are passed over, unless one looks like a slip for a column that is absent."""
    absent = [fold(name) for name in HEADINGS if name not in sheet.columns]
    for heading in sheet.other_headings:
        if likely := difflib.get_close_matches(fold(heading), absent, n=1, cutoff=0.85):
            problem = f"unknown column {shown(heading)}. Did you mean {_NAMES[likely[0]]!r}?"
            raise sheet.error(sheet.header_line, problem)
    by_terms = any(name in sheet.columns for name in _TERMS)
    for name in (_root_column(sheet), *_TERMS) if by_terms else ("symbol",):
        if name not in sheet.columns:
            raise sheet.error(
                sheet.header_line,
                f"there is no {name} column; give underlying, expiry, strike and type, "
                "or only OSI symbols under symbol",
            )


def _root_column(sheet: Sheet) -> str:
    stands_in = "symbol" in sheet.columns and "underlying" not in sheet.columns
    return "symbol" if stands_in else "underlying"


def _read_contracts(sheet: Sheet, options: dict[str, Any], mark: str) -> list[Contract]:
    if "strike" not in sheet.columns:
        return sheet.column("symbol", chains.osi_symbol)
    return list(
        zip(
            sheet.column(_root_column(sheet), chains.class_symbol),
            sheet.column(
                "expiry", date_reader(sheet.distinct("expiry"), options.get("date_order"))
            ),
            sheet.column("strike", amount_reader(chains.strike, mark)),
            sheet.column("type", _is_call),
            strict=True,
        )
    )


def _refuse_repeats(sheet: Sheet, contracts: list[Contract]) -> None:
    first_lines: dict[Contract, int] = {}
    for line, contract in zip(sheet.lines, contracts, strict=True):
        if first_lines.setdefault(contract, line) != line:
            raise sheet.error(line, f"the same series as on line {first_lines[contract]}")


def _unless_blank(read: Reader[int], cell: object) -> int | None:
    return read(cell) if cell else None
