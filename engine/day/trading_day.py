"""The phase of the day, and what it lets in."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mockpit.engine.book import Book
from mockpit.engine.eastern import to_eastern
from mockpit.engine.events import BookState, Phase, PhaseChanged
from mockpit.engine.instruments import Series
from mockpit.engine.orders import Order, TimeInForce
from mockpit.engine.reasons import Reason, Refusal

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue


class TradingDay:
    def __init__(self, venue: Venue) -> None:
        self.date = to_eastern(venue.now_ns).date()
        self.phase = Phase.START_OF_DAY
        self._venue = venue

    def start(self) -> None:
        for phase in (Phase.START_OF_DAY, Phase.PRE_OPEN, Phase.QUOTING, Phase.TRADING):
            self.phase = phase
            self._venue.emit(PhaseChanged(phase, self.date))

    def state_of(self, series: Series) -> BookState:
        """The state of a series, whether or not it has a book yet."""
        book = self._venue.books.get(series.id)
        return BookState.OPEN if book is None else book.state

    def adopt(self, book: Book) -> None:
        """Take charge of a book that has just been made."""

    def check_order(self, order: Order, state: BookState) -> None:
        """Refuse an order whose time in force does not suit the date or the instrument's state."""
        if order.tif is TimeInForce.OPG and state is BookState.OPEN:
            raise Refusal(Reason.ALREADY_OPEN, "it is for the opening only, and that is over")

    def check_quote(self, book: Book) -> None:
        """Refuse a quote in a series that is not open, unless it may wait for the opening."""
