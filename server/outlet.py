"""The writing half of a connection: its output, the faults laid on it, and its last messages."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from typing import TYPE_CHECKING, Final

from mockpit.server.faults.shaper import Shaper
from mockpit.server.stall import Stall

if TYPE_CHECKING:
    from mockpit.server.connection import Connection

LINGER_S: Final = 2.0
"""How long the last bytes may stand still before the socket is dropped."""


def _sooner(one_ns: int | None, other_ns: int | None) -> int | None:
    return min((each for each in (one_ns, other_ns) if each is not None), default=None)


class Outlet:
    def __init__(
        self, connection: Connection, transport: asyncio.Transport, record: Callable[[bytes], None]
    ) -> None:
        self.full = False
        """The socket takes no more for now."""
        self.hung_up = False
        self._connection = connection
        self._conversation = connection.conversation
        self._transport = transport
        self._record = record
        self._shaper: Shaper | None = None
        self._stall: Stall | None = None
        self._written_since_end = 0
        self._lingering: asyncio.TimerHandle | None = None

    def shape(self) -> None:
        if self._shaper is None:
            self._shaper = Shaper(self._connection.gateway, self._connection.name, self._record)

    def write(self, now_ns: int) -> int | None:
        """Write the next slice of output. Returns when the connection next needs attention."""
        if self.full:
            held_up = True
        elif self._shaper is not None:
            held_up = self._write_shaped(self._shaper, now_ns)
        else:
            held_up = self._write_plain(now_ns)
        deadline_ns = self._conversation.deadline_ns()
        if held_up:
            deadline_ns = _sooner(deadline_ns, self._watch_reader(now_ns))
        else:
            self._stall = None
        if self._shaper is not None and not self.full:
            deadline_ns = _sooner(deadline_ns, self._shaper.deadline_ns())
        return deadline_ns

    def end(self) -> None:
        """The conversation is over. From now on call `finish` in place of `write`."""
        if self._shaper is not None:
            self._shaper.end()

    def finish(self, now_ns: int, peer_closed: bool) -> None:
        """Write what was owed at the end, a slice a batch, and then hang up."""
        if not (self.full or self.hung_up):
            data = self._conversation.output(now_ns)
            more = self._conversation.has_output()
            if self._shaper is not None:
                data, more = self._shaper.finish(data), more and not self._shaper.cut
            elif data:
                self._record(data)
            self._transport.write(data)
            self._written_since_end += len(data)
            if more:
                self._connection.touch()
            else:
                self._hang_up(peer_closed)
        if self._lingering is None:
            self._linger(None)

    def discard(self) -> None:
        """The socket is gone."""
        self._shaper = None
        if self._lingering is not None:
            self._lingering.cancel()

    def _write_plain(self, now_ns: int) -> bool:
        """Says whether any output is held up."""
        if not (data := self._conversation.output(now_ns)):
            return False
        self._transport.write(data)
        self._record(data)
        if (more := self._conversation.has_output()) and not self.full:
            self._connection.touch()
        return more or self.full

    def _write_shaped(self, shaper: Shaper, now_ns: int) -> bool:
        if shaper.has_room:
            shaper.take(self._conversation.output(now_ns), now_ns)
        if data := shaper.release(now_ns):
            self._transport.write(data)
        more = self._conversation.has_output()
        if shaper.cut and not shaper.held_bytes:
            self._connection.close("the drop fault was injected")
        elif more and shaper.has_room:
            self._connection.touch()
        if not shaper.needed:
            self._shaper = None
        return more or self.full

    def _watch_reader(self, now_ns: int) -> int:
        """Drop a slow reader. Returns when to look again."""
        stall = self._stall = self._stall or Stall(now_ns)
        if now_ns >= stall.next_look_ns:
            unwritten = self._transport.get_write_buffer_size()
            waiting = self._conversation.waiting_bytes() + unwritten
            if reason := stall.look(now_ns, waiting, unwritten):
                self._connection.close(reason)
                self._transport.abort()
        return stall.next_look_ns

    def _hang_up(self, peer_closed: bool) -> None:
        # Closing with input unread would reset the socket and could destroy the last message.
        # So only the writing half is shut, until the client closes too.
        self.hung_up = True
        try:
            if peer_closed:
                self._transport.close()
            else:
                self._transport.write_eof()
        except (OSError, RuntimeError):
            self._transport.abort()

    def _linger(self, taken_before: int | None) -> None:
        taken = self._written_since_end - self._transport.get_write_buffer_size()
        if taken == taken_before:
            self._transport.abort()
        else:
            self._lingering = asyncio.get_running_loop().call_later(LINGER_S, self._linger, taken)
