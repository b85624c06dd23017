"""The values in a storm: mostly sensible, so that orders meet, and now and then extreme."""

import itertools
import random

from mockpit.engine.instruments import Strategy
from mockpit.engine.prices import CENT, DOLLAR, MAX_PRICE

_ODD_SIZES = (0, 999, 9_999, 10_000, 10_001, 65_535, 999_999, 999_999, 1_000_000, 2**31, 2**32 - 1)
_ODD_PRICES = (0, 1, CENT, 5 * CENT, -CENT, 3 * DOLLAR, 655 * DOLLAR, 656 * DOLLAR, 2_148 * DOLLAR)
_ODD_PRICES += (99_999 * DOLLAR, MAX_PRICE, MAX_PRICE, MAX_PRICE + DOLLAR, -MAX_PRICE)
_EDGE_LEVELS = (20 * CENT, 3 * DOLLAR, 6_553 * 10 * CENT, MAX_PRICE - 20 * CENT)
_ODD_TEXT = "\0\1\1\t\n\x7f\x80\xa0\xb2\xb5\xdf\xff =%{}\"'\\<,|*.-0"


class Dice(random.Random):
    def __init__(self, seed):
        super().__init__(seed)
        self.oddness = self.choice([0.003, 0.02, 0.06])
        self._far = self.choice([0, 0, 0, 0.3])
        self._level = self.choice([DOLLAR, DOLLAR, *_EDGE_LEVELS])
        self._large = self.choice([0, 0, 0.5])
        self._ids = itertools.count(1)

    def chance(self, probability):
        return self.random() < probability

    def odd(self):
        return self.chance(self.oddness)

    def usually(self, value, *others):
        return self.choice(others) if self.chance(0.15) else value

    def odd_text(self, longest):
        return "".join(self.choices(_ODD_TEXT, k=self.randint(1, longest)))

    def new_id(self):
        number = next(self._ids)
        if self.odd():
            return self.choice([f"N{self.randint(1, number)}", f"{number}{self.odd_text(8)}"])
        return f"N{number}"

    def size(self):
        if self.odd() or self.chance(self._far):
            return self.choice(_ODD_SIZES)
        if self.chance(self._large):
            return self.choice([10_000, 999_998, 999_999])
        return self.choice([1, 1, 2, 3, 5, 7, 10, 20, 50, 120])

    def series(self, venue):
        listed = venue.listing.series if self.odd() else venue.day.listed_series()
        listed = listed or venue.listing.series
        return self.choice(listed if self.chance(0.2) else listed[:5])

    def legs(self, venue):
        """Series of one class, each with a signed ratio."""
        option_class = self.series(venue).option_class
        listed = [each for each in venue.day.listed_series() if each.option_class is option_class]
        listed = listed or venue.listing.series
        pool = listed if self.chance(0.3) else listed[:5]
        chosen = self.sample(pool, min(self.usually(2, 1, 3, 3, 4, 10, 11), len(pool)))
        scale = self.usually(1, 2, 3, 3_333)
        return [(each, self.choice([1, -1]) * self.usually(1, 2, 3) * scale) for each in chosen]

    def instrument(self, venue):
        if venue.strategies and self.chance(0.35):
            return self.choice(list(venue.strategies.values())[:6])
        return self.series(venue)

    def price(self, venue, instrument, side=0):
        """Near the instrument's value; with a side, mostly on that side of it."""
        if isinstance(instrument, Strategy):
            return self.net_price(venue, [(leg.series, leg.ratio) for leg in instrument.legs], side)
        return self.net_price(venue, [(instrument, 1)], side)

    def net_price(self, venue, legs, side=0):
        if self.odd() or self.chance(self._far):
            return self.choice(_ODD_PRICES)
        value = sum(ratio * (_middle(venue, series) or self._level) for series, ratio in legs)
        step = self.choice([CENT, 5 * CENT, 10 * CENT])
        return value + step * (self.randint(-2, 2) - side * self.randint(0, 3))

    def open_order(self, venue, login):
        orders = list(venue.orders.open.get(login, {}).values())
        return self.choice(orders[-8:]) if orders else None

    def auction(self, venue):
        running = list(venue.auctions.running.values())
        return self.choice(running) if running else None


def _middle(venue, series):
    book = venue.books.get(series.id)
    shown = [top.price for side in (book.bids, book.asks) for top in side.depth(1)] if book else []
    return sum(shown) // len(shown) // (10 * CENT) * 10 * CENT if shown else None
