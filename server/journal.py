"""The exchange's account of itself: explanations, and the messages that crossed the wire."""

from __future__ import annotations

import time
from collections import deque
from typing import TYPE_CHECKING, Final

from mockpit.server.recording.tail import Note as Note
from mockpit.server.recording.tail import Tail

if TYPE_CHECKING:
    from structlog.typing import FilteringBoundLogger

MAX_EXPLANATIONS: Final = 10_000
REPEATS_PER_SECOND: Final = 5
"""How many explanations of one topic and subject reach the log in a second."""


class Journal:
    """Keeps the latest explanations, and logs them with repeats held back."""

    def __init__(self, log: FilteringBoundLogger | None = None) -> None:
        self.notes: deque[Note] = deque(maxlen=MAX_EXPLANATIONS)
        self.tail = Tail()
        self._log = log
        self._second = 0
        self._repeats: dict[tuple[str, str, str], int] = {}

    def explain(self, venue: str, topic: str, who: str, text: str) -> None:
        note = self._keep(venue, topic, who, text)
        if self._log is not None and self._may_log(note, self._log):
            self._log.info(text, venue=venue, topic=topic)

    def fault(self, text: str, error: BaseException) -> None:
        """Report a bug of our own, with its traceback."""
        self._keep("", "fault", "mockpit", f"{text}: {error!r}")
        if self._log is not None:
            self._log.error(text, exc_info=error)

    def warn(self, topic: str, text: str) -> None:
        """Report trouble with the machine, such as a full disk."""
        self._keep("", topic, "mockpit", text)
        if self._log is not None:
            self._log.warning(text)

    def _keep(self, venue: str, topic: str, who: str, text: str) -> Note:
        note = Note(time.time_ns(), venue, topic, who, text)
        self.notes.append(note)
        self.tail.add_note(note)
        return note

    def _may_log(self, note: Note, log: FilteringBoundLogger) -> bool:
        second = note.wall_ns // 1_000_000_000
        if second != self._second:
            for (venue, topic, who), count in self._repeats.items():
                if count > REPEATS_PER_SECOND:
                    held = count - REPEATS_PER_SECOND
                    log.info(f"{who}: {held} more like that not logged", venue=venue, topic=topic)
            self._second = second
            self._repeats.clear()
        key = (note.venue, note.topic, note.who)
        self._repeats[key] = count = self._repeats.get(key, 0) + 1
        return count <= REPEATS_PER_SECOND
