"""An exchange inside the calling process, on a thread of its own."""

from __future__ import annotations

import asyncio
import threading
from collections.abc import Callable, Coroutine
from typing import Any, Self, TypeVar

from mockpit.config.settings import Settings
from mockpit.server.exchange import Exchange
from mockpit.server.journal import Journal
from mockpit.server.loop import new_event_loop

T = TypeVar("T")


class LocalExchange:
    """Use it with `with`, or call `start` and `stop`."""

    def __init__(self, settings: Settings) -> None:
        self.ports: dict[str, Any] = {}
        self._settings = settings
        self._journal = Journal()

    def start(self) -> Self:
        self._loop = new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, name="mockpit", daemon=True)
        self._thread.start()
        self._await(self._start())
        return self

    def stop(self) -> None:
        self._await(self._exchange.stop())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def explanations(self) -> list[str]:
        """Why things happened, oldest first."""
        return [note.text for note in list(self._journal.notes)]

    def __enter__(self) -> Self:
        return self.start()

    def __exit__(self, *exc_info: object) -> None:
        self.stop()

    async def _start(self) -> None:
        self._exchange = Exchange(self._settings, self._journal)
        await self._exchange.start()
        self.ports = dict(self._exchange.ports)

    def _call(self, function: Callable[[Exchange], T]) -> T:
        return self._await(self._exchange.call(lambda: function(self._exchange)))

    def _await(self, coroutine: Coroutine[Any, Any, T]) -> T:
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop).result()
