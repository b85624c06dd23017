"""The arithmetic of an opening: what would trade at each price, and which price is chosen.

The ways of breaking a tie are recalled from the two rulebooks' Options 3 §8.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from itertools import accumulate
from typing import NamedTuple

from mockpit.engine.prices import ALL_PENNY, CENT, UNBOUNDED, Increments


class Bounds(NamedTuple):
    """A range of prices, both ends included. It is empty if `low` is above `high`."""

    low: int
    high: int

    @property
    def empty(self) -> bool:
        return self.low > self.high

    def holds(self, price: int) -> bool:
        return self.low <= price <= self.high

    def clamp(self, price: int) -> int:
        return min(max(price, self.low), self.high)

    def within(self, other: Bounds) -> Bounds:
        return Bounds(max(self.low, other.low), min(self.high, other.high))

    def on(self, increments: Increments) -> Bounds:
        """Narrowed to prices that can trade."""
        low = max(increments.round_up(self.low), increments.narrow)
        return Bounds(low, increments.round_down(self.high))


def midpoint(low: int, high: int, increments: Increments, toward: int | None) -> int:
    """Off the schedule, it is rounded toward a price, or up if there is none."""
    middle = (low + high) // 2
    if toward is not None and toward < middle:
        return increments.round_down(middle)
    return increments.round_up(middle)


class Crossing:
    """Bids and offers that lock or cross, as sizes by price. Market orders are at ±UNBOUNDED."""

    def __init__(self, bids: Mapping[int, int], asks: Mapping[int, int]) -> None:
        self.sizes = (bids, asks)
        self._bids, self._asks = sorted(bids), sorted(asks)
        self._bid_below = [0, *accumulate(bids[price] for price in self._bids)]
        self._offered_below = [0, *accumulate(asks[price] for price in self._asks)]
        self._most = max(map(self.volume, self._bids))
        self._last_bid = max(p for p in self._bids if self.demand(p) >= self._most)
        self._last_ask = min(p for p in self._asks if self.supply(p) >= self._most)
        """The most contracts trade at any price from the last offer filled to the last bid."""

    def demand(self, price: int) -> int:
        return self._bid_below[-1] - self._bid_below[bisect_left(self._bids, price)]

    def supply(self, price: int) -> int:
        return self._offered_below[bisect_right(self._asks, price)]

    def volume(self, price: int) -> int:
        return min(self.demand(price), self.supply(price))

    def imbalance(self, price: int) -> int:
        """Positive if buyers are left over."""
        return self.demand(price) - self.supply(price)

    def potential_price(self, bounds: Bounds, increments: Increments, close: int | None) -> int:
        """MRX's Potential Opening Price. Only a midpoint heeds the bounds, so it may lie outside.

        It never leaves better-priced interest unfilled, and so is ±UNBOUNDED if a market order
        cannot be filled. Where the last interest to fill on the larger side is a market order,
        which names no price, the other side's last price stands in: a choice of ours.
        """
        low, high = self._last_ask, self._last_bid
        excess = self.demand(low) - self.supply(high)
        if excess > 0:
            price = high if high < UNBOUNDED else low
        elif excess < 0:
            price = low if low > -UNBOUNDED else high
        else:
            price = midpoint(bounds.clamp(low), bounds.clamp(high), increments, close)
        unfilled_bids = (p for p in self._bids if self.demand(p) > self._most)
        unfilled_asks = (p for p in self._asks if self.supply(p) > self._most)
        fair = Bounds(max(unfilled_bids, default=low), min(unfilled_asks, default=high))
        return fair.within(Bounds(low, high)).clamp(price)

    def cross_price(self, bounds: Bounds, nbbo: Bounds, last: int | None) -> int:
        """NOM's price: the most contracts within the bounds, then the least imbalance."""
        steps = {
            bounds.clamp(price + step)
            for price in (*self._bids, *self._asks, *bounds)
            for step in (-CENT, 0, CENT)
        }
        merit = {price: (self.volume(price), -abs(self.imbalance(price))) for price in steps}
        best = max(merit.values())
        tied = [price for price in steps if merit[price] == best]
        low, high = min(tied), max(tied)
        if self.imbalance(high) > 0:
            return high
        if self.imbalance(low) < 0:
            return low
        ends = nbbo.within(Bounds(self._last_ask, self._last_bid))
        return Bounds(low, high).clamp(midpoint(*ends, ALL_PENNY, last))
