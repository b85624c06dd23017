"""Reports of the displayed BBO, for market data."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mockpit.engine.book import Book
from mockpit.engine.commands import PublishTops
from mockpit.engine.events import BookState, Top, TopChanged

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

_OPEN: Final = BookState.OPEN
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
        published, emit = self._published, self._venue.emit
        for book in due:
            if book.state is _OPEN:
                bids, asks = book.bids, book.asks
                bid, ask = bids.top(), asks.top()
                # A side is not firm while the other is in a posting period.
                if asks.restraints and asks.posting():
                    bid = bid._replace(firm=False)
                if bids.restraints and bids.posting():
                    ask = ask._replace(firm=False)
            else:
                bid, ask = _EMPTY
            old_bid, old_ask = published.get(book, _EMPTY)
            bid_changed, ask_changed = bid != old_bid, ask != old_ask
            if bid_changed or ask_changed:
                published[book] = bid, ask
                emit(TopChanged(book.series, bid, ask, bid_changed, ask_changed))
