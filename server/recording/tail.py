"""The latest traffic and explanations, in the order they happened. Writing to it is hot."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from time import time_ns
from typing import TYPE_CHECKING, Final

if TYPE_CHECKING:
    from mockpit.server.gateways.base import Gateway

MAX_TAIL_BYTES: Final = 8 * 1024 * 1024
ENTRY_BYTES: Final = 200
"""What an entry costs beyond its content."""


@dataclass(slots=True)
class Note:
    wall_ns: int
    venue: str
    topic: str
    who: str
    text: str


@dataclass(slots=True, eq=False)
class Line:
    """The connection that traffic crossed. Its login, once known, covers earlier messages too."""

    venue: str
    port: str
    gateway: Callable[[], Gateway]
    """Looked up when needed, so that old traffic does not keep a reset venue in memory."""
    peer: str = "unknown"
    login: str | None = None


Traffic = tuple[int, int, Line, bool, bytes]
"""Position, wall time, line, whether it is inbound, and one or more whole messages."""
Entry = Traffic | tuple[int, Note]
"""Either kind starts with its position. They are plain tuples, being the cheapest to make."""


class Tail:
    """An entry's position counts the bytes before it, so each message has an id without a count."""

    def __init__(self) -> None:
        self.entries: deque[Entry] = deque()
        self.end = 1
        """The next entry's position."""
        self.watchers: list[Callable[[Entry], None]] = []
        """Given every entry, on the event loop."""

    def add_traffic(self, line: Line, inbound: bool, frames: bytes) -> None:
        self._add((self.end, time_ns(), line, inbound, frames), len(frames))

    def add_note(self, note: Note) -> None:
        self._add((self.end, note), len(note.text))

    def _add(self, entry: Entry, size: int) -> None:
        entries = self.entries
        entries.append(entry)
        self.end += size + ENTRY_BYTES
        oldest = self.end - MAX_TAIL_BYTES
        while entries[0][0] < oldest and entries[0] is not entry:
            entries.popleft()
        for watcher in self.watchers:
            watcher(entry)
