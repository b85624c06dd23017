import contextlib
import socket
import time

import pytest

from mockpit.kit import ControlError, ExpectationFailed, FixClient, LoginRejected, Quote
from mockpit.server import stall
from mockpit.server.faults import shaper
from tests.server.sqf.pit import login_packet
from tests.server.wire import FEED_LOGIN, FEED_PORTS
from tests.support import CALL, wait_until

LOGIN_ACCEPTED_BYTES = 33
SUBSCRIBE = b"\x00\x27UABMM0100000001" + b" " * 24
SUBSCRIBED = b"\x00\x10UAbMM0100000001 "
HEARTBEAT = b"\x00\x01H"


@pytest.fixture
def raw(exchange):
    """MM01A, logged in on a bare socket."""
    with socket.create_connection(("127.0.0.1", exchange.ports["MRX"]["sqf"]), 10) as connection:
        connection.sendall(login_packet())
        read(connection, LOGIN_ACCEPTED_BYTES)
        yield connection


def read(connection, size):
    data = b""
    while len(data.replace(HEARTBEAT, b"")) < size and (more := connection.recv(1)):
        data += more
    return data.replace(HEARTBEAT, b"")


def bids(exchange):
    return exchange.control.book("MRX", CALL)["bids"]


@pytest.mark.parametrize("kind", ["heartbeat-timeout", "close", "reset"])
def test_an_ending_has_purged_and_canceled_by_the_time_it_is_answered(exchange, kind):
    maker, elected, other = exchange.sqf("MM01A"), exchange.fix("EFGH01"), exchange.fix("ABCD01")
    maker.quote(Quote(CALL, "1.02", 1))
    elected.expect("8", {11: elected.order(CALL, "buy", 2, "1.01")})
    other.expect("8", {11: other.order(CALL, "buy", 3, "1.00")})

    for login in ("MM01A", "EFGH01", "ABCD01"):
        exchange.control.inject("MRX", login, kind)

    assert bids(exchange) == [{"price": "1.00", "size": 3}]
    elected.wait_closed()
    logouts = [message[58] for message in elected.drain()]
    assert logouts == (["HEARTBEAT TIMEOUT"] if kind == "heartbeat-timeout" else [])


def test_close_ends_the_stream(exchange, raw):
    exchange.control.inject("MRX", "MM01A", "close")

    assert read(raw, 1) == b""


def test_reset_breaks_it(exchange, raw):
    exchange.control.inject("MRX", "MM01A", "reset")

    with pytest.raises(ConnectionResetError):
        read(raw, 1)


def test_silence_holds_replies_until_it_is_cleared_while_orders_still_work(exchange):
    client, bystander = exchange.fix("ABCD01"), exchange.fix("ABCD01", "NOM")
    exchange.control.inject("MRX", "ABCD01", "silence")

    order = client.order(CALL, "buy", 1, "1.00")
    wait_until(lambda: bids(exchange))
    bystander.sync()

    with pytest.raises(ExpectationFailed):
        client.next(timeout=0.05)
    exchange.control.clear_faults("MRX", "ABCD01")
    assert client.next()[11] == order


def test_what_silence_holds_is_bounded(exchange, monkeypatch):
    monkeypatch.setattr(shaper, "MAX_HELD_BYTES", 1_000)
    monkeypatch.setattr(stall, "MAX_WAITING_OUTPUT", 1_000)
    monkeypatch.setattr(stall, "LOOK_EVERY_NS", 5_000_000)
    client = exchange.fix("ABCD01")
    exchange.control.inject("MRX", "ABCD01", "silence")

    with contextlib.suppress(OSError):
        while not client.closed and client.next_out < 5_000:
            client.send("1", {112: "x" * 50})
            exchange.control.health()

    client.wait_closed()
    assert "over the limit of 1000" in exchange.explanations()[-1]


def test_silence_ends_with_its_connection_and_what_it_held_can_be_resent(exchange):
    client = exchange.fix("ABCD01")
    exchange.control.inject("MRX", "ABCD01", "silence")
    order = client.order(CALL, "buy", 1, "1.00")
    wait_until(lambda: bids(exchange))

    exchange.control.inject("MRX", "ABCD01", "close")
    client.wait_closed()

    assert client.drain() == []
    assert exchange.fix("ABCD01").expect("8", {11: order})[43] == "Y"


@pytest.mark.parametrize(
    ("kind", "options"),
    [("silence", {"ms": 80}), ("delay", {"ms": 80}), ("slice", {"bytes": 2, "ms": 10})],
)
def test_a_slowed_reply_is_late_but_intact(exchange, raw, kind, options):
    started = time.monotonic()
    exchange.control.inject("MRX", "MM01A", kind, **options)

    raw.sendall(SUBSCRIBE)

    assert read(raw, len(SUBSCRIBED)) == SUBSCRIBED
    assert time.monotonic() - started >= 0.08
    left = [fault["kind"] for fault in exchange.control.faults("MRX", "MM01A")]
    assert left == ([] if kind == "silence" else [kind])


def test_a_slice_goes_by_itself_and_clearing_sends_the_rest(exchange, raw):
    exchange.control.inject("MRX", "MM01A", "slice", bytes=2, ms=60_000)
    raw.sendall(SUBSCRIBE)

    first = raw.recv(100)
    exchange.control.clear_faults("MRX", "MM01A", "slice")

    assert len(first) == 2
    assert SUBSCRIBED in first + read(raw, len(SUBSCRIBED) - 2)


@pytest.mark.parametrize("after", [0, 1, 2])
def test_drop_lets_just_that_many_through_and_the_rest_can_be_recovered(exchange, after):
    exchange.control.inject("MRX", "ABCD01", "drop", after=after)
    client = exchange.fix("ABCD01")

    client.send_bytes(b"".join(client.encode("H", {11: n}) for n in range(3)))
    client.wait_closed()

    assert [message[45] for message in client.drain()] == ["2", "3"][:after]
    assert exchange.control.faults("MRX", "ABCD01") == []
    assert exchange.fix("ABCD01").expect("j", {45: 4})[43] == "Y"


def test_logins_are_refused_as_often_as_asked(exchange):
    exchange.control.inject("MRX", "MM01A", "refuse-logins", count=2)

    for left in ([{"kind": "refuse-logins", "count": 1}], []):
        with pytest.raises(LoginRejected, match="session not available"):
            exchange.sqf("MM01A")
        assert exchange.control.faults("MRX", "MM01A") == left
    assert exchange.sqf("MM01A").session


def test_fix_logons_are_refused_until_a_reset(exchange):
    exchange.control.inject("MRX", "ABCD01", "refuse-logins")

    for _ in range(2):
        with pytest.raises(LoginRejected, match="the exchange hung up"):
            exchange.fix("ABCD01")
    exchange.control.reset()
    assert exchange.fix("ABCD01").next_in == 2


def test_skipped_numbers_come_back_as_a_gap_fill(exchange):
    client = exchange.fix("ABCD01")
    client.recovers = False
    exchange.control.inject("MRX", "ABCD01", "skip-sequence", count=3)

    client.order(CALL, "buy", 1, "1.00")

    assert client.next()[34] == "5"
    client.request_resend(2, 4)
    client.expect("4", {34: 2, 123: "Y", 36: 5})


@pytest.mark.parametrize(("poss_dup", "flag"), [(False, None), (True, "Y")])
def test_a_repeat_sends_one_message_twice(exchange, poss_dup, flag):
    client = exchange.fix("ABCD01")
    client.recovers = False
    exchange.control.inject("MRX", "ABCD01", "repeat-sequence", poss_dup=poss_dup)

    one, other = (client.order(CALL, "buy", 1, "1.00") for _ in range(2))

    reports = [client.next() for _ in range(3)]
    seen = [(report[34], report[11], report.get(43)) for report in reports]
    assert seen == [("2", one, None), ("2", one, flag), ("3", other, None)]
    assert reports[1].get(122) == (reports[0][52] if poss_dup else None)
    assert checksum_is_right(reports[1])


def checksum_is_right(message):
    body = "".join(f"{tag}={value}\x01" for tag, value in message.pairs[:-1])
    return sum(body.encode()) % 256 == int(message[10])


def test_a_garbled_fix_message_has_a_wrong_checksum_and_is_resent_whole(exchange):
    client = exchange.fix("ABCD01")
    client.recovers = False
    exchange.control.inject("MRX", "ABCD01", "garble")

    client.order(CALL, "buy", 1, "1.00")
    client.request_resend(2)

    assert [checksum_is_right(client.expect("8", {34: 2})) for _ in range(2)] == [False, True]


def test_a_garbled_packet_keeps_its_length(exchange, raw):
    exchange.control.inject("MRX", "MM01A", "garble")

    raw.sendall(SUBSCRIBE * 2)

    assert read(raw, 2 * len(SUBSCRIBED)) == SUBSCRIBED.replace(b"Ab", b"?b") + SUBSCRIBED


def test_faults_strike_a_feed_login_on_both_its_ports(start_exchange):
    exchange = start_exchange(venue={"MRX": FEED_PORTS}, login=[FEED_LOGIN])
    clients = exchange.top_of_market("FEED01"), exchange.trade_feed("FEED01")

    exchange.control.inject("MRX", "FEED01", "close")

    for client in clients:
        client.wait_closed()


@pytest.mark.parametrize(
    ("login", "kind", "options", "status", "complaint"),
    [
        ("ABCD01", "close", {}, 409, "ABCD01 is not connected to MRX"),
        ("NOBODY", "delay", {}, 404, "unknown login"),
        ("ABCD01", "explode", {}, 400, "'heartbeat-timeout'"),
        ("ABCD01", "delay", {"count": 1}, 400, "delay takes ms, not count"),
        ("ABCD01", "delay", {"ms": 0}, 400, "from 1 to 3600000"),
        ("MM01A", "skip-sequence", {}, 400, "is for fix, drop logins"),
    ],
)
def test_a_bad_request_arms_nothing(exchange, login, kind, options, status, complaint):
    with pytest.raises(ControlError, match=complaint) as refused:
        exchange.control.inject("MRX", login, kind, **options)

    assert refused.value.status == status
    with FixClient(exchange.ports["MRX"]["fix"], "ABCD01") as client:
        client.logon().sync()
    assert exchange.control.faults("MRX", "ABCD01") == []
