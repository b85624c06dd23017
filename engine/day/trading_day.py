"""The date, the phase of the day and halts. It puts the parts of this package together."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Final

from mockpit.engine.book import Book
from mockpit.engine.commands import Halt, Resume, SetUnderlying
from mockpit.engine.day import admission, timetable, turnover
from mockpit.engine.day.cross import Cross
from mockpit.engine.day.duties import Duties, Duty
from mockpit.engine.day.opening import Opening
from mockpit.engine.day.price_discovery import PriceDiscovery
from mockpit.engine.day.states import States
from mockpit.engine.day.timetable import PHASES
from mockpit.engine.eastern import to_eastern
from mockpit.engine.events import BookState, Phase, PhaseChanged
from mockpit.engine.instruments import OptionClass, Series
from mockpit.engine.orders import Order
from mockpit.engine.prices import MAX_PRICE, format_price
from mockpit.engine.reasons import CancelReason, Reason, Refusal
from mockpit.engine.rules import OpeningStyle, Schedule

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

_OPENINGS: Final[dict[OpeningStyle, Callable[[Venue], Opening]]] = {
    OpeningStyle.PRICE_DISCOVERY: PriceDiscovery,
    OpeningStyle.CROSS: Cross,
}


@dataclass(slots=True)
class Underlying:
    """An underlying's latest market, and when it had its first of the day."""

    bid: int
    ask: int
    opened_ns: int


class TradingDay:
    def __init__(self, venue: Venue) -> None:
        self.scheduled = venue.listing.schedule is Schedule.DAY
        self.date, self.phase = to_eastern(venue.now_ns).date(), Phase.TRADING
        if self.scheduled:
            self.date, self.phase = timetable.locate(venue.profile, venue.now_ns)
        self.halted: set[str] = set()
        self.underlyings: dict[str, Underlying] = {}
        self.closes: dict[int, int] = {}
        """By series id, the last price on an earlier day. It overrides the listed close."""
        self.states = States(venue, self)
        self.opening = _OPENINGS[venue.profile.opening](venue)
        self.duties = Duties(venue)
        self._venue = venue

    def start(self) -> None:
        """Announce the day's phases so far, and set the timer for the next."""
        for phase in PHASES[: PHASES.index(self.phase) + 1]:
            self._venue.emit(PhaseChanged(phase, self.date))
        self._set_timers()

    # The calendar

    def reached(self, phase: Phase) -> bool:
        return PHASES.index(self.phase) >= PHASES.index(phase)

    def start_of(self, phase: Phase) -> int:
        """When the phase begins today."""
        return timetable.start_of(self._venue.profile, self.date, phase)

    def next_phase_ns(self) -> int | None:
        """None if the day never ends."""
        if not self.scheduled or self.phase is Phase.END_OF_DAY:
            return self.next_day_ns()
        return self.start_of(PHASES[PHASES.index(self.phase) + 1])

    def next_day_ns(self) -> int | None:
        """None if the day never ends."""
        if not self.scheduled:
            return None
        tomorrow = timetable.next_trading_date(self.date)
        return timetable.start_of(self._venue.profile, tomorrow, Phase.START_OF_DAY)

    def has_closed(self, option_class: OptionClass) -> bool:
        return self.reached(timetable.closing_phase(option_class))

    def has_expired(self, series: Series) -> bool:
        return self.scheduled and series.expiry < self.date

    def listed_series(self) -> list[Series]:
        """Today's directory."""
        return [series for series in self._venue.listing.series if not self.has_expired(series)]

    # Series

    def state_of(self, series: Series) -> BookState:
        """The state of a series, whether or not it has a book yet."""
        book = self._venue.books.get(series.id)
        return self.states.without_book(series) if book is None else book.state

    def adopt(self, book: Book) -> None:
        """Take charge of a book that has just been made."""
        self.states.adopt(book)

    def check_order(self, order: Order, state: BookState) -> None:
        """Refuse an order whose time in force does not suit the date or the instrument's state."""
        admission.check_order(self._venue, order, state)

    def check_quote(self, book: Book) -> None:
        """Refuse a quote in a series that is not open, unless it may wait for the opening."""
        admission.check_hours(self._venue, book.series, Phase.QUOTING)

    def missing(self, series: Series) -> list[str]:
        """What keeps the series from trading, in plain words. Empty if it is open."""
        state = self.state_of(series)
        if state is BookState.OPEN:
            return []
        if state is BookState.CLOSED:
            return [admission.why_closed(self._venue, series).text]
        book = self._venue.books.get(series.id) or Book(series, state, pro_rata=False)
        return self.opening.missing(book)

    def pmm_duties(self) -> list[Duty]:
        return self.duties.report()

    # Commands

    def halt(self, command: Halt) -> None:
        """Orders stay and quotes go (Options 3 §9). Halting a halted class does nothing."""
        venue, symbol = self._venue, self._check_haltable(command.underlying)
        if symbol in self.halted:
            return
        self.halted.add(symbol)
        self.states.refresh(symbol)
        text = f"{symbol} halted: its quotes are removed and its orders stay (Options 3 §9)"
        venue.explain("halt", symbol, text)
        for maker in venue.makers:
            seat = maker.seats.get(symbol)
            if seat is not None and (live := [quote for quote in seat.quotes if quote.live]):
                for quote in live:
                    venue.quoting.remove(quote, CancelReason.HALTED)
                text = f"{seat} purged, with no block: the class was halted (Options 3 §9)"
                venue.explain("purge", maker.badge.id, text)

    def resume(self, command: Resume) -> None:
        """Each series goes through its opening again. A class that is not halted is left alone."""
        symbol = self._check_haltable(command.underlying)
        if symbol in self.halted:
            self.halted.remove(symbol)
            self.states.refresh(symbol)
            text = f"{symbol} resumed: each series trades once it has reopened (Options 3 §8)"
            self._venue.explain("halt", symbol, text)
            self.opening.review_class(symbol)

    def set_underlying(self, command: SetUnderlying) -> None:
        symbol, bid, ask = self._class(command.symbol).symbol, command.bid, command.ask
        if not 0 < bid <= ask <= MAX_PRICE:
            raise Refusal(
                Reason.BAD_PRICE,
                f"{format_price(bid)} x {format_price(ask)} is no market for {symbol}: it needs a "
                f"bid above 0, and an offer from the bid up to {format_price(MAX_PRICE)}",
            )
        known = self.underlyings.get(symbol)
        opened_ns = self._venue.now_ns if known is None else known.opened_ns
        self.underlyings[symbol] = Underlying(bid, ask, opened_ns)
        if known is None and self.scheduled:
            self.opening.underlying_opened(symbol)
        self.opening.review_class(symbol)

    def _class(self, symbol: str) -> OptionClass:
        if symbol not in self._venue.classes:
            raise Refusal(Reason.UNKNOWN_INSTRUMENT, f"there is no underlying {symbol!r}")
        return self._venue.classes[symbol]

    def _check_haltable(self, symbol: str) -> str:
        if self.has_closed(self._class(symbol)):
            raise Refusal(Reason.CLOSED, f"{symbol} has closed for {self.date}")
        return symbol

    # The passing of time

    def _set_timers(self) -> None:
        if (due_ns := self.next_phase_ns()) is not None:
            self._venue.timers.at(due_ns, self._next_phase)
            if self.phase is Phase.TRADING:
                self.opening.trading_began()

    def _next_phase(self) -> None:
        venue = self._venue
        self.phase = PHASES[(PHASES.index(self.phase) + 1) % len(PHASES)]
        if self.phase is Phase.START_OF_DAY:
            self.date = timetable.next_trading_date(self.date)
        venue.emit(PhaseChanged(self.phase, self.date))
        self._set_timers()
        if self.phase is Phase.START_OF_DAY:
            turnover.begin_day(venue)
        elif self.phase in (Phase.QUOTING, Phase.TRADING):
            self.opening.review_all()
        elif self.phase in (Phase.NORMAL_CLOSE, Phase.LATE_CLOSE):
            turnover.close(venue, self.phase)
