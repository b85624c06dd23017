"""One client under observation: what it has sent and been sent, and ways to wait and to meddle."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Final, TypeVar

from mockpit.config.settings import Login
from mockpit.engine.eastern import SECOND
from mockpit.kit.exchange import LocalExchange
from mockpit.protocols.soup.session import Cause
from mockpit.server.exchange import Exchange
from mockpit.server.faults.inject import NotConnected, inject
from mockpit.server.faults.kinds import Kind
from mockpit.server.gateways.soup.conversation import SoupConversation
from mockpit.server.market import Market
from mockpit.server.recording.reading import summary
from mockpit.server.recording.tail import ENTRY_BYTES, Entry, Line, Traffic

T = TypeVar("T")

POLL_S: Final = 0.02
MAX_TRANSCRIPT_BYTES: Final = 512 * 1024 * 1024
MAX_SHOWN: Final = 600
"""The most characters of one message that evidence repeats."""


class TooMuchTraffic(Exception):
    """The client cannot be graded, since its messages no longer fit in memory."""


class NotExercised(Exception):
    """The client gave the check nothing to judge."""


@dataclass(frozen=True, slots=True)
class Seen:
    """One message."""

    wall_ns: int
    line: Line
    inbound: bool
    frame: bytes

    def __str__(self) -> str:
        text = summary(self.line.gateway().describe(self.frame, self.inbound))
        text = text if len(text) <= MAX_SHOWN else f"{text[:MAX_SHOWN]}..."
        return f"{'client' if self.inbound else 'exchange'}: {text}"


class Trial:
    """Make it before the client connects.

    While it is polled the exchange never probes or times out the client. So a client that sends no
    heartbeats fails that check, and can still pass the others.
    """

    def __init__(
        self, exchange: LocalExchange, venue: str, login: Login, wait_s: float, patience_s: float
    ) -> None:
        self.venue = venue
        self.login = login
        self.wait_s = wait_s
        """How long the client has to connect."""
        self.patience_s = patience_s
        """How long it has to answer."""
        self.has_exited: Callable[[], bool] = lambda: False
        self.seen: list[Seen] = []
        self.line: Line | None = None
        """The connection that is logged in."""
        self.up_until_ns: dict[Line, int] = {}
        """When each connection was last known to be logged in."""
        self.violations: list[str] = []
        """Why the exchange hung up on SoupBinTCP input that it could not read."""
        self._exchange = exchange
        self._unread: list[Traffic] = []
        self._size = 0
        exchange._call(lambda running: running.journal.tail.watchers.append(self._watch))

    def in_market(self, function: Callable[[Market], T]) -> T:
        return self._exchange._call(lambda running: function(running.markets[self.venue]))

    def meddle(self, function: Callable[[Market], T], fault: Kind | None = None) -> T:
        """Inject a fault and run a function, in one batch, while the client is logged in."""

        def job(running: Exchange) -> T:
            market = running.markets[self.venue]
            if market.accounts[self.login.name].link is None:
                raise NotConnected
            if fault is not None:
                inject(running, market, self.login.name, fault)
            return function(market)

        try:
            return self._exchange._call(job)
        except NotConnected:
            raise NotExercised("the client disconnected") from None

    def explanations(self) -> list[str]:
        return self._exchange.explanations()

    def ticks(self, seconds: float) -> Iterator[None]:
        """Yield after each look at the exchange, until the time is up."""
        deadline = time.monotonic() + seconds
        while True:
            is_last = time.monotonic() >= deadline
            self._poll()
            yield
            if is_last:
                return
            if self.has_exited():
                deadline = min(deadline, time.monotonic() + self.patience_s)
            time.sleep(POLL_S)

    def pause(self, seconds: float) -> None:
        for _ in self.ticks(seconds):
            pass

    def mark(self) -> int:
        """The position in `seen` of whatever happens next."""
        self._poll()
        return len(self.seen)

    def from_client(self, mark: int, seconds: float) -> Iterator[Seen]:
        """Its messages since the mark, as they come, until the time is up."""
        for _ in self.ticks(seconds):
            fresh, mark = self.seen[mark:], len(self.seen)
            yield from (seen for seen in fresh if seen.inbound)

    def connected(self) -> Line:
        """Wait for the client to be logged in."""
        for _ in self.ticks(self.wait_s):
            if self.line is not None:
                return self.line
        raise NotExercised("the client did not log in again")

    def _watch(self, entry: Entry) -> None:
        if len(entry) == 2:
            _, note = entry
            if note.topic == "disconnect":
                self._note_violation(note.who, note.text)
        else:
            _, _, line, _, _ = entry
            if (line.venue, line.port) == (self.venue, self.login.protocol):
                self._unread.append(entry)

    def _note_violation(self, who: str, text: str) -> None:
        for connection in self._exchange._exchange.connections:
            talk = connection.conversation
            if connection.name == who == self.login.name and isinstance(talk, SoupConversation):
                closed = talk.session.closed
                if closed and closed.cause is Cause.VIOLATION and closed.reason in text:
                    self.violations.append(text)

    def _poll(self) -> None:
        for _, wall_ns, line, inbound, frames in self._exchange._call(self._look):
            if line.login in (None, self.login.name):
                split = line.gateway().split(frames)
                self.seen += (Seen(wall_ns, line, inbound, frame) for frame in split)
                self._size += len(frames) + ENTRY_BYTES * len(split)
        if self._size > MAX_TRANSCRIPT_BYTES:
            raise TooMuchTraffic(f"the traffic is over the limit of {MAX_TRANSCRIPT_BYTES} bytes")

    def _look(self, running: Exchange) -> list[Traffic]:
        link = running.markets[self.venue].accounts[self.login.name].link
        self.line = None
        for connection in running.connections:
            if connection is link:
                connection.conversation.heard(time.monotonic_ns())
                self.line = connection.line
                self.up_until_ns[connection.line] = time.time_ns()
        unread, self._unread = self._unread, []
        return unread


def seconds_between(earlier_ns: int, later_ns: int) -> float:
    return (later_ns - earlier_ns) / SECOND
