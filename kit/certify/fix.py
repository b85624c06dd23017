"""The checks of a FIX client, after the FIX 4.2 session-level test cases."""

from collections.abc import Iterable, Iterator
from typing import Final

from mockpit.kit.certify.checks import Check, Checks, Failed, allowed_silence_s
from mockpit.kit.certify.trial import Seen, Trial
from mockpit.kit.decoding import fix_problem
from mockpit.protocols.fix.framing import ENCODING
from mockpit.protocols.fix.tags import Tag
from mockpit.server.faults.kinds import Kind
from mockpit.server.gateways.fix.account import FixAccount
from mockpit.server.market import Market

_TEST_ID: Final = "CERTIFY"
_MALFORMED_BUSINESS: Final = ("3", "5")
"""BusinessRejectReason(380): an unsupported type, and a missing field."""


def _get(seen: Seen, tag: int) -> str | None:
    _, found, rest = seen.frame.partition(b"\x01%d=" % tag)
    return rest.partition(b"\x01")[0].decode(ENCODING) if found else None


def _number(seen: Seen, tag: int = Tag.MsgSeqNum) -> int:
    """-1 if it is not one."""
    text = _get(seen, tag) or ""
    return int(text) if text.isascii() and text.isdigit() and len(text) < 19 else -1


def _of_type(msg_type: str, messages: Iterable[Seen]) -> Iterator[Seen]:
    return (seen for seen in messages if _get(seen, Tag.MsgType) == msg_type)


def _highest(messages: Iterable[Seen], inbound: bool) -> int:
    return max((_number(seen) for seen in messages if seen.inbound == inbound), default=0)


class FixChecks(Checks):
    def __init__(self, trial: Trial) -> None:
        super().__init__(trial)
        self._unrecovered: int | None = None
        """The number of a gap that the client has not asked about."""

    def provocations(self) -> dict[str, Check]:
        return {"test-request": self.test_request, "gap": self.gap, "resend": self.resend}

    def heartbeat_terms(self, login: Seen) -> tuple[float, float]:
        interval_s = _number(login, Tag.HeartBtInt)
        return interval_s, allowed_silence_s(interval_s)

    def is_heartbeat(self, seen: Seen) -> bool:
        return _get(seen, Tag.MsgType) == "0" and _get(seen, Tag.TestReqID) is None

    def is_login(self, seen: Seen) -> bool:
        return _get(seen, Tag.MsgType) == "A"

    def test_request(self) -> str:
        mark, _ = self._send("1", f"112={_TEST_ID}\x01")
        for answer in _of_type("0", self.trial.from_client(mark, self.trial.patience_s)):
            if _get(answer, Tag.TestReqID) == _TEST_ID:
                return "answered with a Heartbeat that has the TestReqID(112)"
        raise self._unanswered(f"no Heartbeat with TestReqID(112) {_TEST_ID}", mark)

    def gap(self) -> str:
        mark, number = self._send("0", "", Kind.SKIP_SEQUENCE)
        self._unrecovered = missing = number - 1
        for request in _of_type("2", self.trial.from_client(mark, self.trial.patience_s)):
            first, last = _number(request, Tag.BeginSeqNo), _number(request, Tag.EndSeqNo)
            if not 1 <= first <= missing <= (last or missing):
                raise Failed(f"the ResendRequest leaves out the missing {missing}", [request])
            self._unrecovered = None
            return f"asked for {first} to {last} when {missing} was skipped"
        raise self._unanswered(f"MsgSeqNum(34) {missing} was skipped, but no ResendRequest", mark)

    def resend(self) -> str:
        """Every number comes back, as the same message marked as a duplicate or in a gap fill."""
        trial = self.trial
        trial.connected()
        last = trial.in_market(lambda market: self._account(market).stream.next_inbound) - 1
        mark, _ = self._send("2", "7=1\x0116=0\x01")
        originals = {
            _number(s): s for s in trial.seen[:mark] if s.inbound and not _get(s, Tag.PossDupFlag)
        }
        owed = 1
        for seen in trial.from_client(mark, trial.patience_s):
            number, is_reset = _number(seen), _get(seen, Tag.MsgType) == "4"
            if is_reset and _get(seen, Tag.GapFillFlag) != "Y":
                raise Failed("the SequenceReset lacks GapFillFlag(123)=Y", [seen])
            if number != owed:
                continue
            _check_resent(seen, None if is_reset else originals.get(number))
            owed = _number(seen, Tag.NewSeqNo) if is_reset else number + 1
            if owed > last:
                return f"resent or gap-filled 1 to {last}"
        raise self._unanswered(f"of messages 1 to {last}, no resend or gap fill for {owed}", mark)

    def resume(self) -> str:
        settled, everything, logon = self.drop()
        number, last = _number(logon), _highest(everything, inbound=True)
        if _get(logon, Tag.ResetSeqNumFlag) == "Y":
            raise Failed("it reset the numbers, which loses reports sent while away", [logon])
        if number <= last:
            raise Failed(f"it came back with MsgSeqNum(34) {number}, having sent {last}", [logon])
        self.check_still_in(logon)
        lacking = self._unrecovered or _highest(settled, inbound=False) + 1
        for request in _of_type("2", self.trial.seen):
            first = _number(request, Tag.BeginSeqNo)
            if request.inbound and request.line is logon.line and first < lacking:
                raise Failed(f"it asked again from {first}, having had {lacking - 1}", [request])
        return f"logged on again with MsgSeqNum(34) {number}"

    def offences(self) -> Iterator[object]:
        latest: dict[int, Seen] = {}
        for seen in self.trial.seen:
            if not seen.inbound:
                if _rejects_form(seen):
                    yield from filter(None, [latest.get(_number(seen, Tag.RefSeqNum)), seen])
            # A masked password spoils the length and the checksum.
            elif b"=***\x01" not in seen.frame and (problem := fix_problem(seen.frame)):
                yield from (seen, problem)
                latest.pop(_number(seen), None)
            else:
                latest[_number(seen)] = seen

    def _account(self, market: Market) -> FixAccount:
        account = market.accounts[self.trial.login.name]
        assert isinstance(account, FixAccount)
        return account

    def _send(self, msg_type: str, fields: str, fault: Kind | None = None) -> tuple[int, int]:
        """Returns a mark from just before, and the message's number."""

        def send(market: Market) -> int:
            account = self._account(market)
            account.send(msg_type, fields)
            return len(account.stream.sent)

        self.trial.connected()
        return self.trial.mark(), self.trial.meddle(send, fault)

    def _unanswered(self, what: str, mark: int) -> Failed:
        return Failed(f"{what} came within {self.trial.patience_s:g} s", self.trial.seen[mark:])


def _check_resent(resent: Seen, original: Seen | None) -> None:
    if _get(resent, Tag.PossDupFlag) != "Y" or not _get(resent, Tag.OrigSendingTime):
        raise Failed("a resent message needs PossDupFlag(43)=Y and OrigSendingTime(122)", [resent])
    for tag in (Tag.MsgType, Tag.ClOrdID):
        if original is not None and _get(original, tag) != _get(resent, tag):
            raise Failed("a resent message is not the one first sent", [original, resent])


def _rejects_form(seen: Seen) -> bool:
    msg_type = _get(seen, Tag.MsgType)
    return msg_type == "3" or (
        msg_type == "j" and _get(seen, Tag.BusinessRejectReason) in _MALFORMED_BUSINESS
    )
