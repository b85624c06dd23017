"""What must hold whatever the commands: checked after each one of a long random mix."""

from collections import Counter
from itertools import product

import pytest

from mockpit.engine import events, provoked
from mockpit.engine.complex import legging
from mockpit.engine.complex.planning import plan
from mockpit.engine.events import BookState, Liquidity, TradeKind
from mockpit.engine.instruments import Series
from mockpit.engine.interest import Side
from mockpit.engine.orders import IMMEDIATE, Order, TimeInForce
from mockpit.engine.reasons import CancelReason
from mockpit.engine.rules import Schedule
from tests.engine.pit import BOTH_VENUES
from tests.engine.storm import Storm

LASTING = (TimeInForce.GTC, TimeInForce.GTD)


class Audit:
    """Keeps every order's open size from the events alone, as a member's own books would."""

    def __init__(self, venue):
        self.venue = venue
        self.open = {}
        self.agencies = set()
        self.matching = set()
        self.flow = Counter()
        self.seen = Counter()

    def read(self, fresh):
        for event in fresh:
            self._read(event)
        assert not any(self.flow.values()), "what was bought was sold"
        assert self.open == {order.id: order.leaves for order in self.venue.orders.all()}

    def _read(self, event):
        match event:
            case events.OrderAccepted(order=order):
                self.open[order.id] = order.size
            case events.CrossAccepted(order=order, contra=contra):
                self.open |= {order.id: order.size, contra.id: contra.size}
                self.agencies.add(order.id)
                if contra.instructions.auto_match:
                    self.matching.add(contra.id)
            case events.OrderReplaced(order=order):
                assert order.id in self.open
                self.open[order.id] = event.leaves
            case events.OrderReduced(order=order):
                self._spend(order, event.size, event.leaves)
            case events.OrderCanceled(order=order):
                assert order.id not in self.agencies or event.reason is CancelReason.HALTED
                self._spend(order, event.size, 0)
            case events.OrderFilled(order=order, match=match):
                if order.login == provoked.STRANGER:
                    self.open[order.id] = match.size
                self._spend(order, match.size, event.leaves, match.price)
                self._count(event)
            case events.QuoteFilled():
                self._count(event)
            case events.StrategyFilled(order=order):
                self._spend(order, event.size, event.leaves, event.price)
                self._check_legs(event)
            case events.Traded(match=match):
                assert match.size > 0 and match.price > 0
                self.seen[match.kind] += 1
                seats = (event.buy.contra.seat, event.sell.contra.seat)
                if match.kind is TradeKind.REGULAR and None not in seats:
                    assert seats[0] is not seats[1], "no badge trades with itself"

    def _spend(self, order, size, leaves, price=None):
        assert size > 0 and self.open.pop(order.id) - size == leaves >= 0
        if leaves:
            self.open[order.id] = leaves
        if price is not None and order.limit is not None and order.id not in self.matching:
            assert order.side * price <= order.side * order.limit

    def _count(self, fill):
        self.flow[fill.match.series] += fill.side * fill.match.size
        book = self.venue.books[fill.match.series.id]
        away = book.contra(fill.side).away
        takes = fill.liquidity is Liquidity.TAKER and fill.match.kind is TradeKind.REGULAR
        injected = isinstance(fill, events.OrderFilled) and fill.order.login == provoked.STRANGER
        bound = (takes and not injected) or fill.liquidity is Liquidity.OPENING
        if bound and away is not None and not book.away_crossed:
            assert fill.side * fill.match.price <= fill.side * away, "no trade-through"

    def _check_legs(self, event):
        side, bought = event.order.side, Counter()
        for fill in event.legs:
            bought[fill.match.series] += fill.side * fill.match.size
            self._count(fill)
        legs = event.order.instrument.legs
        assert dict(bought) == {leg.series: side * leg.ratio * event.size for leg in legs}
        paid = sum(fill.side * fill.match.size * fill.match.price for fill in event.legs)
        assert paid == side * event.price * event.size


def check_book(book):
    for side in (book.bids, book.asks):
        shown = Counter()
        for one in side:
            assert one.leaves > one.hidden >= 0
            assert one.limit is None or side.sign * one.price <= side.sign * one.limit
            assert side.sign * one.price <= side.sign * side.reach
            if one.display:
                shown[one.display] += one.leaves - one.hidden
            if book.state is BookState.OPEN and isinstance(one, Order):
                check_resting(side, one)
        held = side.restraints.values()
        assert side.posting() == any(one.posting_round and one.in_force for one in held)
        assert {top.price: top.size for top in side.depth()} == shown
        assert side.top() == top_of(side, side)
        assert side.top(with_legging=False) == top_of(side, set(side) - {side.legging})
    bid, ask = book.bids.best(), book.asks.best()
    if book.state is BookState.OPEN:
        assert bid is None or ask is None or bid < ask, "neither locked nor crossed"
        for side, held in book.stops.orders.items() if book.stops else ():
            top = book.side(side).top().price
            assert not any(top and side * top >= side * one.instructions.stop for one in held)
    else:
        assert book.bids.legging is book.asks.legging is None


def top_of(side, booked):
    prices = [one.display for one in booked if one.display]
    if not prices:
        return events.Top()
    best, sizes = max(prices) if side.sign > 0 else min(prices), Counter()
    for one in booked:
        if one.display == best:
            sizes[one.capacity] += one.leaves - one.hidden
    return events.Top(best, sizes.total(), sizes["customer"], sizes["professional"])


def check_resting(side, order):
    assert order.tif not in (*IMMEDIATE, TimeInForce.OPG)
    if order.price != order.limit and order.instructions.post_only is None:
        assert side.restraints[order].in_force, "something will move it on"


def check_strategy(venue, book):
    assert book.state is book.state_of_legs()
    if book.state is BookState.OPEN:
        for order in book.leaders():
            assert order.limit is not None and not plan(venue, book, order), "nothing can trade"
    for leg, side in product(book.leg_books, Side):
        held = leg.side(side).legging
        legging.refresh(venue, leg, side, venue.complex.upkeep.active_in(leg))
        assert leg.side(side).legging is held, "no legging order is stale or missing"


def kept_by(venue):
    """Every order that some book or auction would yet trade."""
    for book in venue.books.values():
        yield from (one for one in (*book.bids, *book.asks) if isinstance(one, Order))
        yield from book.stops or ()
    for book in venue.complex.books.values():
        yield from (*book.bids, *book.asks)
    for auction in venue.auctions.running.values():
        yield from (auction.order, *auction.responses.values())
        if auction.kind is events.AuctionKind.PIM:
            yield auction.contra


def check_venue(venue):
    for book in venue.books.values():
        check_book(book)
        assert (book.state is BookState.OPEN) != bool(venue.day.missing(book.series))
    for book in venue.complex.books.values():
        check_strategy(venue, book)
    orders = venue.orders.all()
    assert sorted(kept_by(venue), key=lambda order: order.id) == orders
    for order in orders:
        if not order.desk.holds_fast(order):
            venue.kill_switch.check_order(order)
        if venue.state_of(order.instrument) is BookState.CLOSED:
            assert order.tif in LASTING
        if isinstance(order.instrument, Series):
            assert not venue.day.has_expired(order.instrument)
    for maker in venue.makers:
        if any(quote.live for quote in maker.quotes.values()):
            venue.protections.check_not_stopped(maker)


def weather(seed, profile, schedule, steps):
    """Returns all that happened, in words, and the audit."""
    storm = Storm(seed, profile, schedule)
    venue, story = storm.venue, []
    audit = Audit(venue)

    def check():
        fresh = venue.take_events()
        audit.read(fresh)
        check_venue(venue)
        story.extend(storm.pit.line(event) or getattr(event, "text", "") for event in fresh)

    def end_batch():
        while venue.protections.pending:
            venue.end_batch()
            check()

    def wait(time_ns):
        while (due := venue.timers.next_ns) is not None and due <= time_ns:
            venue.fire_timer()
            check()
            end_batch()
        venue.advance(time_ns)

    for _ in range(steps):
        venue.apply(storm.command())
        check()
        if storm.chance(0.6):
            end_batch()
            wait(venue.now_ns + storm.pause_ns())
    wait(venue.day.next_day_ns() or venue.now_ns + 60_000_000_000)
    assert not venue.auctions.running
    return story, audit


@pytest.mark.parametrize("schedule", list(Schedule))
@BOTH_VENUES
def test_nothing_is_lost_crossed_or_traded_through(profile, schedule):
    seen = Counter()
    for seed in range(2):
        seen += weather(seed, profile, schedule, 350)[1].seen
    assert seen[TradeKind.REGULAR] > 10


@BOTH_VENUES
def test_the_same_commands_give_the_same_events(profile):
    first, second = (weather(9, profile, Schedule.DAY, 200)[0] for _ in range(2))
    assert first == second
