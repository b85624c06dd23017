"""Seeded random trading in four series and the strategies on them, checked after every command."""

from collections import Counter
from random import Random

import pytest

from mockpit.engine import commands, events
from mockpit.engine.events import BookState, TradeKind
from mockpit.engine.interest import BUY, SELL
from mockpit.engine.orders import Exposure, Reserve
from mockpit.engine.prices import CENT, format_price
from mockpit.engine.reasons import CancelReason
from tests.engine.complex.floor import Floor

VALUES = {1: 305, 2: 100, 3: 200, 4: 150}
"""In cents, by series. The first straddles the change of increment."""
STRATEGIES = (
    *({1: 1, 3: -1}, {1: 1, 2: 1}, {1: 1, 2: -1}, {3: 1, 2: -1}, {3: 1, 4: 1}, {1: 1, 3: 1}),
    *({1: 1, 3: -2}, {3: 2, 4: -3}, {1: 1, 2: 1, 3: -1}, {1: 1, 2: 1, 3: -1, 4: -1}),
)
LEG_PRINTS = (TradeKind.COMPLEX, TradeKind.COMPLEX_AUCTION, TradeKind.LEGGED)


class Session(Floor):
    def __init__(self, seed):
        self.random, self.count, self.seen = Random(seed), 0, Counter()
        self.strategies = []
        super().__init__()
        self.strategies = [self.define(ratios) for ratios in self.random.sample(STRATEGIES, 5)]
        self.trade, self.venue.executions.trade = self.venue.executions.trade, self.checked_trade

    def checked_trade(self, book, match, *parties):
        """At the moment that a leg prints, no order or quote in its series is at a better price."""
        if match.kind in LEG_PRINTS:
            assert book.state is BookState.OPEN
            for side in (book.bids, book.asks):
                booked = [one.price for one in side if one is not side.legging]
                assert not booked or side.sign * booked[0] <= side.sign * match.price
        return self.trade(book, match, *parties)

    def act(self):
        weights = {
            self.quotes: 12,
            self.simple_order: 12,
            self.complex_order: 20,
            self.pim: 3,
            self.response: 6,
            self.change: 8,
            self.away_market: 2,
            self.time: 3,
            self.halt: 0.4,
        }
        self.count += 1
        self.random.choices(list(weights), list(weights.values()))[0]()

    def near(self, instrument, lean=0):
        if instrument.id in VALUES:
            at = (VALUES[instrument.id] + lean + self.random.randint(-6, 6)) * CENT
            return instrument.option_class.increments.round_down(at)
        value = sum(leg.ratio * VALUES[leg.series.id] for leg in instrument.legs)
        return (value + lean + self.random.randint(-12, 12)) * CENT

    def market(self, series):
        bid = self.near(series, -7)
        return bid, max(self.near(series, 9), series.option_class.increments.behind(bid, -1))

    def some_series(self):
        return self.venue.series[self.random.choice(list(VALUES))]

    def enter(self, instrument, **terms):
        random = self.random
        side = random.choice((BUY, SELL))
        at = None if random.random() < 0.05 else format_price(self.near(instrument, -2 * side))
        terms["capacity"] = random.choice(("firm", "firm", "customer"))
        terms["tif"] = random.choice(("day", "day", "day", "day", "ioc", "fok", "opg"))
        order = self.order(f"O{self.count}", side, random.randint(2, 15), at, instrument, **terms)
        self.run(commands.EnterOrder(order))

    def quotes(self):
        rows = []
        for _ in range(self.random.randint(1, 5)):
            series = self.some_series()
            (bid, ask), size = self.market(series), self.random.randint(1, 12)
            rows.append((series.id, bid, size, ask, size))
        badge = self.random.choice(("PMM", "CMM1"))
        self.run(commands.EnterQuotes(badge, rows, [b""] * len(rows), range(len(rows))))

    def simple_order(self):
        series = self.some_series()
        terms = ({}, {}, {"reserve": Reserve(2)}, {"stop": self.near(series)})
        self.enter(series, **self.random.choice(terms))

    def complex_order(self):
        terms = [{"no_trade_through": True}, {"preferred": "CMM1"}, *[{}] * 6]
        terms += [{"exposure": kind} for kind in Exposure]
        self.enter(self.random.choice(self.strategies), **self.random.choice(terms))

    def pim(self):
        random = self.random
        instrument = random.choice((self.some_series(), random.choice(self.strategies)))
        terms = (random.randint(1, 60), format_price(self.near(instrument)), instrument)
        self.cross(*terms, random.choice((BUY, SELL)), auto_match=random.random() < 0.4)

    def response(self):
        if running := list(self.venue.auctions.running.values()):
            at = format_price(self.near(running[-1].order.instrument))
            self.respond(f"R{self.count}", self.random.randint(1, 30), at)

    def change(self):
        if orders := self.venue.orders.all():
            old = self.random.choice(orders)
            at, size = format_price(self.near(old.instrument)), self.random.randint(1, 15)
            new = self.order(f"N{self.count}", old.side, size, at, old.instrument)
            if old.instructions.auto_match:
                new.instructions = old.instructions
            cancels = (commands.CancelOrder(old), commands.CancelOrder(old, keep=1))
            self.run(self.random.choice((*cancels, commands.ReplaceOrder(old, new))))

    def away_market(self):
        series = self.some_series()
        bid, ask = self.market(series)
        self.run(commands.SetAwayMarket(series, bid, 10, ask, self.random.choice((0, 10))))

    def time(self):
        self.resume()
        self.wait(self.random.choice((50, 100, 1000)))

    def _collect(self):
        start = len(self.events)
        lines = super()._collect()
        fresh = self.events[start:]
        check_fills(fresh)
        check_agency_orders(fresh)
        for number in VALUES:
            check_series(self.venue.book(number))
        for strategy in self.strategies:
            check_strategy(self.venue.complex.books[strategy.id])
        self.seen.update(one.liquidity for one in fresh if isinstance(one, events.StrategyFilled))
        return lines


def check_fills(fresh):
    """Leg prices sum to the net price, every leg trades in ratio, and no leg prints alone."""
    reported = set()
    for fill in (one for one in fresh if isinstance(one, events.StrategyFilled)):
        order, contracts = fill.order, Counter()
        for leg in fill.legs:
            contracts[leg.match.series] += leg.side * leg.match.size
            reported.add(leg.match_id)
            assert leg.match.price >= CENT
            assert leg.match.price % CENT == 0
        units = order.side * fill.size
        assert contracts == {leg.series: units * leg.ratio for leg in order.instrument.legs}
        assert sum(leg.side * leg.match.size * leg.match.price for leg in fill.legs) == (
            units * fill.price
        )
        if order.limit is not None and not order.instructions.auto_match:
            assert order.side * fill.price <= order.side * order.limit
        assert fill.size > 0
        assert fill.leaves >= 0
        assert order.tif != "fok" or order.filled == order.size
    prints = [one for one in fresh if isinstance(one, events.Traded)]
    sides = [side for one in prints for side in (one.buy, one.sell)]
    assert reported == {side.match_id for side in sides if isinstance(side, events.LegFilled)}
    assert all(side.leaves >= 0 for side in sides)


def check_agency_orders(fresh):
    """Only a halt leaves a complex agency order unfilled."""
    for event in fresh:
        if isinstance(event, events.OrderCanceled) and event.order.client_id == "agency":
            assert event.order.instrument.id not in VALUES
            assert event.reason is CancelReason.HALTED


def check_series(book):
    bid, ask = book.bids.best(), book.asks.best()
    assert book.state is not BookState.OPEN or bid is None or ask is None or bid < ask
    for side, contra in ((book.bids, book.asks), (book.asks, book.bids)):
        if (held := side.legging) is None:
            continue
        parent, (other_book,) = held.parent, set(held.home.leg_books) - {book}
        assert book.state is other_book.state is BookState.OPEN
        assert held.home.side(parent.side).first() is parent
        other_side = held.home.leg_side(1 - held.leg, parent.side)
        other = other_book.contra(other_side).top(with_legging=False)
        assert held.side * held.price + other_side * other.price <= parent.side * parent.limit
        assert 0 < held.leaves <= min(parent.leaves, other.size)
        assert side.top().price == held.price
        assert contra.away is None or held.side * held.price < held.side * contra.away
        assert not side.posting()


def check_strategy(book):
    """Nothing rests that could leg in, or that could meet another order inside the legs' market."""
    assert all(one.desk and one.leaves for one in (*book.bids, *book.asks))
    if book.state is not BookState.OPEN or any(abs(ratio) > 1 for ratio in book.ratios):
        return
    markets = {}
    for side in (BUY, SELL):
        facing = [leg.contra(book.leg_side(n, side)) for n, leg in enumerate(book.leg_books)]
        prices = [one.reference() for one in facing]
        if None in prices or any(one.legging for one in facing):
            continue
        markets[side] = net = sum(r * at for r, at in zip(book.ratios, prices, strict=True))
        best = book.side(side).best()
        if book.may_leg_in and best is not None and prices == [one.best() for one in facing]:
            assert side * best < side * net
    bid, ask = book.bids.best(), book.asks.best()
    crossed_legs = any(
        (leg.bids.reference() or 0) > (leg.asks.reference() or 0) for leg in book.leg_books
    )
    if len(markets) == 2 and bid is not None and ask is not None and not crossed_legs:
        margin = 5 * CENT
        assert min(bid, markets[BUY] - margin) < max(ask, markets[SELL] + margin)


def trade(seed, actions):
    session = Session(seed)
    for _ in range(actions):
        session.act()
    session.wait(100)
    for accepted in session.of_type(events.CrossAccepted):
        agency = accepted.order
        assert agency.desk is None
        assert agency.filled == agency.size or agency.instrument.id not in VALUES
    return session


@pytest.mark.parametrize("seed", range(5))
def test_random_trading_keeps_every_invariant(seed):
    assert len(trade(seed, 350).seen) >= 5
