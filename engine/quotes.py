"""A badge's two-sided quote in one series. It is made once, and overwritten ever after."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mockpit.engine.events import Liquidity, Match, QuoteFilled
from mockpit.engine.interest import BUY, SELL, Capacity, Interest, Side

if TYPE_CHECKING:
    from mockpit.engine.book import Book
    from mockpit.engine.makers import Seat


class QuoteSide(Interest):
    __slots__ = ("quote",)

    def __init__(self, quote: Quote, side: Side) -> None:
        seat = quote.seat
        super().__init__(side, seat.maker.badge.firm, Capacity.MARKET_MAKER, 0, seat=seat)
        self.quote = quote

    def fill(
        self, match: Match, contra: Interest, liquidity: Liquidity, match_id: int
    ) -> QuoteFilled:
        self.leaves -= match.size
        quote = self.quote
        return QuoteFilled(
            match,
            self.side,
            contra,
            liquidity,
            match_id,
            badge=quote.seat.maker.badge.id,
            quote_id=quote.quote_id,
            reference=quote.first_reference + 2 * quote.row + (self.side is SELL),
            leaves=self.leaves,
        )


class Quote:
    __slots__ = ("ask", "bid", "book", "cleared", "first_reference", "quote_id", "row", "seat")

    def __init__(self, seat: Seat, book: Book) -> None:
        self.seat = seat
        self.book = book
        self.quote_id = b""
        self.first_reference = self.row = 0
        """Those of its block, which give its order reference numbers."""
        self.cleared = False
        """It has been accepted since the last purge that blocked quoting, so needs no re-entry."""
        self.bid = QuoteSide(self, BUY)
        self.ask = QuoteSide(self, SELL)
        book.bids.quotes.append(self.bid)
        book.asks.quotes.append(self.ask)

    @property
    def live(self) -> bool:
        return bool(self.bid.leaves or self.ask.leaves)
