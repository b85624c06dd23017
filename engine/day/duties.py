"""The Primary Market Maker's duty to quote for the opening (MRX Options 3 §8(c)(3)).

Missing it blocks nothing. It is judged class by class, since each underlying starts its own
minute. A series counts if it had the Valid Width Quote at any moment before time was up.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from typing import TYPE_CHECKING, Final

from mockpit.engine.book import Book
from mockpit.engine.day.widths import is_valid_width, valid_width_quotes
from mockpit.engine.eastern import SECOND
from mockpit.engine.events import BookState, Phase
from mockpit.engine.makers import Maker
from mockpit.engine.quotes import Quote
from mockpit.engine.rules import OpeningStyle

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

REQUIRED_PERCENT: Final = 90
ALLOWED_NS: Final = 60 * SECOND


class DutyStatus(StrEnum):
    PENDING = "pending"
    MET = "met"
    MISSED = "missed"


@dataclass(frozen=True, slots=True)
class Duty:
    """`assigned` and `quoted` count series. `due_ns` is None until the underlying opens."""

    badge: str
    underlying: str
    assigned: int
    quoted: int
    due_ns: int | None
    status: DutyStatus


class Duties:
    def __init__(self, venue: Venue) -> None:
        self.quoted: defaultdict[tuple[str, str], set[int]] = defaultdict(set)
        """By badge and class, the series that have had its Valid Width Quote."""
        self.judged: dict[tuple[str, str], Duty] = {}
        self._venue = venue

    def begin_day(self) -> None:
        self.quoted.clear()
        self.judged.clear()

    def note(self, valid_width_quotes: list[Quote]) -> None:
        for quote in valid_width_quotes:
            if (seat := quote.seat).primary:
                self.quoted[seat.maker.badge.id, seat.option_class.symbol].add(quote.book.series.id)

    def follow(self, book: Book) -> None:
        """Watch a series that has opened without the PMM, until it quotes or its time is up."""
        if self._venue.day.scheduled and self._awaits(book):
            book.watch(self._watch)

    def start_minute(self, symbol: str) -> None:
        if (due_ns := self._due_ns(symbol)) is not None:
            self._venue.timers.at(due_ns, partial(self._judge, symbol))

    def report(self) -> list[Duty]:
        """Empty on a venue that has no such duty, or no morning opening."""
        venue = self._venue
        if not venue.day.scheduled or venue.profile.opening is not OpeningStyle.PRICE_DISCOVERY:
            return []
        return [
            self.judged.get((maker.badge.id, symbol)) or self._duty(maker, symbol, final=False)
            for maker in venue.makers
            for symbol in sorted(maker.badge.primary_in & venue.classes.keys())
        ]

    def _awaits(self, book: Book) -> bool:
        series = book.series
        symbol = series.option_class.symbol
        keys = [(m.badge.id, symbol) for m in self._venue.makers if symbol in m.badge.primary_in]
        return any(k not in self.judged and series.id not in self.quoted.get(k, ()) for k in keys)

    def _watch(self, book: Book) -> None:
        self.note(valid_width_quotes(self._venue, book))
        if book.state is not BookState.OPEN or not self._awaits(book):
            book.unwatch(self._watch)

    def _due_ns(self, symbol: str) -> int | None:
        """The minute runs from 9:30 at the earliest, and not past the close."""
        day = self._venue.day
        if (underlying := day.underlyings.get(symbol)) is None:
            return None
        due_ns = max(underlying.opened_ns, day.start_of(Phase.TRADING)) + ALLOWED_NS
        return due_ns if due_ns < day.start_of(Phase.NORMAL_CLOSE) else None

    def _duty(self, maker: Maker, symbol: str, final: bool) -> Duty:
        venue, badge = self._venue, maker.badge.id
        quotes = maker.seats[symbol].quotes if symbol in maker.seats else []
        now = {quote.book.series.id for quote in quotes if is_valid_width(venue, quote)}
        quoted = len(now.union(self.quoted.get((badge, symbol), ())))
        assigned = len(venue.day.states.listed_in(symbol))
        status = DutyStatus.MISSED if final else DutyStatus.PENDING
        if 100 * quoted >= REQUIRED_PERCENT * assigned:
            status = DutyStatus.MET
        return Duty(badge, symbol, assigned, quoted, self._due_ns(symbol), status)

    def _judge(self, symbol: str) -> None:
        for maker in self._venue.makers:
            if symbol not in maker.badge.primary_in or (maker.badge.id, symbol) in self.judged:
                continue
            duty = self.judged[maker.badge.id, symbol] = self._duty(maker, symbol, final=True)
            if duty.status is DutyStatus.MISSED:
                self._venue.explain(
                    "opening",
                    duty.badge,
                    f"{duty.badge} missed its duty as Primary Market Maker in {symbol}: it entered "
                    f"a Valid Width Quote in {duty.quoted} of {duty.assigned} series within a "
                    f"minute of the underlying's opening, and {REQUIRED_PERCENT}% are required "
                    "(MRX Options 3 §8(c)(3))",
                )
