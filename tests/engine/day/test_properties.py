"""Openings of random books, checked against counting at every price."""

from datetime import date
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mockpit.engine import events
from mockpit.engine.day.crossing import Bounds, Crossing
from mockpit.engine.orders import Order, Reserve
from mockpit.engine.participants import PostOnly
from mockpit.engine.prices import ALL_PENNY, CENT, PENNY, STANDARD, UNBOUNDED, format_price
from mockpit.engine.rules import MRX, Rules
from tests.engine.day.morning import SWEEP, Morning
from tests.engine.pit import BOTH_VENUES, CALL

seeded = settings(derandomize=True, deadline=None, max_examples=150)
cents = st.integers(90, 130).map(lambda n: n * CENT)
markets = st.tuples(cents, st.integers(1, 25)).map(lambda m: (m[0], m[0] + m[1] * CENT))
orders = st.lists(st.tuples(st.none() | cents | cents, st.integers(1, 20)), min_size=1, max_size=5)
RANGE = 5 * CENT


def tradable(bids, asks, at):
    demand = sum(size for limit, size in bids if limit is None or limit >= at)
    return min(demand, sum(size for limit, size in asks if limit is None or limit <= at))


def most(bids, asks, low, high):
    return max(tradable(bids, asks, at) for at in range(low, high + 1, CENT))


@BOTH_VENUES
@seeded
@given(bids=orders, asks=orders, quote=markets, away=st.none() | markets)
def test_opening_price_trades_the_most_contracts_that_its_bounds_allow(
    profile, bids, asks, quote, away
):
    pit = Morning(profile=profile, rules=Rules(opening_range_amount=RANGE))
    pit.quote("PMM", format_price(quote[0]), 3, format_price(quote[1]), 3)
    low, high = quote[0] - RANGE, quote[1] + RANGE
    if away:
        pit.away(*map(format_price, away))
        low, high = max(quote[0], away[0]) - RANGE, min(quote[1], away[1]) + RANGE
        gap = max(quote[0] - away[1], away[0] - quote[1])
        if gap > 0 or (gap == 0 and profile is MRX):
            low, high = away
        low, high = max(low, away[0]), min(high, away[1])
    for enter, side in ((pit.buy, bids), (pit.sell, asks)):
        for limit, size in side:
            enter("X", size, limit and format_price(limit))
    pit.bell()
    pit.wait(1_750)

    bids, asks = [*bids, (quote[0], 3)], [*asks, (quote[1], 3)]
    trades = [trade for trade in pit.of_type(events.Traded) if trade.match.kind == "opening"]
    assert pit.state() == "open"
    assert sum(trade.match.size for trade in trades) == most(bids, asks, low, high)
    assert len({trade.match.price for trade in trades}) <= 1
    assert all(low <= trade.match.price <= high for trade in trades)


@seeded
@given(bids=orders, asks=orders, bounds=markets, close=st.none() | cents)
def test_each_choice_of_price_is_a_maximum_within_any_bounds(bids, asks, bounds, close):
    def by_price(side, market):
        prices = {limit for limit, _ in side}
        return {p or market: sum(size for limit, size in side if limit == p) for p in prices}

    bounds = Bounds(*bounds)
    crossing = Crossing(by_price(bids, UNBOUNDED), by_price(asks, -UNBOUNDED))
    held = bounds.clamp(crossing.potential_price(bounds, ALL_PENNY, close))
    for chosen in (held, crossing.cross_price(bounds, bounds, close)):
        assert bounds.holds(chosen)
        assert tradable(bids, asks, chosen) == most(bids, asks, *bounds)


TERMS = (
    *({}, {}, {"tif": "gtc"}, {"tif": "opg"}, {"capacity": "customer"}, SWEEP),
    {"tif": "gtd", "expires": date(2027, 1, 8)},
    {"tif": "gtc", "reserve": Reserve(1)},
    {"post_only": PostOnly.REPRICE},
    {"stop": 110 * CENT},
    {"capacity": "market-maker", "firm": "MMAA"},
)


def random_step(pit, random):
    def at(step=5):
        return format_price(random.randrange(80, 150, step) * CENT)

    roll = random.random()
    if roll < 0.5:
        enter = random.choice((pit.buy, pit.sell))
        enter("X", random.randint(1, 9), random.choice((None, *[at()] * 6)), **random.choice(TERMS))
    elif roll < 0.7:
        badge, ask = random.choice(("PMM", "CMM1", "CMM2")), random.choice((at(), at(), "9.00"))
        pit.quote(badge, at(), random.randint(0, 5), ask, random.randint(0, 5))
    elif roll < 0.78:
        pit.away(random.choice((None, at(1))), random.choice((None, at(1))))
    elif roll < 0.88:
        pit.wait(random.choice((100, 250, 2_000)))
    elif roll < 0.99:
        pit.resume() if pit.day.halted else pit.halt()
    else:
        pit.next_morning()
        pit.bell()


@BOTH_VENUES
@pytest.mark.parametrize("increments", [PENNY, STANDARD], ids=lambda schedule: schedule.name)
def test_open_book_is_never_left_locked_and_no_order_is_lost(profile, increments):
    trades = []
    for seed in range(12):
        random, pit = Random(seed), Morning(profile=profile, increments=increments)
        book = pit.venue.book(CALL)
        for step in range(150):
            pit.bell() if step == 20 else random_step(pit, random)
            booked = [one for one in (*book.bids, *book.asks) if isinstance(one, Order)]
            assert {*booked, *(book.stops or ())} == set(pit.venue.orders.all()), (seed, step)
            assert all(one.leaves + one.filled == one.size for one in booked)
            if book.state == "open":
                bid, ask = book.bids.best(), book.asks.best()
                assert bid is None or ask is None or bid < ask, (seed, step)
                assert all(0 < one.price < UNBOUNDED for one in booked)
                assert not any(one.tif in ("opg", "ioc") for one in booked)
                assert all(one.leaves > one.hidden for one in booked)
        trades += pit.of_type(events.Traded)
    assert {"opening", "reopening"} <= {trade.match.kind for trade in trades}
    for trade in trades:
        for order in (fill.contra for fill in (trade.buy, trade.sell)):
            # A market sell that finds no bid is later given the smallest increment as its limit.
            if isinstance(order, Order) and order.limit not in (None, increments.narrow):
                assert order.side * trade.match.price <= order.side * order.limit
