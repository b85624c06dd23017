from dataclasses import replace
from datetime import datetime

import pytest

from mockpit.engine import commands, events
from mockpit.engine.eastern import from_eastern
from mockpit.engine.events import AuctionKind, Liquidity
from mockpit.engine.interest import BUY, SELL
from mockpit.engine.orders import Reserve, Response
from mockpit.engine.participants import RapidFireLimits
from mockpit.engine.reasons import CancelReason
from mockpit.engine.rules import NOM, Rules, Schedule
from tests.engine.complex.floor import A, B, Floor
from tests.engine.pit import BADGES, price

STARTED = ["cross accepted", "pim start"]


@pytest.fixture
def floor():
    floor = Floor()
    floor.quote("PMM", "1.00", 100, "1.10", 100)
    return floor


def test_broadcast_gives_the_terms_and_stays_out_of_the_bbo(floor):
    assert floor.cross(100, "1.08") == STARTED
    (notice,) = floor.of_type(events.AuctionNotice)
    assert (notice.instrument.id, notice.side, notice.size) == (B, BUY, 100)
    assert (notice.price, notice.duration_ms) == (price("1.08"), 100)
    assert floor.respond("R", 20, "1.06") == ["R accepted"]
    assert floor.shown() == (["100 at 1.00"], ["100 at 1.10"])


def test_counter_side_fills_all_when_the_period_ends_unanswered(floor):
    floor.cross(20, "1.05")
    assert floor.wait(99) == []
    assert floor.wait(1) == ["pim end", "agency buys 20 at 1.05 from contra"]
    assert {fill.liquidity for fill in floor.of_type(events.Fill)} == {Liquidity.PIM}
    assert floor.venue.book(B).watchers == ()


def test_allocation_over_two_prices(floor):
    floor.cross(100, "1.08")
    floor.respond("A", 20, "1.06")
    floor.respond("B", 60, "1.08")
    floor.respond("C", 40, "1.08")
    floor.respond("customer", 10, "1.08", capacity="customer")
    assert floor.wait(100) == [
        "pim end",
        "agency buys 20 at 1.06 from A",
        "agency buys 10 at 1.08 from customer",
        "agency buys 40 at 1.08 from contra",
        "agency buys 18 at 1.08 from B",
        "agency buys 12 at 1.08 from C",
        "contra canceled 60: counter-side remainder",
        "B canceled 42: auction ended",
        "C canceled 28: auction ended",
    ]
    first = floor.of_type(events.Traded)[0]
    assert (first.buy.liquidity, first.sell.liquidity) == (26, 38)


def answer_three_prices(floor):
    floor.respond("A", 10, "1.05")
    floor.respond("B", 15, "1.06")
    floor.respond("C", 60, "1.07")
    return [line for line in floor.wait(100) if " buys " in line]


def test_auto_match_follows_every_better_price(floor):
    floor.cross(100, "1.08", auto_match=True)
    assert answer_three_prices(floor) == [
        "agency buys 10 at 1.05 from A",
        "agency buys 10 at 1.05 from contra",
        "agency buys 15 at 1.06 from B",
        "agency buys 15 at 1.06 from contra",
        "agency buys 40 at 1.07 from contra",
        "agency buys 10 at 1.07 from C",
    ]


def test_auto_match_stops_at_its_limit(floor):
    floor.cross(100, "1.08", auto_match=True, auto_match_limit=price("1.06"))
    assert answer_three_prices(floor)[:3] == [
        "agency buys 10 at 1.05 from A",
        "agency buys 15 at 1.06 from B",
        "agency buys 15 at 1.06 from contra",
    ]


@pytest.mark.parametrize(("size", "percent", "share"), [(11, 40, 5), (100, 25, 25), (100, 0, 1)])
def test_counter_side_share_rounds_up_and_may_be_lowered(floor, size, percent, share):
    floor.cross(size, "1.05", side=SELL, percent=percent)
    floor.respond("R", 500, "1.05")
    assert floor.wait(100)[1:3] == [
        f"contra buys {share} at 1.05 from agency",
        f"R buys {size - share} at 1.05 from agency",
    ]


def test_a_response_counts_only_up_to_the_agency_order(floor):
    floor.cross(10, "1.05")
    floor.respond("huge", 1000, "1.04")
    floor.respond("even", 10, "1.04")
    assert floor.wait(100)[1:3] == [f"agency buys 5 at 1.04 from {who}" for who in ("huge", "even")]


def test_hidden_size_trades_before_the_counter_side_takes_the_rest(floor):
    floor.cross(100, "1.05")
    floor.sell("reserve", 50, "1.05", reserve=Reserve(5))
    assert floor.wait(100)[1:3] == [
        "agency buys 50 at 1.05 from contra",
        "agency buys 50 at 1.05 from reserve",
    ]


def test_only_a_strictly_better_same_side_price_ends_it_early(floor):
    floor.cross(50, "1.05")
    floor.wait(20)
    assert floor.buy("level", 5, "1.05") == ["level accepted"]
    floor.wait(20)
    assert floor.buy("better", 5, "1.06") == [
        "better accepted",
        "pim end",
        "agency buys 50 at 1.05 from contra",
    ]
    assert floor.shown()[0] == ["5 at 1.06", "5 at 1.05", "100 at 1.00"]
    assert (
        "after 40 of 100 ms: the best bid, 1.06, passed its price of 1.05"
        in (floor.explanations()[-1])
    )
    assert floor.wait(100) == []


def test_a_quote_ends_it_early_but_the_away_market_does_not(floor):
    floor.cross(50, "1.05")
    assert floor.away("1.07", "1.10") == []
    assert floor.quote("PMM", "1.06", 100, "1.10", 100)[0] == "pim end"


def test_a_same_side_marketable_order_does_not_end_it(floor):
    floor.cross(50, "1.05")
    assert floor.buy("taker", 5, "1.10") == ["taker accepted", "taker buys 5 at 1.10 from PMM"]


def test_opposite_interest_trades_outside_and_its_remainder_joins(floor):
    floor.quote("PMM", "1.00", 10, "1.10", 100)
    floor.away("0.95", "1.15")
    floor.cross(50, "1.05")
    floor.wait(30)
    assert floor.sell("S", 30, "1.00") == ["S accepted", "PMM buys 10 at 1.00 from S"]
    assert floor.wait(69) == []
    assert floor.wait(1) == [
        "pim end",
        "agency buys 20 at 1.00 from S",
        "agency buys 30 at 1.05 from contra",
        "contra canceled 20: counter-side remainder",
    ]


@pytest.mark.parametrize(("bid", "at"), [("1.03", "1.04"), ("1.05", "1.05"), ("1.06", "1.05")])
def test_responses_are_held_a_cent_above_an_order_on_the_agency_side(floor, bid, at):
    floor.cross(10, "1.05", percent=0)
    floor.respond("R", 10, "1.02")
    floor.buy("bid", 1, bid)
    floor.wait(100)
    trades = floor.of_type(events.Traded)
    assert {trade.match.price for trade in trades} == {price(at)}
    assert trades[-1].sell.order.client_id == "R"


@pytest.mark.parametrize(
    ("trades", "outcome"),
    [
        (True, ["agency buys 50 at 1.05 from contra"]),
        (False, ["agency canceled 50: halted", "contra canceled 50: halted"]),
    ],
)
def test_a_halt_ends_it(trades, outcome):
    floor = Floor(rules=Rules(pim_trades_on_halt=trades))
    floor.cross(50, "1.05")
    floor.respond("R", 50, "1.02")
    assert floor.halt() == ["pim end", *outcome, "R canceled 50: auction ended"]
    assert floor.cross(50, "1.05") == ["cross rejected: halted"]


@pytest.mark.parametrize(
    ("away", "size", "at", "cause"),
    [
        (None, 50, "1.00", "does not improve on this exchange's best bid of 1.00"),
        (None, 50, "1.11", "is through the best offer of 1.10"),
        (None, 50, "1.055", "is not a multiple of 0.01"),
        (("1.04", "1.08"), 50, "1.03", "is behind the national best bid of 1.04"),
        (("1.04", "1.08"), 50, "1.09", "is through the best offer of 1.08"),
        (("1.04", "1.05"), 49, "1.05", "49 contracts are fewer than 50"),
        (("1.04", "1.05"), 50, "1.05", None),
        (("1.04", "1.05"), 49, "1.04", None),
        (None, 1, "1.10", None),
    ],
)
def test_entry_price(floor, away, size, at, cause):
    if away:
        floor.away(*away)
    assert floor.cross(size, at) == (["cross rejected: bad price"] if cause else STARTED)
    assert cause is None or cause in floor.explanations()[-1]


@pytest.mark.parametrize(
    ("kind", "contra", "percent", "reason"),
    [
        (AuctionKind.PIM, (BUY, 10, "1.05"), 40, "bad parameter"),
        (AuctionKind.PIM, (SELL, 10, "1.05", A), 40, "bad parameter"),
        (AuctionKind.PIM, (SELL, 9, "1.05"), 40, "bad size"),
        (AuctionKind.PIM, (SELL, 10, "1.04"), 40, "bad price"),
        (AuctionKind.PIM, (SELL, 10, None), 40, "bad price"),
        (AuctionKind.PIM, (SELL, 10, "1.05"), 41, "bad parameter"),
        (AuctionKind.EXPOSURE, (SELL, 10, "1.05"), 40, "not offered"),
    ],
)
def test_a_pair_that_does_not_match_is_rejected(floor, kind, contra, percent, reason):
    pair = floor.order("agency", BUY, 10, "1.05"), floor.order("contra", *contra)
    assert floor.run(commands.EnterCross(kind, *pair, percent)) == [f"cross rejected: {reason}"]
    assert floor.venue.orders.all() == []


def test_an_auto_match_limit_cannot_be_worse_than_the_price(floor):
    lines = floor.cross(10, "1.05", auto_match=True, auto_match_limit=price("1.06"))
    assert lines == ["cross rejected: bad price"]


def test_auctions_do_not_queue_but_other_series_run_their_own(floor):
    floor.cross(10, "1.05")
    assert floor.cross(10, "1.06") == ["cross rejected: auction already running"]
    assert floor.cross(10, "1.06", series=A) == STARTED


def test_bad_responses_are_rejected(floor):
    floor.cross(10, "1.05")
    mismatched = ["R rejected: unknown or mismatched auction"]
    assert floor.respond("R", 5, "1.06") == ["R rejected: bad price"]
    assert floor.respond("R", 5, None) == ["R rejected: bad price"]
    assert floor.respond("R", 5, "1.05", tif="fok") == ["R rejected: bad time in force"]
    assert floor.respond("R", 5, "1.05", reserve=Reserve(1)) == ["R rejected: not offered"]
    assert floor.respond("R", 5, "1.05", response=Response(2)) == mismatched
    assert floor.respond("R", 5, "1.05", response=Response(1, AuctionKind.EXPOSURE)) == mismatched
    assert floor.buy("R", 5, "1.05", response=Response(1)) == mismatched
    assert floor.sell("R", 5, "1.05", response=Response(1), series=A) == mismatched
    floor.wait(100)
    assert floor.sell("R", 5, "1.05", response=Response(1)) == ["R rejected: auction over"]


def test_responses_can_be_changed_and_canceled(floor):
    floor.cross(10, "1.05")
    floor.respond("gone", 10, "1.01")
    floor.respond("old", 10, "1.04")
    floor.cancel("gone")
    floor.replace("old", "new", 4, "1.03")
    assert floor.cancel("new", keep=3) == ["new reduced to 3"]
    assert floor.wait(100)[1:3] == [
        "agency buys 3 at 1.03 from new",
        "agency buys 7 at 1.05 from contra",
    ]


def test_the_pair_is_fixed_except_for_a_better_counter_side_price(floor):
    floor.cross(10, "1.05")
    fixed = "rejected: order is in an auction"
    assert floor.cancel("agency") == [f"agency cancel {fixed}"]
    assert floor.cancel("contra") == [f"contra cancel {fixed}"]
    assert floor.replace("agency", "X", 10, "1.06") == [f"agency replace {fixed}"]
    assert floor.replace("contra", "X", 9, "1.04") == [f"contra replace {fixed}"]
    assert floor.replace("contra", "X", 10, "1.04", auto_match=True) == [f"contra replace {fixed}"]
    assert floor.replace("contra", "X", 10, "1.05") == ["contra replace rejected: bad price"]
    assert floor.replace("contra", "better", 10, "1.03") == ["contra replaced by better"]
    assert floor.wait(100) == ["pim end", "agency buys 10 at 1.03 from better"]


@pytest.mark.parametrize(
    "command",
    [commands.KillSwitch(["ABCD"]), commands.CancelOrders(CancelReason.DISCONNECT, ["ABCD"])],
)
def test_kill_switch_and_disconnect_take_responses_and_spare_the_pair(floor, command):
    floor.cross(10, "1.05")
    floor.respond("R", 10, "1.02", firm="ABCD")
    assert [line[:10] for line in floor.run(command) if "canceled" in line] == ["R canceled"]
    assert floor.wait(100) == ["pim end", "agency buys 10 at 1.05 from contra"]


def test_a_quote_filled_in_the_auction_counts_toward_its_protection():
    floor = Floor(badges=(replace(BADGES[0], rapid_fire=RapidFireLimits(volume=9)),))
    floor.cross(10, "1.05")
    floor.quote("PMM", "1.00", 10, "1.04", 10)
    lines = floor.wait(100)
    assert (lines[1], lines[-1]) == ("agency buys 10 at 1.04 from PMM", "PMM AAA purged: volume")


def test_nom_has_no_auctions():
    floor = Floor(profile=NOM)
    assert floor.cross(10, "1.05") == ["cross rejected: not offered"]
    assert floor.sell("R", 5, "1.05", response=Response(1)) == ["R rejected: not offered"]


def test_the_close_lets_a_running_auction_trade():
    floor = Floor(schedule=Schedule.DAY)
    floor.quote("PMM", "1.00", 100, "1.10", 100)
    floor.run(commands.SetUnderlying("AAA", price("250"), price("250.01")))
    floor.wait_until(from_eastern(datetime(2027, 1, 4, 15, 59, 59, 950_000)))
    floor.cross(10, "1.05")
    assert floor.wait(50)[1:3] == ["pim end", "agency buys 10 at 1.05 from contra"]


@pytest.mark.parametrize(("size", "first"), [(4, "new"), (6, "other")])
def test_a_replaced_response_keeps_its_time_only_without_more_size(floor, size, first):
    floor.cross(2, "1.05")
    floor.respond("old", 5, "1.04", capacity="customer")
    floor.respond("other", 5, "1.04", capacity="customer")
    floor.replace("old", "new", size, "1.04")
    assert floor.wait(100)[1] == f"agency buys 2 at 1.04 from {first}"
