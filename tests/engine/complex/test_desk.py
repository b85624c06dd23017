from dataclasses import replace

import pytest

from mockpit.engine import commands, events
from mockpit.engine.interest import BUY
from mockpit.engine.orders import Reserve
from mockpit.engine.participants import PostOnly, RapidFireLimits
from mockpit.engine.reasons import CancelReason
from mockpit.engine.rules import Rules
from tests.engine.complex.floor import CALENDAR, A, B, Floor
from tests.engine.pit import BADGES, CALL, CALL2, PUT, PUT2, price


def test_legging_in_trades_every_leg_and_reports_each(floor, spread):
    assert floor.buy("C", 10, "3.20", series=spread) == ["C accepted", "C buys 10 at 1.20 net"]
    assert floor.legs("C") == ["+10 of 7 at 2.20", "-10 of 1 at 1.00"]
    assert [leg.liquidity for leg in floor.fills("C")[0].legs] == [18, 18]
    assert [fill.liquidity for fill in floor.of_type(events.QuoteFilled)] == [19, 19]


def test_the_book_is_price_then_time_whatever_the_capacity(floor, spread):
    floor.sell("old", 2, "1.10", series=spread)
    floor.sell("customer", 50, "1.10", series=spread, capacity="customer")
    floor.sell("cheap", 1, "1.09", series=spread)
    assert [line for line in floor.buy("C", 4, "1.15", series=spread) if " sells " in line] == [
        "cheap sells 1 at 1.09 net",
        "old sells 2 at 1.10 net",
        "customer sells 1 at 1.10 net",
    ]


@pytest.mark.parametrize("at", ["0.25", "0.00", "-0.25"])
def test_net_prices_may_be_a_debit_even_or_a_credit(floor, at):
    reversal = floor.define({CALL: 1, PUT: -1})
    floor.sell("S", 1, at, series=reversal)
    assert floor.buy("C", 1, at, series=reversal)[-1] == f"C buys 1 at {at} net"
    call, put = (leg.match.price for leg in floor.fills("C")[0].legs)
    assert (call - put, 0 < put < price("1.00")) == (price(at), True)


def test_better_legs_trade_before_the_complex_book(floor, spread):
    floor.sell("S", 5, "1.21", series=spread)
    floor.buy("C", 52, "1.21", series=spread)
    assert [(fill.size, fill.price) for fill in floor.fills("C")] == [(50, 12000), (2, 12100)]


def test_at_one_price_leg_customers_go_first_then_complex_orders_then_other_legs(floor, spread):
    floor.sell("customer", 3, "2.20", series=A, capacity="customer")
    floor.sell("S", 5, "1.20", series=spread)
    floor.buy("C", 10, "1.20", series=spread)
    assert [(fill.size, fill.liquidity) for fill in floor.fills("C")] == [(3, 18), (5, 13), (2, 18)]
    assert floor.orders["customer"].leaves == 0


@pytest.fixture
def both_calls(floor, spread):
    """It cannot leg in. The legs make it 3.00 x 3.30."""
    return floor.define({A: 1, B: 1})


def test_no_trade_is_worse_than_the_legs_net_price(floor, both_calls):
    floor.sell("dear", 1, "3.31", series=both_calls)
    assert floor.buy("C", 1, "3.40", series=both_calls, tif="ioc")[1].startswith("C canceled")
    floor.sell("cheap", 1, "2.50", series=both_calls)
    assert floor.buy("C", 1, "3.10", series=both_calls)[1] == "cheap sells 1 at 3.00 net"


def test_a_priority_customer_in_a_leg_must_be_improved_on(floor, both_calls):
    floor.sell("customer", 1, "2.20", series=A, capacity="customer")
    floor.sell("S", 1, "3.30", series=both_calls)
    assert floor.buy("C", 1, "3.30", series=both_calls) == ["C accepted"]
    assert floor.cancel("customer")[-1] == "S sells 1 at 3.30 net"


@pytest.mark.parametrize(("at", "trades"), [("7.66", False), ("7.65", True)])
def test_the_improvement_is_a_whole_increment_of_some_leg(floor, at, trades):
    floor.quote("CMM1", "4.00", 5, "4.20", 5, A)
    floor.quote("CMM1", "3.30", 5, "3.50", 5, B)
    floor.sell("customer", 1, "4.20", series=A, capacity="customer")
    both_calls = floor.define({A: 1, B: 1})
    floor.sell("S", 1, at, series=both_calls)
    floor.buy("C", 1, at, series=both_calls)
    assert bool(floor.fills("C")) is trades


@pytest.mark.parametrize(
    ("ratios", "most", "legs_in"),
    [
        ({CALL: 1, PUT: 1}, 4, True),
        ({CALL: 1, CALL2: 1}, 4, False),
        ({CALL: 1, PUT: 1, CALL2: 1}, 4, False),
        ({CALL: 1, PUT: 1, CALL2: -1}, 4, True),
        ({CALL: 1, PUT: 1, CALL2: -1}, 2, False),
        ({CALL: 1, PUT: 1, CALL2: -1, PUT2: 1, 5: 1}, 4, False),
    ],
)
def test_which_strategies_leg_in(ratios, most, legs_in):
    floor = Floor(rules=Rules(legging_max_legs=most))
    for series in ratios:
        floor.quote("CMM1", "1.00", 5, "1.10", 5, series)
    floor.buy("C", 1, series=floor.define(ratios))
    assert bool(floor.fills("C")) is legs_in


def test_legs_trade_in_whole_strategies_or_not_at_all(floor, spread):
    floor.quote("CMM1", "1.00", 5, "1.10", 5, B)
    floor.buy("C", 10, "0.20", series=floor.define({A: 1, B: -2}))
    assert floor.legs("C") == ["+2 of 7 at 2.20", "-4 of 1 at 1.00"]
    assert floor.shown(B)[0] == ["1 at 1.00"]


@pytest.mark.parametrize("terms", [{"tif": "fok"}, {"tif": "ioc", "all_or_none": True}])
def test_fill_or_kill_counts_the_book_and_every_level_of_the_legs(floor, spread, terms):
    floor.sell("S", 5, "1.15", series=spread)
    floor.quote("CMM2", "1.99", 5, "2.21", 5, A)
    floor.quote("CMM2", "0.99", 9, "1.11", 9, B)
    assert floor.buy("big", 61, "1.22", series=spread, **terms)[1].startswith("big canceled 61")
    assert floor.buy("fits", 60, "1.22", series=spread, **terms)[-1] == "fits buys 5 at 1.22 net"


def test_a_resting_order_legs_in_when_the_legs_reach_it(floor, spread):
    floor.buy("C", 10, "1.15", series=spread)
    floor.away("2.00", "2.15", A)
    assert floor.quote("CMM2", "1.90", 4, "2.15", 4, A) == ["C buys 4 at 1.15 net"]


@pytest.mark.parametrize(
    ("away", "strict", "trades"), [("2.15", False, 1), ("2.14", False, 0), ("2.19", True, 0)]
)
def test_a_leg_trades_through_the_away_market_only_so_far(floor, spread, away, strict, trades):
    floor.away("2.00", away, A)
    floor.buy("C", 1, "1.20", series=spread, no_trade_through=strict)
    assert len(floor.fills("C")) == trades


def shares_of(floor, badge):
    fills = floor.of_type(events.QuoteFilled)
    return {fill.match.series.id: fill.match.size for fill in fills if fill.badge == badge}


def test_preference_is_judged_leg_by_leg_on_receipt(floor):
    floor.quote("CMM1", "2.00", 50, "2.20", 50, A)
    floor.quote("CMM1", "1.00", 50, "1.10", 50, B)
    floor.quote("CMM2", "2.00", 50, "2.20", 50, A)
    floor.quote("CMM2", "0.99", 50, "1.10", 50, B)
    floor.buy("C", 10, "0.10", series=floor.define({A: 1, B: -2}), preferred="CMM2")
    floor.away("1.20", "1.30", B)
    for badge in ("CMM1", "CMM2"):
        floor.quote(badge, "1.05", 50, "1.30", 50, B)
    floor.away(None, None, B)
    assert shares_of(floor, "CMM2") == {A: 6, B: 10}


def test_a_preferred_market_maker_at_the_nbbo_gets_its_share_of_each_leg(floor, spread):
    floor.quote("CMM2", "2.00", 50, "2.20", 50, A)
    floor.quote("CMM2", "1.00", 50, "1.10", 50, B)
    floor.buy("C", 10, "1.20", series=spread, preferred="CMM2")
    assert shares_of(floor, "CMM2") == {A: 6, B: 6}


def test_leg_fills_count_toward_quote_protections():
    floor = Floor(badges=(replace(BADGES[1], rapid_fire=RapidFireLimits(volume=19)),))
    assert floor.buy("C", 10, "1.20", series=floor.calendar())[-1] == "CMM1 AAA purged: volume"


@pytest.mark.parametrize(("size", "first"), [(4, "new"), (6, "other")])
def test_a_replace_keeps_priority_only_without_more_size(floor, spread, size, first):
    floor.buy("old", 5, "1.00", series=spread)
    floor.buy("other", 5, "1.00", series=spread)
    floor.replace("old", "new", size, "1.00")
    assert floor.sell("S", 1, "1.00", series=spread)[1] == f"{first} buys 1 at 1.00 net"


def test_leg_totals_carry_through_a_replace(floor, spread):
    floor.buy("old", 60, "1.20", series=spread)
    floor.replace("old", "new", 70, "1.20")
    floor.quote("CMM2", "1.01", 5, "1.10", 5, B)
    floor.quote("CMM2", "2.00", 5, "2.21", 5, A)
    leg = floor.fills("new")[0].legs[0]
    assert (leg.filled, leg.leaves) == (55, 15)
    assert leg.notional == 50 * price("2.20") + 5 * price("2.21")


@pytest.mark.parametrize(
    "command",
    [commands.KillSwitch(["ABCD"]), commands.CancelOrders(CancelReason.DISCONNECT, ["ABCD"])],
)
def test_kill_switch_and_disconnect_take_complex_and_legging_orders(floor, spread, command):
    floor.buy("C", 10, "1.05", series=spread, tif="gtc")
    assert floor.run(command)[-1].startswith("C canceled 10")
    assert (floor.resting(spread), floor.legging(A)) == (([], []), (None, None))


@pytest.mark.parametrize(
    ("at", "terms", "reason"),
    [
        ("1.005", {}, "bad price"),
        ("1.00", {"stop": 100}, "not offered"),
        ("1.00", {"reserve": Reserve(1)}, "not offered"),
        ("1.00", {"post_only": PostOnly.CANCEL}, "not offered"),
        ("1.00", {"iso": True, "tif": "ioc"}, "not offered"),
        ("1.00", {"all_or_none": True}, "bad time in force"),
        ("1.00", {"tif": "opg"}, "already open"),
    ],
)
def test_terms_that_a_complex_order_cannot_have(floor, spread, at, terms, reason):
    assert floor.buy("C", 5, at, series=spread, **terms) == [f"C rejected: {reason}"]


def test_a_market_order_never_rests(floor):
    lines = floor.buy("C", 5, series=floor.define(CALENDAR))
    assert lines == ["C accepted", "C canceled 5: nothing to trade against"]


def test_an_order_put_back_keeps_its_time_stamp(floor, spread):
    venue, order = floor.venue, floor.order("C", BUY, 10, "1.05", spread)
    venue.orders.number(order)
    order.stamp = 1
    venue.orders.register(order, venue.complex)
    venue.complex.hold(order)
    assert floor.sell("S", 1, "1.05", series=spread)[1] == "C buys 1 at 1.05 net"
    assert (order.stamp, floor.legging(A)[0]) == (1, "9 at 2.05")
