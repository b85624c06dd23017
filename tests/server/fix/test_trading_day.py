import pytest

from tests.server.fix.floor import answers, rest
from tests.support import CALL


@pytest.fixture
def floor(open_floor):
    floor = open_floor("NOM", venue={"MRX": None, "NOM": {"schedule": "day"}})
    open_series(floor)
    return floor


def open_series(floor):
    floor.exchange.control.set_underlying("AAPL", bid="249.99", ask="250.01")
    floor.exchange.control.set_away(CALL, bid="0.90", bid_size=10, ask="1.20", ask_size=10)
    floor.exchange.control.advance(5_000)


def next_morning(floor):
    floor.exchange.control.next_day()
    while floor.read(lambda market: market.venue.day.phase) != "trading":
        floor.exchange.control.next_phase()


def test_gtc_order_is_done_for_the_day_and_restated_under_fresh_numbers(floor, client):
    rest(client, CALL, "buy", 10, "1.05", {11: "GTC", 59: 1})
    rest(client, CALL, "buy", 1, "1.00", {11: "DAY"})
    floor.login("WXYZ01").order(CALL, "sell", 4, "1.05")
    client.expect("8", {150: 1, 424: 10, 425: 4, 426: "1.05"})

    next_morning(floor)

    client.expect("8", {11: "DAY", 150: 4, 58: "EXPIRED"})
    client.expect("8", {11: "GTC", 20: 3, 150: 3, 39: 3, 14: 4, 151: 6})
    client.expect("5", {58: "END OF DAY"})
    client.wait_closed()
    client = floor.login("ABCD01")
    client.expect("8", {34: 2, 11: "GTC", 150: "D", 39: 1, 378: 1, 14: 4, 424: 6, 425: 0, 426: 0})

    open_series(floor)
    client.replace("GTC", CALL, "buy", 10, "1.07", {11: "GTC2"})
    rest(client, CALL, "sell", 2, "1.07", {11: "DAY"})
    client.expect("8", {11: "GTC2", 150: 1, 14: 6, 6: "1.056667", 424: 6, 425: 2, 426: "1.07"})


def test_restatement_comes_before_a_fill_that_the_client_missed(floor, client):
    rest(client, CALL, "buy", 10, "1.05", {59: 1})
    next_morning(floor)
    open_series(floor)
    rest(floor.login("WXYZ01"), CALL, "sell", 4, "1.05")

    client = floor.login("ABCD01")

    assert answers(client, 34, 150, 43) == [("8", "1", "D", "Y"), ("8", "2", "1", "Y")]


def test_before_the_cross_an_ioc_is_rejected_and_an_opening_order_waits(floor):
    next_morning(floor)
    client = floor.login("ABCD01")

    client.order(CALL, "buy", 1, "1.05", {59: 3})
    client.order(CALL, "buy", 1, "1.05", {59: 2, 11: "OPG"})
    client.order(CALL, "sell", 1, "1.05")
    assert answers(client, 150) == [("8", "8"), ("8", "0"), ("8", "0")]
    open_series(floor)

    client.expect("8", {11: "OPG", 150: 2, 9730: 6})
