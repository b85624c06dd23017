"""A strategy's legs as one market: what can be legged, and where complex orders may meet.

A LegMarket is a working copy. Taking from it changes no book, and it is good only until one of
the books does change.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING, Final

from mockpit.engine.allocation import ceil_div
from mockpit.engine.book import Book, BookSide
from mockpit.engine.complex.book import ComplexBook
from mockpit.engine.complex.leg_prices import Range, net_range, split
from mockpit.engine.interest import BUY, CUSTOMER, SELL, Side
from mockpit.engine.orders import Order
from mockpit.engine.prices import CENT, MAX_PRICE

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

MAX_NUDGE: Final = 30 * CENT
"""How far to look for a price that can be split: the widest increment, three times over."""


@dataclass(slots=True)
class Rung:
    """All that is booked at one price of one leg."""

    price: int
    size: int
    customer_size: int


@dataclass(frozen=True, slots=True)
class Pricing:
    """A net price, and the leg prices that add up to it."""

    net: int
    legs: tuple[int, ...]


def rungs(side: BookSide, with_legging: bool = False) -> Iterator[Rung]:
    for price in side.prices():
        rung = Rung(price, sum(one.leaves for one in side.quotes if one.price == price), 0)
        if (level := side.levels.get(price)) is not None:
            rung.size += sum(one.hidden for one in level.reserves.values())
            for (_, capacity), size in level.shown.items():
                rung.size += size
                rung.customer_size += size if capacity is CUSTOMER else 0
        if with_legging and side.legging is not None and side.legging.price == price:
            rung.size += side.legging.leaves
        if rung.size:
            yield rung


def allowance(venue: Venue, *orders: Order) -> int:
    """How far a leg of a trade between these may go through the away market (§16)."""
    if any(order.instructions.no_trade_through for order in orders):
        return 0
    return venue.rules.leg_trade_through // CENT * CENT


def trades_through(side: BookSide, price: int, allowed: int) -> bool:
    return side.away is not None and side.sign * (side.away - price) > allowed


class Ladder:
    """One side of one leg, best price first."""

    def __init__(self, book: Book, side: BookSide, with_legging: bool) -> None:
        self.book = book
        self.side = side
        self._rungs = rungs(side, with_legging)
        self.top = next(self._rungs, None)

    def take(self, size: int) -> None:
        assert self.top is not None
        self.top.size -= size
        self.top.customer_size = max(self.top.customer_size - size, 0)
        if not self.top.size:
            self.top = next(self._rungs, None)

    def national(self) -> int | None:
        return self.side.better(self.top.price if self.top else None, self.side.away)

    def bound(self, allowed: int) -> int | None:
        """The furthest that a leg may be priced toward this side."""
        side = self.side
        away = None if side.away is None else side.away - side.sign * allowed
        return side.better(self.top.price if self.top else None, away)

    def improved(self, price: int) -> int:
        """One increment inside a price on this side."""
        return self.book.increments.behind(price, -self.side.sign)


class LegMarket:
    def __init__(self, venue: Venue, book: ComplexBook) -> None:
        self.book = book
        self._promised: set[BookSide] = set()
        for leg_book in book.leg_books:
            venue.settle_legs(leg_book)
        self._bids = [self._ladder(one, one.bids) for one in book.leg_books]
        self._asks = [self._ladder(one, one.asks) for one in book.leg_books]

    def facing(self, side: Side) -> list[Ladder]:
        """For each leg, the side that an order on this side of the strategy would trade with."""
        return [
            (self._asks if side * ratio > 0 else self._bids)[leg]
            for leg, ratio in enumerate(self.book.ratios)
        ]

    def derived(self, side: Side) -> Pricing | None:
        """The price of trading every leg at this exchange's best, if every leg has one."""
        prices = tuple(ladder.top.price for ladder in self.facing(side) if ladder.top)
        if len(prices) < len(self.book.ratios):
            return None
        return Pricing(sum(r * p for r, p in zip(self.book.ratios, prices, strict=True)), prices)

    def derived_net(self, side: Side) -> int | None:
        pricing = self.derived(side)
        return None if pricing is None else pricing.net

    def units(self, side: Side, allowed: int) -> int:
        """How many whole strategies can leg in at the derived price."""
        if not self.book.may_leg_in:
            return 0
        return min(
            ladder.top.size // abs(ratio)
            if ladder.top and not trades_through(ladder.side, ladder.top.price, allowed)
            else 0
            for ladder, ratio in zip(self.facing(side), self.book.ratios, strict=True)
        )

    def customer_units(self, side: Side) -> int:
        """How many strategies would fill every Priority Customer at the derived price."""
        return max(
            ceil_div(ladder.top.customer_size, abs(ratio)) if ladder.top else 0
            for ladder, ratio in zip(self.facing(side), self.book.ratios, strict=True)
        )

    def take(self, side: Side, units: int) -> None:
        for ladder, ratio in zip(self.facing(side), self.book.ratios, strict=True):
            ladder.take(units * abs(ratio))

    def nearest(self, side: Side, start: int, limit: int, allowed: int) -> Pricing | None:
        """The best price for `side`, from `start` to `limit`, at which complex orders may meet.

        Every leg is at or inside its BBO, and on a side where a Priority Customer is at the best
        price of any leg, some leg is a whole increment inside it (MRX Options 3 §14(c)(2)).
        """
        ranges = [
            (max(bids.bound(allowed) or 0, CENT), min(asks.bound(allowed) or MAX_PRICE, MAX_PRICE))
            for bids, asks in zip(self._bids, self._asks, strict=True)
        ]
        best, worst = sorted(side * end for end in net_range(self.book.ratios, ranges))
        first = max(side * start, best)
        for key in range(first, min(side * limit, worst, first + MAX_NUDGE) + 1, CENT):
            net = side * key
            legs = split(net, self.book.ratios, self._choices(self._reined_in(net, ranges)))
            if legs is not None:
                return Pricing(net, legs)
        return None

    def _reined_in(self, net: int, ranges: list[Range]) -> list[Range]:
        """Give a leg with no offer a ceiling near the other prices, so that it prints sensibly."""
        known = sum(
            abs(ratio) * (low if high == MAX_PRICE else high)
            for ratio, (low, high) in zip(self.book.ratios, ranges, strict=True)
        )
        ceiling = min(abs(net) + known + MAX_NUDGE, MAX_PRICE)
        return [(low, ceiling if high == MAX_PRICE else high) for low, high in ranges]

    def _choices(self, ranges: list[Range]) -> Iterator[list[Range]]:
        """The ranges, narrowed in each way that would satisfy the Priority Customers."""
        guarded = [self.facing(side) for side in (BUY, SELL) if self.customer_units(side)]
        for improved in product(*(enumerate(ladders) for ladders in guarded)):
            narrowed = list(ranges)
            for leg, ladder in improved:
                if ladder.top is not None:
                    (low, high), price = narrowed[leg], ladder.improved(ladder.top.price)
                    bidding = ladder.side.sign > 0
                    narrowed[leg] = (max(low, price), high) if bidding else (low, min(high, price))
            yield narrowed

    def _ladder(self, book: Book, side: BookSide) -> Ladder:
        """A legging order counts, unless its other leg needs contracts that we too might take."""
        legging = side.legging
        if legging is None or legging.other_book in self.book.leg_books:
            return Ladder(book, side, with_legging=False)
        needed = legging.other_book.contra(
            legging.home.leg_side(1 - legging.leg, legging.parent.side)
        )
        free = needed not in self._promised
        self._promised.add(needed)
        return Ladder(book, side, with_legging=free)
