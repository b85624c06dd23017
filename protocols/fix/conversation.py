"""The FIX 4.2 rules for a client that has been identified: numbering, resends and rejects.

They follow the FIX session-level test cases. Where Nasdaq's dialect differs, a comment says so.
"""

from collections.abc import Callable

from mockpit.protocols.fix import header
from mockpit.protocols.fix.encoding import encode
from mockpit.protocols.fix.faults import Fault, Problem
from mockpit.protocols.fix.gaps import MAX_HELD_BYTES, MAX_HELD_MESSAGES, Gap
from mockpit.protocols.fix.layouts import SESSION
from mockpit.protocols.fix.outbox import Outbox
from mockpit.protocols.fix.parsing import Message
from mockpit.protocols.fix.port import Ending, Login
from mockpit.protocols.fix.rejects import (
    BusinessReason,
    business_reject,
    message_name,
    session_reject,
)
from mockpit.protocols.fix.tags import Tag, label
from mockpit.protocols.fix.values import quoted

MAX_QUEUED_RESENDS = 1_000


class SessionOver(Exception):
    """Ends the session. The client is sent a Logout with `text`."""

    def __init__(self, ending: Ending, text: str) -> None:
        self.ending = ending
        self.text = text


def _fatal(text: str, reason: str) -> SessionOver:
    return SessionOver(Ending(reason), text)


class Conversation:
    """Takes one connection's messages in order of arrival. Any method may raise SessionOver."""

    def __init__(self, login: Login, outbox: Outbox, explain: Callable[[str], None]) -> None:
        self.stream = login.stream
        self.gap = Gap()
        self.envelopes = header.Envelopes(login)
        self._login = login
        self._outbox = outbox
        self._explain = explain

    def log_on(self, logon: Message) -> None:
        """Answer a Logon, then ask for whatever its number shows to be missing."""
        if logon.fault:
            raise _fatal(logon.fault.problem.text, f"in the Logon, {logon.fault.reason}")
        number, heartbeat_s = int(logon[Tag.MsgSeqNum]), int(logon[Tag.HeartBtInt])
        if heartbeat_s < 0:
            raise _fatal("HEARTBTINT MUST NOT BE NEGATIVE", f"HeartBtInt(108) is {heartbeat_s}")
        if reset := logon.get(Tag.ResetSeqNumFlag) == "Y":
            self._reset_numbers(number)
        if number < self.stream.next_inbound:
            raise self._too_low(number)
        self.stream.send("A", f"98=0\x01108={heartbeat_s}\x01" + ("141=Y\x01" if reset else ""))
        if number > self.stream.next_inbound:
            self._hold(number, None)
        else:
            self.stream.next_inbound += 1

    def accept(self, message: Message) -> bool:
        """Apply the session rules. True if the message is the application's to handle now."""
        stream = self.stream
        if (number := self.envelopes.number_if_sound(message)) is None:
            number = self._check_envelope(message)
        if message.msg_type in SESSION and self._ignores_number(message, number):
            return False
        if number == stream.next_inbound:
            return self._process(message)
        if number < stream.next_inbound:
            self._check_duplicate(message, number)
        elif message.msg_type == "2" and not message.fault:
            self._serve_resend(message)  # or each side would wait for the other for ever
            self._hold(number, None)
        else:
            self._hold(number, message)
        return False

    def release(self) -> Message | None:
        """Process held messages whose turn has come, up to the first for the application."""
        while self.stream.next_inbound in self.gap.held:
            if (message := self.gap.take(self.stream.next_inbound)) is None:
                self.stream.next_inbound += 1
            elif self._process(message):
                return message
        return None

    def _check_envelope(self, message: Message) -> int:
        """Returns MsgSeqNum(34)."""
        if reason := header.wrong_version(message):
            raise _fatal("INCORRECT BEGINSTRING", reason)
        if (number := header.sequence_number(message)) is None:
            raise _fatal("MSGSEQNUM MISSING", "MsgSeqNum(34) is missing or is not a number")
        login = self._login
        fault = header.wrong_comp_id(message, login) or header.wrong_sending_time(message, login)
        if fault:
            self._use_up(number)
            raise self._reject_and_end(message, fault)
        return number

    def _ignores_number(self, message: Message, number: int) -> bool:
        """Handle the three messages that count whatever their MsgSeqNum(34) is."""
        if message.fault:
            return False
        if message.msg_type == "5":
            self._use_up(number)
            raise SessionOver(Ending("the client logged out", orderly=True), "")
        if message.msg_type == "A" and message.get(Tag.ResetSeqNumFlag) == "Y":
            self.log_on(message)
        elif message.msg_type == "4" and message.get(Tag.GapFillFlag) != "Y":
            self._jump(message)
        else:
            return False
        return True

    def _process(self, message: Message) -> bool:
        """Take the expected message. It uses up its number even if it is rejected."""
        self.stream.next_inbound += 1
        if message.fault:
            self._reject(message, message.fault)
        elif message.msg_type not in self._login.offered:
            self._process_other(message)
        elif message.missing:
            # Nasdaq answers an incomplete order with a business reject, not a Reject.
            text = f"REQUIRED TAG {message.missing} MISSING"
            reason = f"{label(message.missing)} is missing"
            self._refuse(message, BusinessReason.MISSING_TAG, text, reason)
        else:
            return True
        return False

    def _process_other(self, message: Message) -> None:
        match message.msg_type:
            case "0":
                pass
            case "1":
                self.stream.send("0", encode([(Tag.TestReqID, message[Tag.TestReqID])]))
            case "2":
                self._serve_resend(message)
            case "3":
                text = quoted(message.get(Tag.Text) or "")
                self._explain(f"the client rejected our message {message[Tag.RefSeqNum]}: {text}")
            case "4":
                self._jump(message)
            case "A":
                self._reject(message, Fault(Problem.LOGGED_ON, None, "already logged on"))
            case _:
                text, reason = "UNSUPPORTED MESSAGE TYPE", "this port does not offer it"
                self._refuse(message, BusinessReason.UNSUPPORTED_TYPE, text, reason)

    def _check_duplicate(self, message: Message, number: int) -> None:
        if message.get(Tag.PossDupFlag) != "Y":
            raise self._too_low(number)
        if message.fault:
            self._reject(message, message.fault)
        elif fault := header.wrong_duplicate(message, self._login):
            if fault.problem is Problem.BAD_SENDING_TIME:
                raise self._reject_and_end(message, fault)
            self._reject(message, fault)

    def _hold(self, number: int, message: Message | None) -> None:
        expected = self.stream.next_inbound
        if not self.gap.hold(number, message):
            limit = f"{MAX_HELD_MESSAGES} messages or {MAX_HELD_BYTES} bytes"
            reason = f"message {expected} was not resent, and over {limit} are waiting for it"
            raise _fatal("TOO MANY MESSAGES BEHIND A GAP", reason)
        if self.gap.opens(expected, number):
            self.stream.send("2", f"7={expected}\x0116=0\x01")
            self._explain(f"MsgSeqNum(34) is {number} but {expected} was expected: asked to resend")

    def _serve_resend(self, request: Message) -> None:
        first, last = int(request[Tag.BeginSeqNo]), int(request[Tag.EndSeqNo])
        newest = len(self.stream.sent)
        if not 1 <= first <= min(last or newest, newest):
            reason = f"cannot resend {first} to {last}: messages 1 to {newest} have been sent"
            self._reject(request, Fault(Problem.BAD_VALUE, Tag.BeginSeqNo, reason))
        elif self._outbox.resends >= MAX_QUEUED_RESENDS:
            reason = f"{MAX_QUEUED_RESENDS} resends are already waiting to be read"
            raise _fatal("TOO MANY RESEND REQUESTS", reason)
        else:
            # Before FIX 4.2, 999999 meant "through the last message", and some engines still do.
            last = newest if last in (0, 999_999) else min(last, newest)
            self._outbox.resend(self.stream, first, last)

    def _jump(self, reset: Message) -> None:
        expected, new = self.stream.next_inbound, int(reset[Tag.NewSeqNo])
        if new < expected:
            reason = f"NewSeqNo(36) is {new} but must be at least {expected}"
            self._reject(reset, Fault(Problem.BAD_VALUE, Tag.NewSeqNo, reason))
        else:
            self.gap.pass_over(expected, new)
            self.stream.next_inbound = new

    def _reset_numbers(self, number: int) -> None:
        if not self._login.allow_reset:
            raise _fatal("RESETSEQNUMFLAG NOT SUPPORTED", "this login may not reset its numbers")
        if number != 1:
            reason = f"ResetSeqNumFlag(141) is Y but MsgSeqNum(34) is {number}, not 1"
            raise _fatal("MSGSEQNUM MUST BE 1 ON RESET", reason)
        self.stream.reset()
        self._outbox.follow(self.stream)
        self.gap = Gap()

    def _use_up(self, number: int) -> None:
        if number == self.stream.next_inbound:
            self.stream.next_inbound += 1

    def _too_low(self, number: int) -> SessionOver:
        expected = self.stream.next_inbound
        return _fatal(
            f"MsgSeqNum too low, expecting {expected} but received {number}",
            f"MsgSeqNum(34) is {number} but {expected} was expected; numbers carry on across "
            "connections unless the Logon has ResetSeqNumFlag(141)=Y",
        )

    def _reject(self, message: Message, fault: Fault) -> None:
        self.stream.send("3", session_reject(message, fault))
        self._explain(f"{message_name(message)} rejected: {fault.reason}")

    def _reject_and_end(self, message: Message, fault: Fault) -> SessionOver:
        self.stream.send("3", session_reject(message, fault))
        return _fatal(fault.problem.text, fault.reason)

    def _refuse(self, message: Message, code: BusinessReason, text: str, reason: str) -> None:
        self.stream.send("j", business_reject(message, code, text))
        self._explain(f"{message_name(message)} rejected: {reason}")
