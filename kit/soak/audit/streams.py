"""Reading what the exchange sends to one login, and checking that its stream has no gaps."""

from abc import ABC, abstractmethod
from collections import OrderedDict
from collections.abc import Callable
from typing import Final

from mockpit.config.settings import Login
from mockpit.kit.soak.audit.findings import Findings, Invariant
from mockpit.kit.soak.audit.reports import Report, fix_report, soup_report
from mockpit.protocols.fix import framing
from mockpit.protocols.fix.layouts import SESSION
from mockpit.protocols.layout.fields import MalformedMessage
from mockpit.protocols.soup import packets

MESSAGES_KEPT: Final = 256
"""How many of a stream's latest messages a replay can be compared with."""

_DIFFER_IN_A_RESEND: Final = frozenset({"9", "10", "43", "52", "122"})


class Reader(ABC):
    """Passes each report on once, however often it is replayed.

    `whole` is for a client that always resumes without skipping anything.
    """

    def __init__(self, findings: Findings, venue: str, login: Login, whole: bool) -> None:
        self.next = 1
        """One past the highest number taken."""
        self.on_login: Callable[[], None] = lambda: None
        self.on_report: Callable[[Report], None] = lambda report: None
        self._findings = findings
        self._venue = venue
        self._login = login
        self._whole = whole
        self._kept: OrderedDict[int, int] = OrderedDict()
        self._forgotten = 0
        self.connect()

    @abstractmethod
    def connect(self) -> None:
        """What follows comes over a new connection."""

    @abstractmethod
    def _read(self, data: bytes) -> None: ...

    def read(self, data: bytes) -> None:
        try:
            self._read(data)
        except (MalformedMessage, KeyError, ValueError) as error:
            self.broken(f"was sent a message that cannot be read: {error!r}")

    def broken(self, text: str) -> None:
        self._findings.violated(Invariant.STREAMS, self._venue, f"{self._login.name} {text}")

    def _is_new(self, number: int, content: object) -> bool:
        """A number that comes again must bring the same message."""
        if number in self._kept:
            self._findings.checks[Invariant.STREAMS] += 1
            if self._kept[number] != hash(content):
                self.broken(f"was sent two different messages as number {number}")
            return False
        if number <= self._forgotten:
            return False
        self._kept[number] = hash(content)
        if len(self._kept) > MESSAGES_KEPT:
            self._forgotten = max(self._forgotten, self._kept.popitem(last=False)[0])
        self.next = max(self.next, number + 1)
        return True

    def _expect(self, number: int, expected: int, what: str) -> None:
        self._findings.checks[Invariant.STREAMS] += 1
        if number != expected:
            self.broken(f"{what} at message {number}, where {expected} was due")

    def _pass_on(self, report: Report | None) -> None:
        if report is not None:
            self.on_report(report)


class SoupReader(Reader):
    """SoupBinTCP only counts its messages, so a gap shows when a replay overlaps what came."""

    asked = 1
    """The number in the latest Login Request."""

    def connect(self) -> None:
        self._framer = packets.Framer()
        self._number = 0

    def _read(self, data: bytes) -> None:
        self._framer.feed(data)
        for kind, payload in self._framer:
            if kind == packets.LOGIN_ACCEPTED:
                self._number = packets.LoginAccepted.parse(payload).sequence
                if self._whole:
                    self._expect(self._number, self.asked, "was resumed")
                self.on_login()
            elif kind == packets.SEQUENCED_DATA:
                self._number += 1
                if self._is_new(self._number - 1, payload):
                    self._pass_on(soup_report(self._login.protocol, payload))
            elif kind == packets.UNSEQUENCED_DATA:
                self._pass_on(soup_report(self._login.protocol, payload))


class FixReader(Reader):
    """For a `whole` client, what is ahead of a gap is left for the resend to bring again."""

    on_resend_request: Callable[[int], None] | None = None

    def connect(self) -> None:
        self._framer = framing.Framer()
        self._live = 0

    def _read(self, data: bytes) -> None:
        for frame in self._framer.feed(data):
            if isinstance(frame, framing.Garbled):
                raise MalformedMessage(frame.reason)
            pairs = frame.decode(framing.ENCODING).split(framing.SOH)[:-1]
            self._take(dict(pair.split("=", 1) for pair in pairs))

    def _take(self, fields: dict[str, str]) -> None:
        number, kind = int(fields["34"]), fields["35"]
        if fields.get("43") != "Y":
            self._take_live(number, kind, fields)
        if self._whole and number > self.next:
            if fields.get("43") == "Y" or (kind == "0" and "112" in fields):
                self._expect(number, self.next, "was left with a gap after a resend,")
        elif kind == "4":
            end = int(fields["36"])
            first = number if self._whole else max(number, end - MESSAGES_KEPT)
            for skipped in range(first, end):
                self._is_new(skipped, None)
        else:
            body = tuple(pair for pair in fields.items() if pair[0] not in _DIFFER_IN_A_RESEND)
            if self._is_new(number, None if kind in SESSION else body):
                self._pass_on(fix_report(fields))

    def _take_live(self, number: int, kind: str, fields: dict[str, str]) -> None:
        if kind == "A":
            if fields.get("141") == "Y" or (number < self.next and not self._whole):
                self._kept.clear()
                self._forgotten, self.next = 0, 1
            self._expect(number, max(number, self.next), "was logged on")
            self.on_login()
        elif self._live:
            self._expect(number, self._live + 1, "had its live stream carry on")
        self._live = number
        if kind == "2" and self.on_resend_request:
            self.on_resend_request(int(fields["7"]))
