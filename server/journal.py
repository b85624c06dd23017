"""The exchange's account of itself: explanations, and the messages that crossed the wire."""

from __future__ import annotations

import re
import time
from collections import Counter, deque
from typing import TYPE_CHECKING, Final

from mockpit.server.recording.tail import Note, Tail

if TYPE_CHECKING:
    from structlog.typing import FilteringBoundLogger

MAX_EXPLANATIONS: Final = 10_000
REPEATS_PER_SECOND: Final = 5
"""How many explanations that differ only in their figures and ids reach the log in a second."""
LINES_PER_SECOND: Final = 100
"""How many of one topic and subject do, however they differ."""

_PARTICULARS: Final = re.compile(r"'[^']*'|[0-9]+")


class Journal:
    """Keeps the latest explanations, and logs them with repeats held back."""

    def __init__(self, log: FilteringBoundLogger | None = None) -> None:
        self.notes: deque[Note] = deque(maxlen=MAX_EXPLANATIONS)
        self.tail = Tail()
        self._log = log
        self._second = 0
        self._logged: dict[tuple[str, str, str], list[str]] = {}
        self._held = Counter[tuple[str, str, str]]()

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
            for (venue, topic, who), held in self._held.items():
                log.info(f"{who}: {held} more like that not logged", venue=venue, topic=topic)
            self._second = second
            self._logged.clear()
            self._held.clear()
        subject = (note.venue, note.topic, note.who)
        logged = self._logged.setdefault(subject, [])
        if len(logged) < LINES_PER_SECOND:
            wording = _PARTICULARS.sub("", note.text)
            if logged.count(wording) < REPEATS_PER_SECOND:
                logged.append(wording)
                return True
        self._held[subject] += 1
        return False
