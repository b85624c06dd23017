"""MRX's Opening Process."""

import pytest

from mockpit.engine import commands, events
from mockpit.engine.instruments import ClassKind
from mockpit.engine.orders import Reserve, Response
from mockpit.engine.participants import Badge, RapidFireLimits
from mockpit.engine.prices import STANDARD
from mockpit.engine.rules import Rules
from tests.engine.day.morning import SWEEP, Morning
from tests.engine.pit import CALL, CALL2, PUT, price

DISCOVERY_MS = 250 + 1_000 + 250 + 250


def quoted(bid="1.00", ask="1.20", away=("1.00", "1.20"), **options):
    pit = Morning(**options)
    if away:
        pit.away(*away)
    pit.quote("PMM", bid, 10, ask, 10)
    return pit


@pytest.mark.parametrize(
    ("size", "close", "opens_at", "bids"),
    [
        (30, "1.05", "1.11", ["10 at 1.00"]),
        (30, None, "1.12", ["10 at 1.00"]),
        (50, None, "1.15", ["20 at 1.15", "10 at 1.00"]),
    ],
)
def test_opening_price_is_the_midpoint_unless_one_side_is_larger(size, close, opens_at, bids):
    pit = quoted()
    pit.venue.series[CALL].previous_close = price(close)
    pit.sell("S", 30, "1.08")
    pit.buy("B", size, "1.15")
    assert pit.bell() == [f"B buys 30 at {opens_at} from S"]
    assert pit.shown() == (bids, ["10 at 1.20"])
    assert pit.states() == ["opening", "open"]
    assert pit.notices() == []
    (trade,) = pit.of_type(events.Traded)
    assert (trade.match.kind, trade.buy.liquidity, trade.sell.liquidity) == ("opening", 6, 6)


def test_valid_width_is_five_dollars_at_most():
    pit = quoted(ask="6.05")
    pit.sell("S", 30, "1.08")
    pit.buy("B", 30, "1.15")
    assert pit.bell() == []
    assert "PMM is 5.05 wide, and the most is 5.00" in pit.missing()
    assert pit.quote("PMM", "1.00", 10, "6.00", 10) == ["B buys 30 at 1.12 from S"]


def test_sellers_left_over_open_at_the_highest_offer_filled():
    pit = quoted()
    pit.sell("S", 50, "1.08")
    pit.buy("B", 30, "1.15")
    assert pit.bell() == ["B buys 30 at 1.08 from S"]


def test_price_leaves_no_better_priced_order_unfilled():
    pit = quoted()
    pit.buy("B", 10, "1.18")
    pit.buy("B2", 5, "1.16")
    pit.sell("S", 10, "1.02")
    pit.sell("S2", 5, "1.17")
    assert pit.bell() == ["B buys 10 at 1.16 from S"]


@pytest.mark.parametrize(
    ("series", "kind", "underlying", "ask", "state"),
    [
        (CALL, ClassKind.EQUITY, ("247.00", "254.03"), "17.00", "open"),
        (CALL, ClassKind.EQUITY, ("247.00", "254.03"), "17.05", "pre-open"),
        (CALL, ClassKind.EQUITY, ("249.00", "251.00"), "15.05", "pre-open"),
        (CALL, ClassKind.INDEX, ("247.00", "254.03"), "17.00", "pre-open"),
        (PUT, ClassKind.EQUITY, ("247.00", "254.03"), "17.00", "pre-open"),
        (PUT, ClassKind.EQUITY, ("237.00", "244.00"), "17.00", "open"),
        (CALL2, ClassKind.EQUITY, ("246.50", "253.50"), "17.00", "pre-open"),
    ],
)
def test_in_the_money_equity_series_may_be_as_wide_as_the_underlying(
    series, kind, underlying, ask, state
):
    pit = Morning(aaa={"kind": kind})
    pit.quote("PMM", "10.00", 1, ask, 1, series)
    pit.bell()
    pit.underlying(*underlying)
    assert pit.state(series) == state


def test_class_and_series_may_have_widths_of_their_own():
    pit = Morning(aaa={"opening_width": price("0.50")})
    pit.venue.series[PUT].opening_width = price("8.00")
    pit.quote("PMM", "1.00", 1, "1.51", 1)
    pit.quote("PMM", "1.00", 1, "9.00", 1, PUT)
    pit.bell()
    assert (pit.state(), pit.state(PUT)) == ("pre-open", "open")


def test_quotes_and_sweeps_count_from_9_25_and_orders_from_earlier():
    pit = Morning("09:24:59.999")
    assert pit.quote("PMM", "1.00", 1, "1.10", 1) == ["PMM quote refused: closed"]
    assert pit.buy("W", 1, "1.10", **SWEEP) == ["W rejected: closed"]
    assert pit.buy("B", 1, "1.10") == ["B accepted"]
    pit.wait(1)
    assert pit.quote("PMM", "1.00", 1, "1.10", 1) == []
    assert pit.bell() == ["B buys 1 at 1.10 from PMM"]


def test_one_competitive_market_maker_opens_a_series_however_late_and_orders_never_do():
    pit = Morning()
    pit.buy("B", 1, "1.05")
    pit.sell("S", 1, "1.05")
    assert pit.bell() + pit.until("11:00") == []
    assert pit.missing() == "there is no Valid Width Quote: nobody is quoting (MRX Options 3 §8)"
    assert pit.quote("CMM1", "1.00", 1, None, 0) == []
    assert "CMM1 has no offer" in pit.missing()
    assert pit.quote("CMM1", "1.00", 1, "1.10", 1) == ["B buys 1 at 1.05 from S"]
    assert pit.missing() == ""
    assert pit.venue.book(CALL).watchers == ()


@pytest.mark.parametrize(
    ("kind", "awaited"),
    [
        (ClassKind.EQUITY, "no opening trade or quote"),
        (ClassKind.INDEX, "no opening price for the index"),
        (ClassKind.CURRENCY, "opening has not been announced"),
    ],
)
def test_underlying_must_have_been_open_for_the_delay(kind, awaited):
    pit = quoted(aaa={"kind": kind}, rules=Rules(underlying_delay_ms=2_000))
    assert "not yet 09:30" in pit.missing()
    pit.until("09:40")
    assert awaited in pit.missing()
    pit.underlying()
    pit.wait(1_999)
    pit.underlying("250.00", "250.00")
    assert "open for 1999 ms of the 2000 needed" in pit.missing()
    pit.wait(1)
    assert pit.state() == "open"


def test_crossed_away_market_holds_the_opening_and_a_locked_one_does_not():
    pit = quoted(away=("1.11", "1.10"))
    pit.bell()
    assert "the away market is crossed, 1.11 x 1.10" in pit.missing()
    pit.away("1.10", "1.10")
    assert pit.state() == "open"


def test_wide_quote_sits_out_and_then_enters_as_a_new_quote():
    pit = quoted()
    pit.quote("CMM1", "1.15", 8, "9.00", 8)
    pit.buy("B", 5, "1.10")
    pit.sell("S", 8, "1.10")
    assert pit.bell() == ["B buys 5 at 1.10 from S", "CMM1 buys 3 at 1.10 from S"]
    assert [trade.match.kind for trade in pit.of_type(events.Traded)] == ["opening", "regular"]
    assert pit.shown() == (["5 at 1.15", "10 at 1.00"], ["10 at 1.20", "8 at 9.00"])


def test_market_orders_fill_first_then_price_then_customers_then_pro_rata():
    pit = quoted()
    pit.buy("F1", 10, "1.10")
    pit.buy("F2", 30, "1.10")
    pit.buy("C", 2, "1.10", capacity="customer")
    pit.buy("BETTER", 3, "1.12")
    pit.buy("M", 4)
    pit.sell("S", 17, "1.05")
    assert pit.bell() == [
        f"{buyer} buys {size} at 1.10 from S"
        for buyer, size in (("M", 4), ("BETTER", 3), ("C", 2), ("F2", 6), ("F1", 2))
    ]


def test_small_order_entitlement_does_not_apply():
    pit = quoted()
    pit.quote("CMM1", "1.00", 10, "1.20", 10)
    pit.buy("B", 5)
    assert pit.bell() == ["B buys 3 at 1.20 from PMM", "B buys 2 at 1.20 from CMM1"]


def test_hidden_size_takes_part_and_the_display_is_topped_up():
    pit = quoted()
    pit.sell("R", 50, "1.10", reserve=Reserve(5))
    pit.buy("B", 30, "1.10")
    assert pit.bell() == ["B buys 5 at 1.10 from R", "B buys 25 at 1.10 from R"]
    assert pit.shown()[1] == ["5 at 1.10", "10 at 1.20"]


def test_opening_trade_elects_stops_and_opening_only_orders_end():
    pit = quoted()
    pit.buy("STOP", 1, stop=price("1.10"))
    pit.buy("OPG", 7, "1.10", tif="opg")
    pit.sell("OPG-STOP", 1, stop=price("0.50"), tif="opg")
    pit.sell("S", 5, "1.10")
    assert pit.bell() == [
        "OPG buys 5 at 1.10 from S",
        "OPG canceled 2: not executed in the opening",
        "OPG-STOP canceled 1: not executed in the opening",
        "STOP buys 1 at 1.20 from PMM",
    ]
    assert pit.buy("LATE", 1, "1.00", tif="opg") == ["LATE rejected: already open"]


def test_opening_executions_count_toward_rapid_fire():
    pit = quoted(badges=(Badge("PMM", "MMAA", rapid_fire=RapidFireLimits(volume=5)),))
    pit.buy("B", 6, "1.20")
    assert pit.bell() == ["B buys 6 at 1.20 from PMM", "PMM AAA purged: volume"]


def test_what_reaches_the_away_market_is_re_priced_and_then_follows_it():
    pit = quoted(ask="1.50")
    pit.buy("B", 5, "1.30")
    assert pit.bell() == []
    assert pit.shown()[0] == ["5 at 1.19", "10 at 1.00"]
    pit.away("1.00", "1.40")
    assert pit.shown()[0] == ["5 at 1.30", "10 at 1.00"]


def test_sweep_needs_its_market_makers_valid_width_quote_and_goes_with_it():
    pit = Morning()
    pit.quote("CMM1", "1.00", 1, "1.10", 1)
    assert pit.buy("W1", 5, "1.05", **SWEEP) == ["W1 rejected: not open yet"]
    pit.quote("PMM", "1.00", 1, "1.10", 1)
    assert pit.buy("W2", 5, "1.05", **SWEEP) == ["W2 accepted"]
    assert pit.quote("PMM", "1.00", 1, "7.00", 1) == ["W2 canceled 5: not executed in the opening"]


def test_sweep_trades_in_the_opening_and_the_rest_is_canceled():
    pit = quoted()
    pit.buy("W", 5, "1.05", **SWEEP)
    pit.sell("S", 2, "1.05")
    assert pit.bell() == ["W buys 2 at 1.05 from S", "W canceled 3: immediate or cancel"]


@pytest.mark.parametrize(("ask", "at_once"), [("1.10", True), ("1.11", False)])
def test_without_an_away_market_only_a_quality_market_opens_at_once(ask, at_once):
    pit = quoted(ask=ask, away=None)
    pit.buy("B", 5, "1.05")
    pit.sell("S", 5, "1.05")
    trade = ["B buys 5 at 1.05 from S"]
    assert (pit.bell(), pit.wait(249), pit.wait(1)) == (
        (trade, [], []) if at_once else ([], [], trade)
    )
    assert pit.notices() == ([] if at_once else ["start 5 at 1.05, buy 0", "end"])


@pytest.mark.parametrize(("away", "wait_ms"), [(("1.00", "1.30"), 0), (None, 250)])
def test_quotes_that_cross_each_other_open_at_once_only_inside_an_away_market(away, wait_ms):
    pit = quoted(ask="1.10", away=away)
    pit.quote("CMM1", "1.14", 10, "1.25", 10)
    lines = pit.bell()
    assert (pit.state() == "open") == (not wait_ms)
    assert lines + pit.wait(wait_ms) == ["CMM1 buys 10 at 1.12 from PMM"]


def test_forced_opening_trades_at_the_edge_of_the_range_and_cancels_what_is_through_it():
    pit = quoted(away=None)
    pit.buy("B", 25, "1.50")
    pit.buy("M", 4)
    pit.buy("STAYS", 1, "1.30")
    assert pit.bell() + pit.wait(DISCOVERY_MS - 1) == []
    assert "imbalance message 4 of 4" in pit.missing()
    assert pit.wait(1) == [
        "M buys 4 at 1.30 from PMM",
        "B buys 6 at 1.30 from PMM",
        "B canceled 19: not executed in the opening",
    ]
    assert pit.notices() == ["start 10 at 1.20, buy 20", *["update 10 at 1.30, buy 20"] * 3, "end"]
    waits = [notice.duration_ms for notice in pit.of_type(events.AuctionNotice)]
    assert waits == [250, 1_000, 250, 250, 0]
    assert pit.shown() == (["1 at 1.30", "10 at 1.00"], [])
    assert "priced through the forced opening at 1.30" in pit.explanations()[-1]


def test_forced_opening_does_not_trade_through_the_away_market():
    pit = quoted(away=("1.00", "1.25"), rules=Rules(opening_range_amount=price("1.00")))
    pit.buy("B", 25, "1.50")
    pit.sell("S", 15, "1.30")
    assert pit.bell() + pit.wait(DISCOVERY_MS) == [
        "B buys 10 at 1.25 from PMM",
        "B canceled 15: not executed in the opening",
    ]


def test_answer_to_an_imbalance_message_opens_the_series_early():
    pit = quoted(away=None)
    pit.buy("B", 25, "1.50")
    pit.bell()
    pit.wait(300)
    response = Response(pit.of_type(events.AuctionNotice)[0].auction.id)
    assert pit.sell("A", 20, "1.25", **{**SWEEP, "tif": "day"}, response=response) == [
        "A accepted",
        "B buys 10 at 1.25 from PMM",
        "B buys 15 at 1.25 from A",
        "A canceled 5: not executed in the opening",
    ]
    assert pit.wait(DISCOVERY_MS) == []


@pytest.mark.parametrize("cause", ["away", "quote", "halt"])
def test_process_stops_when_a_condition_fails_and_starts_afresh(cause):
    pit = quoted(away=None)
    pit.buy("B", 25, "1.50")
    pit.bell()
    pit.wait(1_500)
    stop = {
        "away": lambda: pit.away("1.30", "1.20"),
        "quote": lambda: pit.run(commands.PurgeOnDisconnect(["PMM"])),
        "halt": pit.halt,
    }
    stop[cause]()
    assert (pit.wait(5_000), pit.notices()[-1]) == ([], "end")
    pit.away(None, None)
    pit.resume()
    pit.quote("PMM", "1.00", 10, "1.20", 10)
    assert pit.wait(DISCOVERY_MS - 1) == []
    assert pit.wait(1)[0] == "B buys 10 at 1.30 from PMM"
    assert pit.states()[-3:] == ["pre-open", "opening", "open"]


@pytest.mark.parametrize(
    ("bid_size", "ask", "away", "wait_ms"),
    [
        (0, "0.10", None, 0),
        (5, "0.10", None, 0),
        (0, "0.50", (None, "0.60"), 0),
        (5, "0.50", None, DISCOVERY_MS),
    ],
)
def test_zero_bid_waits_only_with_no_away_market_and_no_quality_market(
    bid_size, ask, away, wait_ms
):
    pit = Morning()
    pit.away(*away or (None, None))
    assert pit.quote("PMM", "0", bid_size, ask, 5) == []
    pit.bell()
    assert (pit.state() == "open") == (not wait_ms)
    pit.wait(wait_ms)
    assert (pit.state(), pit.shown()) == ("open", ([], [f"5 at {ask}"]))
    assert pit.quote("PMM", "0", 5, ask, 5) == ["PMM quote refused: bad price"]


def test_away_market_with_no_valid_price_inside_it_still_opens_uncrossed():
    pit = quoted(away=("1.11", "1.13"), increments=STANDARD)
    pit.buy("B", 5, "1.15")
    pit.sell("S", 5, "1.10")
    assert pit.bell() + pit.wait(DISCOVERY_MS) == ["B buys 5 at 1.13 from S"]
    assert pit.state() == "open"


def test_away_bid_off_the_schedule_and_above_every_quote_still_leaves_a_price():
    pit = quoted(away=("1.28", None), increments=STANDARD)
    pit.buy("B", 15, "1.40")
    pit.sell("S", 5, "1.40")
    assert pit.bell() + pit.wait(DISCOVERY_MS) == [
        "B buys 10 at 1.30 from PMM",
        "B canceled 5: not executed in the opening",
    ]
