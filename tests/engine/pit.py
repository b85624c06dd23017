"""A venue to test the engine with, and events as short lines that read like the rules."""

from datetime import date, datetime

import pytest

from mockpit.engine import commands, events
from mockpit.engine.eastern import MILLISECOND, from_eastern
from mockpit.engine.instruments import OptionClass, Series
from mockpit.engine.interest import BUY, SELL, Capacity
from mockpit.engine.orders import PLAIN, Instructions, Order, TimeInForce
from mockpit.engine.participants import Badge, Firm
from mockpit.engine.prices import PENNY, format_price, parse_price
from mockpit.engine.reasons import Refusal
from mockpit.engine.risk.notices import (
    KillSwitchApplied,
    KillSwitchLifted,
    QuoteRemoved,
    QuotesPurged,
    Reentered,
)
from mockpit.engine.rules import MRX, NOM, Listing, Port, Rules, Schedule
from mockpit.engine.venue import Venue

START = datetime(2027, 1, 4, 10)
EXPIRIES = (date(2027, 1, 15), date(2027, 2, 19))
STRIKES = (245, 250, 255)
CALL, PUT, CALL2, PUT2 = 1, 2, 3, 4
"""Series ids in the first class: the 245 and 250 strikes of the first expiry."""

BOTH_VENUES = pytest.mark.parametrize("profile", [MRX, NOM], ids=["MRX", "NOM"])

FIRMS = (
    Firm("ABCD", "ALPHA", groups=("DESK",)),
    Firm("EFGH", "ALPHA", groups=("DESK",)),
    Firm("WXYZ", "OMEGA"),
    *(Firm(f"MM{letter}{letter}", f"MAKER-{letter}") for letter in "ABC"),
)
BADGES = (
    Badge("PMM", "MMAA", primary_in=frozenset({"AAA"})),
    Badge("CMM1", "MMBB"),
    Badge("CMM2", "MMCC"),
)


def price(text):
    return None if text is None else parse_price(text)


def listing(profile=MRX, symbols=("AAA",), increments=PENNY, rules=None, **changes):
    classes = tuple(OptionClass(n, symbol, increments) for n, symbol in enumerate(symbols, 1))
    terms = [
        (option_class, expiry, strike * 10_000, is_call)
        for option_class in classes
        for expiry in EXPIRIES
        for strike in STRIKES
        for is_call in (True, False)
    ]
    series = tuple(Series(n, *each) for n, each in enumerate(terms, 1))
    parts = {"firms": FIRMS, "badges": BADGES, "schedule": Schedule.OPEN, **changes}
    return Listing(profile, classes, series, rules=rules or Rules(), **parts)


def depth(book):
    """The displayed book, as (["10 at 1.00"], ["5 at 1.10"])."""
    return tuple(
        [f"{top.size} at {format_price(top.price)}" for top in side.depth()]
        for side in (book.bids, book.asks)
    )


def party(fill):
    return fill.badge if isinstance(fill, events.QuoteFilled) else fill.order.client_id


LINES = {
    events.OrderAccepted: lambda e: f"{e.order.client_id} accepted",
    events.OrderRejected: lambda e: f"{e.order.client_id} rejected: {e.refusal.reason}",
    events.OrderCanceled: lambda e: f"{e.order.client_id} canceled {e.size}: {e.reason}",
    events.OrderReduced: lambda e: f"{e.order.client_id} reduced to {e.leaves}",
    events.OrderReplaced: lambda e: f"{e.previous.client_id} replaced by {e.order.client_id}",
    events.CancelRejected: lambda e: f"{e.order.client_id} cancel rejected: {e.refusal.reason}",
    events.ReplaceRejected: lambda e: f"{e.order.client_id} replace rejected: {e.refusal.reason}",
    events.Traded: lambda e: (
        f"{party(e.buy)} buys {e.match.size} at {format_price(e.match.price)} from {party(e.sell)}"
    ),
    QuotesPurged: lambda e: f"{e.badge} {e.option_class.symbol} purged: {e.reason}",
    QuoteRemoved: lambda e: f"{e.badge} quote {e.series.id} removed: {e.reason}",
    Reentered: lambda e: f"{e.badge} {e.option_class.symbol} re-entered",
    KillSwitchApplied: lambda e: f"{e.identifier} killed",
    KillSwitchLifted: lambda e: f"{e.identifier} lifted",
}
SILENT = (events.Explanation, events.Fill)
"""A trade's line stands for its two fills."""


class Pit:
    """Each action is a batch of its own, and returns the lines of all that it caused."""

    def __init__(self, venue_listing=None, start=START, **options):
        self.venue = Venue(venue_listing or listing(**options), from_eastern(start))
        self.events = []
        self.orders = {}
        self.answer = None
        self.venue.start()
        self._collect()

    def run(self, *batch):
        for command in batch:
            self.answer = self.venue.apply(command)
        return self._collect()

    def wait(self, ms):
        return self.wait_until(self.venue.now_ns + ms * MILLISECOND)

    def wait_until(self, time_ns):
        lines = []
        while (due := self.venue.timers.next_ns) is not None and due <= time_ns:
            self.venue.fire_timer()
            lines += self._collect()
        self.venue.advance(time_ns)
        return lines

    def order(self, name, side, size, at, series=CALL, tif="day", **terms):
        """`terms` are capacity, firm, login, port, and the fields of Instructions."""
        instrument = self.venue.series[series] if isinstance(series, int) else series
        firm = terms.pop("firm", "ABCD")
        login, port = terms.pop("login", firm), terms.pop("port", Port.FIX)
        capacity = Capacity(terms.pop("capacity", "firm"))
        order = self.orders[name] = Order(
            *(login, port, firm, name, instrument, side, size, price(at), capacity),
            *(TimeInForce(tif), Instructions(**terms) if terms else PLAIN),
        )
        return order

    def buy(self, name, size, at=None, **terms):
        return self.run(commands.EnterOrder(self.order(name, BUY, size, at, **terms)))

    def sell(self, name, size, at=None, **terms):
        return self.run(commands.EnterOrder(self.order(name, SELL, size, at, **terms)))

    def cancel(self, name, **options):
        return self.run(commands.CancelOrder(self.orders[name], **options))

    def replace(self, old, new, size, at, **terms):
        order = self.orders[old]
        terms = {"series": order.instrument, "capacity": order.capacity, **terms}
        replacement = self.order(new, order.side, size, at, firm=order.firm, **terms)
        return self.run(commands.ReplaceOrder(order, replacement))

    def quote(self, badge, bid, bid_size, ask, ask_size, series=CALL, reenter=False):
        """A refused quote adds a line of its own."""
        row = (series, price(bid or "0"), bid_size, price(ask or "0"), ask_size)
        lines = self.run(commands.EnterQuotes(badge, [row], [b"QUOTE-ID"], {0} if reenter else ()))
        return [f"{badge} quote refused: {why}" for why in self.answer.refusals.values()] + lines

    def away(self, bid, ask, series=CALL, size=10):
        sides = [part for at in (bid, ask) for part in (price(at or "0"), size if at else 0)]
        return self.run(commands.SetAwayMarket(self.venue.series[series], *sides))

    def refused(self, command):
        """The reason for which the command is refused, or None."""
        self.run(command)
        return self.answer.reason if isinstance(self.answer, Refusal) else None

    def halt(self, symbol="AAA"):
        return self.run(commands.Halt(symbol))

    def resume(self, symbol="AAA"):
        return self.run(commands.Resume(symbol))

    def shown(self, series=CALL):
        return depth(self.venue.book(series))

    def seat(self, badge, symbol="AAA"):
        return self.venue.makers.seat(self.venue.makers.get(badge), symbol)

    def of_type(self, kind):
        return [event for event in self.events if isinstance(event, kind)]

    def explanations(self):
        return [event.text for event in self.of_type(events.Explanation)]

    def _collect(self):
        while self.venue.protections.pending:
            self.venue.end_batch()
        fresh = self.venue.take_events()
        self.events += fresh
        return [line for event in fresh if (line := self.line(event)) is not None]

    def line(self, event):
        if isinstance(event, SILENT):
            return None
        return LINES.get(type(event), lambda e: type(e).__name__)(event)
