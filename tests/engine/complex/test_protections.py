import pytest

from mockpit.engine.rules import Rules
from tests.engine.complex.floor import CALENDAR, A, B, Floor
from tests.engine.pit import CALL, CALL2, PUT, PUT2, price

VERTICAL = {CALL: 1, CALL2: -1}
BOUNDED = {
    "call vertical": VERTICAL,
    "put vertical": {PUT2: 1, PUT: -1},
    "butterfly": {CALL: 1, CALL2: -2, 5: 1},
    "box": {CALL: 1, PUT: -1, CALL2: -1, PUT2: 1},
}


def accepted(floor, strategy, at, side="buy"):
    line = getattr(floor, side)("C", 1, at, series=strategy)[0]
    if floor.orders["C"].desk is not None:
        floor.cancel("C")
    return line == "C accepted"


def test_price_protection_allows_the_amount_and_no_more():
    floor = Floor()
    spread = floor.calendar()
    assert floor.buy("C", 10, "3.21", series=spread) == ["C rejected: price protection"]
    assert "3.21 is more than 2.00 through the legs' net offer of 1.20" in floor.explanations()[-1]
    assert accepted(floor, spread, "3.20")


def test_price_protection_takes_the_percentage_when_that_is_greater():
    floor = Floor()
    floor.quote("CMM1", "31.00", 5, "32.00", 5, A)
    floor.quote("CMM1", "0.90", 5, "1.00", 5, B)
    spread = floor.define(CALENDAR)
    assert [accepted(floor, spread, at, "sell") for at in ("26.99", "27.00")] == [False, True]


def test_price_protection_needs_this_exchanges_own_leg_prices():
    floor = Floor()
    floor.away("2.00", "2.20", A)
    floor.quote("CMM1", "1.00", 5, "1.10", 5, B)
    assert accepted(floor, floor.define(CALENDAR), "50.00")


@pytest.mark.parametrize("name", BOUNDED)
@pytest.mark.parametrize("side", ["buy", "sell"])
def test_a_spread_is_priced_from_zero_to_the_gap_between_its_strikes(name, side):
    floor = Floor()
    strategy = floor.define(BOUNDED[name])
    outcomes = [accepted(floor, strategy, at, side) for at in ("-0.01", "0.00", "5.00", "5.01")]
    assert outcomes == [False, True, True, False]
    assert f"5.01 is above 5.00, the bound for this {name.split()[-1]}" in floor.explanations()[-1]


def test_a_calendar_has_a_floor_and_no_ceiling():
    floor = Floor()
    spread = floor.define(CALENDAR)
    assert [accepted(floor, spread, at) for at in ("-0.01", "0.00", "900")] == [False, True, True]


@pytest.mark.parametrize("ratios", [{A: 1, CALL2: -1}, {CALL: 1, CALL2: -2}, {CALL: 1, PUT2: -1}])
def test_other_strategies_have_no_bounds(ratios):
    floor = Floor()
    assert all(accepted(floor, floor.define(ratios), at) for at in ("-9.00", "9.00"))


def test_the_buffer_widens_both_bounds():
    floor = Floor(rules=Rules(strategy_buffer=price("0.10")))
    outcomes = [accepted(floor, floor.define(VERTICAL), at) for at in ("-0.10", "5.10", "5.11")]
    assert outcomes == [True, True, False]


def test_strategy_protections_hold_in_a_halt():
    floor = Floor()
    floor.halt()
    assert [accepted(floor, floor.define(VERTICAL), at) for at in ("5.00", "5.01")] == [True, False]


def test_a_market_order_stops_at_the_bound():
    floor = Floor()
    floor.quote("CMM1", "5.50", 5, "6.00", 5, CALL)
    floor.quote("CMM2", "5.50", 5, "6.05", 5, CALL)
    floor.quote("CMM1", "1.00", 50, "1.10", 50, CALL2)
    assert floor.buy("C", 8, series=floor.define(VERTICAL))[1:] == [
        "C buys 5 at 5.00 net",
        "C canceled 3: price protection",
    ]


def test_buying_every_leg_costs_a_cent_a_contract():
    floor = Floor()
    strategy = floor.define({CALL: 1, PUT: 2})
    assert [accepted(floor, strategy, at) for at in ("0.02", "0.03")] == [False, True]


def test_the_size_limit_applies_to_each_leg():
    floor = Floor()
    strategy = floor.define({CALL: 1, PUT: 2})
    assert floor.buy("C", 5000, "1.00", series=strategy) == ["C accepted"]
    assert floor.buy("D", 5001, "1.00", series=strategy) == ["D rejected: size limit"]
