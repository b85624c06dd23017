"""Telling a client that has stopped reading from one that was sent a great deal at once."""

from typing import Final

from mockpit.engine.eastern import SECOND

MAX_WAITING_OUTPUT: Final = 32 * 1024 * 1024
LOOK_EVERY_NS: Final = SECOND
MAX_LOOKS_BEHIND: Final = 3
"""How long more than MAX_WAITING_OUTPUT may wait without getting less."""
MAX_LOOKS_STUCK: Final = 15
"""How long a full socket may take nothing."""


class Stall:
    """A spell in which output is held up.

    It is measured in looks, not in time: while the exchange is busy it writes nothing, and that
    must not count against the client.
    """

    def __init__(self, now_ns: int) -> None:
        self.next_look_ns = now_ns
        self._behind = self._stuck = 0
        self._last: tuple[int, int] | None = None

    def look(self, now_ns: int, waiting: int, unwritten: int) -> str | None:
        """The reason to drop the client, if there is one.

        `waiting` is all of its output, and `unwritten` the part that its socket has been offered.
        """
        self.next_look_ns = now_ns + LOOK_EVERY_NS
        if self._last is not None:
            was_waiting, was_unwritten = self._last
            self._behind = self._behind + 1 if MAX_WAITING_OUTPUT < was_waiting <= waiting else 0
            self._stuck = self._stuck + 1 if 0 < was_unwritten <= unwritten else 0
        self._last = waiting, unwritten
        if self._behind >= MAX_LOOKS_BEHIND:
            return (
                f"slow reader: {waiting} bytes wait, over the limit of {MAX_WAITING_OUTPUT}, "
                "and it is not catching up"
            )
        if self._stuck >= MAX_LOOKS_STUCK:
            seconds = MAX_LOOKS_STUCK * LOOK_EVERY_NS / SECOND
            return f"slow reader: its socket is full, and has taken nothing for {seconds:g} s"
        return None
