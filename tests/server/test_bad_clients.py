"""Buggy clients, and what they must not do to the others. Bounds are made small, not waited for."""

import contextlib
import gc
import socket
import struct
import threading
import time
import weakref

import pytest

from mockpit.kit import FixClient, Quote
from mockpit.protocols.soup import session
from mockpit.protocols.soup.describe import split
from mockpit.server import connections, inbox, stall
from mockpit.server.connection import Connection
from mockpit.server.gateways.sqf.account import SqfAccount
from mockpit.server.recording.tail import Line
from tests.server.sqf.pit import login_packet
from tests.support import CALL, in_market, wait_until

HEARTBEAT = b"\x00\x01R"
PURGE_ALL = b"\x00\x25UPuMM02" + bytes(16) + b"*".ljust(13) + b"O"
PURGE_REPLY = b"UPr"
ACCEPTED_BYTES = 33


@pytest.fixture(params=["uvloop", "asyncio"])
def exchange(request, start_exchange, monkeypatch):
    monkeypatch.setenv("MOCKPIT_LOOP", request.param)
    return start_exchange(venue={"NOM": None}, badge=[{"id": "MM01", "rapid_fire": {"volume": 5}}])


@pytest.fixture
def connect(exchange):
    """Opens a plain socket to the SQF port."""
    with contextlib.ExitStack() as sockets:
        address = "127.0.0.1", exchange.ports["MRX"]["sqf"]
        yield lambda: sockets.enter_context(socket.create_connection(address, timeout=20))


def login(sequence=0, timeout_ms=0):
    return login_packet("MM02A", sequence=sequence, timeout_ms=f"{timeout_ms:5}")


def log_in(client, **terms):
    client.sendall(login(**terms))
    assert client.recv(ACCEPTED_BYTES, socket.MSG_WAITALL)[:3] == b"\x00\x1fA"
    return client


def read_to_end(client):
    return b"".join(iter(lambda: client.recv(1 << 20), b""))


@contextlib.contextmanager
def busy(exchange):
    """Meanwhile the exchange does nothing, so all that is sent reaches it at once."""
    began, over = threading.Event(), threading.Event()
    exchange._loop.call_soon_threadsafe(lambda: (began.set(), over.wait()))
    began.wait()
    try:
        yield
    finally:
        over.set()


def note_with(exchange, text):
    def first():
        return next((note for note in list(exchange._journal.notes) if text in note.text), None)

    return wait_until(first, lambda: exchange.explanations()[-5:])


def fill_stream(exchange, megabytes):
    """Give MM02A that much sequenced output."""

    def fill(market):
        for _ in range(megabytes * 20):
            market.accounts["MM02A"].publish(bytes(50_000))

    in_market(exchange, fill)


def test_a_flood_of_purges_lets_others_in_and_loses_nothing(exchange, connect, monkeypatch):
    monkeypatch.setattr(inbox, "TURN_NS", 0)
    flooder, trader = log_in(connect()), exchange.fix("ABCD01")

    with busy(exchange):
        flooder.sendall(PURGE_ALL * 100)
        flooder.shutdown(socket.SHUT_WR)
        trader.order(CALL, "buy", 0, "1.00")

    assert read_to_end(flooder).count(PURGE_REPLY) == 100
    topics = [note.topic for note in exchange._journal.notes]
    assert topics[: topics.index("reject")].count("purge") < 10


def test_orders_of_one_write_all_trade_however_long_they_take(exchange, monkeypatch):
    monkeypatch.setattr(inbox, "TURN_NS", 0)
    monkeypatch.setattr(inbox, "ORDER_TURN_NS", 0)
    maker, trader, orders = exchange.sqf("MM01A"), exchange.fix("ABCD01"), []
    maker.quote(Quote(5, "1.00", 100, "1.10", 100))
    trader.heartbeats = False
    with monkeypatch.context() as patch:
        patch.setattr(trader, "send_bytes", orders.append)
        ids = [trader.order(CALL, "buy", 2, "1.10", {59: 3}) for _ in range(10)]

    trader.send_bytes(b"".join(orders))

    for each in ids:
        trader.expect("8", {11: each, 150: 2})
    maker.expect("NU", purge_reason="S")


def test_a_client_that_never_reads_is_dropped(exchange, connect, monkeypatch):
    monkeypatch.setattr(stall, "LOOK_EVERY_NS", 5_000_000)
    log_in(connect())

    fill_stream(exchange, 20)

    note_with(exchange, "MM02A disconnected: slow reader: its socket is full")
    note_with(exchange, "MM02 every class purged")


def test_a_client_that_falls_ever_further_behind_is_dropped(exchange, connect, monkeypatch):
    monkeypatch.setattr(stall, "LOOK_EVERY_NS", 5_000_000)
    monkeypatch.setattr(stall, "MAX_WAITING_OUTPUT", 1_000_000)
    log_in(connect())

    fill_stream(exchange, 20)

    note_with(exchange, "over the limit of 1000000, and it is not catching up")


def test_a_burst_over_the_limit_does_not_drop_a_client_that_reads(exchange, connect, monkeypatch):
    monkeypatch.setattr(stall, "MAX_WAITING_OUTPUT", 1_000)
    reader = log_in(connect())

    fill_stream(exchange, 20)

    left = 400 * 50_003
    while left > 0:
        data = reader.recv(1 << 20)
        assert data
        left -= len(data)
    assert exchange.control.logins("MRX")["MM02A"]["connected"]


def test_a_half_closed_client_gets_all_of_a_long_replay(exchange, connect):
    fill_stream(exchange, 20)
    client = connect()

    client.sendall(login(sequence=1))
    client.shutdown(socket.SHUT_WR)

    assert [len(packet) for packet in split(read_to_end(client))].count(50_003) == 400


def test_idle_sockets_make_way_for_a_client_that_logs_in(exchange, connect, monkeypatch):
    monkeypatch.setattr(connections, "MAX_AWAITING_LOGIN", 5)
    with busy(exchange):
        client = connect()
        client.sendall(login())
        idle = [connect() for _ in range(20)]

    assert client.recv(3) == b"\x00\x1fA"
    assert [read_to_end(each) for each in idle[:15]] == [b""] * 15
    note_with(exchange, "more than 5 connections were waiting to log in")


def test_trickling_does_not_extend_the_time_to_log_in(exchange, connect, monkeypatch):
    monkeypatch.setattr(session, "LOGIN_TIMEOUT_MS", 30)
    client = connect()

    with contextlib.suppress(OSError):
        for byte in login():
            client.send(bytes([byte]))
            time.sleep(0.003)
            exchange.control.health()

    note_with(exchange, "no login request arrived within 30 ms")


@pytest.mark.parametrize("reset", [False, True])
def test_a_client_can_reconnect_at_once_with_its_input_unserved(
    exchange, connect, monkeypatch, reset
):
    monkeypatch.setattr(inbox, "TURN_NS", 0)
    old = log_in(connect())

    with busy(exchange):
        old.sendall(PURGE_ALL * 30)
        old.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        old.close() if reset else old.shutdown(socket.SHUT_WR)
        new = connect()
        new.sendall(login())

    assert new.recv(3) == b"\x00\x1fA"


def test_a_socket_accepted_just_before_a_reset_joins_the_new_market(exchange):
    ours, theirs = socket.socketpair()

    async def accept_across_a_reset():
        running = exchange._exchange
        line = Line("MRX", "sqf", lambda: running.markets["MRX"].gateways["sqf"])
        accepted = Connection(running, line)
        await running.reset()
        await exchange._loop.connect_accepted_socket(lambda: accepted, theirs)

    exchange._await(accept_across_a_reset())

    with ours:
        log_in(ours)
        assert exchange.control.logins("MRX")["MM02A"]["connected"]


@pytest.mark.parametrize("before_answering", [True, False])
def test_time_that_the_exchange_was_busy_is_not_the_clients_silence(
    exchange, connect, monkeypatch, before_answering
):
    client, freed_ns = connect(), []

    def work():
        if not before_answering:
            client.sendall(HEARTBEAT)
        time.sleep(0.12)
        freed_ns.append(time.time_ns())

    def connected(account):
        work() if before_answering else exchange._loop.call_soon(work)

    monkeypatch.setattr(SqfAccount, "connected", connected)

    log_in(client, timeout_ms=100)

    assert note_with(exchange, "the timeout is 100 ms").wall_ns - freed_ns[0] >= 100_000_000


def test_fix_logoff_comes_no_earlier_than_the_timeout(start_exchange):
    exchange = start_exchange()
    with FixClient(exchange.ports["MRX"]["fix"], "EFGH01") as client:
        client.heartbeats = False
        began = time.monotonic()

        client.logon(heartbeat_s=1).wait_closed(20)

        assert time.monotonic() - began >= 1
    note_with(exchange, "nothing was received for 1000 ms")


def test_a_lost_connection_frees_its_buffers_without_the_collector(exchange, connect):
    clients = log_in(connect()), exchange.fix("ABCD01")
    sessions = [weakref.ref(each.conversation.session) for each in exchange._exchange.connections]
    gc.disable()
    try:
        for client in clients:
            client.close()
        wait_until(lambda: in_market(exchange, lambda _: all(s() is None for s in sessions)))
    finally:
        gc.enable()
