"""The timetable, the close and the new day."""

from datetime import UTC, date, datetime, timedelta

import pytest

from mockpit.engine import commands, events
from mockpit.engine.eastern import from_eastern, to_eastern
from mockpit.engine.instruments import Leg
from mockpit.engine.participants import Badge, Protection
from mockpit.engine.rules import MRX, NOM, Schedule
from tests.engine.day.morning import MONDAY, Morning
from tests.engine.pit import CALL, PUT, price

PHASES = [
    *("start-of-day", "pre-open", "quoting", "trading"),
    *("normal-close", "late-close", "system-close", "end-of-day"),
]
FRIDAY, EXPIRY = date(2027, 1, 8), date(2027, 1, 15)
FEBRUARY_CALL = 7


def phases(pit):
    return [(event.phase, event.day) for event in pit.of_type(events.PhaseChanged)]


def opened(**options):
    pit = Morning(**options)
    pit.quote("PMM", "1.00", 10, "1.10", 10)
    pit.bell()
    return pit


@pytest.mark.parametrize(("profile", "orders_from"), [(MRX, "06:00"), (NOM, "07:30")])
def test_phases_follow_the_timetable(profile, orders_from):
    pit = Morning("00:00", profile=profile)
    times = []
    for _ in PHASES:
        pit.wait_until(pit.day.next_phase_ns())
        times.append(f"{to_eastern(pit.venue.now_ns):%H:%M}")
    assert times == [orders_from, "09:25", "09:30", "16:00", "16:15", "17:15", "17:30", "00:00"]
    assert phases(pit) == [*((p, MONDAY) for p in PHASES), ("start-of-day", date(2027, 1, 5))]
    assert not pit.venue.books


@pytest.mark.parametrize(
    ("day", "at", "count", "state", "answer"),
    [
        (MONDAY, "05:59:59", 1, "pre-open", "B rejected: closed"),
        (MONDAY, "06:00", 2, "pre-open", "B accepted"),
        (MONDAY, "15:59:59", 4, "pre-open", "B accepted"),
        (MONDAY, "16:00", 5, "closed", "B rejected: closed"),
        (MONDAY, "23:59:59", 8, "closed", "B rejected: closed"),
        (date(2027, 1, 9), "00:00", 8, "closed", "B rejected: closed"),
        (date(2027, 1, 10), "12:00", 8, "closed", "B rejected: closed"),
    ],
)
def test_venue_can_start_at_any_moment(day, at, count, state, answer):
    pit = Morning(at, day)
    assert phases(pit) == [(phase, min(day, FRIDAY)) for phase in PHASES[:count]]
    assert (pit.state(), pit.buy("B", 1, "1.00")) == (state, [answer])
    pit.next_morning()
    pit.quote("PMM", "1.00", 10, "1.10", 10)
    pit.bell()
    assert (pit.state(), pit.day.date.day) == ("open", 5 if day == MONDAY else 11)


@pytest.mark.parametrize(
    ("friday", "opens"),
    [
        (date(2027, 3, 12), datetime(2027, 3, 15, 13, 30, tzinfo=UTC)),
        (date(2027, 11, 5), datetime(2027, 11, 8, 14, 30, tzinfo=UTC)),
    ],
)
def test_weekend_is_skipped_across_a_change_of_the_clocks(friday, opens):
    pit = Morning("12:00", friday)
    pit.wait_until(from_eastern(opens) - 1)
    assert phases(pit)[-4:] == [("end-of-day", friday), *((p, opens.date()) for p in PHASES[:3])]
    assert pit.day.next_phase_ns() == from_eastern(opens)


def test_open_schedule_never_ends_its_day_and_trades_expired_series():
    pit = Morning("23:00", date(2027, 6, 5), schedule=Schedule.OPEN)
    pit.buy("B", 1, "1.00")
    assert pit.wait(10 * 86_400_000) == []
    assert pit.sell("S", 1, "1.00") == ["S accepted", "B buys 1 at 1.00 from S"]
    assert [phase for phase, _ in phases(pit)] == PHASES[:4]
    assert (pit.day.next_phase_ns(), pit.day.next_day_ns()) == (None, None)
    assert len(pit.day.listed_series()) == 12


def test_close_ends_day_orders_and_quotes_and_carries_the_rest():
    pit = opened()
    pit.buy("DAY", 1, "0.90")
    pit.buy("GTC", 2, "0.90", tif="gtc")
    pit.buy("STOP", 3, stop=price("2.00"))
    pit.buy("OPG", 4, "0.90", tif="opg", series=PUT)
    assert pit.until("15:59:59.999") == []
    assert pit.wait(1) == [
        "DAY canceled 1: expired",
        "OrderCarried",
        "STOP canceled 3: expired",
        "OPG canceled 4: expired",
    ]
    assert pit.shown() == (["2 at 0.90"], [])
    assert pit.states()[-1] == pit.states(FEBRUARY_CALL)[-1] == "closed"
    assert pit.missing() == "AAA closed at 16:00 ET on 2027-01-04"
    assert pit.quote("PMM", "1.00", 10, "1.10", 10) == ["PMM quote refused: closed"]
    assert pit.replace("GTC", "NEW", 1, "0.95", tif="gtc") == ["GTC replace rejected: closed"]
    assert pit.cancel("GTC") == ["GTC canceled 2: requested"]


def test_late_class_trades_until_16_15():
    pit = opened(symbols=("AAA", "BBB"), aaa={"late_close": True})
    closing = []
    pit.venue.auctions.end_all = lambda symbols: closing.append((list(symbols), pit.state()))
    pit.until("16:14:59")
    assert pit.state(13) == "closed"
    assert pit.buy("B", 11, "1.10") == ["B accepted", "B buys 10 at 1.10 from PMM"]
    assert pit.wait(1_000) == ["B canceled 1: expired"]
    assert closing == [(["BBB"], "open"), (["AAA"], "open")]


def test_carried_orders_are_restated_after_the_new_day_and_keep_their_priority():
    pit = opened()
    pit.buy("OLD", 1, "1.05", tif="gtc", capacity="customer")
    pit.buy("STOP", 1, stop=price("1.06"), tif="gtc")
    pit.until("23:59")
    pit.events.clear()
    pit.wait(60_000)
    assert [type(event).__name__ for event in pit.events] == [
        "PhaseChanged",
        *["OrderRestated"] * 2,
    ]
    pit.until("09:26")
    pit.buy("NEW", 1, "1.05", capacity="customer")
    pit.sell("S", 1, "1.05")
    pit.quote("PMM", "1.00", 10, "1.10", 10)
    assert pit.bell() == ["OLD buys 1 at 1.05 from S"]
    assert pit.buy("B", 1, "1.06") == ["B accepted", "STOP buys 1 at 1.10 from PMM"]


@pytest.mark.parametrize(("last_day", "ends"), [(4, 4), (6, 6), (10, 8), (31, 15)])
def test_gtd_order_ends_on_its_last_trading_day_or_with_its_series(last_day, ends):
    pit = Morning()
    pit.buy("G", 1, "1.00", tif="gtd", expires=date(2027, 1, last_day))
    assert "G canceled 1: expired" not in pit.until("15:59", date(2027, 1, ends))
    assert pit.until("16:00") == ["G canceled 1: expired"]


@pytest.mark.parametrize("schedule", Schedule)
@pytest.mark.parametrize("expires", [None, MONDAY - timedelta(1)])
def test_gtd_order_needs_a_date_that_has_not_passed(schedule, expires):
    lines = Morning(schedule=schedule).buy("G", 1, "1.00", tif="gtd", expires=expires)
    assert lines == ["G rejected: bad time in force"]


def test_expired_series_loses_its_orders_and_leaves_the_directory():
    pit = opened(day=EXPIRY)
    pit.buy("JAN", 1, "0.90", tif="gtc")
    pit.buy("FEB", 1, "0.90", tif="gtc", series=FEBRUARY_CALL)
    assert len(pit.day.listed_series()) == 12
    assert pit.next_morning() == ["JAN canceled 1: expired", "OrderCarried", "OrderRestated"]
    assert [series.id for series in pit.day.listed_series()] == list(range(7, 13))
    assert pit.buy("B", 1, "1.00", series=PUT) == ["B rejected: series expired"]
    assert pit.quote("PMM", "1.00", 1, "1.10", 1) == ["PMM quote refused: series expired"]
    assert pit.missing() == "AAA270115C00245000 expired on 2027-01-15"
    pit.halt()
    assert (pit.state(), pit.state(3), pit.state(FEBRUARY_CALL)) == ("closed", "closed", "halted")


def test_complex_order_is_carried_and_expires_with_its_first_leg():
    pit = Morning(day=EXPIRY - timedelta(1))
    legs = [Leg(pit.venue.series[FEBRUARY_CALL], 1), Leg(pit.venue.series[CALL], -1)]
    pit.run(commands.DefineStrategy(legs, "ABCD"))
    calendar = pit.answer.strategy
    pit.buy("DAY", 1, "0.50", series=calendar)
    pit.buy("GTC", 1, "0.50", series=calendar, tif="gtc")
    assert pit.next_morning() == ["DAY canceled 1: expired", "OrderCarried", "OrderRestated"]
    assert pit.next_morning() == ["GTC canceled 1: expired"]
    assert pit.refused(commands.DefineStrategy(legs, "ABCD")) == "series expired"


def test_new_day_starts_afresh_but_for_the_kill_switch():
    badge = Badge("PMM", "MMAA", protection=Protection.ACTIVE_QUOTE, contract_limit=5)
    pit = opened(badges=(badge,))
    pit.away("1.00", "1.10")
    assert pit.buy("B", 6, "1.10")[-1] == "PMM AAA purged: contract limit"
    pit.run(commands.KillSwitch(["WXYZ"]))
    pit.halt()
    pit.next_morning()

    book = pit.venue.book(CALL)
    assert (book.state, book.last_price, book.bids.away) == ("pre-open", None, None)
    assert (pit.day.halted, pit.day.underlyings, pit.seat("PMM").counter) == (set(), {}, 0)
    assert pit.refused(commands.BustTrade(1)) == "unknown trade"
    assert pit.quote("PMM", "1.00", 10, "1.10", 10) == []
    assert pit.answer.sequences == [1]
    assert pit.buy("K", 1, "1.00", firm="WXYZ") == ["K rejected: kill switch"]


def test_last_price_is_the_next_days_previous_close():
    pit = opened()
    pit.sell("S0", 1, "1.00")
    pit.next_morning()
    pit.quote("PMM", "1.00", 10, "1.10", 10)
    pit.buy("B", 1, "1.06")
    pit.sell("S", 1, "1.03")
    assert pit.bell() == ["B buys 1 at 1.04 from S"]
