"""An exchange inside the calling process, on a thread of its own."""

from __future__ import annotations

import asyncio
import threading
from collections.abc import Callable, Coroutine
from typing import Any, Self, TypeVar

from mockpit.config.errors import unknown
from mockpit.config.settings import LOOPBACK, Login, Protocol, Settings
from mockpit.kit.clients.base import Client
from mockpit.kit.clients.control import ControlClient
from mockpit.kit.clients.feed import TopOfMarketClient, TradeFeedClient
from mockpit.kit.clients.fix import FixClient
from mockpit.kit.clients.otto import OttoClient
from mockpit.kit.clients.quo import QuoClient
from mockpit.kit.clients.soup import SoupClient
from mockpit.kit.clients.sqf import SqfClient
from mockpit.kit.sources import Source, on_free_ports, read_source
from mockpit.server.exchange import Exchange
from mockpit.server.gateways.fix.account import FixAccount
from mockpit.server.journal import Journal
from mockpit.server.loop import new_event_loop
from mockpit.server.service import Service

T = TypeVar("T")
S = TypeVar("S", bound=SoupClient)


def find_login(
    settings: Settings, name: str, venue: str | None, *protocols: Protocol
) -> tuple[str, Login]:
    """The login and its venue: by default the first that has it. Raises ValueError."""
    venues = {each.name: each for each in settings.venues}
    if venue is not None and venue not in venues:
        raise ValueError(str(unknown("venue", venue, venues)))
    logins = [
        (each.name, login)
        for each in venues.values()
        for login in each.logins
        if venue in (None, each.name) and login.protocol in protocols
    ]
    for found in logins:
        if found[1].name == name:
            return found
    what = f"{venue or ''} {' or '.join(protocols)} login".lstrip()
    raise ValueError(str(unknown(what, name, (login.name for _, login in logins))))


class LocalExchange:
    """Use it with `with` or `async with`, or call `start` and `stop`.

    `config` is a path, TOML text or a dict; by default it is the built-in exchange without its
    simulated market. `changes` are laid over it key by key: `clock={"mode": "manual"}`. Whatever
    it says, every port is a free one on loopback. A bad configuration raises ValueError.
    """

    def __init__(self, config: Source | Settings = None, **changes: Any) -> None:
        self.ports: dict[str, Any] = {}
        """As in the ready file: `ports["MRX"]["fix"]`, `ports["control"]`."""
        # Settings are internal, and are run just as they are.
        self._settings = (
            config if isinstance(config, Settings) else on_free_ports(read_source(config, changes))
        )
        self._journal = Journal()
        self._running = False
        self._clients: list[Client[Any]] = []
        self._fix_clients: dict[tuple[FixAccount, int], FixClient] = {}
        """The latest of each login, for as long as its numbering lasts."""

    @property
    def control(self) -> ControlClient:
        self._check_running()
        return self._control

    def start(self) -> Self:
        """Returns once every port listens. If one cannot, raises and leaves nothing running."""
        if self._running:
            raise RuntimeError("the exchange is already running")
        self._loop = new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, name="mockpit", daemon=True)
        self._thread.start()
        try:
            self._await(self._start())
        except BaseException:
            self._end_thread()
            raise
        self._running = True
        control = self._settings.control
        host = {"0.0.0.0": LOOPBACK, "::": "::1"}.get(control.host, control.host)
        self._control = ControlClient(self.ports["control"], host=host, token=control.token)
        return self

    def stop(self) -> None:
        """Close the clients that it gave out, and every socket and thread. Harmless if stopped."""
        if self._running:
            self._running = False
            while self._clients:
                self._clients.pop().close()
            self._control.close()
            self._await(self._service.stop())
            self._end_thread()

    def explanations(self) -> list[str]:
        """Why things happened, oldest first."""
        return [note.text for note in list(self._journal.notes)]

    def fix(
        self, login: str, venue: str | None = None, *, heartbeat_s: int = 30, timeout: float = 5.0
    ) -> FixClient:
        """A logged-on order entry or drop copy client. It carries on from the login's last one."""
        venue, _ = find_login(self._settings, login, venue, Protocol.FIX, Protocol.DROP)
        account = self._call(lambda running: running.markets[venue].accounts[login])
        assert isinstance(account, FixAccount)
        numbering = account, account.stream.resets
        last = self._fix_clients.get(numbering)
        client = FixClient(
            self._port(venue, "fix"),
            login,
            venue,
            next_out=account.stream.next_inbound,
            next_in=last.next_in if last else 1,
            timeout=timeout,
        )
        self._clients.append(client)
        self._fix_clients[numbering] = client.logon(heartbeat_s)
        return client

    def sqf(self, login: str, venue: str | None = None, **options: Any) -> SqfClient:
        """A logged-in client, by default for the login's first badge. `options` are its own."""
        badge = find_login(self._settings, login, venue, Protocol.SQF)[1].badges[0]
        return self._log_in(SqfClient, "sqf", login, venue, {"badge": badge} | options)

    def otto(self, login: str, venue: str | None = None, **options: Any) -> OttoClient:
        """A logged-in client, by default for the login's first firm."""
        firm = find_login(self._settings, login, venue, Protocol.OTTO)[1].firms[0]
        return self._log_in(OttoClient, "otto", login, venue, {"firm": firm} | options)

    def quo(self, login: str, venue: str | None = None, **options: Any) -> QuoClient:
        """A logged-in client, by default for the login's first firm."""
        firm = find_login(self._settings, login, venue, Protocol.QUO)[1].firms[0]
        return self._log_in(QuoClient, "quo", login, venue, {"firm": firm} | options)

    def top_of_market(
        self, login: str, venue: str | None = None, **options: Any
    ) -> TopOfMarketClient:
        return self._log_in(TopOfMarketClient, "top", login, venue, options)

    def trade_feed(self, login: str, venue: str | None = None, **options: Any) -> TradeFeedClient:
        return self._log_in(TradeFeedClient, "trades", login, venue, options)

    def __enter__(self) -> Self:
        return self.start()

    def __exit__(self, *exc_info: object) -> None:
        self.stop()

    async def __aenter__(self) -> Self:
        return await asyncio.to_thread(self.start)

    async def __aexit__(self, *exc_info: object) -> None:
        await asyncio.to_thread(self.stop)

    def _log_in(
        self, kind: type[S], port: str, name: str, venue: str | None, options: dict[str, Any]
    ) -> S:
        protocol = Protocol.FEED if port in ("top", "trades") else Protocol(port)
        venue, login = find_login(self._settings, name, venue, protocol)
        self._call(lambda _: None)  # so that a connection just closed has been seen to end
        client = kind(self._port(venue, port), name, login.password, **options)
        self._clients.append(client)
        return client

    def _port(self, venue: str, name: str) -> int:
        if name not in self.ports[venue]:
            raise ValueError(f"{venue} is configured without a {name} port")
        return int(self.ports[venue][name])

    async def _start(self) -> None:
        self._service = Service(self._settings, self._journal)
        self._exchange = self._service.exchange
        await self._service.start()
        self.ports = self._service.ports

    def _end_thread(self) -> None:
        self._await(self._loop.shutdown_default_executor())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def _check_running(self) -> None:
        if not self._running:
            raise RuntimeError("the exchange is not running; use `with`, or call `start`")

    def _call(self, function: Callable[[Exchange], T]) -> T:
        self._check_running()
        return self._await(self._exchange.call(lambda: function(self._exchange)))

    def _await(self, coroutine: Coroutine[Any, Any, T]) -> T:
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop).result()
