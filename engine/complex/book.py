"""One strategy's book, which ranks orders by price and then by time."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections import Counter, OrderedDict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Final

from mockpit.engine.book import Book
from mockpit.engine.events import BookState, Top
from mockpit.engine.instruments import Leg, Strategy
from mockpit.engine.interest import BUY, CUSTOMER, SELL, Capacity, Interest, Side
from mockpit.engine.orders import Order
from mockpit.engine.prices import UNBOUNDED

_PRECEDENCE: Final = (
    *(BookState.CLOSED, BookState.HALTED, BookState.REOPENING),
    *(BookState.PRE_OPEN, BookState.OPENING, BookState.OPEN),
)


def rank_price(order: Order) -> int:
    """The order's limit, or for a market order a price ahead of every limit."""
    return order.side * UNBOUNDED if order.limit is None else order.limit


class ComplexSide:
    def __init__(self, side: Side) -> None:
        self.sign = int(side)
        self._levels: dict[int, OrderedDict[int, Order]] = {}
        self._keys: list[int] = []
        """The levels' prices times `sign`, in order, so the best is last."""

    def __iter__(self) -> Iterator[Order]:
        """In priority order. The side must not change meanwhile."""
        for key in reversed(self._keys):
            yield from self._levels[self.sign * key].values()

    def first(self) -> Order | None:
        return next(iter(self), None)

    def best(self) -> int | None:
        return self.sign * self._keys[-1] if self._keys else None

    def depth(self, limit: int | None = None) -> list[Top]:
        """Size at each limit price, best first. A net price may be zero or negative."""
        prices = (self.sign * key for key in reversed(self._keys) if key != UNBOUNDED)
        tops = []
        for price in islice(prices, limit):
            sizes: Counter[Capacity] = Counter()
            for order in self._levels[price].values():
                sizes[order.capacity] += order.leaves
            tops.append(Top(price, sizes.total(), sizes[CUSTOMER], sizes[Capacity.PROFESSIONAL]))
        return tops

    def add(self, order: Order) -> None:
        """File an order behind those at its price, or in the place of the one that it replaces."""
        order.price = price = rank_price(order)
        if price not in self._levels:
            self._levels[price] = OrderedDict()
            insort(self._keys, self.sign * price)
        self._levels[price][order.id] = order

    def holds(self, order: Order) -> bool:
        level = self._levels.get(order.price)
        return level is not None and level.get(order.id) is order

    def remove(self, order: Order) -> None:
        level = self._levels[order.price]
        del level[order.id]
        if not level:
            del self._levels[order.price]
            del self._keys[bisect_left(self._keys, self.sign * order.price)]


class ComplexBook:
    def __init__(self, strategy: Strategy, leg_books: Sequence[Book], max_legs: int) -> None:
        self.strategy = strategy
        self.leg_books = tuple(leg_books)
        self.ratios = tuple(leg.ratio for leg in strategy.legs)
        self.bids = ComplexSide(BUY)
        self.asks = ComplexSide(SELL)
        self.state = self.state_of_legs()
        self.may_leg_in = _may_leg_in(strategy.legs, max_legs)
        self.has_legging_orders = self.may_leg_in and self.ratios in ((1, 1), (1, -1))

    def side(self, side: Side) -> ComplexSide:
        return self.bids if side is BUY else self.asks

    def contra(self, side: Side) -> ComplexSide:
        return self.asks if side is BUY else self.bids

    def leg_side(self, leg: int, side: Side) -> Side:
        """What an order on this side of the strategy does in one leg."""
        return side if self.ratios[leg] > 0 else side.opposite

    def leaders(self) -> list[Order]:
        """The first order on each side that has one."""
        return [order for side in (self.bids, self.asks) if (order := side.first()) is not None]

    def state_of_legs(self) -> BookState:
        """A strategy is only as open as its least open leg."""
        return min((book.state for book in self.leg_books), key=_PRECEDENCE.index)


class LeggingOrder(Interest):
    """Stands in a series' book for one leg of `parent` (MRX Options 3 §7(k)).

    It has no customer priority whoever the parent is for, so it is shown as a firm's.
    """

    __slots__ = ("home", "leg", "other_price", "parent")

    def __init__(
        self, home: ComplexBook, parent: Order, leg: int, price: int, size: int, other_price: int
    ) -> None:
        side = home.leg_side(leg, parent.side)
        super().__init__(side, parent.firm, Capacity.FIRM, limit=price, leaves=size)
        self.price = self.display = price
        self.home = home
        self.parent = parent
        self.leg = leg
        self.other_price = other_price
        """Where the other leg will trade."""

    @property
    def other_book(self) -> Book:
        return self.home.leg_books[1 - self.leg]


def _may_leg_in(legs: Sequence[Leg], max_legs: int) -> bool:
    """Strategies that pile up one-way risk trade only with other complex orders (§14)."""
    if len(legs) > max_legs:
        return False
    if any(leg.ratio < 0 for leg in legs):
        return True
    return len(legs) == 2 and legs[0].series.is_call != legs[1].series.is_call
