import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mockpit.protocols.fix.framing import (
    MAX_BODY_BYTES,
    Framer,
    Garbled,
    checksum,
    frame,
    split,
    whole_length,
)
from tests.protocols.fix.wire import EXAMPLES, raw, sealed

ALL = list(EXAMPLES.values())
GOOD = EXAMPLES["logout"]


def framed(data, step):
    framer = Framer()
    return [item for at in range(0, len(data), step) for item in framer.feed(data[at : at + step])]


@pytest.mark.parametrize("step", [1, 7, 100_000])
def test_messages_are_found_however_reads_split_them(step):
    assert framed(b"".join(ALL), step) == ALL


def test_framing_reproduces_every_example():
    for example in ALL:
        assert frame(example[example.index(b"35=") : -7].decode()) == example


@pytest.mark.parametrize("byte", [0x7F, 0xFF])
@pytest.mark.parametrize("length", [0, 256, 257, 515, 516, 517, 5000])
def test_checksum_is_the_plain_sum_at_every_length(byte, length):
    assert checksum(bytes([byte]) * length) == byte * length % 256


@pytest.mark.parametrize("step", [1, 100_000])
@pytest.mark.parametrize(
    ("bad", "reason"),
    [
        (GOOD[:-4] + b"000\x01", "CheckSum(10) is '000' but should be 172"),
        (sealed("35=0|34=2|", length=4), "no CheckSum(10) follows the 4 bytes"),
        (sealed("35=0|34=2|", length=9000), "BodyLength(9) is 9000 but the body has 10 bytes"),
        (sealed("35=0|", length=MAX_BODY_BYTES + 1), "over the limit of 65536"),
        (sealed("34=2|35=0|"), "must begin with tags 8, 9 and 35"),
        (raw("8=FIX.4.2|35=0|9=5|10=000|"), "must begin with tags 8, 9 and 35"),
        (b"GET / HTTP/1.1\r\n", "do not begin with 8=FIX"),
        (GOOD[:40], "no CheckSum(10) follows"),
    ],
)
def test_garbled_input_is_named_and_the_next_message_survives(bad, reason, step):
    *garbled, good = framed(bad + GOOD, step)

    assert reason in garbled[0].reason
    assert all(isinstance(item, Garbled) for item in garbled)
    assert good == GOOD


def test_unfinished_message_does_not_hold_up_the_next():
    assert framed(raw("8=FIX.4.2|9=60000|35=") * 3 + GOOD, 100_000)[3:] == [GOOD]


def test_text_may_look_like_the_start_of_a_message():
    lookalike = sealed("35=5|58=FIX.4.2|")

    assert framed(lookalike, 1) == [lookalike]


def test_largest_message_is_taken():
    largest = sealed("35=0|58=" + "x" * (MAX_BODY_BYTES - 9) + "|")

    assert framed(largest, 4096) == [largest]


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(st.binary(max_size=20) | st.integers(1, 70).map(lambda n: GOOD[:n])))
def test_a_message_is_found_after_any_garbage(pieces):
    assert EXAMPLES["order"] in framed(b"".join(pieces) + EXAMPLES["order"], 13)


def test_traffic_is_cut_for_display_at_checksums():
    assert split(b"".join(ALL)) == ALL
    for cut in range(len(GOOD)):
        assert whole_length(GOOD + GOOD[:cut]) == len(GOOD)
