"""OTTO through the trading day."""

from datetime import datetime

from mockpit.kit import Quote
from tests.server.wire import NOW, brief, wire
from tests.support import CALL, SPY_CALL


def test_day_begins_with_the_directory(mrx):
    messages = mrx.heard(mrx.otto(sequence=1))
    assert "".join(message.code for message in messages) == "z" + "o" * 26 + "zz"
    assert [m.raw for m in messages if m.code == "z"] == [
        b"z" + NOW + code + b"\x03\x00" for code in (b"O", b"S", b"Q")
    ]
    assert messages[26].raw == (
        b"o" + NOW + wire("H 13s I B B B q", 2, "SPY", 26, 27, 1, 15, 602_500_000) + b"PNYN"
        + wire("H c 8s 16s", 100, "E", "SPY", "")
    )  # fmt: skip


def test_halt_is_announced_and_refuses_what_cannot_wait(mrx):
    client = mrx.otto()
    mrx.control.halt("MRX", "SPY")
    halts = [message.raw for message in mrx.heard(client)]
    assert halts == [b"i" + NOW + wire("H I c", 2, n, "H") for n in range(21, 27)]
    assert client.order(21, "buy", 1, "1.00", tif="I").reject_code == 104
    assert client.order(21, "buy", 1, "1.00").code == "b"
    mrx.control.resume("MRX", "SPY")
    resumed = brief(mrx.heard(client), "instrument_id", "trading_state")
    assert sorted(resumed) == [("i", n, "T") for n in range(21, 27)]


def test_whole_day_and_the_next(open_mrx):
    mrx = open_mrx({"schedule": "day"}, clock={"start": datetime(2027, 1, 15, 5)})
    client, control = mrx.otto(sequence=1), mrx.control
    assert client.order(CALL, "buy", 5, "1.10").reject_code == 106
    control.next_phase()
    assert client.order(CALL, "buy", 5, "1.10", tif="I").reject_code == 101
    client.order(CALL, "buy", 5, "1.10", cl_ord_id="OPENS")
    client.order(SPY_CALL, "buy", 5, "1.00", cl_ord_id="WAITS")
    control.next_phase()
    maker = mrx.exchange.sqf("MM01A", sequence=0)
    maker.quote(Quote(5, "1.00", 10, "1.10", 10))
    control.next_phase()
    control.set_underlying("AAPL", bid="249.99", ask="250.01")
    control.advance(1_000)
    fill = client.expect("e", cl_ord_id="OPENS")
    assert brief([fill], "price", "quantity", "liquidity_ind") == [("e", 1_100_000, 5, 6)]

    control.next_phase()
    assert client.expect("c", cl_ord_id="WAITS").cancel_reason == "S"
    assert client.order(CALL, "buy", 5, "1.10").reject_code == 110
    control.next_day()
    client.wait_closed()
    assert client.session_ended
    assert "".join(m.event_code for m in client.drain() if m.code == "z") == "OSQNLEC"

    control.next_phase()
    client = mrx.otto(sequence=1)
    assert client.session == "2027-01-18"
    assert {m.expiration_month for m in mrx.heard(client) if m.code == "o"} == {2}
    assert client.order(5, "buy", 5, "1.10").reject_code == 131
    assert client.order("AAPL270219C00250000", "buy", 5, "1.10", cl_ord_id="OPENS").code == "b"
