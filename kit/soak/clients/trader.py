"""A built-in client's life: log in, recover, trade, lose the connection, and again."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from random import Random
from typing import Final

from mockpit.config.settings import TIMEOUTS, Protocol
from mockpit.engine.instruments import Series
from mockpit.kit.soak.audit.tape import Interest
from mockpit.kit.soak.clients.link import Dropped
from mockpit.kit.soak.clients.observers import MARKER_PRICE, Inspector, Watcher
from mockpit.kit.soak.clients.session import Session, Terms
from mockpit.kit.soak.figures import Ending, Figures
from mockpit.server.faults.kinds import Kind

MAX_OPEN_ORDERS: Final = 12
PAUSE_S: Final = 0.04
"""The mean time between a client's requests."""

_MARKER_SIZE: Final = 50
"""Larger than any other order, which is how an old marker is known."""
_PRICES: Final = range(9_000, 11_001, 500)
"""$0.90 to $1.10, in steps that suit every class."""
_ODDS: Final = {
    Ending.CLOSE: 20,
    Ending.RESET: 20,
    Ending.STALL: 12,
    Ending.LOGOUT: 8,
    Ending.SILENCE: 15,
    Ending.TIMEOUT_FAULT: 15,
    Ending.RESET_FAULT: 10,
}
_ODDS_OF_LONG_SILENCE: Final = 0.3
"""For a login that cannot shorten its timeout from 15 or 30 s."""
_FAULTS: Final = {Ending.TIMEOUT_FAULT: Kind.HEARTBEAT_TIMEOUT, Ending.RESET_FAULT: Kind.RESET}


@dataclass(frozen=True, slots=True)
class Floor:
    """What a venue's traders share."""

    series: Sequence[Series]
    inspector: Inspector
    watcher: Watcher
    inject: Callable[[str, Kind], Awaitable[bool]]
    figures: Figures
    stopping: asyncio.Future[None]


class Trader:
    """On each connection it leaves a marker, a bid in a series of its own, for the inspector."""

    def __init__(self, session: Session, floor: Floor, own_series: Series, seed: int) -> None:
        self.session = session
        self._floor = floor
        self._own_series = own_series
        self._marker: Interest | None = None
        login = session.login
        self._removes = login.protocol is Protocol.SQF or login.cancel_on_disconnect
        self._odds = _ODDS | ({} if self._removes else {Ending.SILENCE: _ODDS_OF_LONG_SILENCE})
        # Two sources, so that the plans do not depend on how the trading went.
        self._plans = Random(f"{seed} {session.venue} {login.name} plans")
        self._whims = Random(f"{seed} {session.venue} {login.name} whims")

    async def run(self, stopping: asyncio.Future[None]) -> None:
        """Returns logged in, having shown that each of its orders was still there to cancel."""
        while not stopping.done():
            await self._live_once()
        await self.session.settle()
        await self._inspect()
        for order in self._resting():
            self.session.cancel(order)
        await self.session.settle()

    async def _live_once(self) -> None:
        session, plans = self.session, self._plans
        [ending] = plans.choices(list(self._odds), list(self._odds.values()))
        requests, rewind, away_s = plans.randint(2, 30), plans.randint(1, 8), plans.uniform(0, 0.1)
        shortest_ms = TIMEOUTS[session.login.protocol].allowed_ms[0]
        hurried = ending is Ending.SILENCE and self._removes
        await session.open(max(shortest_ms, plans.randint(200, 400)) if hurried else None, rewind)
        try:
            await self._inspect()
            await self._recover()
            await self._trade(requests)
            ending = await self._end(ending)
        except Dropped:
            ending = Ending.UNPLANNED
        self._floor.figures.disconnects[ending] += 1
        await session.link.wait(f"the exchange to hang up ({ending})")
        if ending not in (Ending.RESET, Ending.STALL):  # after those, only the next login is proof
            session.ledger.ended(orderly=ending is Ending.LOGOUT)
            await self._inspect()
        await asyncio.sleep(away_s)

    async def _inspect(self) -> None:
        marker, self._marker = self._marker, None
        if marker is not None and marker.accepted:
            self.session.ledger.probed(marker, await self._floor.inspector.probe(self._own_series))
        self._floor.watcher.stop(self._own_series)

    async def _recover(self) -> None:
        session = self.session
        await session.catch_up()
        for order in self._resting():
            if order.size == _MARKER_SIZE or self._whims.random() < 0.7:
                session.cancel(order)
        self._marker = session.rest(Terms(self._own_series, True, _MARKER_SIZE, MARKER_PRICE))
        await session.catch_up()

    async def _trade(self, requests: int) -> None:
        """It ends on a request, so that a cut finds that or its answer on the way."""
        for _ in range(requests):
            if self._floor.stopping.done():
                return
            await asyncio.sleep(self._whims.uniform(0, 2 * PAUSE_S))
            if not self.session.link.is_open:
                raise Dropped
            self._act()

    def _act(self) -> None:
        session, whims = self.session, self._whims
        self._floor.figures.requests += 1
        resting = [each for each in self._resting() if each is not self._marker]
        if resting and (len(resting) >= MAX_OPEN_ORDERS or whims.random() < 0.15):
            session.cancel(whims.choice(resting))
            return
        buys, immediate = whims.random() < 0.5, whims.random() < 0.25
        price = whims.choice(_PRICES if immediate else _PRICES[:-1] if buys else _PRICES[1:])
        terms = Terms(whims.choice(self._floor.series), buys, whims.randint(1, 9), price, immediate)
        (session.order if immediate else session.rest)(terms)

    def _resting(self) -> list[Interest]:
        return [
            each for each in self.session.ledger.open.values() if each.size and not each.immediate
        ]

    async def _end(self, ending: Ending) -> Ending:
        """Bring the ending about, or else another, and say which."""
        session, link, floor = self.session, self.session.link, self._floor
        if ending is Ending.LOGOUT:
            return await self._log_out()
        if ending is Ending.SILENCE:
            return await self._fall_silent()
        if ending is Ending.STALL:
            link.stall(True)
            await self._trade(self._whims.randint(2, 10))
        if self._removes:
            floor.watcher.start(self._own_series, time.monotonic(), floor.figures.after_cut)
        if ending in _FAULTS:
            if not await floor.inject(session.login.name, _FAULTS[ending]):
                raise Dropped
        elif ending is Ending.CLOSE:
            link.close()
        else:
            link.reset()
        return ending

    async def _log_out(self) -> Ending:
        """A logout keeps elected orders, so it must be certain that no timeout came first."""
        session = self.session
        asked_s = time.monotonic()
        await session.catch_up()
        if time.monotonic() - asked_s > session.timeout_ms / 2_000:
            return await self._end(Ending.CLOSE)
        session.log_out()
        return Ending.LOGOUT

    async def _fall_silent(self) -> Ending:
        link, floor = self.session.link, self._floor
        if self._removes:
            due_s = link.sent_s + self.session.timeout_ms / 1_000
            floor.watcher.start(self._own_series, due_s, floor.figures.after_timeout)
        await link.wait(f"a logoff after {self.session.timeout_ms} ms of silence", floor.stopping)
        return Ending.SILENCE if link.closed.done() else await self._end(Ending.CLOSE)
