"""A built-in client's socket, with the ways in which it can fail."""

from __future__ import annotations

import asyncio
import contextlib
import time
from collections.abc import Callable
from typing import Any, Final, cast

from mockpit.config.settings import LOOPBACK
from mockpit.server.sockets import reset_on_close

PATIENCE_S: Final = 60
_SLICE_S: Final = 0.25


class Dropped(Exception):
    """The connection ended before the answer came."""


class NoAnswer(Exception):
    """The exchange has left a client waiting for PATIENCE_S. The message says for what."""


class Link(asyncio.Protocol):
    def __init__(self, receive: Callable[[bytes], None]) -> None:
        self.closed: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self.sent_s = time.monotonic()
        """When it last sent anything."""
        self.deaf = False
        """Whether what arrives is thrown away, as if lost on the way."""
        self.transport: asyncio.Transport
        self._receive = receive

    @classmethod
    async def open(cls, port: int, receive: Callable[[bytes], None]) -> Link:
        link = cls(receive)
        await asyncio.get_running_loop().create_connection(lambda: link, LOOPBACK, port)
        return link

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)

    def data_received(self, data: bytes) -> None:
        if not self.deaf:
            self._receive(data)

    def connection_lost(self, exc: Exception | None) -> None:
        self.closed.set_result(None)

    @property
    def is_open(self) -> bool:
        return not self.transport.is_closing()

    def send(self, data: bytes) -> None:
        if self.is_open:
            self.sent_s = time.monotonic()
            self.transport.write(data)

    def stall(self, stalled: bool) -> None:
        """Stop reading, or start again."""
        if self.is_open:
            (self.transport.pause_reading if stalled else self.transport.resume_reading)()

    def close(self) -> None:
        """Send a FIN and hear no more. `closed` then shows that the exchange has hung up too."""
        self.deaf = True
        if self.is_open:
            with contextlib.suppress(OSError):
                self.transport.write_eof()

    def reset(self) -> None:
        self.deaf = True
        if self.is_open:
            reset_on_close(self.transport)
            self.transport.abort()

    async def wait(self, what: str, *futures: asyncio.Future[Any]) -> None:
        """Until one of them is done, or the connection ends. Raises NoAnswer.

        The wait is counted in slices, so a suspended process uses up only one.
        """
        for _ in range(int(PATIENCE_S / _SLICE_S)):
            either = [self.closed, *futures]
            done, _ = await asyncio.wait(either, timeout=_SLICE_S, return_when="FIRST_COMPLETED")
            if done:
                return
        raise NoAnswer(what)
