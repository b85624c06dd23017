"""Checks of a message's header against the login it claims to come from."""

from mockpit.protocols.fix.encoding import Timestamp
from mockpit.protocols.fix.faults import Fault, Problem
from mockpit.protocols.fix.layouts import BEGIN_STRING
from mockpit.protocols.fix.liveness import NS_PER_SECOND
from mockpit.protocols.fix.parsing import Message
from mockpit.protocols.fix.port import Login
from mockpit.protocols.fix.shapes import Selection
from mockpit.protocols.fix.tags import Tag, label
from mockpit.protocols.fix.values import check_value, quoted, timestamp_ns

MAX_CLOCK_SKEW_S = 120

_ENVELOPE = Selection(
    Tag.BeginString, Tag.SenderCompID, Tag.TargetCompID, Tag.SendingTime, Tag.MsgSeqNum
)


class Envelopes:
    """Tells in one step that a header passes the checks below, as nearly every header does.

    Timestamps sort as text, so SendingTime(52) is held between two that lie safely within the
    allowed skew for the whole of the present second.
    """

    def __init__(self, login: Login) -> None:
        self._login = login
        self._client, self._exchange = login.stream.client, login.stream.exchange
        self._second = -1
        self._earliest, self._latest = "0", ":"  # either side of every digit

    def follow_clock(self) -> None:
        now_ns = self._login.stream.wall.ns
        if now_ns // NS_PER_SECOND != self._second and self._login.check_sending_time:
            self._second = now_ns // NS_PER_SECOND
            margin_ns = (MAX_CLOCK_SKEW_S - 2) * NS_PER_SECOND
            self._earliest = Timestamp(now_ns - margin_ns).text
            self._latest = Timestamp(now_ns + margin_ns).text

    def number_if_sound(self, message: Message) -> int | None:
        """MsgSeqNum(34), or None if the header needs a closer look."""
        version, sender, target, sent, number = message.pick(_ENVELOPE)
        if (
            message.fault is None
            and version == BEGIN_STRING
            and sender == self._client
            and target == self._exchange
            and self._earliest < sent < self._latest
        ):
            return int(number)
        return None


def sequence_number(message: Message) -> int | None:
    """MsgSeqNum(34), or None if it is missing or malformed."""
    text = message.get(Tag.MsgSeqNum) or ""
    return None if check_value(Tag.MsgSeqNum, text) else int(text)


def wrong_version(message: Message) -> str | None:
    """What is wrong with BeginString(8), if anything is."""
    if (version := message[Tag.BeginString]) == BEGIN_STRING:
        return None
    return f"BeginString(8) is {quoted(version)} but must be {BEGIN_STRING}"


def wrong_comp_id(message: Message, login: Login) -> Fault | None:
    stream = login.stream
    for tag, expected in (Tag.SenderCompID, stream.client), (Tag.TargetCompID, stream.exchange):
        if (value := message.get(tag)) and value != expected:
            reason = f"{label(tag)} is {quoted(value)} but must be {expected}"
            return Fault(Problem.WRONG_COMP_ID, None, reason)
    return None


def wrong_sending_time(message: Message, login: Login) -> Fault | None:
    """A fault if SendingTime(52) is well formed but too far from our own clock."""
    text, wall = message.get(Tag.SendingTime) or "", login.stream.wall
    if not login.check_sending_time or check_value(Tag.SendingTime, text):
        return None
    sent_ns = timestamp_ns(text)
    if sent_ns is not None and abs(sent_ns - wall.ns) <= MAX_CLOCK_SKEW_S * NS_PER_SECOND:
        return None
    reason = f"SendingTime(52) {text} is over {MAX_CLOCK_SKEW_S} s from ours, {wall.text} UTC"
    return Fault(Problem.BAD_SENDING_TIME, None, reason)


def wrong_duplicate(message: Message, login: Login) -> Fault | None:
    """A fault if a possible duplicate lacks OrigSendingTime(122), or has it in the future."""
    first, again = message.get(Tag.OrigSendingTime), message[Tag.SendingTime]
    if first is None:
        reason = "PossDupFlag(43) is Y but OrigSendingTime(122) is missing"
        excused = message.msg_type == "4"
        return None if excused else Fault(Problem.MISSING_TAG, Tag.OrigSendingTime, reason)
    if login.check_original_time and (timestamp_ns(first) or 0) > (timestamp_ns(again) or 0):
        reason = f"OrigSendingTime(122) {first} is later than SendingTime(52) {again}"
        return Fault(Problem.BAD_SENDING_TIME, None, reason)
    return None
