import random

import pytest

from mockpit.protocols.fix.gaps import MAX_HELD_BYTES
from tests.protocols.fix.peer import (
    MS,
    NOW,
    ORDER,
    SECOND,
    WALL_NS,
    Peer,
    brief,
    message,
    order,
    types,
)
from tests.protocols.fix.wire import EXAMPLES, sealed

DUPLICATE = f"43=Y|122={NOW}|"


@pytest.fixture
def peer():
    return Peer().log_on()


def test_messages_are_taken_one_at_a_time(peer):
    taken = peer.session.receive(order(2) + message("1", 3, "112=T|") + order(4), 0)

    assert next(taken)[11] == "O2"
    assert peer.stream.next_inbound == 3
    peer.report()
    assert next(taken)[11] == "O4"
    assert types(peer.replies()) == ["8", "0"]


def test_nothing_after_a_logout_is_processed(peer):
    assert types(peer.send(message("5", 2), order(3))) == ["5"]
    assert peer.send(order(3)) == []
    assert (peer.handled, peer.stream.next_inbound) == ([], 3)
    assert peer.session.ending.orderly


@pytest.mark.parametrize("number", [1, 9])
def test_logout_is_answered_whatever_its_number(peer, number):
    assert brief(peer.send(message("5", number)), 58) == [("5", None)]
    assert (peer.session.ending.orderly, peer.stream.next_inbound) == (True, 2)


@pytest.mark.parametrize("bad", [order(2)[:-4] + b"999\x01", message("D", 2, "x=1|")])
def test_garbled_message_is_passed_over_until_the_next_reveals_the_gap(peer, bad):
    assert peer.send(bad) == []
    assert peer.reasons[0].startswith("garbled input discarded: ")
    assert brief(peer.send(order(3)), 7, 16) == [("2", "2", "0")]


@pytest.mark.parametrize(
    ("bad", "expected"),
    [
        (sealed(f"35=0|34=2|49=ABCD01|56=MCRY|52={NOW}|", begin="FIX.4.1"), [("5", None)]),
        (sealed(f"35=0|49=ABCD01|56=MCRY|52={NOW}|"), [("5", None)]),
        (message("0", "two"), [("5", None)]),
        (message("0", 2, sender="WXYZ01"), [("3", "9"), ("5", None)]),
        (message("0", 2, target="NSDQ"), [("3", "9"), ("5", None)]),
        (message("0", 2, sent="20261221-15:02:01.001"), [("3", "10"), ("5", None)]),
        (message("0", 2, sent="20261221-14:58:00.999"), [("3", "10"), ("5", None)]),
        (message("0", 2, sent="20260231-15:00:01"), [("3", "10"), ("5", None)]),
        (message("0", 1), [("5", None)]),
        (order(1, "43=Y|122=20261221-15:00:02|"), [("3", "10"), ("5", None)]),
    ],
)
def test_fatal_faults_end_the_session(peer, bad, expected):
    assert brief(peer.send(bad), 373) == expected
    assert not peer.session.ending.orderly


def test_sending_time_may_be_two_minutes_off_or_go_unchecked(peer):
    lax = Peer(check_sending_time=False).log_on()

    assert peer.send(message("0", 2, sent="20261221-15:02:01")) == []
    assert lax.send(message("0", 2, sent="19990101-00:00:00")) == []


def test_frozen_sending_time_goes_stale(peer):
    peer.send(order(2))
    peer.stream.wall.set(WALL_NS + 121 * SECOND)

    assert types(peer.send(order(3))) == ["3", "5"]


def test_gap_is_requested_once_and_held_messages_run_in_order_once_each(peer):
    assert brief(peer.send(order(5), order(4), order(6)), 7, 16) == [("2", "2", "0")]
    assert peer.handled == []

    assert peer.send(*(order(number, DUPLICATE) for number in range(2, 7))) == []
    assert peer.handled == ["O2", "O3", "O4", "O5", "O6"]
    assert brief(peer.send(order(8)), 7) == [("2", "7")]


def test_what_is_held_behind_a_gap_is_bounded(peer):
    text = "x" * 60_000
    flood = (message("D", n, f"58={text}|") for n in range(3, 4 + MAX_HELD_BYTES // 60_000))

    assert types(peer.send(*flood)) == ["2", "5"]
    assert "message 2 was not resent" in peer.session.ending.reason


def test_old_duplicate_needs_its_original_sending_time(peer):
    assert brief(peer.send(order(1, "43=Y|")), 373, 371) == [("3", "1", "122")]
    assert peer.send(message("4", 1, "43=Y|123=Y|36=2|")) == []
    assert (peer.closed, peer.stream.next_inbound) == (False, 2)


def test_possible_resend_is_left_to_the_application(peer):
    peer.send(order(2, "97=Y|"))

    assert peer.handled == ["O2"]


@pytest.mark.parametrize(
    ("number", "fields", "replies", "expected"),
    [
        (2, "123=Y|36=9|", [], 9),
        (3, "123=Y|36=9|", [("2", None)], 2),
        (1, f"{DUPLICATE}123=Y|36=9|", [], 2),
        (1, "123=Y|36=9|", [("5", None)], 2),
        (2, "123=Y|36=2|", [("3", "5")], 3),
        (0, "36=9|", [], 9),
        (50, "123=N|36=9|", [], 9),
        (0, "36=2|", [], 2),
        (2, "36=1|", [("3", "5")], 2),
    ],
)
def test_sequence_reset(peer, number, fields, replies, expected):
    assert brief(peer.send(message("4", number, fields)), 373) == replies
    assert peer.stream.next_inbound == expected


@pytest.mark.parametrize("fields", ["123=Y|36=5|", "36=5|"])
def test_jump_drops_the_held_messages_that_it_passes(peer, fields):
    peer.send(order(3), order(4), order(5), message("4", 2, fields))

    assert peer.handled == ["O5"]
    assert peer.session._conversation.gap.held == {}


def test_session_examples_are_answered_byte_for_byte(peer):
    peer.stream.restore(14, peer.stream.sent * 16)
    peer.session.outbox.follow(peer.stream)

    for ms, sent, reply in [
        (14_440, "test_request", "heartbeat"),
        (15_460, "bad_quantity", "reject"),
        (16_480, "logout", "logout_reply"),
    ]:
        peer.stream.wall.set(WALL_NS + ms * MS)
        peer.feed(EXAMPLES[sent])
        assert peer.session.pull(0) == EXAMPLES[reply]
    assert "OrderQty(38) is 'ten' but must be a plain decimal number" in peer.reasons[0]


def test_rejected_message_uses_up_its_number_even_if_held_or_resent(peer):
    replies = peer.send(message("*", 3), message("D", 2, f"{DUPLICATE}11=|"), order(4))

    assert brief(replies, 45, 372, 373)[1:] == [("3", "2", "D", "4"), ("3", "3", "*", "11")]
    assert peer.handled == ["O4"]


def test_missing_header_tag_is_a_reject(peer):
    replies = peer.send(sealed(f"35=0|34=2|49=ABCD01|52={NOW}|"))

    assert brief(replies, 373, 371) == [("3", "1", "56")]


def test_reject_mirrors_routing_tags(peer):
    (reject,) = peer.send(message("D", 2, "115=A|116=|144=C|129=D|11=|"))

    assert [reject.get(tag) for tag in (128, 129, 145, 116)] == ["A", None, "C", "D"]


@pytest.mark.parametrize(
    ("msg_type", "fields", "reason", "text"),
    [
        ("D", "11=B|" + ORDER.replace("77=O|", ""), "5", "REQUIRED TAG 77 MISSING"),
        ("q", "11=B|311=AAPL|530=2|", "3", "UNSUPPORTED MESSAGE TYPE"),
        ("s", "548=B|", "3", "UNSUPPORTED MESSAGE TYPE"),
    ],
)
def test_business_reject(peer, msg_type, fields, reason, text):
    replies = peer.send(message(msg_type, 2, fields))

    assert brief(replies, 45, 372, 379, 380, 58) == [("j", "2", msg_type, "B", reason, text)]


def test_reject_from_the_client_is_never_answered(peer):
    assert peer.send(message("3", 2, "45=1|58=no|"), order(3)) == []
    assert peer.handled == ["O3"]
    assert peer.reasons == ["the client rejected our message 1: 'no'"]


def test_mutated_messages_never_raise_and_are_never_passed_over_in_silence():
    rng = random.Random(7)
    bodies = [example[example.index(b"35=") : -7].decode() for example in EXAMPLES.values()]
    junk = ["", "0", "-1", "9" * 30, "Y", "\xff", "=", "|", "|10=000|", "|34=1", "|43=Y", "|555=2"]
    for _ in range(1500):
        peer = Peer(check_sending_time=False).log_on()
        fields = rng.choice(bodies).split("\x01")
        fields[1:4] = ["34=2", "49=ABCD01", "56=MCRY"]
        for _ in range(rng.randrange(1, 4)):
            at = rng.randrange(len(fields) - 1)
            fields[at] = fields[at][: rng.randrange(12)] + rng.choice(junk)

        replies = peer.send(sealed("|".join(fields)))

        assert replies or peer.reasons or peer.stream.next_inbound > 2 or fields[0] == "35=4"
