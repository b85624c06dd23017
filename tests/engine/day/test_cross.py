"""NOM's Opening and Halt Cross."""

from datetime import date

import pytest

from mockpit.engine import events
from mockpit.engine.day.cross import MAX_REPEATS
from mockpit.engine.rules import NOM, Port, Schedule
from tests.engine.day.morning import QUO, SWEEP, Morning
from tests.engine.pit import CALL, PUT, price


def quoted(bid="1.00", ask="1.20", **options):
    pit = Morning(profile=NOM, **options)
    pit.quote("PMM", bid, 10, ask, 10)
    return pit


@pytest.mark.parametrize("halted", [False, True])
def test_ioc_is_rejected_over_fix_but_stays_through_the_cross_over_quo_and_sqf(halted):
    pit = quoted()
    if halted:
        pit.bell()
        pit.halt()
        pit.quote("PMM", "1.00", 10, "1.20", 10)
    why = "halted" if halted else "not open yet"
    assert pit.buy("FIX", 5, "1.10", tif="ioc", port=Port.FIX) == [f"FIX rejected: {why}"]
    assert pit.buy("QUO", 5, "1.10", tif="ioc", **QUO) == ["QUO accepted"]
    assert pit.buy("SQF", 5, "1.10", **SWEEP) == ["SQF accepted"]
    pit.sell("S", 7, "1.10")
    assert (pit.resume() if halted else pit.bell()) == [
        "QUO buys 5 at 1.10 from S",
        "SQF buys 2 at 1.10 from S",
        "SQF canceled 3: immediate or cancel",
    ]
    assert pit.of_type(events.Traded)[0].match.kind == ("reopening" if halted else "opening")


def test_day_gtc_and_opg_orders_are_eligible_and_a_gtd_order_enters_afterwards():
    pit = quoted()
    pit.buy("GTD", 5, "1.15", tif="gtd", expires=date(2027, 1, 8))
    for tif in ("day", "gtc", "opg"):
        pit.buy(tif, 1, "1.10", tif=tif)
    pit.sell("S", 4, "1.10")
    assert pit.bell() == [f"{name} buys 1 at 1.10 from S" for name in ("day", "gtc", "opg", "GTD")]
    assert [trade.match.kind for trade in pit.of_type(events.Traded)][-2:] == ["opening", "regular"]


@pytest.mark.parametrize(
    ("buy", "sell", "close", "opens_at"),
    [
        ((30, "1.15"), (30, "1.08"), None, "1.12"),
        ((30, "1.15"), (30, "1.08"), "1.05", "1.11"),
        ((30, "1.15"), (30, "0.50"), None, "1.08"),
        ((50, "1.15"), (30, "1.08"), None, "1.15"),
        ((30, "1.15"), (50, "1.08"), None, "1.08"),
    ],
)
def test_ties_go_to_the_midpoint_or_toward_the_larger_side(buy, sell, close, opens_at):
    pit = quoted()
    pit.venue.series[CALL].previous_close = price(close)
    pit.buy("B", *buy)
    pit.sell("S", *sell)
    assert pit.bell() == [f"B buys 30 at {opens_at} from S"]


def test_price_leaves_the_least_imbalance():
    pit = quoted()
    pit.buy("B", 10, "1.15")
    pit.buy("B2", 8, "1.12")
    pit.sell("S", 10, "1.05")
    assert pit.bell() == ["B buys 10 at 1.13 from S"]


def test_price_stays_in_the_range_and_what_is_through_it_is_posted_there_first():
    pit = quoted()
    pit.buy("B", 30, "3.00")
    pit.sell("S1", 5, "1.50")
    pit.sell("S2", 5, "1.70")
    assert pit.bell() == ["B buys 10 at 1.30 from PMM"]
    assert pit.shown()[0] == ["20 at 1.30", "10 at 1.00"]
    assert pit.wait(1_000) == ["B buys 5 at 1.50 from S1"]
    assert pit.shown()[0] == ["15 at 1.60", "10 at 1.00"]
    assert pit.wait(1_000) == ["B buys 5 at 1.70 from S2"]


def test_price_stays_inside_the_away_market():
    pit = quoted()
    pit.away("1.00", "1.22")
    pit.buy("B", 30, "1.40")
    assert pit.bell() == ["B buys 10 at 1.22 from PMM"]
    assert pit.shown()[0] == ["20 at 1.21", "10 at 1.00"]


def test_trade_needs_a_valid_width_nbbo_at_any_hour():
    pit = quoted(ask="6.05")
    pit.buy("B", 1, "1.10")
    pit.sell("S", 1, "1.10")
    assert pit.bell() + pit.until("09:50") == []
    assert "no Valid Width NBBO: 1.00 x 6.05 is wider than 5.00" in pit.missing()
    assert pit.away("2.00", "1.90") == []
    assert "the away market is crossed" in pit.missing()
    assert pit.away(None, "6.00") == ["B buys 1 at 1.10 from S"]


def test_quo_orders_make_a_valid_width_nbbo_and_crossed_market_makers_do_not():
    pit = quoted()
    pit.quote("CMM2", "1.25", 10, "1.40", 10)
    pit.buy("QB", 1, "1.00", series=PUT, **QUO)
    pit.sell("QS", 1, "1.20", series=PUT, **QUO)
    assert pit.bell() == []
    assert (pit.state(), pit.state(PUT)) == ("pre-open", "open")
    assert pit.away("1.00", "1.40") == ["CMM2 buys 10 at 1.23 from PMM"]


def test_series_with_no_possible_trade_opens_at_9_45_without_being_given_a_book():
    pit = Morning(profile=NOM, symbols=("AAA", "BBB"))
    pit.buy("B", 1, "1.00")
    pit.bell()
    pit.until("09:44:59.999")
    assert "not yet 09:45:00 ET" in pit.missing(PUT)
    pit.wait(1)
    assert (pit.states(), pit.states(PUT), pit.state(13)) == (["open"], ["open"], "pre-open")
    pit.underlying(symbol="BBB")
    assert pit.states(13) == ["open"]
    assert list(pit.venue.books) == [CALL]


def test_imbalance_messages_start_at_9_25_and_repeat_every_five_seconds():
    pit = Morning("08:00", profile=NOM)
    pit.away("1.00", "1.20")
    pit.buy("B", 8, "1.10")
    pit.sell("S", 5, "1.10")
    pit.until("09:24:59.999")
    assert pit.notices() == []
    pit.until("09:25:04.999")
    assert pit.notices() == ["start 5 at 1.10, buy 3"]
    pit.sell("S2", 5, "1.10")
    pit.until("09:25:10")
    assert pit.notices()[1:] == ["update 8 at 1.10, sell 2"] * 2
    pit.bell()
    pit.wait(10_000)
    assert pit.notices()[-1] == "end"


def test_imbalance_message_for_an_unchanged_book_is_not_repeated_for_ever():
    pit = Morning(profile=NOM, schedule=Schedule.OPEN)
    pit.halt()
    pit.buy("B", 1, "1.10")
    pit.sell("S", 1, "1.10")
    pit.resume()
    pit.wait(30 * 86_400_000)
    assert pit.notices() == [
        "start 0 at None, buy 0",
        *["update 0 at None, buy 0"] * MAX_REPEATS,
        "end",
    ]
    assert pit.away("1.00", "1.20") == ["B buys 1 at 1.10 from S"]
