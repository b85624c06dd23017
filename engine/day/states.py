"""The state of every series, kept without giving each one a book.

Nothing has happened in a series that has no book, so all such series of a class share one state.
"""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property
from typing import TYPE_CHECKING

from mockpit.engine.book import Book
from mockpit.engine.events import BookState, StateChanged
from mockpit.engine.instruments import Series
from mockpit.engine.interest import by_time

if TYPE_CHECKING:
    from mockpit.engine.day.trading_day import TradingDay
    from mockpit.engine.venue import Venue


class States:
    def __init__(self, venue: Venue, day: TradingDay) -> None:
        self.opened: set[int] = set()
        """The ids of the series with a book that have opened today."""
        self.opened_classes: set[str] = set()
        """The classes whose series without a book have opened today."""
        self.shared: dict[str, BookState] = {}
        """By class, the state of its series without a book."""
        self.waiting: defaultdict[str, dict[Book, None]] = defaultdict(dict)
        """By class, the books that have an opening ahead of them. Only these are watched."""
        self._venue = venue
        self._day = day
        self.begin_day()

    def listed_in(self, symbol: str) -> list[Series]:
        day = self._day
        return [series for series in self._by_class[symbol] if not day.has_expired(series)]

    def without_book(self, series: Series) -> BookState:
        if self._day.has_expired(series):
            return BookState.CLOSED
        return self.shared[series.option_class.symbol]

    def adopt(self, book: Book) -> None:
        if book.series.option_class.symbol in self.opened_classes:
            self.opened.add(book.series.id)
        self._watch_if_waiting(book)

    def move(self, book: Book, state: BookState) -> None:
        """Emits StateChanged, if it is a change."""
        if state is not book.state:
            self._venue.emit(StateChanged(book.series, state, book.state))
            self._set(book, state)
        if state is BookState.OPEN:
            self.opened.add(book.series.id)

    def open_class(self, symbol: str) -> None:
        """Open the class's series that have no book."""
        self.opened_classes.add(symbol)
        self._move_shared(symbol, BookState.OPEN)

    def refresh(self, symbol: str) -> None:
        """The class has just halted, resumed or closed: bring its series into line."""
        venue = self._venue
        self._move_shared(symbol, self._at_rest(symbol, symbol in self.opened_classes))
        for series in self.listed_in(symbol):
            if (book := venue.books.get(series.id)) is not None:
                self._day.opening.abandon(book)
                self._release_restraints(book)
                self.move(book, self._at_rest(symbol, series.id in self.opened))

    def begin_day(self) -> None:
        """Give every series its first state, unannounced: the day's directory tells of it."""
        self.opened.clear()
        self.opened_classes.clear()
        day = self._day
        self.shared = {
            symbol: self._at_rest(symbol, False) if day.scheduled else BookState.OPEN
            for symbol in self._venue.classes
        }
        for book in self._venue.books.values():
            self._set(book, self.without_book(book.series))

    @cached_property
    def _by_class(self) -> dict[str, list[Series]]:
        by_class: dict[str, list[Series]] = {symbol: [] for symbol in self._venue.classes}
        for series in self._venue.listing.series:
            by_class[series.option_class.symbol].append(series)
        return by_class

    def _at_rest(self, symbol: str, has_opened: bool) -> BookState:
        """The state of a series of the class that is neither trading nor in its opening."""
        day = self._day
        if day.has_closed(self._venue.classes[symbol]):
            return BookState.CLOSED
        if symbol in day.halted:
            return BookState.HALTED
        return BookState.REOPENING if has_opened or not day.scheduled else BookState.PRE_OPEN

    def _move_shared(self, symbol: str, state: BookState) -> None:
        venue, previous = self._venue, self.shared[symbol]
        self.shared[symbol] = state
        for series in self.listed_in(symbol):
            if series.id not in venue.books:
                venue.emit(StateChanged(series, state, previous))

    def _set(self, book: Book, state: BookState) -> None:
        book.state = state
        self._watch_if_waiting(book)
        self._venue.touch(book)

    def _watch_if_waiting(self, book: Book) -> None:
        waiting, opening = self.waiting[book.series.option_class.symbol], self._day.opening
        if book.state not in (BookState.OPEN, BookState.CLOSED):
            waiting[book] = None
            book.watch(opening.review)
        elif book in waiting:
            del waiting[book]
            book.unwatch(opening.review)

    def _release_restraints(self, book: Book) -> None:
        """What the away market or a trade range held back waits for the opening at its limit."""
        matcher = self._venue.matcher
        for side in (book.bids, book.asks):
            for restraint in sorted(side.restraints.values(), key=by_time):
                if restraint.in_force:
                    matcher.lift(book, restraint.interest)
                    matcher.park(book, restraint.interest)
            side.restraints.clear()
