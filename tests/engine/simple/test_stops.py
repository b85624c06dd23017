import pytest

from tests.engine.pit import Pit, price


@pytest.fixture
def pit():
    pit = Pit()
    pit.quote("PMM", "1.00", 10, "1.10", 10)
    return pit


def test_a_stop_is_unseen_until_a_trade_reaches_it(pit):
    assert pit.buy("stop", 3, stop=price("1.10")) == ["stop accepted"]
    assert pit.shown() == (["10 at 1.00"], ["10 at 1.10"])
    assert pit.buy("in", 1, "1.10")[1:] == [
        "in buys 1 at 1.10 from PMM",
        "stop buys 3 at 1.10 from PMM",
    ]


def test_a_stop_limit_is_elected_by_a_quote_and_then_rests(pit):
    pit.sell("stop", 3, "1.02", stop=price("1.05"))
    pit.quote("PMM", "1.00", 10, "1.06", 10)
    assert pit.shown()[1] == ["10 at 1.06"]
    pit.quote("PMM", "1.00", 10, "1.05", 10)
    assert pit.shown()[1] == ["3 at 1.02", "10 at 1.05"]
    assert pit.replace("stop", "new", 2, "1.02", stop=price("1.05")) == ["stop replaced by new"]
    assert pit.shown()[1] == ["2 at 1.02", "10 at 1.05"]


def test_elected_stops_enter_oldest_first_and_may_elect_others(pit):
    pit.sell("far", 5, "1.15")
    pit.buy("second wave", 1, stop=price("1.15"))
    pit.buy("older", 9, stop=price("1.10"))
    pit.buy("newer", 1, stop=price("1.08"))
    assert pit.buy("in", 1, "1.10")[2:] == [
        "older buys 9 at 1.10 from PMM",
        "newer buys 1 at 1.15 from far",
        "second wave buys 1 at 1.15 from far",
    ]


def test_a_stop_that_is_already_electable_is_canceled(pit):
    assert pit.buy("stop", 3, stop=price("1.00")) == [
        "stop accepted",
        "stop canceled 3: stop price already reached",
    ]


def test_a_canceled_stop_is_never_elected(pit):
    pit.buy("stop", 3, stop=price("1.05"))
    assert pit.cancel("stop") == ["stop canceled 3: requested"]
    assert pit.quote("PMM", "1.05", 10, "1.10", 10) == []


def test_a_partly_canceled_stop_is_elected_for_what_is_left(pit):
    pit.buy("stop", 5, stop=price("1.05"))
    assert pit.cancel("stop", keep=2) == ["stop reduced to 2"]
    assert pit.quote("PMM", "1.05", 10, "1.10", 10) == ["stop buys 2 at 1.10 from PMM"]
