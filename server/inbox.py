"""A connection's unread input, and how long it may keep the engine from everyone else.

A request of 30 bytes can purge a thousand classes, so bounding the bytes does not bound the time.
Input is therefore served in turns. A turn that runs long is cut between two requests, and the rest
waits for the next batch.
"""

from __future__ import annotations

from collections import deque
from time import monotonic_ns
from typing import Final

from mockpit.engine.commands import CancelOrder, EnterCross, EnterOrder, EnterQuotes, ReplaceOrder
from mockpit.engine.eastern import MILLISECOND
from mockpit.server.gateways.base import Conversation
from mockpit.server.market import Market

TURN_NS: Final = 10 * MILLISECOND
ORDER_TURN_NS: Final = 250 * MILLISECOND
"""A run of orders gets this long, so that those of one write make one batch."""
_LOOKS_PER_TURN: Final = 10
_PIECE_BYTES: Final = 16 * 1024
"""A session passes over heartbeats and garbage without a pause, so it gets this much at a time."""
_ORDERS: Final = frozenset({EnterOrder, CancelOrder, ReplaceOrder, EnterCross})


class Inbox:
    def __init__(self, market: Market) -> None:
        self.size = 0
        self.waiting = False
        """There is input to serve."""
        self.turn_began_ns = monotonic_ns()
        self._next_look_ns = 0
        self._market = market
        self._pieces: deque[bytes] = deque()
        self._cut = False
        """The last turn was cut, so the session may still hold whole requests."""

    def add(self, data: bytes) -> None:
        self.size += len(data)
        self.waiting = True
        if len(data) <= _PIECE_BYTES:
            self._pieces.append(data)
        else:
            starts = range(0, len(data), _PIECE_BYTES)
            self._pieces.extend(data[start : start + _PIECE_BYTES] for start in starts)

    def serve(self, conversation: Conversation) -> None:
        """Take one turn. The conversation asks `turn_is_over` after each request."""
        self.turn_began_ns = now_ns = monotonic_ns()
        self._next_look_ns = now_ns + TURN_NS
        self._market.last_command = None
        if self._cut:
            self._cut = False
            conversation.receive(b"", now_ns)
        pieces = self._pieces
        while pieces and not self._cut:
            self.size -= len(piece := pieces.popleft())
            conversation.receive(piece, now_ns)
            if pieces:
                self.turn_is_over()
        self.waiting = self._cut

    def turn_is_over(self) -> bool:
        if (now_ns := monotonic_ns()) >= self._next_look_ns:
            self._next_look_ns = now_ns + TURN_NS // _LOOKS_PER_TURN
            self._cut = self._cut or not self._goes_on(now_ns - self.turn_began_ns)
        return self._cut

    def clear(self) -> None:
        self._pieces.clear()
        self.size = 0
        self.waiting = self._cut = False

    def _goes_on(self, taken_ns: int) -> bool:
        """Trading is not cut ahead of a purge: what was received before it must still trade."""
        last, purge_is_due = self._market.last_command, bool(self._market.venue.protections.pending)
        if last in _ORDERS:
            return purge_is_due or taken_ns < ORDER_TURN_NS
        return purge_is_due and last is EnterQuotes
