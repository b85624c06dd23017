"""What a complex order would trade, worked out before anything does (MRX Options 3 §14)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from heapq import merge
from typing import TYPE_CHECKING

from mockpit.engine.complex.book import ComplexBook
from mockpit.engine.complex.leg_market import LegMarket, Pricing, allowance
from mockpit.engine.complex.protections import reach_of
from mockpit.engine.orders import Order

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue


@dataclass(frozen=True, slots=True)
class Step:
    """`size` strategies with another complex order, or with the legs if `contra` is None."""

    pricing: Pricing
    size: int
    contra: Order | None = None


def plan(
    venue: Venue, book: ComplexBook, order: Order, responses: Iterable[Order] = ()
) -> list[Step]:
    """The order's trades, best net price first. None at all if it must fill and cannot."""
    steps = list(_Planner(venue, book, order, responses).steps())
    if order.all_or_none and sum(step.size for step in steps) < order.leaves:
        return []
    return steps


class _Planner:
    """At one price: Priority Customers in the legs, complex orders by time, then the legs."""

    def __init__(
        self, venue: Venue, book: ComplexBook, order: Order, responses: Iterable[Order]
    ) -> None:
        def priority(contra: Order) -> tuple[int, int]:
            return order.side * contra.price, contra.stamp

        self._venue = venue
        self._order = order
        self._limit = reach_of(venue.rules, book.strategy, order)
        self._market = LegMarket(venue, book)
        self._line = merge(book.contra(order.side), sorted(responses, key=priority), key=priority)
        self._next = next(self._line, None)

    def steps(self) -> Iterator[Step]:
        side, left = self._order.side, self._order.leaves
        while left:
            step, legs = self._with_order(left), self._with_legs(left)
            if legs and (step is None or side * legs.pricing.net < side * step.pricing.net):
                step = legs
                self._market.take(side, step.size)
            elif step is None:
                return
            else:
                self._next = next(self._line, None)
            left -= step.size
            yield step

    def _with_order(self, left: int) -> Step | None:
        """The next complex order in line, at its price or the nearest that the legs permit."""
        venue, order = self._venue, self._order
        while (contra := self._next) is not None:
            allowed = allowance(venue, order, contra)
            pricing = self._market.nearest(order.side, contra.price, self._limit, allowed)
            if pricing is not None:
                return Step(pricing, min(left, contra.leaves), contra)
            if allowed == allowance(venue, order) or not self._within(contra.price, self._limit):
                break
            # Its own do-not-trade-through instruction may be all that stands in the way.
            self._next = next(self._line, None)
        return None

    def _with_legs(self, left: int) -> Step | None:
        market, side = self._market, self._order.side
        pricing = market.derived(side)
        if pricing is None or not self._within(pricing.net, self._limit):
            return None
        size = min(left, market.units(side, allowance(self._venue, self._order)))
        if self._next is not None and self._within(self._next.price, pricing.net):
            size = min(size, market.customer_units(side) or size)
        return Step(pricing, size) if size else None

    def _within(self, price: int, limit: int) -> bool:
        return self._order.side * price <= self._order.side * limit
