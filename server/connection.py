"""One client's socket, from its first byte to its end. It has an Inbox, an Outlet and a timer."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Final, cast

from mockpit.engine.eastern import MILLISECOND, SECOND
from mockpit.server import sockets
from mockpit.server.gateways.base import Account, Conversation, Gateway
from mockpit.server.inbox import Inbox
from mockpit.server.market import EngineFault
from mockpit.server.outlet import Outlet
from mockpit.server.recording.tail import Line

if TYPE_CHECKING:
    from mockpit.server.exchange import Exchange

MAX_QUEUED_INPUT: Final = 128 * 1024
"""Reading pauses once this much of a connection's input waits for the engine."""
HANDOVER_NS: Final = 2 * SECOND
"""How long a login waits for a connection that its client has closed to be served to the end."""
_LATE_NS: Final = 5 * MILLISECOND


class Connection(asyncio.Protocol):
    """Socket callbacks only queue jobs. Everything else here runs inside the engine task."""

    def __init__(self, exchange: Exchange, line: Line) -> None:
        self.line = line
        self.record: Callable[[bytes], None] = partial(
            exchange.journal.tail.add_traffic, line, True
        )
        self.closing = False
        self.peer = "unknown"
        self.account: Account | None = None
        self._exchange = exchange
        self._task = exchange.task
        self._loop = asyncio.get_running_loop()
        self._reading = True
        self._turn_is_queued = False
        self._unanswered = False
        self._timer: asyncio.TimerHandle | None = None
        self._timer_ns: int | None = None
        self._peer_closed = False
        self._claimed: str | None = None
        self._ended = False

    @property
    def name(self) -> str:
        return self.peer if self.account is None else self.account.login.name

    @property
    def last_heard_ns(self) -> int:
        return self._inbox.turn_began_ns

    @property
    def has_input(self) -> bool:
        """Whether the client has sent anything that is yet to be served."""
        if self._inbox.waiting or self._transport.is_closing():
            return self._inbox.waiting
        return sockets.readable(self._transport)

    @property
    def is_leaving(self) -> bool:
        """Whether the client has gone, with its close still behind input that is being served."""
        if self._peer_closed or self._transport.is_closing():
            return not self.closing
        is_busy = self._unanswered or self._inbox.waiting
        return is_busy and not self.closing and sockets.closed(self._transport)

    # The socket's side

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        # The gateway is looked up no sooner, since a reset may have replaced it meanwhile.
        self.gateway: Gateway = self.line.gateway()
        self.conversation: Conversation = self.gateway.connect(self, time.monotonic_ns())
        self._inbox = Inbox(self.gateway.market)
        self.turn_is_over: Callable[[], bool] = self._inbox.turn_is_over
        self._transport = cast(asyncio.Transport, transport)
        record_output = partial(self._exchange.journal.tail.add_traffic, self.line, False)
        self._outlet = Outlet(self, self._transport, record_output)
        if address := transport.get_extra_info("peername"):
            self.peer = self.line.peer = f"{address[0]}:{address[1]}"
        self._exchange.connections.add(self)
        self.touch()

    def data_received(self, data: bytes) -> None:
        if self.closing:
            return
        self._inbox.add(data)
        if self._inbox.size >= MAX_QUEUED_INPUT and self._reading:
            self._reading = False
            self._transport.pause_reading()
        self._ask_for_turn()

    def eof_received(self) -> bool:
        """Stay open for the answers to what is still queued."""
        self._peer_closed = True
        self._ask_for_turn()
        return not self._outlet.hung_up

    def connection_lost(self, exc: Exception | None) -> None:
        """What it sent gets the turn that is queued, and no more."""
        self._cancel_timer()
        self._task.submit(partial(self.close, f"the connection was lost ({exc or 'closed'})"))
        self._task.submit(self._forget)

    def pause_writing(self) -> None:
        self._outlet.full = True

    def resume_writing(self) -> None:
        self._outlet.full = False
        self.touch()

    def abort(self) -> None:
        """Drop the socket at once, with whatever it still holds."""
        self._transport.abort()

    # The gateway's side

    def touch(self) -> None:
        self._task.flush_later(self)

    def claims(self, login_name: str) -> None:
        self._claimed = login_name

    def logged_in(self, account: Account) -> None:
        self.account = account
        account.link = self
        account.stir()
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
                sockets.reset_on_close(self._transport)
                self.abort()

    def shape(self) -> None:
        """Put the output under the login's faults, for as long as it has any."""
        self._outlet.shape()
        self.touch()

    # Jobs

    def flush(self) -> None:
        if self._transport.is_closing():
            return
        now_ns = time.monotonic_ns()
        if self._ended:
            self._outlet.finish(now_ns, self._peer_closed)
            return
        if self._unanswered:
            self._unanswered = False
            if now_ns - self._inbox.turn_began_ns > _LATE_NS:
                # It may be waiting for the answer, to its login above all, before it says more.
                self.conversation.heard(now_ns)
        deadline_ns = self._outlet.write(now_ns)
        if deadline_ns is not None and (self._timer_ns is None or deadline_ns < self._timer_ns):
            self._cancel_timer()
            self._timer_ns = deadline_ns
            wait_ns = max(deadline_ns - now_ns, MILLISECOND)
            self._timer = self._loop.call_later(wait_ns / SECOND, self._ring)

    def _ask_for_turn(self) -> None:
        if not self._turn_is_queued:
            self._turn_is_queued = True
            self._task.submit(self._take_turn)

    def _take_turn(self) -> None:
        inbox = self._inbox
        if inbox.waiting and not self.closing and (self.account or not self._waits_for_handover()):
            try:
                inbox.serve(self.conversation)
            except EngineFault:
                raise
            except Exception as error:
                self._exchange.journal.fault(f"mockpit failed on input from {self.name}", error)
                self.close("a fault in mockpit itself")
            self._unanswered = True
            self.touch()
        if self.closing:
            inbox.clear()
        elif inbox.waiting:
            self._task.submit_later(self._take_turn)
            return
        self._turn_is_queued = False
        if self._peer_closed:
            self.close("the client closed the connection")
        elif not self._reading and not self._transport.is_closing():
            self._reading = True
            self._transport.resume_reading()

    def _waits_for_handover(self) -> bool:
        """A client that reconnects at once must not find its own login in use."""
        return time.monotonic_ns() - self.last_heard_ns < HANDOVER_NS and any(
            other.is_leaving
            for other in self._exchange.connections
            if other.gateway is self.gateway and other.account is not None
        )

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
            if self._unanswered or self.has_input:
                self.conversation.heard(now_ns)
            self.conversation.tick(now_ns)
        self.touch()

    def _end(self, reason: str) -> None:
        self._ended = True
        self._outlet.end()
        text = f"{self.name} disconnected: {reason}"
        self.gateway.market.explain("disconnect", self._claimed or self.name, text)
        if self.account is not None:
            self.account.link = None
            self.account.stir()
        self.conversation.ended()
        self._cancel_timer()
        self.touch()

    def _forget(self) -> None:
        self._exchange.connections.remove(self)
        self.conversation.discard()
        self._inbox.clear()
        self._outlet.discard()

    def _cancel_timer(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer = None
