"""Checks of a message's header against the login it claims to come from."""

from mockpit.protocols.fix.faults import Fault, Problem
from mockpit.protocols.fix.liveness import NS_PER_SECOND
from mockpit.protocols.fix.parsing import Message
from mockpit.protocols.fix.port import Login
from mockpit.protocols.fix.tags import Tag, label
from mockpit.protocols.fix.values import check_value, quoted, timestamp_ns

MAX_CLOCK_SKEW_S = 120


def sequence_number(message: Message) -> int | None:
    """MsgSeqNum(34), or None if it is missing or malformed."""
    text = message.get(Tag.MsgSeqNum) or ""
    return None if check_value(Tag.MsgSeqNum, text) else int(text)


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
    if login.check_sending_time and (timestamp_ns(first) or 0) > (timestamp_ns(again) or 0):
        reason = f"OrigSendingTime(122) {first} is later than SendingTime(52) {again}"
        return Fault(Problem.BAD_SENDING_TIME, None, reason)
    return None
