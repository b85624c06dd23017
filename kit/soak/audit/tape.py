"""A venue's fills from every login, put back in order and paired.

mockpit numbers a venue's fills from 1, and the two sides of a trade take consecutive match ids.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Final, NamedTuple

from mockpit.engine.prices import format_price
from mockpit.kit.soak.audit.findings import Findings, Invariant
from mockpit.kit.soak.audit.recent import Recent
from mockpit.kit.soak.audit.reports import Filled, Why

MAX_FILLS_WAITING: Final = 100_000
"""Beyond this many, a guest's fills are passed over, like those that it never collects."""


@dataclass(slots=True)
class Interest:
    """An order, or a block of quotes. Times are the auditor's ticks."""

    id: str
    sent: int
    """0 for a guest's."""
    buys: bool | None = None
    size: int = 0
    """0 for quotes."""
    immediate: bool = False
    accepted: bool = False
    filled: int = 0
    canceled: Why | None = None
    cancel_sent: int = 0
    doomed: int = 0
    """By when the exchange had ended a connection whose end must remove it."""
    survivor: bool = False
    """It has seen the end of a connection that must leave it alone."""
    missed: bool = False
    """An order that should have traded with it did not."""


class _Side(NamedTuple):
    login: str
    fill: Filled
    interest: Interest | None

    def __str__(self) -> str:
        fill = self.fill
        verb = {True: "bought", False: "sold", None: "traded"}[fill.buys]
        terms = f"{fill.size} at {format_price(fill.price)}"
        return f"fill {fill.match_id} ({self.login} {verb} {terms} on {fill.id!r})"

    def mirrors(self, other: _Side) -> bool:
        one, two = self.fill, other.fill
        opposite = one.buys is None or one.buys is not two.buys
        return opposite and (one.size, one.price) == (two.size, two.price)


class Tape:
    """A fill is judged once each of `logins` has proved that it has all it was owed until then."""

    def __init__(self, findings: Findings, venue: str, logins: Iterable[str]) -> None:
        self.has_guests = False
        """A guest may never collect a fill, so once one has come a missing side is excused."""
        self.guest_fills = 0
        self.unseen = 0
        """Fills that have been excused, and have not crossed the wire since."""
        self.waiting: dict[int, _Side] = {}
        self._findings = findings
        self._venue = venue
        self._caught_up = dict.fromkeys(logins, 0)
        self._highest: deque[tuple[int, int]] = deque()
        """When each new highest match id was seen."""
        self._judged = 0
        self._excused: Recent[int, None] = Recent()
        self._guests_told: Recent[tuple[str, int], None] = Recent()
        self._previous: _Side | None = None
        self._may_begin, self._may_complete = True, False
        """Whether the next fill can be a trade's first side, or its second. A gap leaves both."""
        self._not_before = 0
        """A tick that the trades judged so far show to have passed."""

    def add(self, login: str, fill: Filled, interest: Interest | None) -> bool:
        """A built-in client's fill. False if it is not news."""
        side = _Side(login, fill, interest)
        if self._is_known(fill.match_id):
            late = fill.match_id in self._excused
            self._violated(f"{side} was reported {'out of order' if late else 'twice'}")
            return False
        self._wait(side)
        return True

    def add_guest(self, login: str, fill: Filled, interest: Interest | None = None) -> None:
        """It can come at any time, and once for each SQF login that holds the badge."""
        side, match_id = _Side(login, fill, interest), fill.match_id
        if (login, match_id) in self._guests_told:
            self._violated(f"{side} was reported twice")
        elif match_id in self._excused:
            del self._excused[match_id]
            self.unseen -= 1
            self.guest_fills += 1
        elif not self._is_known(match_id) and len(self.waiting) < MAX_FILLS_WAITING:
            self._wait(side)
            self.guest_fills += 1
        self._guests_told[login, match_id] = None

    def caught_up(self, login: str, asked: int) -> None:
        """The login has the answer to a request that it sent at tick `asked`."""
        self._caught_up[login] = asked
        everyone = min(self._caught_up.values())
        while self._highest and self._highest[0][0] < everyone:
            last = self._highest.popleft()[1]
            while self._judged < last:
                self._judged += 1
                self._judge(self.waiting.pop(self._judged, None))

    def finish(self) -> None:
        """Call it once trading has stopped and every login has caught up."""
        if not (self._may_begin or self.has_guests):
            self._violated(f"{self._previous} was reported to one side only")

    def _is_known(self, match_id: int) -> bool:
        return match_id in self.waiting or match_id <= self._judged

    def _wait(self, side: _Side) -> None:
        match_id = side.fill.match_id
        self.waiting[match_id] = side
        if not self._highest or match_id > self._highest[-1][1]:
            self._highest.append((self._findings.tick(), match_id))

    def _judge(self, side: _Side | None) -> None:
        previous, self._previous = self._previous, side
        if side is None:
            self._may_begin = self._may_complete = True
            self._miss(previous)
            return
        completes = self._may_complete and (previous is None or side.mirrors(previous))
        self._may_begin, self._may_complete = completes, self._may_begin
        if not (completes or self._may_complete):
            self._violated(f"{previous} and {side} should be the two sides of one trade")
            self._may_begin = True
        if side.interest is not None:
            self._not_before = max(self._not_before, side.interest.sent)
        if completes and previous is not None and not self._may_complete:
            self._findings.checks[Invariant.FILLS] += 1
            self._check_alive(previous)
        self._check_alive(side)

    def _miss(self, previous: _Side | None) -> None:
        if not self.has_guests:
            self._violated(f"fill {self._judged} reached nobody; before it came {previous}")
            return
        self.unseen += 1
        self._excused[self._judged] = None

    def _check_alive(self, side: _Side) -> None:
        """A trade cannot be earlier than the sending of any order in it or in an earlier one."""
        if (interest := side.interest) and 0 < interest.doomed < self._not_before:
            invariant = Invariant.ELECTED if interest.size else Invariant.QUOTES
            text = f"{side} happened after the end of its connection"
            self._findings.violated(invariant, self._venue, text)

    def _violated(self, text: str) -> None:
        self._findings.violated(Invariant.FILLS, self._venue, text)
