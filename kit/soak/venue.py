"""One venue's part in a run: its clients, its guests and its tape."""

import asyncio
from collections.abc import Awaitable, Coroutine
from functools import partial
from typing import Any, Final

from mockpit.config.settings import Protocol, VenueSettings
from mockpit.kit.soak import cast
from mockpit.kit.soak.audit.findings import Findings
from mockpit.kit.soak.audit.tape import Tape
from mockpit.kit.soak.clients.fix import FixSession
from mockpit.kit.soak.clients.link import PATIENCE_S, NoAnswer
from mockpit.kit.soak.clients.observers import Inspector, Watcher
from mockpit.kit.soak.clients.session import Session
from mockpit.kit.soak.clients.soup import OttoSession, QuoSession, SqfSession
from mockpit.kit.soak.clients.trader import Floor, Trader
from mockpit.kit.soak.figures import Figures
from mockpit.kit.soak.guests import Guests
from mockpit.server.exchange import Exchange
from mockpit.server.faults.inject import NotConnected, inject
from mockpit.server.faults.kinds import Kind

_SESSIONS: Final[dict[Protocol, type[Session]]] = {
    Protocol.SQF: SqfSession,
    Protocol.FIX: FixSession,
    Protocol.OTTO: OttoSession,
    Protocol.QUO: QuoSession,
}


class VenueSoak:
    def __init__(self, exchange: Exchange, venue: VenueSettings, findings: Findings) -> None:
        self.name = venue.name
        self.series = cast.shared_series(exchange.settings, venue)
        ours = {login.name: login for login in venue.logins if cast.is_built_in(login.name)}
        self._feed_login = ours.pop(cast.WATCHER)
        self.tape = Tape(findings, venue.name, ours)
        self.guests = Guests(findings, self.tape, venue)
        exchange.journal.tail.watchers.append(self.guests.watch)
        self._exchange = exchange
        self._venue = venue
        self._findings = findings
        self._logins = ours
        self._sessions: dict[str, Session] = {}

    @property
    def entries(self) -> int:
        """How many orders, quotes and fills the auditor is holding."""
        held = sum(len(session.ledger.open) for session in self._sessions.values())
        return held + len(self.tape.waiting)

    async def run(
        self, figures: Figures, seed: int, disturb_s: float, stopping: asyncio.Future[None]
    ) -> None:
        """Trade until `stopping`, and then settle every account."""
        ports = self._exchange.ports[self.name]
        for name, login in self._logins.items():
            terms = self._findings, self.tape, self.name, login, ports[login.protocol]
            self._sessions[name] = _SESSIONS[login.protocol](*terms)
        inspector = Inspector(self._sessions[cast.INSPECTOR])
        watcher = Watcher(self._feed_login, ports["top"])
        floor = Floor(self.series, inspector, watcher, self._inject, figures, stopping)
        parts = [watcher.run(stopping), _minding(inspector.session, inspector.run(stopping))]
        for name in filter(self._sessions.__contains__, cast.TRADERS):
            trader = Trader(self._sessions[name], floor, cast.own_series(self._venue, name), seed)
            parts.append(_minding(trader.session, trader.run(stopping)))
        if disturb_s:
            parts.append(self.guests.disturb(self._inject, disturb_s, seed, stopping))
        try:
            await together(parts)
            for _ in range(2):  # the first round brings the last fills, and the second vouches
                await together([_minding(s, s.settle()) for s in self._sessions.values()])
            self.tape.finish()
        finally:
            for session in self._sessions.values():
                session.close()

    async def _inject(self, login: str, kind: Kind) -> bool:
        """False if the login is not connected."""
        exchange = self._exchange
        try:
            await exchange.call(partial(inject, exchange, exchange.markets[self.name], login, kind))
        except NotConnected:
            return False
        return True


async def together(parts: list[Coroutine[Any, Any, None]]) -> None:
    async with asyncio.TaskGroup() as group:
        for part in parts:
            group.create_task(part)


async def _minding(session: Session, part: Awaitable[None]) -> None:
    try:
        await part
    except NoAnswer as error:
        session.reader.broken(f"waited {PATIENCE_S} s for {error}")
