import random

import pytest

from mockpit.protocols.soup.packets import LoginAccepted, LoginRequest
from mockpit.protocols.soup.session import PULL_BYTES, Cause, ServerSession
from mockpit.protocols.soup.stream import Stream, messages_in

MS = 1_000_000
CREDENTIALS = b"MM01A secret    "
LOGIN = b"\x00\x2fL" + CREDENTIALS + b" " * 10 + b"1".rjust(20)
TIMED_LOGIN = b"\x00\x34L" + CREDENTIALS + b"DAY".ljust(10) + b"7".ljust(20) + b"  250"


def stream_of(*messages):
    stream = Stream("DAY")
    for message in messages:
        stream.append(message)
    return stream


def feed(session, data, stream=None, now_ns=0):
    requests = []
    for request in session.receive(data, now_ns):
        if isinstance(request, LoginRequest):
            session.accept(stream or stream_of(), request.sequence, request.timeout_ms or 15_000)
        requests.append(request)
    return requests


def logged_in(stream=None):
    session = ServerSession(0)
    feed(session, LOGIN, stream)
    session.pull(0)
    return session


@pytest.mark.parametrize("step", [1, 2, 7, 1000])
@pytest.mark.parametrize(
    ("login", "parsed"),
    [
        (LOGIN, LoginRequest("MM01A", "secret", "", 1, None)),
        (TIMED_LOGIN, LoginRequest("MM01A", "secret", "DAY", 7, 250)),
    ],
)
def test_packets_may_be_split_anywhere(login, parsed, step):
    data = login + b"\x00\x03Uab\x00\x01R\x00\x03+hi\x00\x02Uc\x00\x01O\x00\x02Ud"
    session = ServerSession(0)
    requests = [r for i in range(0, len(data), step) for r in feed(session, data[i : i + step])]
    assert requests == [parsed, b"ab", b"c"]
    assert session.closed == (Cause.LOGOUT, "the client logged out")


def test_the_client_side_of_a_login():
    assert LoginRequest("MM01A", "secret").to_packet() == LOGIN
    assert LoginRequest("MM01A", "secret", timeout_ms=250).to_packet() == (
        b"\x00\x34" + LOGIN[2:] + b"  250"
    )
    assert LoginAccepted.parse(b"DAY".rjust(10) + b"12".rjust(20)) == LoginAccepted("DAY", 12)
    assert "secret" not in repr(LoginRequest("MM01A", "secret"))


@pytest.mark.parametrize(
    ("requested", "told", "replay"),
    [(1, 1, b"\x00\x02Sa\x00\x02Sb"), (2, 2, b"\x00\x02Sb"), (3, 3, b""), (0, 3, b""), (9, 3, b"")],
)
def test_replay_starts_where_the_client_asks(requested, told, replay):
    session = ServerSession(0)
    session.accept(stream_of(b"a", b"b"), requested, 15_000)
    assert session.pull(0) == b"\x00\x1fA       DAY" + b"%20d" % told + replay


def test_a_rejected_login_ends_the_input():
    session = ServerSession(0)
    requests = session.receive(LOGIN + LOGIN, 0)
    next(requests)
    session.reject(b"A", "wrong password")
    assert list(requests) == []
    assert session.pull(0) == b"\x00\x02JA"
    assert session.closed == (Cause.REJECTED, "wrong password")


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"\x00\x00", "length 0"),
        (b"8=FIX.4.2", "'F' is not a SoupBinTCP packet type"),
        (b"\x00\x02Ua", "before the login"),
        (b"\xff\xffL", "46 or 51 bytes, not 65534"),
        (LOGIN[:-1] + b"x", "sequence number is not a decimal"),
        (LOGIN[:-1] + b"\xb2", "sequence number is not a decimal"),
        (TIMED_LOGIN[:-5] + b"  -10", "timeout is not a decimal"),
        (LOGIN + LOGIN, "second login"),
        (LOGIN + b"\x00\x02Rx", "must carry 0 bytes, not 1"),
    ],
)
def test_a_violation_closes_with_its_reason(data, reason):
    session = ServerSession(0)
    feed(session, data)
    assert session.closed.cause is Cause.VIOLATION
    assert reason in session.closed.reason


def test_the_largest_packet_is_delivered():
    assert feed(logged_in(), b"\xff\xffU" + bytes(65534)) == [bytes(65534)]


def test_garbage_has_the_same_effect_whole_and_byte_by_byte():
    rng = random.Random(2)
    for _ in range(300):
        data = rng.choice([b"", LOGIN]) + bytes(rng.choices(b"\0\0\0\1\2\3ULRO+x", k=30))
        whole, trickled = ServerSession(0), ServerSession(0)
        assert feed(whole, data) == [r for byte in data for r in feed(trickled, bytes([byte]))]
        assert whole.closed == trickled.closed


def test_a_heartbeat_follows_a_second_of_sending_nothing():
    session = logged_in()
    session.tick(1000 * MS - 1)
    assert (session.pull(0), session.deadline_ns) == (b"", 1000 * MS)
    session.tick(1000 * MS)
    assert (session.pull(1000 * MS), session.deadline_ns) == (b"\x00\x01H", 2000 * MS)


@pytest.mark.parametrize("packet", [b"\x00\x01R", b"\x00\x02Ua", b"\x00\x02+a", None])
def test_the_logoff_comes_when_silence_reaches_the_timeout(packet):
    session = logged_in()
    if packet:
        feed(session, packet, now_ns=5000 * MS)
    else:
        session.heard(5000 * MS)
    session.tick(20_000 * MS - 1)
    assert session.closed is None
    session.tick(20_000 * MS)
    assert session.closed == (
        Cause.TIMEOUT,
        "nothing received for 15000 ms, and the timeout is 15000 ms",
    )
    assert session.deadline_ns is None


def test_heartbeats_do_not_put_off_the_login():
    session = ServerSession(0)
    feed(session, b"\x00\x01R", now_ns=29_000 * MS)
    session.tick(30_000 * MS - 1)
    assert session.closed is None
    session.tick(30_000 * MS)
    assert session.closed.reason == "no login request arrived within 30000 ms"


def test_a_long_replay_comes_in_slices_with_live_packets_in_order_behind_it():
    old = [b"%100d" % number for number in range(10_000)]
    stream, session = stream_of(*old), ServerSession(0)
    feed(session, LOGIN, stream)
    session.send(b"reply")
    stream.append(b"fill")
    session.send(b"purge")
    assert session.live_bytes == 33 + 8 + 7 + 8
    slices = list(iter(lambda: session.pull(0), b""))
    assert len(slices) == 4
    assert max(map(len, slices)) < 1.3 * PULL_BYTES
    received = [message for each in slices for message in messages_in(each)]
    assert received[1:] == [*old, b"reply", b"fill", b"purge"]
    assert (session.live_bytes, session.has_output) == (0, False)


def test_nothing_follows_end_of_session():
    stream = stream_of()
    session = logged_in(stream)
    stream.append(b"a")
    session.end("the day is over")
    stream.append(b"b")
    session.send(b"c")
    assert session.pull(0) == b"\x00\x02Sa\x00\x01Z"
    assert not session.has_output


def test_a_detached_session_owes_only_what_it_owed_then():
    stream = stream_of()
    session = logged_in(stream)
    stream.append(b"before")
    session.detach()
    stream.append(b"after")

    assert session.pull(0) == b"\x00\x07Sbefore"
    assert not session.has_output


def test_a_detached_session_sends_nothing_once_its_stream_has_forgotten_its_place():
    stream = stream_of()
    session = logged_in(stream)
    for _ in range(6):
        stream.append(bytes(60_000))
    session.detach()
    stream.forget(stream.last, 0)

    assert session.pull(0) == b""
    assert not session.has_output
