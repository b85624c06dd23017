import pytest

from mockpit.protocols.fix.conversation import MAX_QUEUED_RESENDS
from mockpit.protocols.fix.outbox import SLICE_BYTES
from tests.protocols.fix.peer import MS, WALL_NS, Peer, brief, message, types
from tests.protocols.fix.wire import EXAMPLES, messages


@pytest.fixture
def peer():
    """Has been sent: Logon, report, Heartbeat, Heartbeat, report, Heartbeat."""
    peer = Peer().log_on()
    peer.report("first")
    peer.send(message("1", 2, "112=A|"), message("1", 3, "112=B|"))
    peer.report("second")
    peer.send(message("1", 4, "112=C|"))
    return peer


def test_resend_matches_the_example_byte_for_byte():
    peer = Peer().log_on()
    peer.stream.restore(13, [EXAMPLES["logon_reply"], EXAMPLES["accepted"]])
    peer.session.outbox.follow(peer.stream)

    for ms, expected, at in [(13_400, "gap_fill", 0), (13_420, "resent", 1)]:
        peer.stream.next_inbound = 13
        peer.stream.wall.set(WALL_NS + ms * MS)
        peer.feed(EXAMPLES["resend_request"])
        assert b"8=FIX" + peer.session.pull(0).split(b"8=FIX")[at + 1] == EXAMPLES[expected]


@pytest.mark.parametrize("last", [0, 6, 7, 999_999])
def test_runs_of_session_messages_become_gap_fills(peer, last):
    replies = peer.send(message("2", 5, f"7=1|16={last}|"))

    assert brief(replies, 34, 43, 36, 11) == [
        ("4", "1", "Y", "2", None),
        ("8", "2", "Y", None, "first"),
        ("4", "3", "Y", "5", None),
        ("8", "5", "Y", None, "second"),
        ("4", "6", "Y", "7", None),
    ]
    assert len(peer.stream.sent) == 6


def test_closed_range(peer):
    replies = peer.send(message("2", 5, "7=2|16=3|"))

    assert brief(replies, 34, 36) == [("8", "2", None), ("4", "3", "4")]


@pytest.mark.parametrize("fields", ["7=0|16=0|", "7=7|16=0|", "7=3|16=2|"])
def test_impossible_range_is_rejected(peer, fields):
    assert brief(peer.send(message("2", 5, fields)), 373, 371) == [("3", "5", "7")]


def test_request_numbered_too_high_is_served_once_and_then_our_own_gap_is_requested(peer):
    assert brief(peer.send(message("2", 6, "7=5|16=5|")), 7) == [("8", None), ("2", "5")]
    assert peer.send(message("0", 5)) == []
    assert peer.stream.next_inbound == 7


def test_long_resend_comes_in_slices_with_new_reports_held_behind_it():
    peer = Peer().log_on()
    for number in range(1_000):
        peer.report(f"{number:0600}")
    peer.replies()
    peer.feed(message("2", 2, "7=2|16=0|"))
    slices = [peer.session.pull(0)]
    peer.report("new")

    assert peer.session.outbox.live_bytes == len(peer.stream.sent[-1])
    while peer.session.outbox.waiting:
        slices.append(peer.session.pull(0))

    assert len(slices) == 3
    assert all(len(piece) < SLICE_BYTES + 1_000 for piece in slices)
    assert [int(m[34]) for piece in slices for m in messages(piece)] == list(range(2, 1_003))
    assert peer.session.outbox.live_bytes == 0


def test_unread_resends_are_bounded(peer):
    requests = (message("2", 5 + n, "7=2|16=2|") for n in range(MAX_QUEUED_RESENDS + 1))

    assert types(peer.send(*requests)) == ["8"] * MAX_QUEUED_RESENDS + ["5"]
