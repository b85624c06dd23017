"""Whole days, halts, the away market and order protections, through every port at once."""

from types import SimpleNamespace

import pytest

from mockpit.kit import Quote
from tests.support import CALL, faults

CALL_ID = 5
FEBRUARY = "AAPL270219C00250000"
VENUES = ("MRX", "NOM")
GTC, IOC = {59: 1}, {59: 3}
NEW, DONE_FOR_DAY, REJECTED, RESTATED = ({150: kind} for kind in "038D")


@pytest.fixture
def start(start_exchange):
    """Starts an exchange, on the day schedule if it is given a time."""
    started = []

    def start(at=None):
        day = {"clock": {"start": at}, "venue": {name: {"schedule": "day"} for name in VENUES}}
        started.append(start_exchange(**(day if at else {})))
        return started[-1]

    yield start
    assert [fault for exchange in started for fault in faults(exchange)] == []


def log_in(exchange):
    """Log in on every order and quote port of both venues."""
    return SimpleNamespace(
        otto=exchange.otto("WXYZ02"),
        quo=exchange.quo("MM02Q"),
        sqf={venue: exchange.sqf("MM01A", venue) for venue in VENUES},
        fix={venue: exchange.fix("ABCD01", venue) for venue in VENUES},
    )


def next_phases(control, count):
    for _ in range(count):
        control.next_phase()


def quote(sqf, bid="1.00", ask="1.10"):
    assert sqf.quote(Quote(CALL_ID, bid, 10, ask, 10)).valid_quote_count == 1


def open_underlying(control):
    control.set_underlying("AAPL", bid="249.99", ask="250.01")


def bids(control, venue):
    return [(level["price"], level["size"]) for level in control.book(venue, CALL)["bids"]]


def whole_stream(client):
    client.wait_closed()
    assert client.session_ended
    return client.drain()


def test_two_whole_days_with_a_gtc_order_living_through_them(start):
    exchange = start("2027-01-08T00:00:00")
    control = exchange.control
    for day, left in (("2027-01-08", 10), ("2027-01-11", 6)):
        ports = log_in(exchange)
        next_phases(control, 2)  # 6:00 on MRX, 7:30 on NOM
        for fix in ports.fix.values():
            if left == 10:
                fix.order(CALL, "buy", 10, "1.05", {11: "GTC", **GTC})
            first = fix.expect("8", {11: "GTC", **(NEW if left == 10 else RESTATED)})
            assert (first[34], first[151]) == ("2", str(left))
            fix.order(CALL, "buy", 1, "0.50", {11: "DAY"})
            fix.expect("8", {11: "DAY", **NEW})
        ports.otto.order(CALL_ID, "sell", 4, "1.05", cl_ord_id="SAME-ID")
        ports.quo.order(CALL, "sell", 4, "1.05", token="SAME-ID")
        control.next_phase()
        for sqf in ports.sqf.values():
            quote(sqf)
        control.next_phase()
        assert "the underlying is not open" in control.book("MRX", CALL)["missing"][0]
        open_underlying(control)
        control.advance(100)
        for fix in ports.fix.values():
            fill = fix.expect("8", {11: "GTC", 32: 4})
            assert (fill[31], fill[151]) == ("1.05", str(left - 4))
        ports.otto.expect("e", cl_ord_id="SAME-ID", liquidity_ind=6)
        ports.quo.expect("E", token="SAME-ID", executed_contracts=4)

        next_phases(control, 4)
        for venue, fix in ports.fix.items():
            fix.expect("8", {11: "DAY", 151: 0})
            fix.expect("8", {11: "GTC", **DONE_FOR_DAY})
            fix.expect("5")
            assert bids(control, venue) == [("1.05", left - 4)]
        streams = [(ports.otto, "z", "OSQNLEC"), (ports.quo, "S", "OSQNLEC")]
        for client, code, wanted in streams + [(s, "AS", "OSBQNLEC") for s in ports.sqf.values()]:
            system_events = [message for message in whole_stream(client) if message.code == code]
            assert "".join(message.event_code for message in system_events) == wanted
            assert (client.session, system_events[0].number) == (day, 1)
        control.next_day()


def test_expired_series_is_in_no_directory_and_takes_no_order(start):
    exchange = start("2027-01-15T15:00:00")
    fix = exchange.fix("ABCD01")
    fix.order(CALL, "buy", 1, "1.00", {11: "JAN", **GTC})
    fix.order(FEBRUARY, "buy", 1, "1.00", {11: "FEB", **GTC})
    fix.sync()
    exchange.control.next_day()
    fix.expect("8", {11: "JAN", 151: 0})
    next_phases(exchange.control, 3)

    ports = log_in(exchange)
    ports.fix["MRX"].expect("8", {11: "FEB", **RESTATED})
    ports.fix["MRX"].expect("8", {11: ports.fix["MRX"].order(CALL, "buy", 1, "1.00"), **REJECTED})
    assert ports.otto.order(CALL_ID, "buy", 1, "1.00").code == "j"
    assert ports.quo.order(CALL, "buy", 1, "1.00").code == "J"
    for client, code in ((ports.otto, "o"), (ports.quo, "D")):
        assert [m.expiration_month for m in client.drain() if m.code == code] == [2] * 10
    assert {symbol[:10] for symbol in ports.sqf["MRX"].instruments} == {"AAPL270219"}


def test_halt_and_reopening(start):
    exchange = start()
    control, ports = exchange.control, log_in(exchange)
    for venue in VENUES:
        sqf, fix = ports.sqf[venue], ports.fix[venue]
        quote(sqf)
        control.halt(venue, "AAPL")
        sqf.expect("AH", instrument_id=CALL_ID, trading_state="H")
        sqf.expect("ND", instrument_id=5, purge_reason="S")
        fix.expect("8", {11: fix.order(CALL, "buy", 1, "1.10", IOC), **REJECTED})
        buy = fix.order(CALL, "buy", 5, "1.08")
        fix.expect("8", {11: fix.order(CALL, "sell", 5, "1.04"), **NEW})
        control.resume(venue, "AAPL")
        sqf.expect("AH", instrument_id=CALL_ID, trading_state="T")
        book = control.book(venue, CALL)
        assert book["state"] == "reopening"
        assert "no Valid Width" in book["missing"][0]
        quote(sqf)
        assert fix.expect("8", {11: buy, 150: 2})[31] == "1.06"
    states = [ports.otto.expect("i", instrument_id=CALL_ID).trading_state for _ in range(2)]
    assert states == ["H", "T"]
    ports.quo.expect("I", option_id=CALL_ID, auction_type="R")


def test_ioc_before_the_nom_cross_depends_on_the_port(start):
    exchange = start("2027-01-04T09:29:00")
    ports = log_in(exchange)
    fix, sqf, quo = ports.fix["NOM"], ports.sqf["NOM"], ports.quo
    quote(sqf)
    fix.expect("8", {11: fix.order(CALL, "buy", 5, "1.05", IOC), **REJECTED})
    assert quo.order(CALL, "buy", 5, "1.05", time_in_force=0).code == "A"
    assert sqf.sweep(CALL_ID, "buy", 5, "1.05").code == "SA"
    fix.expect("8", {11: fix.order(CALL, "sell", 3, "1.05"), **NEW})
    quo.expect("I", paired_contracts=3, imbalance_contracts=7, imbalance_price=10_500)
    open_underlying(exchange.control)
    exchange.control.next_phase()
    quo.expect("E", executed_contracts=3)
    quo.expect("C", decrement_contracts=2)
    sqf.expect("NS", notification_type="C", contracts=5)


def test_later_opening_sweep_at_a_price_replaces_the_earlier(start):
    exchange = start("2027-01-04T09:29:00")
    sqf = exchange.sqf("MM01A", "MRX")
    assert sqf.sweep(CALL_ID, "buy", 5, "1.05").code == "SR"
    quote(sqf)
    for size in (5, 7):
        assert sqf.sweep(CALL_ID, "buy", size, "1.05").code == "SA"
    assert bids(exchange.control, "MRX") == [("1.05", 7), ("1.00", 10)]


def test_missed_opening_duty_is_reported(start):
    exchange = start("2027-01-04T09:30:00")
    quote(exchange.sqf("MM01A", "MRX"))
    open_underlying(exchange.control)
    exchange.control.advance(60_000)
    (duty,) = exchange.control.request("GET", "/venues/MRX/opening-duties")["duties"]
    assert (duty["badge"], duty["quoted"], duty["status"]) == ("MM01", 1, "missed")
    assert any("in 1 of 20 series" in text for text in exchange.explanations())


@pytest.mark.parametrize("venue", VENUES)
def test_away_market_is_not_traded_through_except_by_an_intermarket_sweep(start, venue):
    exchange = start()
    control, fix = exchange.control, exchange.fix("ABCD01", venue)
    quote(exchange.sqf("MM01A", venue), ask="1.20")
    control.set_away(CALL, bid="1.00", bid_size=10, ask="1.10", ask_size=10)
    held = fix.order(CALL, "buy", 4, "1.20")
    fix.expect("8", {11: held, **NEW})
    assert bids(control, venue)[0] == ("1.09", 4)
    sweep = fix.order(CALL, "buy", 2, "1.20", {18: "f", **IOC})
    fix.expect("8", {11: sweep, 150: 2, 31: "1.2"})
    control.set_away(CALL, bid="1.00", bid_size=10, ask="1.25", ask_size=10)
    fix.expect("8", {11: held, 150: 2, 31: "1.2"})


@pytest.mark.parametrize("venue", VENUES)
def test_order_protections_reject_and_say_why(start, venue):
    exchange = start()
    fix = exchange.fix("ABCD01", venue)
    exchange.control.set_away(CALL, bid="0.95", bid_size=10, ask="6.00", ask_size=10)
    too_many = {"MRX": 10_001, "NOM": 1_000_000}[venue]
    for size, price, why in (
        (1, "9.05", "Order Price Protection"),
        (1, None, "Market Order Spread Protection"),
        (too_many, "1.00", str(too_many - 1)),
    ):
        fix.expect("8", {11: fix.order(CALL, "buy", size, price), **REJECTED})
        assert why in exchange.explanations()[-1].replace(",", "")
    fix.expect("8", {11: fix.order(CALL, "buy", 1, "9.00"), **NEW})


@pytest.mark.parametrize("venue", VENUES)
def test_order_pauses_at_the_edge_of_its_acceptable_trade_range(start, venue):
    exchange = start()
    control, fix = exchange.control, exchange.fix("ABCD01", venue)
    for price in ("1.00", "1.40"):
        control.order(venue, "WXYZ", CALL, "sell", 1, price)
    buy = fix.order(CALL, "buy", 2, "1.40")
    fix.expect("8", {11: buy, 150: 1})
    control.advance(999)
    assert bids(control, venue) == [("1.30", 1)]
    control.advance(1)
    fix.expect("8", {11: buy, 150: 2, 31: "1.4"})
