"""One series' book.

Quote updates are nearly all of the traffic, so quotes are not filed by price. Each side keeps a
short list with one entry per badge, overwritten in place and scanned only when something might
trade. Orders, of which there may be millions, are filed in price levels.
"""

from __future__ import annotations

from bisect import bisect_left, insort
from collections import Counter, deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Final

from mockpit.engine.events import BookState, Top
from mockpit.engine.instruments import Series
from mockpit.engine.interest import BUY, CUSTOMER, SELL, Capacity, Interest, Side
from mockpit.engine.level import Level
from mockpit.engine.orders import Order
from mockpit.engine.prices import UNBOUNDED

if TYPE_CHECKING:
    from mockpit.engine.complex.book import LeggingOrder
    from mockpit.engine.quotes import QuoteSide
    from mockpit.engine.simple.stops import HeldStops

# Most series never see an order or a restraint. Until one does, its sides share these, which stay
# empty: with 100,000 series that saves 35 MB.
_NO_ENTRIES: Final[dict[Any, Any]] = {}
_NO_KEYS: Final[list[int]] = []


@dataclass(slots=True)
class Restraint:
    """Interest is booked short of its limit: by the away market, or for a posting period."""

    interest: Interest
    stamp: int
    posting_round: int = 0
    """Which Acceptable Trade Range posting period this is; 0 for the away market."""
    ends_ns: int = 0
    """When the posting period ends."""

    @property
    def in_force(self) -> bool:
        """False once a quote has been overwritten, which happens without telling anyone."""
        interest = self.interest
        if self.posting_round and interest.price == interest.limit:
            return False
        return interest.leaves > 0 and interest.stamp == self.stamp


class BookSide:
    __slots__ = (
        *("_keys", "_pro_rata", "away", "away_size", "legging", "levels", "quotes", "reach"),
        *("_postings", "restraints", "sign"),
    )

    def __init__(self, side: Side, pro_rata: bool) -> None:
        self.sign = int(side)
        self.levels: dict[int, Level] = _NO_ENTRIES
        self.quotes: list[QuoteSide] = []
        """Those with no `leaves` are absent."""
        self.legging: LeggingOrder | None = None
        self.away: int | None = None
        self.away_size = 0
        self.reach = -self.sign * UNBOUNDED
        """No price on this side, here or away, is better. It may overstate, never understate."""
        self.restraints: dict[Interest, Restraint] = _NO_ENTRIES
        """Add to it only through `restrain`."""
        self._keys = _NO_KEYS
        """The levels' prices times `sign`, in order, so the best is last."""
        self._postings: deque[Restraint] | None = None
        """The restraints that are posting periods, oldest first. Some may have lapsed."""
        self._pro_rata = pro_rata

    def best(self) -> int | None:
        """The best booked price: the internal BBO."""
        sign = self.sign
        key = self._keys[-1] if self._keys else None
        for quote in self.quotes:
            if quote.leaves and (key is None or sign * quote.price > key):
                key = sign * quote.price
        if self.legging is not None and (key is None or sign * self.legging.price > key):
            key = sign * self.legging.price
        return None if key is None else sign * key

    def better(self, one: int | None, other: int | None) -> int | None:
        if one is None or other is None:
            return other if one is None else one
        return one if self.sign * one >= self.sign * other else other

    def reference(self) -> int | None:
        """The better of the internal BBO and the away market."""
        return self.better(self.best(), self.away)

    def national(self) -> int | None:
        """The NBBO: the better of the displayed BBO and the away market."""
        return self.better(self.top().price or None, self.away)

    def extend_reach(self, price: int) -> None:
        if self.sign * price > self.sign * self.reach:
            self.reach = price

    def tighten_reach(self) -> None:
        reference = self.reference()
        self.reach = -self.sign * UNBOUNDED if reference is None else reference

    def prices(self) -> Iterator[int]:
        """Every booked price, best first. The book must not change meanwhile."""
        sign = self.sign
        others = sorted({sign * interest.price for interest in self._unfiled()})
        for key in reversed(self._keys):
            while others and others[-1] >= key:
                if (other := others.pop()) != key:
                    yield sign * other
            yield sign * key
        yield from (sign * key for key in reversed(others))

    def at(self, price: int) -> Iterator[Interest]:
        """Everything booked at a price, in no particular order."""
        yield from self.levels.get(price, ())
        yield from (interest for interest in self._unfiled() if interest.price == price)

    def __iter__(self) -> Iterator[Interest]:
        for price in self.prices():
            yield from self.at(price)

    def depth(self, limit: int | None = None) -> list[Top]:
        """Displayed size at each displayed price, best first, for up to `limit` prices."""
        sign = self.sign
        sizes: dict[int, Counter[Capacity]] = {}
        for interest in self._unfiled():
            if interest.display:
                sizes.setdefault(interest.display, Counter())[interest.capacity] += interest.leaves
        for key in reversed(self._keys):
            # Nothing is displayed at a better price than it is booked at.
            if limit is not None and sum(sign * price > key for price in sizes) >= limit:
                break
            for (price, capacity), size in self.levels[sign * key].shown.items():
                if price and size:
                    sizes.setdefault(price, Counter())[capacity] += size
        return [
            Top(price, size.total(), size[CUSTOMER], size[Capacity.PROFESSIONAL])
            for price, size in sorted(sizes.items(), reverse=sign > 0)[:limit]
        ]

    def top(self, with_legging: bool = True) -> Top:
        """The displayed BBO on this side: `depth(1)`, at a cost that suits a feed."""
        sign, best, size, customer, professional = self.sign, 0, 0, 0, 0
        for one in self.quotes if self.legging is None or not with_legging else self._unfiled():
            if one.leaves and (price := one.display):
                if price == best:
                    size += one.leaves
                elif not best or sign * price > sign * best:
                    best, size = price, one.leaves
        for key in reversed(self._keys):
            if best and sign * best > key:
                break
            for (price, capacity), shown in self.levels[sign * key].shown.items():
                if price and shown and (not best or sign * price >= sign * best):
                    if price != best:
                        best, size, customer, professional = price, 0, 0, 0
                    size += shown
                    if capacity is CUSTOMER:
                        customer += shown
                    elif capacity is Capacity.PROFESSIONAL:
                        professional += shown
        return Top(best, size, customer, professional)

    def posting(self) -> bool:
        """Whether an Acceptable Trade Range posting period is running on this side."""
        postings = self._postings
        while postings and not self.applies(postings[0]):
            postings.popleft()
        return bool(postings)

    def applies(self, restraint: Restraint) -> bool:
        """Whether the restraint still holds its interest back."""
        return self.restraints.get(restraint.interest) is restraint and restraint.in_force

    def restrain(self, restraint: Restraint) -> None:
        if self.restraints is _NO_ENTRIES:
            self.restraints = {}
        self.restraints[restraint.interest] = restraint
        if restraint.posting_round:
            if self._postings is None or not self.posting():
                self._postings = deque()
            self._postings.append(restraint)

    def add(self, order: Order) -> None:
        """File an order whose `price`, `display`, `hidden` and `stamp` are set."""
        price = order.price
        level = self.levels.get(price)
        if level is None:
            if self.levels is _NO_ENTRIES:
                self.levels, self._keys = {}, []
            level = self.levels[price] = Level(self._pro_rata)
            insort(self._keys, self.sign * price)
        level.add(order, order.leaves - order.hidden)
        if self.sign * price > self.sign * self.reach:  # extend_reach, without the call
            self.reach = price

    def holds(self, order: Order) -> bool:
        level = self.levels.get(order.price)
        return level is not None and level.holds(order)

    def remove(self, order: Order) -> None:
        level = self.levels[order.price]
        if len(level.queue) + len(level.pool) == 1:
            del self.levels[order.price]
            del self._keys[bisect_left(self._keys, self.sign * order.price)]
        else:
            level.discount(order)
            level.forget(order)
        if self.restraints:
            self.restraints.pop(order, None)

    def shrink(self, order: Order, size: int, hidden: int) -> None:
        """Account for `size` about to leave the order, after which `hidden` will be hidden."""
        if size == order.leaves:
            self.remove(order)
        else:
            level = self.levels[order.price]
            level.discount(order)
            order.hidden = hidden
            level.add(order, order.leaves - size - hidden)

    def swap(self, order: Order, replacement: Order) -> None:
        """Give the order's place, and its time priority, to its replacement."""
        replacement.price, replacement.display = order.price, order.display
        replacement.stamp, replacement.hidden = order.stamp, order.hidden
        level = self.levels[order.price]
        level.discount(order)
        if order.seat is not None:
            del level.makers[order.seat][order.id]
        level.add(replacement, replacement.leaves - replacement.hidden)
        if (restraint := self.restraints.pop(order, None)) is not None:
            restraint.interest = replacement
            self.restrain(restraint)

    def _unfiled(self) -> list[Interest]:
        unfiled: list[Interest] = [quote for quote in self.quotes if quote.leaves]
        if self.legging is not None:
            unfiled.append(self.legging)
        return unfiled


Watcher = Callable[["Book"], None]


class Book:
    """`watchers` are called once a command that changed the book has done its own work."""

    __slots__ = ("asks", "bids", "increments", "last_price", "series", "state", "stops", "watchers")

    def __init__(self, series: Series, state: BookState, pro_rata: bool) -> None:
        self.series = series
        self.increments = series.option_class.increments
        self.state = state
        self.bids = BookSide(BUY, pro_rata)
        self.asks = BookSide(SELL, pro_rata)
        self.last_price: int | None = None
        self.stops: HeldStops | None = None
        self.watchers: tuple[Watcher, ...] = ()

    def side(self, side: Side) -> BookSide:
        return self.bids if side is BUY else self.asks

    def contra(self, side: Side) -> BookSide:
        return self.asks if side is BUY else self.bids

    @property
    def away_crossed(self) -> bool:
        bid, ask = self.bids.away, self.asks.away
        return bid is not None and ask is not None and bid > ask

    def watch(self, watcher: Watcher) -> None:
        if watcher not in self.watchers:
            self.watchers += (watcher,)

    def unwatch(self, watcher: Watcher) -> None:
        self.watchers = tuple(other for other in self.watchers if other != watcher)
