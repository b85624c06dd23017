"""One look at a book that is about to open: what crosses, the trades, and what is left."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Iterator
from itertools import takewhile
from typing import TYPE_CHECKING, Final

from mockpit.engine.allocation import Claim, Shares
from mockpit.engine.book import Book, BookSide
from mockpit.engine.day.crossing import Crossing
from mockpit.engine.events import AuctionKind, AuctionRef, Liquidity, Match, TradeKind
from mockpit.engine.interest import Interest, by_time
from mockpit.engine.orders import Order, TimeInForce
from mockpit.engine.quotes import QuoteSide
from mockpit.engine.reasons import CancelReason

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

_TRADE_KINDS: Final = {
    AuctionKind.OPENING: TradeKind.OPENING,
    AuctionKind.REOPENING: TradeKind.REOPENING,
}


def _is_for_opening_only(order: Order) -> bool:
    """OPG orders, IOC orders and sweeps that were let in to wait, and answers to an imbalance."""
    waiting = order.tif in (TimeInForce.OPG, TimeInForce.IOC)
    return waiting or order.instructions.response is not None


def _as_far_as(side: BookSide, price: int | None) -> Iterator[Interest]:
    """The side's interest at the price or better, best first."""
    if price is not None:
        for level in takewhile(lambda p: side.sign * p >= side.sign * price, side.prices()):
            yield from side.at(level)


class Uncrossing:
    """To open: `sit_out` and `trade` if anything crosses, cancel what must go, then `release`."""

    def __init__(self, venue: Venue, book: Book, eligible: Callable[[Interest], bool]) -> None:
        self._venue = venue
        self._book = book
        self._eligible = eligible
        self._aside: dict[Interest, int] = {}
        """Interest taken off the book until the series is open, with its size."""

    def best(self, side: BookSide) -> int | None:
        """The best price that takes part."""
        return next((one.price for one in side if self._eligible(one)), None)

    @property
    def crossed(self) -> bool:
        bid, ask = self.best(self._book.bids), self.best(self._book.asks)
        return bid is not None and ask is not None and bid >= ask

    def crossing(self) -> Crossing | None:
        """None if no trade is possible. Hidden size counts."""
        if not self.crossed:
            return None
        book = self._book
        bids, asks = Counter[int](), Counter[int]()
        for sizes, side, contra in ((bids, book.bids, book.asks), (asks, book.asks, book.bids)):
            for interest in filter(self._eligible, _as_far_as(side, self.best(contra))):
                sizes[interest.price] += interest.leaves
        return Crossing(bids, asks)

    def sit_out(self) -> None:
        """Set aside what takes no part, where it would be in the way."""
        book = self._book
        reached = [
            *_as_far_as(book.bids, book.asks.best()),
            *_as_far_as(book.asks, book.bids.best()),
        ]
        self._set_aside([interest for interest in reached if not self._eligible(interest)])

    def trade(self, price: int, size: int, auction: AuctionRef) -> None:
        """Market orders fill first, then by price, then by the venue's allocation."""
        book, executions = self._book, self._venue.executions
        cross_id, kind = executions.next_cross_id(), _TRADE_KINDS[auction.kind]
        sellers = deque(self._allocate(book.asks, size))
        for buyer, wanted in self._allocate(book.bids, size):
            while wanted:
                seller, offered = sellers.popleft()
                paired = min(wanted, offered)
                wanted -= paired
                if offered > paired:
                    sellers.appendleft((seller, offered - paired))
                executions.take(book, buyer, paired)
                executions.take(book, seller, paired)
                match = Match(book.series, price, paired, cross_id, kind, auction)
                executions.trade(book, match, buyer, Liquidity.OPENING, seller, Liquidity.OPENING)
        executions.top_up()

    def cancel_opening_only(self) -> None:
        book = self._book
        # A stop's IOC counts from its election.
        orders = [stop for stop in book.stops or () if stop.tif is not TimeInForce.IOC]
        orders += [one for one in (*book.bids, *book.asks) if isinstance(one, Order)]
        for order in sorted(filter(_is_for_opening_only, orders), key=lambda order: order.id):
            reason = (
                CancelReason.IMMEDIATE if order.tif is TimeInForce.IOC else CancelReason.OPENING
            )
            why = f"it was for the opening only ({self._venue.name} Options 3 §8)"
            self._venue.orders.cancel(order, reason, why)

    def through(self, price: int) -> list[Interest]:
        """What took part, and is left at a better price than this."""
        sides = (self._book.bids, self._book.asks)
        left = [one for side in sides for one in _as_far_as(side, price + side.sign)]
        return sorted(filter(self._eligible, left), key=_priority)

    def release(self, price: int | None) -> None:
        """On a book that is now open, enter afresh whatever cannot simply stay where it is.

        That is what was left priced through the opening price, which is first posted there; then
        market orders and what reaches the away market; then what sat out.
        """
        venue, book = self._venue, self._book
        sat_out = sorted(self._aside, key=by_time)
        through = [] if price is None else self.through(price)
        self._set_aside(through)
        reaching = [*_as_far_as(book.bids, book.asks.away), *_as_far_as(book.asks, book.bids.away)]
        markets = [one for one in (*book.bids, *book.asks) if one.limit is None]
        others = sorted({*reaching, *markets}, key=_priority)
        self._set_aside(others)
        book.bids.tighten_reach()
        book.asks.tighten_reach()
        for group, posted_at in ((through, price), (others, None), (sat_out, None)):
            for interest in group:
                # A quote loses its limits if it is removed while its other side is being worked.
                if interest.limit == 0:
                    continue
                interest.leaves = self._aside[interest]
                if posted_at is None:
                    venue.matcher.work(book, interest)
                else:
                    venue.matcher.post_at_opening(book, interest, posted_at)

    def _set_aside(self, interests: list[Interest]) -> None:
        for interest in interests:
            self._aside[interest] = interest.leaves
            self._venue.matcher.lift(self._book, interest)
            if isinstance(interest, QuoteSide):
                interest.leaves = 0

    def _allocate(self, side: BookSide, size: int) -> Shares:
        shares: Shares = []
        for price in side.prices():
            at_price = self._venue.allocate(side, price, size, Claim(incoming_size=None))
            shares += at_price
            size -= sum(share for _, share in at_price)
            if not size:
                break
        return shares


def _priority(interest: Interest) -> tuple[int, int, int]:
    return -interest.side, -interest.side * interest.price, interest.stamp
