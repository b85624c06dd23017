"""One venue's engine, and the routing of its events to the gateways."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

from mockpit.config.settings import VenueSettings
from mockpit.engine.commands import Command
from mockpit.engine.events import Event, Explanation
from mockpit.engine.reasons import Refusal
from mockpit.engine.venue import Venue
from mockpit.server.clock import MarketClock
from mockpit.server.faults.armed import Armed
from mockpit.server.faults.orders import interfere
from mockpit.server.journal import Journal

if TYPE_CHECKING:
    from mockpit.server.gateways.base import Account, Gateway

T = TypeVar("T")
Handlers = Mapping[type[Event], Callable[[Any], None]]
"""Keyed by an event's exact type. A handler must not run commands."""


class EngineFault(Exception):
    """A bug of ours struck partway through a command, so the books cannot be trusted."""


class Market:
    """Use it only from a job of the engine task. Gateways may read `venue` but not change it."""

    def __init__(self, settings: VenueSettings, clock: MarketClock, journal: Journal) -> None:
        self.name = settings.name
        self.settings = settings
        self.clock = clock
        self.journal = journal
        self.venue = Venue(settings.listing, clock.now_ns())
        self.timers = self.venue.timers
        """The server may set market-time callbacks too. They may run commands."""
        self.horizon_ns = self.venue.now_ns
        """Where market time is being moved to, so that a timer can skip ahead in a long jump."""
        self.gateways: dict[str, Gateway] = {}
        """By port name."""
        self.accounts: dict[str, Account] = {}
        """By login name."""
        self.stirred: set[str] = set()
        """The logins that may have changed, until a store takes them."""
        self.faults = Armed()
        self.after_batch: list[Callable[[], None]] = []
        """Called once a batch's events have all been delivered. They must not run commands."""
        self.watched: dict[type, Callable[[Any], None]] = {}
        """By a command's type, who is shown it before it runs."""
        self.last_command: type | None = None
        self._owners: dict[str, Handlers] = {}
        self._listeners: dict[type[Event], list[Callable[[Any], None]]] = {}
        self.listen({Explanation: lambda note: self.explain(note.topic, note.who, note.text)})

    @property
    def now_ns(self) -> int:
        """The market time of the events being handled."""
        return self.venue.now_ns

    def own(self, login: str, handlers: Handlers) -> None:
        """Receive the events about this login's orders, ahead of any listener."""
        self._owners[login] = handlers

    def listen(self, handlers: Handlers) -> None:
        """Receive every event of these types."""
        for kind, handler in handlers.items():
            self._listeners.setdefault(kind, []).append(handler)

    def explain(self, topic: str, who: str, text: str) -> None:
        """Log why something happened. `text` stands alone: it names `who` and quotes with repr."""
        self.journal.explain(self.name, topic, who, text)

    def run(self, command: Command[T]) -> T | Refusal:
        """Apply a command, deliver its events, and return its answer."""
        answer = self._apply(command)
        self._publish()
        return answer

    @contextmanager
    def request(self, command: Command[T]) -> Iterator[T | Refusal]:
        """Like `run`, but the events wait for the end of the block, so a reply can go first."""
        answer = self._apply(command)
        try:
            yield answer
        finally:
            self._publish()

    def start(self) -> None:
        """Announce the day as far as it has got. Call it once the gateways are listening."""
        self._step(self.venue.start)

    def settle(self) -> None:
        """Let what a restart did to `venue` run its course, and deliver the events."""
        self._step(self.venue.end_batch)

    def advance(self, now_ns: int) -> None:
        """Move to this market time, firing the timers on the way, each at its own time."""
        venue = self.venue
        self.horizon_ns = now_ns
        while (due_ns := self.timers.next_ns) is not None and due_ns <= now_ns:
            self._step(venue.fire_timer)
            self.end_batch()
        venue.advance(now_ns)

    def end_batch(self) -> None:
        """All that was waiting has been processed, so tripped protections now purge."""
        while self.venue.protections.pending:
            self._step(self.venue.end_batch)
        for callback in self.after_batch:
            callback()

    def _apply(self, command: Command[T]) -> T | Refusal:
        self.last_command = type(command)
        if self.faults:
            command = interfere(self, command)
        if self.watched and type(command) in self.watched:
            self.watched[type(command)](command)
        try:
            return self.venue.apply(command)
        except Exception as error:
            raise EngineFault(f"{self.name} failed on {type(command).__name__}") from error

    def _step(self, step: Callable[[], None]) -> None:
        try:
            step()
        except Exception as error:
            raise EngineFault(f"{self.name} failed in {step.__name__}") from error
        self._publish()

    def _publish(self) -> None:
        owners, listeners = self._owners, self._listeners
        event: Any
        for event in self.venue.take_events():
            kind = type(event)
            try:
                if event.about_order and (owner := owners.get(event.order.login)):
                    handler = owner.get(kind)
                    if handler is not None:
                        handler(event)
                if kind in listeners:
                    for listener in listeners[kind]:
                        listener(event)
            except Exception as error:
                raise EngineFault(f"{self.name} failed to report {kind.__name__}") from error
