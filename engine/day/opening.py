"""What the two opening processes share: their first conditions, their notices and their end."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import partial
from typing import TYPE_CHECKING, Final

from mockpit.engine.book import Book
from mockpit.engine.day.crossing import Bounds, Crossing
from mockpit.engine.day.uncrossing import Uncrossing
from mockpit.engine.eastern import MILLISECOND
from mockpit.engine.events import (
    AuctionKind,
    AuctionNotice,
    AuctionRef,
    AuctionStage,
    BookState,
    Phase,
)
from mockpit.engine.instruments import ClassKind, Series
from mockpit.engine.interest import BUY, SELL
from mockpit.engine.orders import Order
from mockpit.engine.prices import MAX_PRICE, Increments, format_price
from mockpit.engine.rules import Rules
from mockpit.engine.simple.bands import table_amount

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

_AWAITED: Final = {
    ClassKind.EQUITY: "there has been no opening trade or quote in",
    ClassKind.INDEX: "there has been no opening price for the index",
    ClassKind.CURRENCY: "the market opening has not been announced for",
}


def away_bounds(book: Book) -> Bounds:
    """The prices that do not trade through the away market."""
    return Bounds(book.bids.away or 0, book.asks.away or MAX_PRICE)


def widen(rules: Rules, increments: Increments, market: Bounds) -> Bounds:
    """Nasdaq's amounts were not available, so the Quality Opening Market's stand in."""
    amount = rules.opening_range_amount
    if amount is None:
        amount = table_amount(increments, market.low)
    return Bounds(max(market.low - amount, 0), market.high + amount)


class Opening(ABC):
    """Watches each book that is waiting to open or reopen, and opens it when the rules allow."""

    def __init__(self, venue: Venue) -> None:
        self.auctions: dict[Book, AuctionRef] = {}
        """The openings that have sent an imbalance message."""
        self._venue = venue

    @abstractmethod
    def review(self, book: Book) -> None:
        """A waiting book, or something that it waits for, has changed."""

    @abstractmethod
    def objection(self, book: Book, order: Order) -> str | None:
        """Why this IOC order, or answer to an imbalance message, cannot wait for the opening."""

    @abstractmethod
    def _lacking(self, book: Book) -> list[str]:
        """The venue's own conditions that do not hold."""

    @property
    @abstractmethod
    def _underlying_delay_ms(self) -> int: ...

    def trading_began(self) -> None:
        """Set the timers that count from 9:30. It may be later than that."""
        return

    def underlying_opened(self, symbol: str) -> None:
        if self._underlying_delay_ms:
            self._venue.after(self._underlying_delay_ms, partial(self.review_class, symbol))

    def review_all(self) -> None:
        for symbol in self._venue.classes:
            self.review_class(symbol)

    def review_class(self, symbol: str) -> None:
        for book in self._venue.day.states.waiting[symbol]:
            self._venue.touch(book)

    def is_answered_by(self, order: Order) -> bool:
        """Whether the order quotes the auction id of its series' imbalance message."""
        response, book = order.instructions.response, self._venue.books.get(order.instrument.id)
        if response is None or book is None or book not in self.auctions:
            return False
        auction = self.auctions[book]
        return response.auction_id == auction.id and response.kind is None

    def missing(self, book: Book) -> list[str]:
        missing = self._class_lacks(book.series.option_class.symbol)
        if book.away_crossed:
            bid, ask = map(format_price, away_bounds(book))
            missing.append(f"the away market is crossed, {bid} x {ask}")
        return [
            f"{text} ({self._venue.name} Options 3 §8)" for text in missing + self._lacking(book)
        ]

    def abandon(self, book: Book) -> None:
        """End the book's imbalance messages, if there have been any."""
        if (auction := self.auctions.pop(book, None)) is not None:
            self._venue.emit(AuctionNotice(auction, AuctionStage.END, book.series, BUY, None, 0))

    def _class_lacks(self, symbol: str) -> list[str]:
        venue, day = self._venue, self._venue.day
        lacks = [f"{symbol} is halted"] if symbol in day.halted else []
        if not day.scheduled:
            return lacks
        if not day.reached(Phase.TRADING):
            lacks.append("it is not yet 09:30 ET")
        if (underlying := day.underlyings.get(symbol)) is None:
            awaited = _AWAITED[venue.classes[symbol].kind]
            lacks.append(f"the underlying is not open: {awaited} {symbol} today")
        elif (open_ms := (venue.now_ns - underlying.opened_ns) // MILLISECOND) < (
            delay_ms := self._underlying_delay_ms
        ):
            lacks.append(f"the underlying has been open for {open_ms} ms of the {delay_ms} needed")
        return lacks

    def _may_start(self, book: Book) -> bool:
        return not book.away_crossed and not self._class_lacks(book.series.option_class.symbol)

    def _previous_close(self, series: Series) -> int | None:
        return self._venue.day.closes.get(series.id, series.previous_close)

    def _new_auction(self, book: Book) -> AuctionRef:
        again = book.state is BookState.REOPENING
        kind = AuctionKind.REOPENING if again else AuctionKind.OPENING
        return AuctionRef(self._venue.next_auction_id(), kind)

    def _publish(
        self, book: Book, crossing: Crossing | None, price: int | None, duration_ms: int
    ) -> None:
        """Send an imbalance message: what would trade at the price, and what would be left."""
        stage = AuctionStage.UPDATE
        if book not in self.auctions:
            stage, self.auctions[book] = AuctionStage.START, self._new_auction(book)
        matched = left = 0
        if crossing is not None and price is not None:
            matched, left = crossing.volume(price), crossing.imbalance(price)
        terms = (SELL if left < 0 else BUY, price, abs(left), matched)
        self._venue.emit(
            AuctionNotice(self.auctions[book], stage, book.series, *terms, duration_ms=duration_ms)
        )

    def _trade(self, book: Book, uncrossing: Uncrossing, price: int | None) -> None:
        """Trade all that can trade at the price, and cancel what was for the opening only."""
        crossing = uncrossing.crossing()
        uncrossing.sit_out()
        if crossing is not None and price is not None and (size := crossing.volume(price)):
            uncrossing.trade(price, size, self.auctions.get(book) or self._new_auction(book))
            symbol, rule = book.series.symbol, f"{self._venue.name} Options 3 §8"
            text = f"{symbol} opened with a trade of {size} at {format_price(price)} ({rule})"
            self._venue.explain("opening", book.series.option_class.symbol, text)
        uncrossing.cancel_opening_only()

    def _open(self, book: Book, uncrossing: Uncrossing, price: int | None) -> None:
        self.abandon(book)
        self._venue.day.states.move(book, BookState.OPEN)
        uncrossing.release(price)
