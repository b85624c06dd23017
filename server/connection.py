"""One client's socket: it moves bytes, keeps one timer, and bounds what it holds."""

from __future__ import annotations

import asyncio
import contextlib
import select
import socket
import struct
import time
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Final, cast

from mockpit.engine.eastern import MILLISECOND, SECOND
from mockpit.server.faults.shaper import Shaper
from mockpit.server.gateways.base import Account, Conversation, Gateway
from mockpit.server.market import EngineFault
from mockpit.server.recording.tail import Line

if TYPE_CHECKING:
    from mockpit.server.exchange import Exchange

MAX_QUEUED_INPUT: Final = 128 * 1024
"""Reading pauses once this much of a connection's input waits for the engine."""
MAX_WAITING_OUTPUT: Final = 32 * 1024 * 1024
MAX_STALL_NS: Final = 15 * SECOND
"""How long a client may leave its socket full."""
LINGER_S: Final = 2.0
"""How long the last bytes get to drain before the socket is reset."""


def _sooner(one_ns: int | None, other_ns: int | None) -> int | None:
    return min((each for each in (one_ns, other_ns) if each is not None), default=None)


class Connection(asyncio.Protocol):
    """Socket callbacks only queue jobs. Everything else here runs inside the engine task."""

    def __init__(self, exchange: Exchange, line: Line) -> None:
        self.line = line
        self.gateway: Gateway = line.gateway()
        self.record: Callable[[bytes], None] = partial(
            exchange.journal.tail.add_traffic, line, True
        )
        self.closing = False
        self.peer = "unknown"
        self.account: Account | None = None
        self.conversation: Conversation = self.gateway.connect(self, time.monotonic_ns())
        self.last_heard_ns = time.monotonic_ns()
        self._exchange = exchange
        self._task = exchange.task
        self._loop = asyncio.get_running_loop()
        self._transport: asyncio.Transport
        self._queued = 0
        self._reading = True
        self._full_since_ns: int | None = None
        self._timer: asyncio.TimerHandle | None = None
        self._timer_ns: int | None = None
        self._record_output = partial(exchange.journal.tail.add_traffic, line, False)
        self._shaper: Shaper | None = None
        self._peer_closed = False
        self._last_words: bytes | None = None
        """Set once the conversation has ended."""

    @property
    def name(self) -> str:
        return self.peer if self.account is None else self.account.login.name

    # The socket's side

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        if address := transport.get_extra_info("peername"):
            self.peer = self.line.peer = f"{address[0]}:{address[1]}"
        self._exchange.connections.add(self)
        self.touch()

    def data_received(self, data: bytes) -> None:
        if self.closing:
            return
        self._queued += len(data)
        if self._queued >= MAX_QUEUED_INPUT and self._reading:
            self._reading = False
            self._transport.pause_reading()
        self._task.submit(partial(self._receive, data))

    def eof_received(self) -> bool:
        """Stay open for the answers to what is still queued."""
        self._peer_closed = True
        self._task.submit(partial(self.close, "the client closed the connection"))
        return self._last_words is None

    def connection_lost(self, exc: Exception | None) -> None:
        self._cancel_timer()
        self._task.submit(partial(self.close, f"the connection was lost ({exc or 'closed'})"))
        self._exchange.connections.remove(self)

    def pause_writing(self) -> None:
        self._full_since_ns = time.monotonic_ns()

    def resume_writing(self) -> None:
        self._full_since_ns = None
        self.touch()

    def abort(self) -> None:
        """Drop the socket at once, with whatever it still holds."""
        self._transport.abort()

    # The gateway's side

    def touch(self) -> None:
        self._task.flush_later(self)

    def logged_in(self, account: Account) -> None:
        self.account = account
        account.link = self
        self.line.login = account.login.name
        self._exchange.connections.admit(self)
        if account.login.name in self.gateway.market.faults:
            self.shape()

    def close(self, reason: str, reset: bool = False) -> None:
        """`reset` sends a TCP reset in place of the last messages."""
        if not self.closing:
            self.closing = True
            self._task.submit_next(partial(self._end, reason))
            if reset:
                with contextlib.suppress(OSError):
                    no_linger = (socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
                    self._transport.get_extra_info("socket").setsockopt(*no_linger)
                self.abort()

    def shape(self) -> None:
        """Put the output under the login's faults, for as long as it has any."""
        if self._shaper is None:
            self._shaper = Shaper(self.gateway, self.name, self._record_output)
        self.touch()

    # Jobs

    def flush(self) -> None:
        if self._transport.is_closing():
            return
        if self._last_words is not None:
            self._hang_up()
            return
        now_ns = time.monotonic_ns()
        conversation = self.conversation
        shaper = self._shaper
        if self._full_since_ns is None:
            if shaper is not None:
                self._write_shaped(shaper, now_ns)
            elif data := conversation.output(now_ns):
                self._transport.write(data)
                self._record_output(data)
                if self._full_since_ns is None and conversation.has_output():
                    self.touch()
        deadline_ns = conversation.deadline_ns()
        if self._full_since_ns is not None:
            self._check_reader(now_ns - self._full_since_ns)
            deadline_ns = _sooner(deadline_ns, self._full_since_ns + MAX_STALL_NS)
        elif shaper is not None:
            deadline_ns = _sooner(deadline_ns, shaper.deadline_ns())
        if deadline_ns is not None and (self._timer_ns is None or deadline_ns < self._timer_ns):
            self._cancel_timer()
            self._timer_ns = deadline_ns
            wait_ns = max(deadline_ns - now_ns, MILLISECOND)
            self._timer = self._loop.call_later(wait_ns / SECOND, self._ring)

    def _write_shaped(self, shaper: Shaper, now_ns: int) -> None:
        if shaper.has_room:
            shaper.take(self.conversation.output(now_ns), now_ns)
        if data := shaper.release(now_ns):
            self._transport.write(data)
        if shaper.cut and not shaper.held_bytes:
            self.close("the drop fault was injected")
        elif not shaper.has_room:
            self._check_reader(0)
        elif self.conversation.has_output():
            self.touch()
        if not shaper.needed:
            self._shaper = None

    def _receive(self, data: bytes) -> None:
        self._queued -= len(data)
        if not self.closing:
            self.last_heard_ns = now_ns = time.monotonic_ns()
            try:
                self.conversation.receive(data, now_ns)
            except EngineFault:
                raise
            except Exception as error:
                self._exchange.journal.fault(f"mockpit failed on input from {self.name}", error)
                self.close("a fault in mockpit itself")
            self.touch()
        if not self._reading and not self._queued and not self._transport.is_closing():
            self._reading = True
            self._transport.resume_reading()

    def _ring(self) -> None:
        self._timer = self._timer_ns = None
        self._task.submit(self._tick)

    def _tick(self) -> None:
        # A timer can ring early, or for a deadline that has since moved.
        if self.closing or self._transport.is_closing():
            return
        now_ns = time.monotonic_ns()
        deadline_ns = self.conversation.deadline_ns()
        if deadline_ns is not None and deadline_ns <= now_ns:
            if self._queued or self._readable():
                self.conversation.heard(now_ns)
            self.conversation.tick(now_ns)
        self.touch()

    def _end(self, reason: str) -> None:
        pieces, size = [], 0
        while (
            self._full_since_ns is None
            and size < MAX_WAITING_OUTPUT
            and not self._transport.is_closing()
            and (piece := self.conversation.output(time.monotonic_ns()))
        ):
            pieces.append(piece)
            size += len(piece)
        self._last_words = b"".join(pieces)
        if self._shaper is not None:
            self._last_words = self._shaper.finish(self._last_words)
        elif self._last_words:
            self._record_output(self._last_words)
        self.gateway.market.explain("disconnect", self.name, f"{self.name} disconnected: {reason}")
        if self.account is not None:
            self.account.link = None
        self.conversation.ended()
        self.touch()

    def _hang_up(self) -> None:
        # Closing with input unread would reset the socket and could destroy the last message.
        # So only the writing half is shut, until the client closes too.
        if self._last_words:
            self._transport.write(self._last_words)
            self._last_words = b""
        if self._timer_ns != 0:
            self._cancel_timer()
            self._timer_ns = 0
            self._timer = self._loop.call_later(LINGER_S, self.abort)
        try:
            if self._peer_closed:
                self._transport.close()
            else:
                self._transport.write_eof()
        except (OSError, RuntimeError):
            self.abort()

    def _check_reader(self, stalled_ns: int) -> None:
        waiting = self.conversation.waiting_bytes() + self._transport.get_write_buffer_size()
        if waiting > MAX_WAITING_OUTPUT:
            self.close(f"slow reader: {waiting} bytes wait, over the limit of {MAX_WAITING_OUTPUT}")
        elif stalled_ns >= MAX_STALL_NS:
            self.close(f"slow reader: its socket has been full for {stalled_ns // MILLISECOND} ms")

    def _readable(self) -> bool:
        descriptor = self._transport.get_extra_info("socket").fileno()
        if not hasattr(select, "poll"):
            return bool(select.select([descriptor], [], [], 0)[0])
        poller = select.poll()
        poller.register(descriptor, select.POLLIN)
        return bool(poller.poll(0))

    def _cancel_timer(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer = None
