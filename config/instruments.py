"""[[class]], [[series]] and [series_csv]: what is listed. Every venue shares these objects."""

from collections.abc import Iterator
from datetime import date
from itertools import product
from pathlib import Path
from typing import Any, Final

from mockpit.config import chains
from mockpit.config.chains import MAX_CLASSES, MAX_SERIES, SERIES_DETAILS, Contract
from mockpit.config.errors import Invalid
from mockpit.config.table import Entry, Keys, Table, venues
from mockpit.config.values import YEARS, choice, day, dollars, flag, list_of, member_of, whole
from mockpit.engine.instruments import ClassKind, OptionClass, Series
from mockpit.engine.prices import CENT, SCHEDULES

CLASS_KEYS: Final[Keys] = {
    "symbol": chains.class_symbol,
    "increments": choice(SCHEDULES),
    "price": dollars(CENT, step=1),
    "kind": member_of(ClassKind),
    "late_close": flag,
    "opening_width": dollars(CENT),
    "expiries": list_of(day),
    "weeklies": whole(0, 104),
    "monthlies": whole(0, 60),
    "strikes": chains.strikes,
    "venues": venues,
}
SERIES_KEYS: Final[Keys] = {"symbol": chains.osi_symbol, **SERIES_DETAILS}


class Catalog:
    """Numbers classes and series from 1, in the order that they are listed."""

    def __init__(self) -> None:
        self.classes: dict[str, Entry[OptionClass]] = {}
        self.series: list[Series] = []

    def on(self, venue: str) -> tuple[tuple[OptionClass, ...], tuple[Series, ...]]:
        """A venue's share. Ids have gaps where a class is listed only elsewhere."""
        classes = tuple(entry.item for entry in self.classes.values() if entry.is_on(venue))
        listed = set(classes)
        return classes, tuple(each for each in self.series if each.option_class in listed)

    def add_class(self, table: Table, today: date) -> None:
        values = table.read(CLASS_KEYS, required=["symbol"])
        if values["symbol"] in self.classes:
            raise table.error("symbol", "another [[class]] has this symbol")
        strikes = values.pop("strikes", [])
        expiries = chains.rolling_expiries(
            today, values.pop("weeklies", 0), values.pop("monthlies", 0)
        ).union(values.pop("expiries", ()))
        if expiries and not strikes:
            raise table.error("strikes", "missing; a class with expiries needs strikes")
        if strikes and not expiries:
            raise table.error("expiries", "missing; give expiries, weeklies or monthlies")
        if expiries and max(expiries).year not in YEARS:
            raise table.error("expiries", f"{max(expiries)} is after the year {YEARS[-1]}")
        named = values.pop("venues", None)
        with table.blamed():
            self._make_room(2 * len(strikes) * len(expiries))
            option_class = self._list_class(table, named, **values)
        terms = product(sorted(expiries), strikes, (True, False))
        self.series += [
            Series(series_id, option_class, expiry, strike, is_call)
            for series_id, (expiry, strike, is_call) in enumerate(terms, len(self.series) + 1)
        ]

    def add_rows(self, table: Table, rows: Iterator[tuple[Contract, dict[str, int]]]) -> None:
        """List each series and its class where they are new, and set the details given."""
        listed = {
            (each.option_class.symbol, each.expiry, each.strike, each.is_call): each
            for each in self.series
        }
        with table.blamed():
            for contract, details in rows:
                series = listed.get(contract) or self._list_series(table, contract)
                for name, amount in details.items():
                    setattr(series, name, amount)

    def _list_series(self, table: Table, contract: Contract) -> Series:
        symbol, expiry, strike, is_call = contract
        self._make_room(1)
        entry = self.classes.get(symbol)
        option_class = entry.item if entry else self._list_class(table, None, symbol=symbol)
        series = Series(len(self.series) + 1, option_class, expiry, strike, is_call)
        self.series.append(series)
        return series

    def _list_class(self, table: Table, named: frozenset[str] | None, **values: Any) -> OptionClass:
        if len(self.classes) == MAX_CLASSES:
            raise Invalid(f"there are more than {MAX_CLASSES} classes, which is the limit")
        option_class = OptionClass(len(self.classes) + 1, **values)
        self.classes[option_class.symbol] = Entry(option_class, table, named)
        return option_class

    def _make_room(self, count: int) -> None:
        if len(self.series) + count > MAX_SERIES:
            raise Invalid(f"there are more than {MAX_SERIES} series, which is the limit")


def read_catalog(root: Table, today: date, folder: Path) -> Catalog:
    catalog = Catalog()
    for table in root.entries("class", "symbol"):
        catalog.add_class(table, today)
    if "series_csv" in root.data:
        from mockpit.config.series_csv import read_series_csv

        table = root.section("series_csv")
        catalog.add_rows(table, read_series_csv(table, folder))
    if "series" in root.data:
        catalog.add_rows(root, _single_series(root))
    if not catalog.series:
        raise root.error("class", "no series is listed; add a [[class]] with expiries and strikes")
    used = {series.option_class for series in catalog.series}
    for entry in catalog.classes.values():
        if entry.item not in used:
            raise entry.table.error("strikes", "the class has no series; give expiries and strikes")
    return catalog


def _single_series(root: Table) -> Iterator[tuple[Contract, dict[str, int]]]:
    seen = set()
    for table in root.entries("series", "symbol"):
        details = table.read(SERIES_KEYS, required=["symbol"])
        contract = details.pop("symbol")
        if contract in seen:
            raise table.error("symbol", "another [[series]] has this symbol")
        seen.add(contract)
        yield contract, details
