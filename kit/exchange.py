"""An exchange inside the calling process, on a thread of its own."""

from __future__ import annotations

import asyncio
import threading
from collections.abc import Callable, Coroutine
from typing import Any, Self, TypeVar

from mockpit.config.settings import Settings
from mockpit.kit.clients.control import ControlClient
from mockpit.server.exchange import Exchange
from mockpit.server.journal import Journal
from mockpit.server.loop import new_event_loop
from mockpit.server.service import Service

T = TypeVar("T")


class LocalExchange:
    """Use it with `with`, or call `start` and `stop`."""

    def __init__(self, settings: Settings) -> None:
        self.ports: dict[str, Any] = {}
        self._settings = settings
        self._journal = Journal()

    def start(self) -> Self:
        """Returns once every port listens. If one cannot, raises and leaves nothing running."""
        self._loop = new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, name="mockpit", daemon=True)
        self._thread.start()
        try:
            self._await(self._start())
        except BaseException:
            self._end_thread()
            raise
        control = self._settings.control
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(control.host, control.host)
        self.control = ControlClient(self.ports["control"], host=host, token=control.token)
        return self

    def stop(self) -> None:
        self.control.close()
        self._await(self._service.stop())
        self._end_thread()

    def explanations(self) -> list[str]:
        """Why things happened, oldest first."""
        return [note.text for note in list(self._journal.notes)]

    def __enter__(self) -> Self:
        return self.start()

    def __exit__(self, *exc_info: object) -> None:
        self.stop()

    async def _start(self) -> None:
        self._service = Service(self._settings, self._journal)
        self._exchange = self._service.exchange
        await self._service.start()
        self.ports = self._service.ports

    def _end_thread(self) -> None:
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def _call(self, function: Callable[[Exchange], T]) -> T:
        return self._await(self._exchange.call(lambda: function(self._exchange)))

    def _await(self, coroutine: Coroutine[Any, Any, T]) -> T:
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop).result()
