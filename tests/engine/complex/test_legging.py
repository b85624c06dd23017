import pytest

from mockpit.engine import commands, events
from mockpit.engine.orders import Reserve
from mockpit.engine.rules import Rules
from tests.engine.complex.floor import A, B, Floor
from tests.engine.pit import CALL2, PUT, price

NONE = (None, None)


@pytest.fixture
def floor():
    """A complex bid of 1.05 for 10 calendars has put a legging bid in A at 2.05."""
    floor = Floor()
    spread = floor.calendar()
    floor.away("1.95", "2.25", A)
    floor.away("0.85", "1.15", B)
    floor.buy("C", 10, "1.05", series=spread, capacity="customer")
    return floor


def block(floor, *quotes):
    rows = [(series, price(bid), 50, price(ask), 50) for series, bid, ask in quotes]
    return floor.run(commands.EnterQuotes("CMM1", rows, [b""] * len(rows)))


def test_a_legging_order_is_shown_trades_with_its_other_leg_and_is_withdrawn(floor):
    assert (floor.shown(A)[0], floor.legging(B)) == (["10 at 2.05", "50 at 2.00"], NONE)
    assert floor.sell("S", 4, "2.05", series=A) == ["S accepted", "C buys 4 at 1.05 net"]
    assert floor.legs("C") == ["+4 of 7 at 2.05", "-4 of 1 at 1.00"]
    liquidity = [(one.buy.liquidity, one.sell.liquidity) for one in floor.of_type(events.Traded)]
    assert liquidity == [(23, 21), (24, 25)]
    assert floor.shown(A)[0] == ["6 at 2.05", "50 at 2.00"]
    floor.quote("CMM1", "0.90", 50, "1.10", 50, B)
    assert floor.shown(A)[0] == ["50 at 2.00"]


def test_it_reaches_market_data(floor):
    floor.run(commands.PublishTops())
    floor.cancel("C")
    bids = [top.bid for top in floor.of_type(events.TopChanged) if top.series.id == A]
    assert bids == [events.Top(price("2.05"), 10), events.Top(price("2.00"), 50)]


def test_both_legs_may_carry_one_and_a_fill_of_either_withdraws_the_other(floor):
    floor.replace("C", "D", 10, "1.12")
    assert (floor.legging(A), floor.legging(B)) == (("10 at 2.12", None), (None, "10 at 1.08"))
    floor.buy("taker", 10, "1.08", series=B)
    assert floor.legs("D") == ["+10 of 7 at 2.20", "-10 of 1 at 1.08"]
    assert (floor.legging(A), floor.legging(B)) == (NONE, NONE)


def test_its_size_is_no_more_than_the_other_leg_displays(floor):
    floor.buy("reserve", 40, "1.01", series=B, reserve=Reserve(3))
    assert floor.legging(A) == ("3 at 2.06", None)


def test_it_trades_last_at_its_price_even_for_a_customer(floor):
    floor.buy("reserve", 8, "2.05", series=A, reserve=Reserve(2))
    assert floor.sell("S", 9, "2.05", series=A)[1:] == [
        "reserve buys 2 at 2.05 from S",
        "reserve buys 6 at 2.05 from S",
        "C buys 1 at 1.05 net",
    ]


def test_it_goes_when_outbid_and_returns(floor):
    floor.buy("better", 1, "2.06", series=A)
    assert floor.legging(A) == NONE
    floor.cancel("better")
    assert floor.legging(A) == ("10 at 2.05", None)


@pytest.mark.parametrize(("ask", "bid"), [("2.06", "10 at 2.05"), ("2.05", None), ("2.04", None)])
def test_it_never_locks_or_crosses_the_away_market(floor, ask, bid):
    floor.away("1.95", ask, A)
    assert floor.legging(A)[0] == bid


def test_none_is_placed_on_a_side_that_is_in_a_posting_period():
    floor = Floor(rules=Rules(trade_range_amount=price("0.05")))
    spread = floor.calendar()
    floor.quote("CMM1", "1.90", 50, "1.95", 1, A)
    floor.buy("paused", 2, "2.02", series=A)
    floor.buy("C", 10, "1.05", series=spread)
    assert (floor.shown(A)[0][0], floor.legging(A)) == ("1 at 2.00", NONE)
    floor.wait(1000)
    assert floor.legging(A) == ("10 at 2.05", None)


def test_its_price_is_rounded_to_the_schedule_in_the_parents_favour(floor):
    floor.quote("CMM1", "3.00", 50, "3.50", 50, A)
    floor.away(None, None, A)
    floor.replace("C", "D", 10, "2.09")
    assert floor.sell("S", 1, "3.05", series=A)[1] == "D buys 1 at 2.05 net"


def test_only_two_legs_of_equal_size_generate_one(floor):
    floor.cancel("C")
    floor.buy("ratio", 10, "0.10", series=floor.define({A: 1, B: -2}))
    assert (floor.legging(A), floor.legging(B)) == (NONE, NONE)


def test_a_halt_withdraws_it(floor):
    floor.buy("order", 5, "1.00", series=B)
    floor.halt()
    assert floor.legging(A) == NONE


def test_a_quote_that_reaches_it_trades_at_its_price(floor):
    assert block(floor, (A, "1.95", "2.03")) == ["C buys 10 at 1.05 net"]
    assert floor.legs("C")[0] == "+10 of 7 at 2.05"


def test_a_quote_block_cannot_reach_one_that_it_has_just_made_stale(floor):
    assert block(floor, (B, "0.90", "1.10"), (A, "1.98", "2.05")) == []
    assert floor.shown(A) == (["50 at 1.98"], ["50 at 2.05"])


def test_a_stop_cannot_reach_one_that_the_same_block_made_stale(floor):
    floor.sell("stop", 5, "2.05", series=A, stop=price("2.15"))
    block(floor, (A, "2.00", "2.15"), (B, "0.90", "1.10"))
    assert (floor.fills("C"), floor.shown(A)[1][0]) == ([], "5 at 2.05")


def test_a_sweep_passes_through_it_to_the_next_price(floor):
    assert floor.sell("S", 15, "2.00", series=A)[1:] == [
        "C buys 10 at 1.05 net",
        "CMM1 buys 5 at 2.00 from S",
    ]


def test_another_strategy_can_leg_into_it(floor):
    floor.quote("CMM1", "0.50", 50, "0.60", 50, PUT)
    floor.sell("D", 4, "2.55", series=floor.define({A: 1, PUT: 1}))
    assert floor.legs("D") == ["-4 of 7 at 2.05", "-4 of 2 at 0.50"]
    assert floor.legs("C") == ["+4 of 7 at 2.05", "-4 of 1 at 1.00"]
    assert [floor.fills(name)[0].legs[0].liquidity for name in "CD"] == [22, 20]


def test_two_strategies_cannot_both_spend_one_other_leg(floor):
    floor.quote("CMM1", "1.00", 10, "1.10", 10, B)
    floor.quote("CMM1", "0.40", 50, "0.60", 50, CALL2)
    floor.sell("D", 10, "0.55", series=floor.define({B: 1, CALL2: -1}))
    assert (floor.legging(A)[0], floor.legging(CALL2)[0]) == ("10 at 2.05", "10 at 0.45")
    floor.sell("E", 10, "2.50", series=floor.define({A: 1, CALL2: 1}))
    floor.sell("S", 10, "2.05", series=A)
    assert (floor.orders["C"].leaves, floor.orders["D"].leaves) == (0, 10)
    assert floor.legging(CALL2) == NONE


def test_it_takes_part_in_a_pim_after_everyone_but_the_counter_sides_remainder(floor):
    floor.cross(20, "2.05", A, side=floor.orders["C"].side.opposite)
    assert floor.wait(100)[1:3] == ["contra buys 10 at 2.05 from agency", "C buys 10 at 1.05 net"]


def test_it_shrinks_with_a_partial_cancel_of_its_parent(floor):
    assert floor.cancel("C", keep=4) == ["C reduced to 4"]
    assert floor.legging(A) == ("4 at 2.05", None)
