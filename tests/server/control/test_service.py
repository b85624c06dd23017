import socket
import threading

import pytest

from mockpit.kit.clients.control import ControlError
from mockpit.kit.exchange import LocalExchange
from mockpit.server.control.routes import clock
from mockpit.server.exchange import StartError
from tests.server.control.calls import connect
from tests.support import CALL, faults, make_settings


@pytest.mark.parametrize("loop", ["uvloop", "asyncio"])
def test_stop_closes_open_connections_and_leaves_no_thread(monkeypatch, loop):
    monkeypatch.setenv("MOCKPIT_LOOP", loop)
    before = set(threading.enumerate())
    with LocalExchange(make_settings()) as exchange:
        halfway = connect(exchange)
        halfway.sendall(b"GET /hea")
        exchange.control.health()
        assert list(exchange.ports) == ["control", "MRX", "NOM"]

    halfway.close()
    assert set(threading.enumerate()) <= before


def test_failed_start_names_the_port_and_leaves_no_thread():
    before = set(threading.enumerate())
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        for changes, what in (
            ({"control": {"port": port}}, "the control API"),
            ({"venue": {"NOM": {"ports": {"fix": port}}}}, "NOM fix"),
        ):
            with pytest.raises(StartError, match=f"{what} on 127.0.0.1:{port}: .* in use$"):
                LocalExchange(make_settings(**changes)).start()

    assert set(threading.enumerate()) <= before


def test_beyond_loopback_a_token_is_needed():
    with pytest.raises(StartError, match="needs a token"):
        LocalExchange(make_settings(control={"host": "0.0.0.0"})).start()


def test_reset_closes_sessions_and_starts_again(exchange, control):
    client = exchange.fix("ABCD01")
    control.advance(500)
    control.order("MRX", "WXYZ", CALL, "buy", 1, "1.00")
    control.kill_switch("MRX", "EFGH")

    control.reset()

    assert "RESET" in client.expect("5")[58]
    assert control.clock()["time"] == "2027-01-04T10:00:00.000-05:00"
    assert control.orders("MRX") == control.blocks("MRX") == []
    assert control.order("MRX", "EFGH", CALL, "buy", 1, "1.00")["id"] == 1


def test_bug_in_a_route_is_loud_and_spares_the_exchange(monkeypatch):
    monkeypatch.setattr(clock, "market_time", lambda _: 1 / 0)
    with LocalExchange(make_settings()) as exchange:
        with pytest.raises(ControlError, match="failed on GET /clock") as caught:
            exchange.control.clock()
        exchange.control.health()

    assert caught.value.status == 500
    assert len(faults(exchange)) == 1
