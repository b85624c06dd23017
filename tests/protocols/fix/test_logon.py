import pytest

from mockpit.protocols.fix.port import Ending
from tests.protocols.fix.peer import MS, NOW, SECOND, WALL_NS, Peer, brief, message, order, types
from tests.protocols.fix.wire import EXAMPLES, sealed

LOGON = "98=0|108=30|"
HEADER = f"35=A|34=1|49=ABCD01|56=MCRY|52={NOW}|"


def test_logon_is_answered_byte_for_byte():
    peer = Peer()
    peer.stream.wall.set(WALL_NS + 20 * MS)
    peer.feed(EXAMPLES["logon"])

    assert peer.session.pull(0) == EXAMPLES["logon_reply"]


def test_encrypt_method_may_be_left_out():
    assert brief(Peer().send(message("A", 1, "108=7|")), 98, 108) == [("A", "0", "7")]


@pytest.mark.parametrize(
    ("first", "reason"),
    [
        (order(1), "not Logon"),
        (message("A", 1, LOGON, sender="NOBODY"), "unknown"),
        (message("A", 1, LOGON, target="NSDQ"), "TargetCompID(56) is 'NSDQ' but must be MCRY"),
        (sealed(f"35=A|34=1|49=ABCD01|52={NOW}|{LOGON}"), "needs both"),
        (sealed(HEADER + LOGON, begin="FIX.4.4"), "BeginString(8) is 'FIX.4.4'"),
        (sealed(HEADER + LOGON, length=40), "garbled"),
        (sealed(HEADER + LOGON, length=400), "garbled"),
        (message("A", 1, LOGON, sent="20261221-14:57:00"), "over 120 s"),
    ],
)
def test_bad_first_message_is_closed_without_a_word(first, reason):
    peer = Peer()

    assert peer.send(first, message("A", 1, LOGON)) == []
    assert reason in peer.session.ending.reason
    assert (peer.stream.next_inbound, peer.stream.connected) == (1, False)


@pytest.mark.parametrize("fields", ["98=0|", "108=x|", "108=-1|", "98=1|108=30|", "108=30|141=Y|"])
def test_faulty_logon_is_told_why(fields):
    peer = Peer()

    assert types(peer.send(message("A", 2, fields))) == ["5"]
    assert peer.closed


def test_second_connection_is_closed_and_the_first_left_alone():
    first = Peer().log_on()
    second = Peer(first.stream)

    assert second.send(message("A", 1, LOGON + "141=Y|")) == []
    assert second.closed
    assert first.stream.connected
    assert brief(first.send(message("1", 2, "112=X|")), 34) == [("0", "2")]


def test_logon_numbered_too_high_is_answered_and_then_the_gap_is_requested():
    peer = Peer()

    assert brief(peer.send(message("A", 3, LOGON)), 7, 16) == [("A", None, None), ("2", "1", "0")]
    assert peer.send(order(1), order(2), order(4)) == []
    assert peer.handled == ["O1", "O2", "O4"]


def test_numbers_and_reports_outlive_the_connection():
    first = Peer().log_on()
    first.session.close(Ending("lost"))
    first.report("while away")
    second = Peer(first.stream)

    assert first.replies() == []
    assert brief(second.send(message("A", 2, LOGON)), 34) == [("A", "3")]
    assert brief(second.send(message("2", 3, "7=2|16=2|")), 11) == [("8", "while away")]


def test_logon_numbered_too_low_is_logged_out():
    first = Peer().log_on()
    first.send(message("5", 2))
    second = Peer(first.stream)

    text = "MsgSeqNum too low, expecting 3 but received 1"
    assert brief(second.send(message("A", 1, LOGON)), 58) == [("5", text)]
    assert second.closed


def test_reset_restarts_both_directions_even_in_mid_session():
    peer = Peer().log_on()
    peer.feed(order(2) + order(9))
    peer.report()

    replies = peer.send(message("A", 1, LOGON + "141=Y|"), order(2))

    assert brief(replies, 34, 141) == [("2", "2", None), ("8", "3", None), ("A", "1", "Y")]
    assert (len(peer.stream.sent), peer.stream.next_inbound, peer.stream.resets) == (1, 3, 1)


def test_reset_can_be_turned_off():
    peer = Peer(allow_reset=False)

    assert types(peer.send(message("A", 1, LOGON + "141=Y|"))) == ["5"]


def test_second_logon_is_rejected():
    peer = Peer().log_on()

    assert brief(peer.send(message("A", 2, LOGON)), 58) == [("3", "ALREADY LOGGED ON")]
    assert not peer.closed


def test_connection_that_never_logs_on_is_closed_after_ten_seconds():
    peer = Peer()
    peer.feed(b"8=FIX")

    peer.at(10 * SECOND - 1)
    assert not peer.closed
    assert peer.at(10 * SECOND) == []
    assert peer.closed


def test_restored_stream_carries_on():
    saved = Peer().log_on()
    saved.report("before the restart")
    peer = Peer()
    peer.stream.restore(saved.stream.next_inbound, saved.stream.sent)

    replies = peer.log_on(2).send(message("2", 3, "7=2|16=2|"))

    assert brief(replies, 34, 11) == [("8", "2", "before the restart")]
