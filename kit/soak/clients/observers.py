"""A venue's two clients that are left in peace: one tries the book, and one watches it."""

import asyncio
import time
from typing import Final

from mockpit.config.settings import Login
from mockpit.engine.instruments import Series
from mockpit.kit.soak.audit.tape import Interest
from mockpit.kit.soak.clients.link import Link
from mockpit.kit.soak.clients.session import Session, Terms
from mockpit.kit.soak.figures import Latencies
from mockpit.protocols.feeds.messages import TOP_OF_MARKET
from mockpit.protocols.soup import packets

MARKER_PRICE: Final = 10_000
_IDLE_S: Final = 0.5


class Inspector:
    def __init__(self, session: Session) -> None:
        self.session = session
        self._turn = asyncio.Lock()

    async def probe(self, series: Series) -> Interest:
        """Try to sell a contract to a marker. Returns the order once it has finished."""
        async with self._turn:
            if not self.session.is_open:
                await self.session.settle()
            order = self.session.order(Terms(series, False, 1, MARKER_PRICE, immediate=True))
            await self.session.settle()
        return order

    async def run(self, stopping: asyncio.Future[None]) -> None:
        """Keep up, since no fill is judged until every login has."""
        while not stopping.done():
            async with self._turn:
                await self.session.settle()
            await asyncio.wait([stopping], timeout=_IDLE_S)


class Watcher:
    """Times how long a marker takes to leave the Top of Market feed. It gives no verdicts."""

    def __init__(self, login: Login, port: int) -> None:
        self._login = login
        self._port = port
        self._framer = packets.Framer()
        self._timing: dict[int, tuple[float, Latencies]] = {}

    def start(self, series: Series, from_s: float, latencies: Latencies) -> None:
        self._timing[series.id] = from_s, latencies

    def stop(self, series: Series) -> None:
        self._timing.pop(series.id, None)

    async def run(self, stopping: asyncio.Future[None]) -> None:
        login = packets.LoginRequest(self._login.name, self._login.password, sequence=0)
        while not stopping.done():
            self._framer = packets.Framer()
            link = await Link.open(self._port, self._read)
            try:
                link.send(login.to_packet())
                while link.is_open and not stopping.done():
                    link.send(packets.packet(packets.CLIENT_HEARTBEAT))
                    await asyncio.wait([stopping], timeout=_IDLE_S)
            finally:
                link.reset()

    def _read(self, data: bytes) -> None:
        self._framer.feed(data)
        for kind, payload in self._framer:
            if self._timing and kind == packets.SEQUENCED_DATA and payload[:1] in b"qb":
                update = TOP_OF_MARKET.find(payload, inbound=False).unpack(payload)
                size = update.bid_size if payload[:1] == b"q" else update.size
                if not size and (timing := self._timing.pop(update.instrument_id, None)):
                    from_s, latencies = timing
                    latencies.add(time.monotonic() - from_s)
