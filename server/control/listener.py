"""The control port. The event loop accepts, and each connection gets a thread."""

import asyncio
import socket
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Final

from mockpit.server.control.errors import ApiError
from mockpit.server.control.guard import is_loopback
from mockpit.server.control.handler import Handler
from mockpit.server.control.route import Route
from mockpit.server.exchange import BACKLOG, FAREWELL_S, Exchange, StartError, cannot_listen
from mockpit.server.market import EngineFault

MAX_CONNECTIONS: Final = 128
_ACCEPT_PAUSE_S: Final = 0.1


@dataclass(slots=True)
class _Served:
    thread: threading.Thread
    used_at: float


class ControlListener:
    """`used` and `ask` are for the connections' threads; the rest runs on the event loop."""

    def __init__(self, exchange: Exchange) -> None:
        self.settings = exchange.settings.control
        self.port = 0
        self._exchange = exchange
        self._loop = asyncio.get_running_loop()
        self._socket: socket.socket | None = None
        self._accepting: asyncio.Task[None] | None = None
        self._served: dict[socket.socket, _Served] = {}
        self._one_ended = asyncio.Event()

    def bind(self) -> None:
        """Take the port. Raises StartError."""
        host, port = self.settings.host, self.settings.port
        if not is_loopback(host) and not self.settings.token:
            raise StartError(
                f"the control API needs a token to listen on {host}: "
                "set control.token or the environment variable MOCKPIT_TOKEN"
            )
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            self._socket = socket.create_server((host, port), family=family, backlog=BACKLOG)
        except OSError as error:
            raise cannot_listen("the control API", host, port, error) from error
        self._socket.setblocking(False)
        self.port = self._socket.getsockname()[1]

    def serve(self) -> None:
        assert self._socket is not None
        self._accepting = asyncio.create_task(self._accept(self._socket))

    async def stop(self) -> None:
        """Close the port and every connection, and wait for their threads."""
        if self._accepting is not None:
            self._accepting.cancel()
            await asyncio.wait([self._accepting])
        if self._socket is not None:
            self._socket.close()
        for connection in self._served:
            _hang_up(connection, socket.SHUT_RD)  # so that a request in hand gets its answer
        with suppress(TimeoutError):
            await asyncio.wait_for(self._wait_for_at_most(0), FAREWELL_S)
        for connection in self._served:
            _hang_up(connection)
        await self._wait_for_at_most(0)

    def used(self, connection: socket.socket) -> None:
        self._served[connection].used_at = time.monotonic()

    def ask(self, route: Route, values: Mapping[str, Any]) -> object:
        """Have the exchange answer. Raises ApiError, or EngineFault for a bug of ours."""
        return asyncio.run_coroutine_threadsafe(self._answer(route, values), self._loop).result()

    async def _answer(self, route: Route, values: Mapping[str, Any]) -> object:
        try:
            return await route.answer(self._exchange, values)
        except (ApiError, EngineFault):
            raise
        except Exception as error:
            text = f"mockpit failed on {route.method} {route.path}"
            self._exchange.journal.fault(text, error)
            raise EngineFault(f"{text}: {error!r}") from error

    async def _accept(self, listening: socket.socket) -> None:
        """Past the bound the connection idle for longest goes, so none can lock the others out."""
        while True:
            try:
                connection, _ = await self._loop.sock_accept(listening)
            except OSError:
                await asyncio.sleep(_ACCEPT_PAUSE_S)
                continue
            thread = threading.Thread(
                target=self._converse, args=(connection,), name="mockpit-control", daemon=True
            )
            self._served[connection] = _Served(thread, time.monotonic())
            thread.start()
            if len(self._served) > MAX_CONNECTIONS:
                _hang_up(min(self._served, key=lambda one: self._served[one].used_at))
                await self._wait_for_at_most(MAX_CONNECTIONS)

    async def _wait_for_at_most(self, count: int) -> None:
        while len(self._served) > count:
            self._one_ended.clear()
            await self._one_ended.wait()

    def _converse(self, connection: socket.socket) -> None:
        try:
            Handler(connection, self).serve()
        except OSError:
            pass
        except Exception as error:
            text = "mockpit failed on a control connection"
            self._loop.call_soon_threadsafe(self._exchange.journal.fault, text, error)
        finally:
            self._loop.call_soon_threadsafe(self._forget, connection)

    def _forget(self, connection: socket.socket) -> None:
        self._served.pop(connection).thread.join()
        connection.close()
        self._one_ended.set()


def _hang_up(connection: socket.socket, how: int = socket.SHUT_RDWR) -> None:
    with suppress(OSError):
        connection.shutdown(how)
