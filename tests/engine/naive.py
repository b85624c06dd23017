"""A second engine for one series, written from the rules as plainly and slowly as can be.

Everything is one list, searched from the start for every question. Prices are whole cents.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from math import ceil


@dataclass(eq=False)
class Entry:
    name: str
    side: int
    size: int
    limit: int | None
    customer: bool = False
    tif: str = "day"
    display: int | None = None
    stop: int | None = None
    post_only: bool = False
    iso: bool = False
    preferred: str | None = None
    is_quote: bool = False
    left: int = 0
    shown: int = 0
    price: int = 0
    shown_at: int = 0
    time: int = 0
    follows_away: bool = False


class Naive:
    def __init__(self, pro_rata):
        self.pro_rata = pro_rata
        self.book, self.stops, self.trades = [], [], []
        self.away = {1: None, -1: None}
        self.clock = count()
        self.printed = []
        self.last_price = None

    def find(self, name):
        return next((e for e in self.book + self.stops if e.name == name), None)

    def best(self, side):
        return max((e.price for e in self.book if e.side == side), key=side.__mul__, default=None)

    def depth(self, side):
        sizes = {}
        for entry in self.book:
            if entry.side == side:
                sizes[entry.shown_at] = sizes.get(entry.shown_at, 0) + entry.shown
        return sorted(sizes.items(), reverse=side > 0)

    def enter(self, entry, filled=0):
        entry.left = entry.size - filled
        if entry.stop is None:
            if entry.limit is not None or self.best(-1) or self.away[-1]:
                self.work(entry)
        elif not self.reached(entry, [self.last_price]):
            self.stops.append(entry)

    def cancel(self, entry):
        (self.book if entry in self.book else self.stops).remove(entry)

    def replace(self, old, new):
        filled = old.size - old.left
        same_size = new.size == old.size if old.display else new.size <= old.size
        if new.size > filled and old in self.book and new.limit == old.limit and same_size:
            old.name, old.size, old.left = new.name, new.size, new.size - filled
            old.shown = min(old.shown, old.left)
            return
        held = old in self.stops
        self.cancel(old)
        if new.size > filled:
            new.stop = new.stop if held else None
            self.enter(new, filled)

    def quote(self, badge, bid, bid_size, ask, ask_size):
        fresh = []
        for side, limit, size in ((1, bid, bid_size), (-1, ask, ask_size)):
            old = next((e for e in self.book if e.name == badge and e.side == side), None)
            settled = old and old.limit == limit and old.price in (limit, self.away[-side])
            if settled and 0 < size <= old.left:
                old.left = old.shown = size
                continue
            if old:
                self.book.remove(old)
            if size:
                fresh.append(Entry(badge, side, size, limit, is_quote=True))
        for entry in fresh:
            self.enter(entry)

    def set_away(self, bid, ask):
        self.away = {1: bid, -1: ask}
        for entry in sorted(self.book, key=lambda e: e.time):
            away = self.away[-entry.side]
            if entry not in self.book or not entry.follows_away:
                continue
            if away is None or entry.side * away > entry.side * entry.price:
                self.book.remove(entry)
                self.work(entry)
            elif away == entry.shown_at != entry.price:
                self.book.remove(entry)
                self.rest(entry, away, away, follows_away=True)

    def elect(self):
        while elected := [stop for stop in self.stops if self.reached(stop, self.printed)]:
            self.printed = []
            self.stops = [stop for stop in self.stops if stop not in elected]
            for stop in elected:
                self.work(stop)
        self.printed = []

    def reached(self, stop, prints):
        prices = [price for price, _ in self.depth(stop.side)[:1]] + prints
        return any(p is not None and stop.side * p >= stop.side * stop.stop for p in prices)

    def work(self, entry):
        side, away, best = entry.side, self.away[-entry.side], self.best(-entry.side)
        if entry.limit is None and side < 0 and best is None and away is None:
            entry.limit = 1
        limit = side * 10**6 if entry.limit is None else entry.limit

        def within(price):
            return price is not None and side * price <= side * limit

        def tradable(price):
            return within(price) and (away is None or entry.iso or side * price <= side * away)

        if entry.post_only and within(best):
            nearest = min(best, best if away is None else away, key=side.__mul__)
            if nearest - side > 0:
                self.rest(entry, nearest - side, nearest - side)
            return
        on_offer = sum(e.left for e in self.book if e.side == -side and tradable(e.price))
        if entry.tif == "fok" and on_offer < entry.left:
            return
        entitled = best is not None and (away is None or side * best <= side * away)
        size = entry.left if entry.is_quote else entry.size
        traded_with = []
        while entry.left and tradable(price := self.best(-side)):
            for resting, share in self.allocate(entry, price, size if entitled else None):
                names = (entry.name, resting.name)[::side]
                self.trades.append((*names, share, price))
                self.printed.append(price)
                self.last_price = price
                entry.left -= share
                resting.left -= share
                resting.shown = max(resting.shown - share, 0)
                traded_with.append(resting)
            self.book = [e for e in self.book if e.left]
            entitled = False
        for resting in dict.fromkeys(traded_with):
            if resting.left > resting.shown:
                resting.shown, resting.time = min(resting.display, resting.left), next(self.clock)
        nothing_there = entry.limit is None and self.best(-side) is None and away is None
        if not entry.left or entry.tif != "day" or nothing_there:
            return
        if within(away):
            self.rest(entry, away, away - side, follows_away=True)
        else:
            self.rest(entry, limit, limit)

    def rest(self, entry, price, shown_at, follows_away=False):
        entry.price, entry.shown_at, entry.follows_away = price, shown_at, follows_away
        entry.shown, entry.time = min(entry.display or entry.left, entry.left), next(self.clock)
        self.book.append(entry)

    def allocate(self, incoming, price, original_size):
        here = [e for e in self.book if e.side == -incoming.side and e.price == price]
        here.sort(key=lambda e: e.time)
        shares, left = [], incoming.left

        def give(entry, wanted):
            nonlocal left
            if share := min(wanted, left):
                shares.append((entry, share))
                left -= share

        def pro_rata(entries, weight):
            pot, total = left, sum(map(weight, entries))
            for entry in sorted(filter(weight, entries), key=lambda e: -weight(e)):
                give(entry, min(ceil(Fraction(pot * weight(entry), total)), weight(entry)))

        in_line = [e for e in here if e.customer or not self.pro_rata]
        sharing = [e for e in here if e not in in_line]
        for entry in in_line:
            give(entry, entry.shown)
        named = {e.name: e for e in sharing if e.is_quote}
        holder = named.get(incoming.preferred) or named.get("PMM")
        rest = sharing
        if holder and original_size:
            rest = [e for e in sharing if e is not holder]
            percents = (100, 60, 40, 40 if holder.name == incoming.preferred else 30)
            small = holder.name == "PMM" and original_size <= 5
            part = Fraction(100 if small else percents[min(len(rest), 3)], 100)
            part = max(part, Fraction(holder.shown, sum(e.shown for e in sharing)))
            unplaced = left - sum(e.shown for e in rest)
            give(holder, min(max(ceil(left * part), unplaced), holder.shown))
        pro_rata(rest, lambda e: e.shown)
        for entry in in_line:
            give(entry, entry.left - entry.shown)
        pro_rata(sharing, lambda e: e.left - e.shown)
        return shares
