"""The running exchange: its venues, their listening ports, and the engine task."""

from __future__ import annotations

import asyncio
import contextlib
import os
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, Final, TypeVar

from mockpit.config.settings import Settings, VenueSettings
from mockpit.server.clock import MarketClock
from mockpit.server.connection import Connection
from mockpit.server.connections import Connections
from mockpit.server.engine_task import EngineTask
from mockpit.server.gateways.table import GATEWAYS
from mockpit.server.journal import Journal
from mockpit.server.market import EngineFault, Market
from mockpit.server.recording.tail import Line
from mockpit.server.simulation import simulate
from mockpit.server.store.errors import StoreError

if TYPE_CHECKING:
    from mockpit.server.store.store import Store

T = TypeVar("T")

BACKLOG: Final = 1024
FAREWELL_S: Final = 0.25
"""How long clients get to close their end when the exchange stops."""


class StartError(Exception):
    """The exchange cannot start. The message is one line, for the user."""


def cannot_listen(what: str, host: str, port: int, error: OSError) -> StartError:
    cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
    return StartError(f"cannot listen for {what} on {host}:{port}: {cause}")


class Exchange:
    """Create and use it on its event loop. Touch markets only through `call`."""

    def __init__(self, settings: Settings, journal: Journal, store: Store | None = None) -> None:
        self.settings = settings
        self.journal = journal
        self.task = EngineTask(MarketClock(settings.clock))
        self.connections = Connections()
        self.markets: dict[str, Market] = {}
        self.ports: dict[str, dict[str, int]] = {}
        self.fault: asyncio.Future[Exception] = asyncio.get_running_loop().create_future()
        """Resolves if a bug of ours, or a failed commit, stops the engine task for good."""
        self.after_reset: list[Callable[[], object]] = []
        self._store = store
        self._listeners: list[asyncio.Server] = []
        self._running: asyncio.Task[None] | None = None

    @property
    def clock(self) -> MarketClock:
        return self.task.clock

    async def start(self) -> None:
        """Open the venues and listen on every port. Raises StartError, leaving nothing open."""
        try:
            if self._store is not None:
                self._store.restore_clock(self.clock)
                self.task.before_flush.append(self._store.commit)
            self._build_markets(afresh=False)
        except StoreError as error:
            raise StartError(str(error)) from None
        try:
            for venue in self.settings.venues:
                self.ports[venue.name] = {
                    name: await self._listen(venue.name, name, port)
                    for name, port in venue.ports.items()
                }
        except StartError:
            await self.stop()
            raise
        self._running = asyncio.create_task(self._run_engine())

    async def call(self, function: Callable[[], T]) -> T:
        """Run a function in the engine task. Returns once its effects have reached the sockets."""
        if not self.fault.done():
            answer = self.task.call(function)
            either: list[asyncio.Future[Any]] = [answer, self.fault]
            await asyncio.wait(either, return_when=asyncio.FIRST_COMPLETED)
            if answer.done():
                return answer.result()
        raise EngineFault(f"the exchange has stopped: {self.fault.result()}")

    def move_clock(self, time_ns: int) -> None:
        """Jump market time forward, firing timers in order. Only inside `call`."""
        self.clock.move_to(time_ns)
        self.task.catch_up()

    async def reset(self) -> None:
        """Close every connection and go back to the configured start. The ports stay."""

        def rebuild() -> None:
            self.task.clock = MarketClock(self.settings.clock)
            try:
                self._build_markets(afresh=True)
            except Exception as error:
                raise EngineFault("the reset failed partway") from error
            self._shut_down_sessions("the exchange was reset")

        await self.call(rebuild)
        for callback in self.after_reset:
            callback()

    async def stop(self) -> None:
        """End every session properly, and close every socket."""
        for listener in self._listeners:
            listener.close()
        if self._running is not None:
            with contextlib.suppress(EngineFault, TimeoutError):
                end = self._shut_down_sessions if self._store is None else self._break_off_sessions
                await self.call(partial(end, "the exchange is stopping"))
                await asyncio.wait_for(self.connections.none_open.wait(), FAREWELL_S)
            self._running.cancel()
            await asyncio.wait([self._running])
            if self._store is not None and not self.fault.done():
                self._store.finish()
        self.connections.abort_all()
        await asyncio.sleep(0)

    async def _run_engine(self) -> None:
        try:
            await self.task.run()
        except Exception as error:
            if isinstance(error, StoreError):
                self.journal.warn("store", f"mockpit has stopped: {error}")
            else:
                self.journal.fault("mockpit has stopped, since its books may now be wrong", error)
            self.fault.set_result(error)
            for listener in self._listeners:
                listener.close()
            self.connections.abort_all()

    def _build_markets(self, afresh: bool) -> None:
        self.markets = {venue.name: self._build_market(venue) for venue in self.settings.venues}
        self.task.markets = list(self.markets.values())
        if (store := self._store) is not None:
            (store.start_afresh if afresh else store.start)(self.markets)
        for market in self.markets.values():
            if store is None:
                market.start()
            if self.settings.simulation is not None:
                start_ns = market.now_ns if store is None else store.started_ns
                simulate(market, self.settings.simulation, start_ns)

    def _build_market(self, settings: VenueSettings) -> Market:
        market = Market(settings, self.clock, self.journal)
        market.gateways = {name: GATEWAYS[name](market) for name in settings.ports}
        return market

    def _shut_down_sessions(self, reason: str) -> None:
        for connection in self.connections:
            connection.conversation.shut_down(reason)
            connection.close(reason)

    def _break_off_sessions(self, reason: str) -> None:
        for connection in self.connections:
            connection.conversation.break_off(reason)
            connection.close(reason)

    async def _listen(self, venue: str, name: str, port: int) -> int:
        def connect() -> Connection:
            return Connection(self, Line(venue, name, lambda: self.markets[venue].gateways[name]))

        host = self.settings.host
        try:
            listener = await asyncio.get_running_loop().create_server(
                connect, host, port, backlog=BACKLOG
            )
        except OSError as error:
            raise cannot_listen(f"{venue} {name}", host, port, error) from error
        self._listeners.append(listener)
        return int(listener.sockets[0].getsockname()[1])
