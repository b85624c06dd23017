"""The faults that strike a connection's output. It has a Shaper only while it needs one."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from typing import Final

from mockpit.engine.eastern import MILLISECOND
from mockpit.server.faults import damage
from mockpit.server.faults.armed import TOPIC
from mockpit.server.faults.kinds import Kind, Options
from mockpit.server.gateways.base import Gateway
from mockpit.server.recording.reading import HEARTBEATS

MAX_HELD_BYTES: Final = 1024 * 1024
"""Past this, output stays with the conversation until some has been released."""

_PER_MESSAGE: Final = frozenset({Kind.DROP, Kind.GARBLE, Kind.REPEAT_SEQUENCE})
_SHAPING: Final = _PER_MESSAGE | {Kind.SILENCE, Kind.DELAY, Kind.SLICE}
_SPARED: Final = HEARTBEATS | {"Logon", "login_accepted"}
"""Not counted or altered, so that when a fault strikes does not depend on the wall clock."""


class Shaper:
    """Whole messages and the time in; bytes and the next deadline out.

    `record` is given whole messages, as altered, when their first byte is released.
    """

    def __init__(self, gateway: Gateway, login: str, record: Callable[[bytes], None]) -> None:
        self.held_bytes = 0
        self.cut = False
        """The drop fault has struck: nothing more is taken."""
        self._gateway = gateway
        self._armed = gateway.market.faults
        self._login = login
        self._record = record
        self._waiting: deque[tuple[int, bytes]] = deque()
        self._begun = b""
        self._sliced_ns = 0
        self._silence: Options | None = None
        """The silence fault in force. Injecting another starts its time again."""
        self._silent_since_ns = 0

    @property
    def needed(self) -> bool:
        return (
            self.cut or self.held_bytes > 0 or not _SHAPING.isdisjoint(self._armed.of(self._login))
        )

    @property
    def has_room(self) -> bool:
        return not self.cut and self.held_bytes < MAX_HELD_BYTES

    def take(self, frames: bytes, now_ns: int) -> None:
        if not _PER_MESSAGE.isdisjoint(self._armed.of(self._login)):
            frames = b"".join(map(self._alter, self._gateway.split(frames)))
        if frames:
            self._waiting.append((now_ns, frames))
            self.held_bytes += len(frames)

    def release(self, now_ns: int) -> bytes:
        """What may be written now."""
        self._time_silence(now_ns)
        slicing, pieces = self._armed.of(self._login).get(Kind.SLICE), []
        while self.held_bytes and (due_ns := self.deadline_ns()) is not None and due_ns <= now_ns:
            pieces.append(self._next_piece(slicing["bytes"] if slicing else self.held_bytes))
            self._sliced_ns = now_ns
        return b"".join(pieces)

    def deadline_ns(self) -> int | None:
        """When `release` next has something to do."""
        faults = self._armed.of(self._login)
        if (silence := faults.get(Kind.SILENCE)) is not None:
            return self._silent_since_ns + silence["ms"] * MILLISECOND if "ms" in silence else None
        if not self.held_bytes:
            return None
        due_ns = 0
        if Kind.DELAY in faults and not self._begun:
            due_ns = self._waiting[0][0] + faults[Kind.DELAY]["ms"] * MILLISECOND
        if Kind.SLICE in faults:
            due_ns = max(due_ns, self._sliced_ns + faults[Kind.SLICE]["ms"] * MILLISECOND)
        return due_ns

    def end(self) -> None:
        """The connection is ending. If it is silent, it stays so to the last."""
        if self._armed.disarm(self._login, Kind.SILENCE) is not None:
            self._waiting.clear()
            self._begun, self.held_bytes, self.cut = b"", 0, True

    def finish(self, frames: bytes) -> bytes:
        """After `end`: what is held and these messages, to go at once."""
        if not self.cut:
            self.take(frames, 0)
        pieces = []
        while self.held_bytes:
            pieces.append(self._next_piece(self.held_bytes))
        return b"".join(pieces)

    def _next_piece(self, size: int) -> bytes:
        if not self._begun:
            self._begun = self._waiting.popleft()[1]
            self._record(self._begun)
        piece, self._begun = self._begun[:size], self._begun[size:]
        self.held_bytes -= len(piece)
        return piece

    def _time_silence(self, now_ns: int) -> None:
        silence = self._armed.of(self._login).get(Kind.SILENCE)
        if silence is not self._silence:
            self._silence, self._silent_since_ns = silence, now_ns
        if silence is not None and (end_ns := self.deadline_ns()) is not None and end_ns <= now_ns:
            self._armed.disarm(self._login, Kind.SILENCE)

    def _alter(self, message: bytes) -> bytes:
        armed, login = self._armed, self._login
        if self.cut:
            return b""
        if _PER_MESSAGE.isdisjoint(armed.of(login)):
            return message
        name = self._gateway.describe(message, False)["name"]
        if name in _SPARED:
            return message
        if (drop := armed.of(login).get(Kind.DROP)) is not None:
            drop["after"] -= 1
            if drop["after"] <= 0:
                self.cut = True
                armed.disarm(login, Kind.DROP)
            if drop["after"] < 0:
                return b""
        if armed.spend(login, Kind.GARBLE):
            self._explain(f"a message ({name}) was garbled")
            is_fix = message.startswith(b"8=FIX")
            return damage.garbled_fix(message) if is_fix else damage.garbled_packet(message)
        if (repeat := armed.disarm(login, Kind.REPEAT_SEQUENCE)) is not None:
            self._explain(f"a message ({name}) was sent twice under one MsgSeqNum(34)")
            return message + (damage.possible_duplicate(message) if repeat["poss_dup"] else message)
        return message

    def _explain(self, what: str) -> None:
        text = f"{self._login}: {what}, by an injected fault"
        self._gateway.market.explain(TOPIC, self._login, text)
