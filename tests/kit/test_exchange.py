import asyncio
import socket
import threading
import tomllib

import pytest

import mockpit.kit
from mockpit.kit import LocalExchange
from tests.support import EXCHANGE_TOML

SERIES = "AAPL270115C00250000"
TEXT = EXCHANGE_TOML.read_text()


@pytest.mark.parametrize("config", [EXCHANGE_TOML, str(EXCHANGE_TOML), TEXT, tomllib.loads(TEXT)])
def test_a_configuration_is_a_path_text_or_a_dict(config):
    with LocalExchange(config, venue={"NOM": None}) as exchange:
        assert list(exchange.ports) == ["control", "MRX"]
        assert exchange.control.book("MRX", SERIES)["state"] == "open"


def test_the_default_is_the_built_in_exchange_with_empty_books():
    with LocalExchange() as exchange:
        listed = exchange.control.series("MRX", "AAPL")

    assert listed
    assert not any(series["bid"] or series["ask"] for series in listed)


def test_configured_ports_and_hosts_are_passed_over():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        changes = {"venue": {"MRX": {"ports": {"fix": port}}}, "host": "exchange"}
        with LocalExchange(EXCHANGE_TOML, **changes) as exchange:
            assert exchange.ports["MRX"]["fix"] != port
            exchange.fix("ABCD01").sync()


def test_it_runs_from_async_code():
    async def connect():
        async with LocalExchange(EXCHANGE_TOML) as exchange:
            reader, writer = await asyncio.open_connection(
                "127.0.0.1", exchange.ports["NOM"]["sqf"]
            )
            writer.write(b"\x00\x2fLMM01A secret    " + b" " * 10 + b"0".rjust(20))
            answer = await reader.readexactly(3)
            writer.close()
        return answer

    assert asyncio.run(connect()) == b"\x00\x1fA"


def test_stopping_closes_its_clients_and_leaves_no_thread():
    before = set(threading.enumerate())
    with LocalExchange(EXCHANGE_TOML) as exchange:
        clients = [exchange.fix("ABCD01"), exchange.sqf("MM01A", "NOM")]
        clients += [exchange.otto("WXYZ02"), exchange.quo("MM02Q")]
        exchange.control.messages()

    assert all(client.closed for client in clients)
    assert set(threading.enumerate()) <= before
    exchange.stop()
    with pytest.raises(RuntimeError, match="not running"):
        exchange.fix("ABCD01")


def test_a_second_fix_client_carries_on_and_is_told_what_it_missed(start_exchange):
    exchange = start_exchange()
    first = exchange.fix("EFGH01")
    first.expect("8", {11: first.order(SERIES, "buy", 1, "1.00")})
    first.close()

    assert exchange.fix("EFGH01").next()[39] == "4"


def test_the_control_client_needs_a_running_exchange():
    with pytest.raises(RuntimeError, match="call `start`"):
        LocalExchange().control.health()


@pytest.mark.parametrize(
    ("mistake", "complaint"),
    [
        (lambda exchange: exchange.fix("MM01A"), "unknown fix or drop login 'MM01A'"),
        (lambda exchange: exchange.otto("WXYZ02", "NOM"), "unknown NOM otto login"),
        (lambda exchange: exchange.sqf("MM01A", "mrx"), "Did you mean 'MRX'"),
        (lambda _: LocalExchange(config="absent.toml"), "absent.toml"),
        (lambda _: LocalExchange(clok={"mode": "manual"}), "Did you mean 'clock'"),
    ],
)
def test_a_mistake_is_named(start_exchange, mistake, complaint):
    with pytest.raises(ValueError, match=complaint):
        mistake(start_exchange())


def test_every_public_name_can_be_imported():
    assert [getattr(mockpit.kit, name).__name__ for name in mockpit.kit.__all__] == (
        mockpit.kit.__all__
    )
