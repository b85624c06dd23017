import pytest

from tests.protocols.fix.peer import MS, SECOND, Peer, brief, message, types


def test_heartbeat_follows_an_interval_with_nothing_sent():
    peer = Peer().log_on(heartbeat_s=10)
    peer.now_ns = 5 * SECOND
    peer.report()
    peer.send(message("0", 2))

    assert peer.at(15 * SECOND - 1) == []
    assert types(peer.at(15 * SECOND)) == ["0"]


@pytest.mark.parametrize(
    ("heartbeat_s", "timeout_s", "probe_ms"),
    [(1, 1, 800), (1, 30, 1_200), (30, 30, 24_000), (60, 30, 24_000), (0, 30, 24_000)],
)
def test_silent_client_is_probed_and_then_logged_off_exactly_at_the_timeout(
    heartbeat_s, timeout_s, probe_ms
):
    peer, sent = Peer(timeout_s=timeout_s).log_on(heartbeat_s=heartbeat_s), []
    while (deadline_ns := peer.session.deadline_ns) is not None:
        assert peer.at(deadline_ns - 1) == []
        sent += [(kind, deadline_ns) for kind in types(peer.at(deadline_ns)) if kind != "0"]

    assert sent == [("1", probe_ms * MS), ("5", timeout_s * SECOND)]
    assert f"{timeout_s}000 ms" in peer.session.ending.reason
    assert not peer.session.ending.orderly


def test_client_that_answers_probes_is_never_dropped():
    peer = Peer(timeout_s=1).log_on(heartbeat_s=1)
    for number in range(2, 20):
        (probe,) = peer.at(peer.session.deadline_ns)
        peer.now_ns += 100 * MS
        peer.send(message("0", number, f"112={probe[112]}|"))

    assert not peer.closed


def test_late_probe_still_gets_its_time_to_be_answered():
    peer = Peer(timeout_s=1).log_on(heartbeat_s=1)

    assert types(peer.at(5 * SECOND)) == ["1"]
    assert peer.at(5_200 * MS - 1) == []
    assert types(peer.at(5_200 * MS)) == ["5"]


def test_the_time_to_answer_a_probe_runs_from_when_it_is_written():
    peer = Peer(timeout_s=1).log_on(heartbeat_s=1)
    peer.session.tick(800 * MS)

    assert b"\x0135=1\x01" in peer.session.pull(5 * SECOND)
    assert peer.at(5_200 * MS - 1) == []
    assert types(peer.at(5_200 * MS)) == ["5"]


def test_unread_input_counts_as_life_but_garbage_does_not():
    peer = Peer(timeout_s=1).log_on(heartbeat_s=1)
    peer.at(800 * MS)
    peer.session.heard(SECOND)

    assert peer.at(SECOND) == []
    peer.at(1_800 * MS)
    peer.send(b"noise")
    assert types(peer.at(2 * SECOND)) == ["5"]


def test_our_logout_serves_resends_until_it_is_answered():
    peer = Peer().log_on()
    peer.report()
    peer.session.log_out("BYE", "the day is over", 0)

    assert brief(peer.replies(), 58) == [("8", None), ("5", "BYE")]
    assert types(peer.send(message("2", 2, "7=2|16=2|"))) == ["8"]
    assert peer.send(message("5", 3)) == []
    assert peer.session.ending.reason == "the day is over"


def test_our_logout_waits_two_seconds():
    peer = Peer().log_on()
    peer.session.log_out("BYE", "the day is over", 0)

    peer.at(2 * SECOND - 1)
    assert not peer.closed
    peer.at(2 * SECOND)
    assert peer.closed
