"""The orders booked at one price, arranged so that allocation need not look at them all."""

import heapq
from collections import OrderedDict
from collections.abc import Iterator
from itertools import count
from typing import Final

from mockpit.engine.interest import CUSTOMER, Capacity
from mockpit.engine.makers import Seat
from mockpit.engine.orders import Order

_Rank = tuple[int, int, int, Order]
"""Displayed size negated, time stamp, a tie-breaker, and the order."""

_serial: Final = count()
_STALE_ALLOWANCE: Final = 16


class Level:
    """`queue` holds the orders served in time order, and `pool` those that share pro-rata.

    The pool is ranked by a heap whose entries go stale rather than being removed: an entry counts
    only while it is the one in `pool`. Everything is keyed by order id, so a replacement that keeps
    priority drops into its predecessor's place.
    """

    __slots__ = ("_heap", "makers", "pool", "pool_size", "pro_rata", "queue", "reserves", "shown")

    def __init__(self, pro_rata: bool) -> None:
        self.pro_rata = pro_rata
        self.queue: OrderedDict[int, Order] = OrderedDict()
        self.pool: dict[int, _Rank] = {}
        self.pool_size = 0
        self.reserves: dict[int, Order] = {}
        self.makers: dict[Seat, dict[int, Order]] = {}
        self.shown: dict[tuple[int, Capacity], int] = {}
        """Displayed size, by the price that it is displayed at and by capacity."""
        self._heap: list[_Rank] = []

    def __iter__(self) -> Iterator[Order]:
        yield from self.queue.values()
        for rank in self.pool.values():
            yield rank[3]

    def add(self, order: Order, shown: int) -> None:
        """Count the order in, displaying this size. One already here keeps its place."""
        key = (order.display, order.capacity)
        self.shown[key] = self.shown.get(key, 0) + shown
        if self.pro_rata and order.capacity is not CUSTOMER:
            self.pool[order.id] = rank = (-shown, order.stamp, next(_serial), order)
            self.pool_size += shown
            heapq.heappush(self._heap, rank)
            if len(self._heap) > 2 * len(self.pool) + _STALE_ALLOWANCE:
                self._heap = sorted(self.pool.values())
        else:
            self.queue[order.id] = order
        if order.hidden:
            self.reserves[order.id] = order
        elif self.reserves:
            self.reserves.pop(order.id, None)
        if order.seat is not None:
            self.makers.setdefault(order.seat, {})[order.id] = order

    def discount(self, order: Order) -> None:
        """Take the order's size out of the totals, ahead of `add` or `forget`."""
        shown = order.leaves - order.hidden
        self.shown[order.display, order.capacity] -= shown
        if order.id in self.pool:
            self.pool_size -= shown

    def forget(self, order: Order) -> None:
        if self.queue.pop(order.id, None) is None:
            del self.pool[order.id]
        if self.reserves:
            self.reserves.pop(order.id, None)
        if order.seat is not None:
            del self.makers[order.seat][order.id]

    def holds(self, order: Order) -> bool:
        rank = self.pool.get(order.id)
        return (self.queue.get(order.id) if rank is None else rank[3]) is order

    def largest(self, how_many: int) -> list[Order]:
        """That many of the pool: largest displayed size first, older first on a tie."""
        if how_many >= len(self.pool):
            return [rank[3] for rank in sorted(self.pool.values())]
        found: list[_Rank] = []
        while len(found) < how_many:
            rank = heapq.heappop(self._heap)
            if self.pool.get(rank[3].id) is rank:
                found.append(rank)
        for rank in found:
            heapq.heappush(self._heap, rank)
        return [rank[3] for rank in found]
