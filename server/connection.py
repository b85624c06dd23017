"""One client's socket: it moves bytes, keeps one timer, and bounds what it holds."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Final, cast

from mockpit.engine.eastern import MILLISECOND, SECOND
from mockpit.server import sockets
from mockpit.server.faults.shaper import Shaper
from mockpit.server.gateways.base import Account, Conversation, Gateway
from mockpit.server.inbox import Inbox
from mockpit.server.market import EngineFault
from mockpit.server.recording.tail import Line
from mockpit.server.stall import Stall

if TYPE_CHECKING:
    from mockpit.server.exchange import Exchange

MAX_QUEUED_INPUT: Final = 128 * 1024
"""Reading pauses once this much of a connection's input waits for the engine."""
LINGER_S: Final = 2.0
"""How long the last bytes may stand still before the socket is dropped."""
HANDOVER_NS: Final = 2 * SECOND
"""How long a login waits for a connection that its client has closed to be served to the end."""
_LATE_NS: Final = 5 * MILLISECOND


def _sooner(one_ns: int | None, other_ns: int | None) -> int | None:
    return min((each for each in (one_ns, other_ns) if each is not None), default=None)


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
        self._full = False
        self._stall: Stall | None = None
        self._timer: asyncio.TimerHandle | None = None
        self._timer_ns: int | None = None
        self._record_output = partial(exchange.journal.tail.add_traffic, line, False)
        self._shaper: Shaper | None = None
        self._peer_closed = False
        self._claimed: str | None = None
        self._ended = False
        self._written_since_end = 0
        self._hung_up = False

    @property
    def name(self) -> str:
        return self.peer if self.account is None else self.account.login.name

    @property
    def last_heard_ns(self) -> int:
        return self._inbox.turn_began_ns

    @property
    def has_input(self) -> bool:
        """Whether the client has sent anything that is yet to be served."""
        if self._inbox or self._transport.is_closing():
            return bool(self._inbox)
        return sockets.readable(self._transport)

    @property
    def is_leaving(self) -> bool:
        """Whether the client has gone, with its close still behind input that is being served."""
        if self._peer_closed or self._transport.is_closing():
            return not self.closing
        is_busy = self._unanswered or bool(self._inbox)
        return is_busy and not self.closing and sockets.closed(self._transport)

    # The socket's side

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        # The gateway is looked up no sooner, since a reset may have replaced it meanwhile.
        self.gateway: Gateway = self.line.gateway()
        self.conversation: Conversation = self.gateway.connect(self, time.monotonic_ns())
        self._inbox = Inbox(self.gateway.market)
        self.turn_is_over: Callable[[], bool] = self._inbox.turn_is_over
        self._transport = cast(asyncio.Transport, transport)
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
        return not self._hung_up

    def connection_lost(self, exc: Exception | None) -> None:
        """What it sent gets the turn that is queued, and no more."""
        self._cancel_timer()
        self._task.submit(partial(self.close, f"the connection was lost ({exc or 'closed'})"))
        self._task.submit(self._forget)

    def pause_writing(self) -> None:
        self._full = True

    def resume_writing(self) -> None:
        self._full = False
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
        if self._shaper is None:
            self._shaper = Shaper(self.gateway, self.name, self._record_output)
        self.touch()

    # Jobs

    def flush(self) -> None:
        if self._transport.is_closing():
            return
        now_ns = time.monotonic_ns()
        if self._ended:
            if not (self._full or self._hung_up):
                self._finish(now_ns)
            if self._timer is None:
                self._linger(None)
            return
        conversation = self.conversation
        if self._unanswered:
            self._unanswered = False
            if now_ns - self._inbox.turn_began_ns > _LATE_NS:
                # It may be waiting for the answer, to its login above all, before it says more.
                conversation.heard(now_ns)
        if self._full:
            held_up = True
        elif self._shaper is not None:
            held_up = self._write_shaped(self._shaper, now_ns)
        else:
            held_up = self._write(now_ns)
        deadline_ns = conversation.deadline_ns()
        if held_up:
            deadline_ns = _sooner(deadline_ns, self._watch_reader(now_ns))
        else:
            self._stall = None
        if self._shaper is not None and not self._full:
            deadline_ns = _sooner(deadline_ns, self._shaper.deadline_ns())
        if deadline_ns is not None and (self._timer_ns is None or deadline_ns < self._timer_ns):
            self._cancel_timer()
            self._timer_ns = deadline_ns
            wait_ns = max(deadline_ns - now_ns, MILLISECOND)
            self._timer = self._loop.call_later(wait_ns / SECOND, self._ring)

    def _write(self, now_ns: int) -> bool:
        """Write the next slice of output, and say whether any is held up."""
        if not (data := self.conversation.output(now_ns)):
            return False
        self._transport.write(data)
        self._record_output(data)
        if (more := self.conversation.has_output()) and not self._full:
            self.touch()
        return more or self._full

    def _write_shaped(self, shaper: Shaper, now_ns: int) -> bool:
        if shaper.has_room:
            shaper.take(self.conversation.output(now_ns), now_ns)
        if data := shaper.release(now_ns):
            self._transport.write(data)
        more = self.conversation.has_output()
        if shaper.cut and not shaper.held_bytes:
            self.close("the drop fault was injected")
        elif more and shaper.has_room:
            self.touch()
        if not shaper.needed:
            self._shaper = None
        return more or self._full

    def _watch_reader(self, now_ns: int) -> int:
        """Drop a slow reader. Returns when to look again."""
        stall = self._stall = self._stall or Stall(now_ns)
        if now_ns >= stall.next_look_ns:
            unwritten = self._transport.get_write_buffer_size()
            waiting = self.conversation.waiting_bytes() + unwritten
            if reason := stall.look(now_ns, waiting, unwritten):
                self.close(reason)
                self.abort()
        return stall.next_look_ns

    def _ask_for_turn(self) -> None:
        if not self._turn_is_queued:
            self._turn_is_queued = True
            self._task.submit(self._take_turn)

    def _take_turn(self) -> None:
        inbox = self._inbox
        if inbox and not self.closing and not (self.account is None and self._waits_for_handover()):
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
        elif inbox:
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
        if self._shaper is not None:
            self._shaper.end()
        text = f"{self.name} disconnected: {reason}"
        self.gateway.market.explain("disconnect", self._claimed or self.name, text)
        if self.account is not None:
            self.account.link = None
            self.account.stir()
        self.conversation.ended()
        self._cancel_timer()
        self.touch()

    def _finish(self, now_ns: int) -> None:
        """Write what was owed at the end, a slice a batch, and then hang up."""
        data = self.conversation.output(now_ns)
        more = self.conversation.has_output()
        if self._shaper is not None:
            data, more = self._shaper.finish(data), more and not self._shaper.cut
        elif data:
            self._record_output(data)
        self._transport.write(data)
        self._written_since_end += len(data)
        if more:
            self.touch()
        else:
            self._hang_up()

    def _linger(self, taken_before: int | None) -> None:
        taken = self._written_since_end - self._transport.get_write_buffer_size()
        if taken == taken_before:
            self.abort()
        else:
            self._timer = self._loop.call_later(LINGER_S, self._linger, taken)

    def _hang_up(self) -> None:
        # Closing with input unread would reset the socket and could destroy the last message.
        # So only the writing half is shut, until the client closes too.
        self._hung_up = True
        try:
            if self._peer_closed:
                self._transport.close()
            else:
                self._transport.write_eof()
        except (OSError, RuntimeError):
            self.abort()

    def _forget(self) -> None:
        self._exchange.connections.remove(self)
        self.conversation.discard()
        self._inbox.clear()
        self._shaper = None

    def _cancel_timer(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer = None
