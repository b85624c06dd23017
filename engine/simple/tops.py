"""Reports of the displayed BBO, for market data."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Final

from mockpit.engine.book import Book, BookSide
from mockpit.engine.commands import PublishTops
from mockpit.engine.events import BookState, Top, TopChanged

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

_EMPTY: Final = (Top(), Top())
_UNKNOWN: Final = (Top(size=-1), Top(size=-1))


class Tops:
    """A series that is not open shows an empty market."""

    def __init__(self, venue: Venue) -> None:
        self.wanted = False
        self._venue = venue
        self._published: dict[Book, tuple[Top, Top]] = {}
        self._due: dict[Book, None] = {}

    def subscribe(self, command: PublishTops) -> None:
        self.wanted = True
        for book in self._venue.books.values():
            book.watch(self.note)
            self.note(book)

    def repeat(self) -> None:
        """Report both sides of every book, whatever was last said of it."""
        if self.wanted:
            self._published = dict.fromkeys(self._venue.books.values(), _UNKNOWN)
            self._due = dict.fromkeys(self._published)

    def note(self, book: Book) -> None:
        self._due[book] = None

    def publish(self) -> None:
        due, self._due = self._due, {}
        for book in due:
            now = _EMPTY
            if book.state is BookState.OPEN:
                now = (_top(book.bids, book.asks), _top(book.asks, book.bids))
            before = self._published.get(book, _EMPTY)
            if now != before:
                self._published[book] = now
                changed = (now[0] != before[0], now[1] != before[1])
                self._venue.emit(TopChanged(book.series, *now, *changed))


def _top(side: BookSide, contra: BookSide) -> Top:
    """A side is not firm while the other is in a posting period."""
    top = side.top()
    return replace(top, firm=False) if contra.restraints and contra.posting() else top
