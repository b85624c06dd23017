import pytest

from mockpit.engine import commands, events
from mockpit.engine.interest import SELL
from mockpit.engine.orders import Exposure
from mockpit.engine.provoked import FillOrder
from tests.engine.complex.floor import A, B
from tests.engine.pit import CALL, CALL2, price

EXPOSED, ONLY = {"exposure": Exposure.THEN_BOOK}, {"exposure": Exposure.ONLY}
START, END = "complex exposure start", "complex exposure end"


def agency_fills(floor):
    return [(fill.size, fill.price) for fill in floor.fills("agency")]


def test_complex_pim_broadcasts_and_allocates_at_net_prices(floor, spread):
    assert floor.cross(100, "1.08", spread) == ["cross accepted", "pim start"]
    (notice,) = floor.of_type(events.AuctionNotice)
    assert (notice.instrument, notice.price, notice.size) == (spread, price("1.08"), 100)
    floor.respond("A", 20, "1.06")
    floor.respond("B", 60, "1.08")
    floor.sell("C", 40, "1.08", series=spread)
    floor.respond("customer", 10, "1.08", capacity="customer")
    assert [line for line in floor.wait(100) if " sells " in line] == [
        "A sells 20 at 1.06 net",
        "customer sells 10 at 1.08 net",
        "contra sells 40 at 1.08 net",
        "B sells 18 at 1.08 net",
        "C sells 12 at 1.08 net",
    ]
    assert [fill.liquidity for fill in floor.fills("agency")] == [29, 29, 45, 29, 29]
    assert floor.fills("A")[0].liquidity == 46
    assert floor.resting(spread) == ([], ["28 at 1.08"])


def test_complex_pim_auto_matches(floor, spread):
    floor.cross(20, "1.00", spread, side=SELL, auto_match=True)
    floor.respond("R", 4, "1.03")
    assert [line for line in floor.wait(100) if " buys " in line] == [
        "R buys 4 at 1.03 net",
        "contra buys 4 at 1.03 net",
        "contra buys 12 at 1.00 net",
    ]


@pytest.mark.parametrize(
    ("at", "cause"),
    [
        ("0.90", "legs' net bid of 0.90"),
        ("0.92", "complex book's bid of 0.92"),
        ("1.20", "legs' net offer of 1.20"),
    ],
)
def test_complex_pim_must_improve_on_both_markets(floor, spread, at, cause):
    if "book" in cause:
        floor.buy("bid", 1, at, series=spread)
    assert floor.cross(10, at, spread) == ["cross rejected: bad price"]
    assert cause in floor.explanations()[-1]


def test_strategy_protections_spare_a_pim_and_its_responses(floor):
    vertical = floor.define({CALL: 1, CALL2: -1})
    assert floor.cross(10, "5.50", vertical)[0] == "cross accepted"
    assert floor.respond("R", 10, "5.40") == ["R accepted"]
    floor.wait(100)
    assert agency_fills(floor) == [(10, price("5.40"))]


def test_a_better_same_side_complex_order_ends_a_complex_pim(floor, spread):
    floor.cross(10, "1.05", spread)
    assert floor.buy("level", 1, "1.05", series=spread) == ["level accepted"]
    assert floor.buy("better", 1, "1.06", series=spread) == [
        "better accepted",
        "pim end",
        "contra sells 10 at 1.05 net",
        "agency buys 10 at 1.05 net",
    ]


def test_a_marketable_opposite_order_ends_it_and_trades_at_the_midpoint(floor, spread):
    floor.cross(10, "1.05", spread)
    floor.sell("S", 4, "0.90", series=spread)
    assert agency_fills(floor) == [(4, price("0.97")), (6, price("1.05"))]
    assert "arrived, and can trade" in floor.explanations()[-1]


def test_a_resting_order_that_becomes_tradable_ends_it(floor, spread):
    floor.sell("S", 5, "1.10", series=spread)
    floor.cross(10, "1.05", spread, side=SELL)
    floor.quote("CMM1", "0.80", 50, "0.90", 50, B)
    assert floor.venue.auctions.running == {}
    assert "became able to trade" in floor.explanations()[-1]


def test_legs_that_move_inside_the_price_take_part(floor, spread):
    floor.cross(10, "1.05", spread)
    assert floor.quote("CMM2", "2.00", 4, "2.03", 4, A) == []
    floor.wait(100)
    assert agency_fills(floor) == [(4, price("1.03")), (6, price("1.05"))]


def test_legs_that_would_rule_out_its_price_end_it_first_and_it_fills_in_full(floor, spread):
    floor.cross(10, "1.05", spread)
    floor.respond("R", 4, "1.03")
    assert floor.quote("CMM1", "2.15", 50, "2.20", 50, A) == []
    floor.run(commands.PublishTops())
    lines = floor.quote("CMM1", "2.16", 50, "2.20", 50, A)
    assert (lines[0], lines[-1]) == ("pim end", "TopChanged")
    assert "R sells 4 at 1.05 net" in lines
    assert agency_fills(floor) == [(6, price("1.05")), (4, price("1.05"))]
    assert floor.legs("agency")[:2] == [f"+6 of {A} at 2.15", f"-6 of {B} at 1.10"]


def test_it_fills_in_full_when_legs_that_it_may_not_take_become_cheaper(floor, spread):
    both = floor.define({A: 1, B: 1})
    floor.cross(10, "3.20", both)
    assert floor.quote("CMM1", "2.00", 50, "2.05", 50, A)[0] == "pim end"
    assert agency_fills(floor) == [(10, price("3.20"))]


def test_a_halt_ends_a_complex_pim_with_no_trade(floor, spread):
    floor.cross(10, "1.05", spread)
    assert floor.halt()[-4:] == [
        "strategy halted",
        "pim end",
        "agency canceled 10: halted",
        "contra canceled 10: halted",
    ]


def test_a_complex_auction_runs_beside_one_in_its_leg(floor, spread):
    floor.cross(10, "2.10", A)
    floor.cross(10, "1.05", spread)
    floor.buy("taker", 1, "1.20", series=spread)
    assert [one.order.instrument.id for one in floor.venue.auctions.running.values()] == [A]


def test_exposure_broadcasts_collects_responses_and_rests_the_rest(floor, spread):
    assert floor.buy("E", 10, "1.05", series=spread, **EXPOSED) == ["E accepted", START]
    (notice,) = floor.of_type(events.AuctionNotice)
    assert (notice.price, notice.side, notice.size) == (price("1.05"), 1, 10)
    assert (floor.resting(spread), floor.legging(A)) == (([], []), (None, None))
    floor.respond("first", 3, "1.04")
    floor.sell("booked", 2, "1.04", series=spread)
    floor.respond("best", 1, "1.02")
    assert [line for line in floor.wait(100) if " sells " in line] == [
        "best sells 1 at 1.02 net",
        "first sells 3 at 1.04 net",
        "booked sells 2 at 1.04 net",
    ]
    assert [floor.fills(name)[0].liquidity for name in ("first", "booked")] == [14, 12]
    assert floor.resting(spread) == (["4 at 1.05"], [])


def test_an_exposed_market_order_is_broadcast_at_market_and_then_legs_in(floor, spread):
    floor.buy("E", 10, series=spread, **EXPOSED)
    assert floor.of_type(events.AuctionNotice)[0].price is None
    floor.respond("dear", 10, "1.25")
    assert floor.wait(100) == [END, "E buys 10 at 1.20 net", "dear canceled 10: auction ended"]


def test_exposure_only_never_rests(floor, spread):
    floor.buy("E", 10, "1.05", series=spread, **ONLY)
    assert floor.wait(100) == [END, "E canceled 10: auction ended"]


def test_an_order_that_does_not_improve_the_book_is_not_exposed(floor, spread):
    floor.buy("bid", 1, "1.05", series=spread)
    assert floor.buy("E", 10, "1.05", series=spread, **EXPOSED) == ["E accepted"]
    assert floor.buy("O", 10, "1.05", series=spread, **ONLY)[1] == "O canceled 10: auction ended"
    assert "does not improve on the complex book's 1.05" in floor.explanations()[-1]


def test_a_better_order_ends_an_exposure_and_may_start_its_own(floor, spread):
    floor.buy("E", 10, "1.05", series=spread, **EXPOSED)
    assert floor.buy("F", 10, "1.06", series=spread, **EXPOSED) == ["F accepted", END, START]
    assert floor.resting(spread) == (["10 at 1.05"], [])


def test_canceling_an_exposed_order_ends_its_auction(floor, spread):
    floor.buy("E", 10, "1.05", series=spread, **EXPOSED)
    floor.respond("R", 10, "1.00")
    assert floor.cancel("E") == [END, "R canceled 10: auction ended", "E canceled 10: requested"]
    assert floor.wait(100) == []


def test_a_halt_ends_an_exposure_with_no_trade(floor, spread):
    floor.buy("E", 10, "1.05", series=spread, **EXPOSED)
    floor.respond("R", 10, "1.00")
    assert floor.halt()[-2:] == [END, "R canceled 10: auction ended"]
    assert floor.resting(spread) == (["10 at 1.05"], [])


def test_strategy_protections_apply_to_exposure_responses(floor, spread):
    floor.buy("E", 10, "1.05", series=spread, **EXPOSED)
    assert floor.respond("R", 10, "-0.01") == ["R rejected: strategy protection"]


def test_an_injected_fill_leaves_an_order_in_an_auction_and_the_market_alone(floor, spread):
    floor.buy("E", 10, "1.05", series=spread, **EXPOSED)
    assert (floor.run(FillOrder(floor.orders["E"], None)), floor.answer) == ([], False)
