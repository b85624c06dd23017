"""What both feeds are: one stream for all logins, with the day's events, directory and states.

Nasdaq keeps a feed's whole day. A simulated market may run here for weeks, so a feed keeps only its
latest messages, and a client that asks for older ones gets a snapshot of the present instead.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
from typing import Final

from mockpit.config.settings import Login, Protocol
from mockpit.engine.events import BookState, Phase, StateChanged
from mockpit.engine.instruments import Series
from mockpit.protocols.feeds import messages
from mockpit.protocols.layout.catalogue import Catalogue
from mockpit.protocols.layout.fields import MalformedMessage
from mockpit.protocols.soup.packets import SEQUENCED_DATA, packet
from mockpit.protocols.soup.session import Cause
from mockpit.protocols.soup.stream import SHARED_RUN_MESSAGES, SharedRun, Stream, shared_runs
from mockpit.server.gateways.soup.account import SoupAccount
from mockpit.server.gateways.soup.gateway import EVENT_CODES, SoupGateway
from mockpit.server.gateways.soup.listings import directory_fields
from mockpit.server.market import Market

RETAINED_BYTES: Final = 8 * 1024 * 1024
"""How much of its latest output a feed can replay."""
MAX_SIZE: Final = 0xFFFF_FFFF
TRACKING_NUMBER: Final = 0
"""It is internal to Nasdaq."""

_TRIM_EVERY: Final = 256
_STATE_CODES: Final = {
    BookState.PRE_OPEN: "I",
    BookState.OPENING: "O",
    BookState.OPEN: "T",
    BookState.HALTED: "H",
    BookState.REOPENING: "R",
    BookState.CLOSED: "X",
}


class FeedAccount(SoupAccount):
    """A login on one feed. It may be connected to the other at the same time."""

    def __init__(self, login: Login, feed: Feed) -> None:
        super().__init__(login, feed.market)
        self._feed = feed

    def arrange_timeout(self, timeout_ms: int | None) -> None:
        """The period is the login's, so it holds on both feeds."""
        super().arrange_timeout(timeout_ms)
        for feed in self.market.gateways.values():
            if isinstance(feed, Feed):
                feed.accounts[self.login.name.upper()].arranged_timeout_ms = timeout_ms

    def handle(self, message: bytes) -> None:
        raise MalformedMessage(f"{self._feed.catalogue.title} takes no requests")

    def connected(self) -> None:
        """End the replay or the snapshot with the number of the first live message."""
        assert self.session is not None
        if self.session.asked_for_forgotten:
            self.session.send_lazily(self._feed.snapshot())
            kept = f"messages before {self.stream.first} are no longer kept"
            self.explain("login", f"gets a snapshot in place of a replay: {kept}")
        end = messages.END_OF_REPLAY_SEQUENCE.pack(f"{self.stream.last + 1:20}")
        self.session.send(end, SEQUENCED_DATA)

    def disconnected(self, cause: Cause | None) -> None:
        """A reader of market data has nothing to cancel."""


class Feed(SoupGateway[FeedAccount]):
    def __init__(self, market: Market, catalogue: Catalogue) -> None:
        super().__init__(market, catalogue)
        self.stream = Stream("")
        self._system_events: list[bytes] = []
        self._directory: list[SharedRun] = []
        self._states: dict[Series, BookState] = {}
        """What the feed last said of each of the day's series."""
        self.serve(FeedAccount(login, self) for login in self.logins(Protocol.FEED))
        market.listen({StateChanged: self._state_changed})

    def announce(self, phase: Phase) -> None:
        if phase is Phase.START_OF_DAY:
            self._begin_day()
        elif phase in EVENT_CODES:
            self._system_event(phase)

    def broadcast(self, message: bytes, letter: str = "") -> None:
        self.stream.append(message)
        for account in self.accounts.values():
            if account.link is not None:
                account.link.touch()
        if not self.stream.last % _TRIM_EVERY:
            sessions = (account.session for account in self.accounts.values())
            read = min((session.sent for session in sessions if session), default=self.stream.last)
            self.stream.forget(read, RETAINED_BYTES)

    def snapshot(self) -> Iterator[bytes]:
        """Runs of packets that bring a new reader to where the stream stands now."""
        first, *later = self._system_events
        states = zip(list(self._states), list(self._states.values()), strict=True)
        rest = chain(
            later, map(partial(_trading_action, self.timestamp_ns), states), self.current()
        )
        packets = (packet(SEQUENCED_DATA, message) for message in rest)
        return chain(
            [packet(SEQUENCED_DATA, first)],
            (run.packets for run in self._directory),
            iter(lambda: b"".join(islice(packets, SHARED_RUN_MESSAGES)), b""),
        )

    def current(self) -> Iterator[bytes]:
        """The messages that a snapshot ends with: as of now, however late they are read."""
        return iter(())

    def use(self, stream: Stream) -> None:
        """Make this the stream of every login."""
        self.stream = stream
        for account in self.accounts.values():
            account.stream = stream

    def _begin_day(self) -> None:
        self.use(Stream(self.day.isoformat()))
        self._system_events = []
        self._system_event(Phase.START_OF_DAY)
        series = self.market.venue.day.listed_series()
        self._directory = shared_runs(series, partial(_directory, self.timestamp_ns))
        self.stream.share(self._directory)
        self._states = {each: self.market.venue.day.state_of(each) for each in series}
        states = list(self._states.items())
        self.stream.share(shared_runs(states, partial(_trading_action, self.timestamp_ns)))

    def _system_event(self, phase: Phase) -> None:
        message = messages.SYSTEM_EVENT.pack(TRACKING_NUMBER, self.timestamp_ns, EVENT_CODES[phase])
        self._system_events.append(message)
        self.broadcast(message)

    def _state_changed(self, event: StateChanged) -> None:
        series = event.instrument
        if isinstance(series, Series):
            self._states[series] = event.state
            self.broadcast(_trading_action(self.timestamp_ns, (series, event.state)))


def _directory(timestamp: int, series: Series) -> bytes:
    return messages.DERIVATIVE_DIRECTORY.pack(
        TRACKING_NUMBER,
        timestamp,
        series.id,
        strike_price=series.strike,
        underlying_symbol=series.option_class.symbol,
        **directory_fields(series),
    )


def _trading_action(timestamp: int, change: tuple[Series, BookState]) -> bytes:
    series, state = change
    return messages.TRADING_ACTION.pack(TRACKING_NUMBER, timestamp, series.id, _STATE_CODES[state])
