"""A bug of ours is loud. Each test plants one."""

import subprocess
import sys

import pytest

from mockpit.kit import ControlClient, ControlError, FixClient, LocalExchange
from mockpit.server.exchange import Exchange
from mockpit.server.gateways.fix.order_account import OrderAccount
from tests.support import CALL, EXCHANGE_TOML, faults, ports_of

PLANT = """
import runpy
from mockpit.engine.simple.desk import SimpleDesk
SimpleDesk.start = lambda *_: 1 / 0
runpy.run_module("mockpit.kit", run_name="__main__")
"""


def test_a_fault_in_a_command_stops_the_process_and_answers_the_caller(tmp_path):
    ready = tmp_path / "ready.json"
    serve = ["serve", "--config", EXCHANGE_TOML, "--ready-file", ready]
    command = [sys.executable, "-c", PLANT, *serve]
    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as process:
        try:
            ports = ports_of(process, ready)
            with FixClient(ports["MRX"]["fix"], "ABCD01").logon() as client:
                _order_through_control(ports["control"])
                client.wait_closed()
                assert client.drain() == []
            log = process.communicate(timeout=30)[1]
        finally:
            process.kill()

    assert process.returncode == 1
    assert "Traceback" in log
    assert "stopped by a fault in mockpit itself: ZeroDivisionError" in log
    assert not ready.exists()


def _order_through_control(port):
    control = ControlClient(port)
    with pytest.raises(ControlError, match="MRX failed on EnterOrder") as caught:
        control.order("MRX", "ABCD", CALL, "buy", 1, "1.00")
    control.close()
    assert caught.value.status == 500


def test_a_fault_in_reading_a_request_ends_only_that_connection(monkeypatch):
    with LocalExchange(EXCHANGE_TOML) as exchange:
        unlucky, other = exchange.fix("ABCD01"), exchange.fix("WXYZ01")
        with monkeypatch.context() as patch:
            patch.setattr(OrderAccount, "handle", lambda *_: 1 / 0)
            unlucky.order(CALL, "buy", 1, "1.00")
            unlucky.wait_closed()

        other.expect("8", {11: other.order(CALL, "buy", 1, "1.00"), 150: 0})
        assert ["ZeroDivisionError" in text for text in faults(exchange)] == [True]


def test_a_fault_in_reporting_stops_a_local_exchange_and_every_call_says_so(monkeypatch):
    monkeypatch.setattr(OrderAccount, "send_report", lambda *_: 1 / 0)
    with LocalExchange(EXCHANGE_TOML) as exchange:
        client = exchange.fix("ABCD01")
        client.order(CALL, "buy", 1, "1.00")
        client.wait_closed()

        for call in (exchange.control.health, exchange.control.reset):
            with pytest.raises(ControlError, match="the exchange has stopped"):
                call()


def test_a_reset_that_fails_partway_stops_the_exchange(monkeypatch):
    with LocalExchange(EXCHANGE_TOML) as exchange:
        monkeypatch.setattr(Exchange, "_build_market", lambda *_: 1 / 0)

        with pytest.raises(ControlError, match="the reset failed partway"):
            exchange.control.reset()
        with pytest.raises(ControlError, match="the exchange has stopped"):
            exchange.control.health()
