"""The set of open connections, with a bound on those that have not logged in."""

from __future__ import annotations

import asyncio
from collections.abc import Iterator
from typing import TYPE_CHECKING, Final

if TYPE_CHECKING:
    from mockpit.server.connection import Connection

MAX_AWAITING_LOGIN: Final = 512


class Connections:
    def __init__(self) -> None:
        self._open: dict[Connection, None] = {}
        self._awaiting: dict[Connection, None] = {}
        self._taking_more = True
        self.none_open = asyncio.Event()
        self.none_open.set()

    def __iter__(self) -> Iterator[Connection]:
        return iter(list(self._open))

    def add(self, connection: Connection) -> None:
        """Past the bound the oldest idle waiter goes, so idle sockets cannot lock clients out."""
        self._open[connection] = self._awaiting[connection] = None
        self.none_open.clear()
        if not self._taking_more:
            connection.abort()
        elif len(self._awaiting) > MAX_AWAITING_LOGIN:
            oldest = next((each for each in self._awaiting if not each.has_input), connection)
            del self._awaiting[oldest]
            oldest.close(f"more than {MAX_AWAITING_LOGIN} connections were waiting to log in")
            oldest.abort()

    def abort_all(self) -> None:
        """Drop every socket, and any that has been accepted but has yet to be added."""
        self._taking_more = False
        for connection in self:
            connection.abort()

    def admit(self, connection: Connection) -> None:
        self._awaiting.pop(connection, None)

    def remove(self, connection: Connection) -> None:
        self._awaiting.pop(connection, None)
        self._open.pop(connection, None)
        if not self._open:
            self.none_open.set()
