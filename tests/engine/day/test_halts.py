import pytest

from mockpit.engine import commands, events
from mockpit.engine.participants import PostOnly
from mockpit.engine.reasons import Reason
from mockpit.engine.rules import MRX, NOM, Schedule
from tests.engine.day.morning import QUO, Morning
from tests.engine.pit import CALL, PUT, price


def trading(**options):
    return Morning("03:00", schedule=Schedule.OPEN, symbols=("AAA", "BBB"), **options)


def test_halt_removes_quotes_keeps_orders_and_trades_nothing():
    pit = trading()
    pit.quote("PMM", "1.00", 10, "1.10", 10)
    pit.quote("CMM1", "1.00", 10, "1.10", 10, series=13)
    pit.quote("CMM2", None, 0, None, 0)
    pit.buy("B", 5, "1.05")
    assert pit.halt() == ["PMM quote 1 removed: halted"]
    assert pit.halt() == []
    assert pit.sell("S", 5, "1.05") == ["S accepted"]
    assert (pit.states(), pit.states(PUT), pit.states(13)) == (["halted"], ["halted"], [])
    assert pit.day.halted == {"AAA"}
    assert "AAA is halted" in pit.missing()
    assert sorted(pit.venue.books) == [CALL, 13]


def test_mrx_reopens_on_a_valid_width_quote_without_re_entry():
    pit = trading()
    pit.quote("PMM", "1.00", 10, "1.10", 10)
    pit.halt()
    pit.buy("B", 5, "1.05")
    pit.sell("S", 5, "1.05")
    assert pit.resume() == []
    assert pit.quote("PMM", "1.00", 10, "1.10", 10) == ["B buys 5 at 1.05 from S"]
    assert pit.states() == ["halted", "reopening", "open"]
    assert pit.state(PUT) == "reopening"
    assert pit.of_type(events.Traded)[0].match.kind == "reopening"


def test_nom_reopens_at_once_where_no_trade_is_possible():
    pit = trading(profile=NOM)
    pit.buy("Q", 5, "1.05", **QUO)
    assert pit.halt() + pit.resume() + pit.resume() == []
    assert pit.states() == pit.states(PUT) == ["halted", "reopening", "open"]
    assert pit.shown() == (["5 at 1.05"], [])


def test_nom_halt_cross_rounds_toward_the_last_trade():
    pit = trading(profile=NOM)
    pit.buy("B0", 1, "1.00")
    pit.sell("S0", 1, "1.00")
    pit.halt()
    pit.away("1.00", "1.20")
    pit.buy("B", 5, "1.15")
    pit.sell("S", 5, "1.08")
    assert pit.resume() == ["B buys 5 at 1.11 from S"]
    assert pit.notices() == ["start 5 at 1.11, buy 0", "end"]


@pytest.mark.parametrize("profile", [MRX, NOM])
def test_series_that_has_not_opened_goes_back_to_waiting_for_the_morning(profile):
    pit = Morning(profile=profile)
    pit.halt()
    pit.quote("PMM", "1.00", 10, "1.10", 10)
    pit.resume()
    assert pit.states() == pit.states(PUT) == ["halted", "pre-open"]
    pit.halt()
    pit.quote("PMM", "1.00", 10, "1.10", 10)
    pit.bell()
    assert pit.state() == "halted"
    pit.resume()
    assert (pit.state(), pit.state(PUT)) == ("open", "pre-open")


def test_re_priced_order_waits_for_the_reopening_at_its_limit():
    pit = trading()
    pit.away("1.00", "1.10")
    pit.buy("B", 5, "1.15")
    pit.halt()
    pit.away("1.00", "1.20")
    pit.sell("S", 3, "1.12")
    pit.quote("PMM", "1.00", 10, "1.20", 10)
    assert pit.resume() == ["B buys 3 at 1.15 from S"]


def test_halt_ends_a_posting_period():
    pit = trading()
    pit.sell("S1", 1, "1.00")
    pit.sell("S2", 1, "1.40")
    pit.buy("B", 2, "1.40")
    assert pit.shown()[0] == ["1 at 1.30"]
    assert pit.halt() + pit.wait(5_000) + pit.resume() == []
    assert pit.quote("PMM", "1.35", 1, "1.45", 1) == ["B buys 1 at 1.40 from S2"]


@pytest.mark.parametrize(
    "terms",
    [
        {"tif": "ioc"},
        {"tif": "fok"},
        {"tif": "ioc", "all_or_none": True},
        {"tif": "ioc", "iso": True},
        {"post_only": PostOnly.REPRICE},
    ],
)
def test_orders_that_cannot_wait_are_rejected(terms):
    assert Morning().buy("B", 1, "1.00", **terms) == ["B rejected: not open yet"]
    pit = trading()
    pit.halt()
    assert pit.buy("B", 1, "1.00", **terms) == ["B rejected: halted"]


def test_price_and_spread_protections_are_off_in_a_halt():
    pit = trading()
    pit.sell("S", 1, "1.00")
    pit.halt()
    assert pit.buy("B", 1, "9.00") == ["B accepted"]
    assert pit.buy("M", 1, series=PUT) == ["M accepted"]


@pytest.mark.parametrize(
    ("command", "reason"),
    [
        (commands.Halt("ZZZ"), Reason.UNKNOWN_INSTRUMENT),
        (commands.Resume("ZZZ"), Reason.UNKNOWN_INSTRUMENT),
        (commands.Halt("AAA"), Reason.CLOSED),
        (commands.SetUnderlying("ZZZ", 1, 2), Reason.UNKNOWN_INSTRUMENT),
        (commands.SetUnderlying("AAA", 0, price("1")), Reason.BAD_PRICE),
        (commands.SetUnderlying("AAA", price("2"), price("1")), Reason.BAD_PRICE),
    ],
)
def test_commands_that_make_no_sense_are_refused(command, reason):
    pit = Morning("16:00")
    assert pit.refused(command) is reason
    assert not pit.day.halted
    assert not pit.day.underlyings


def test_an_unelected_ioc_stop_outlives_a_halt():
    pit = trading()
    pit.buy("stop", 5, "1.20", tif="ioc", stop=price("1.10"))
    pit.halt()
    pit.resume()
    assert pit.quote("PMM", "1.00", 10, "1.20", 2) == []
    assert pit.quote("PMM", "1.10", 10, "1.20", 2) == [
        "stop buys 2 at 1.20 from PMM",
        "stop canceled 3: immediate or cancel",
    ]
