"""Callbacks due at a market time. Those due together run in the order that they were set."""

import heapq
from collections.abc import Callable


class Timers:
    """Nothing is ever unset: a callback checks for itself whether it is still wanted."""

    def __init__(self) -> None:
        self.next_ns: int | None = None
        self._due: list[tuple[int, int, Callable[[], None]]] = []
        self._count = 0

    def at(self, time_ns: int, callback: Callable[[], None]) -> None:
        self._count += 1
        heapq.heappush(self._due, (time_ns, self._count, callback))
        self.next_ns = self._due[0][0]

    def pop(self) -> tuple[int, Callable[[], None]]:
        time_ns, _, callback = heapq.heappop(self._due)
        self.next_ns = self._due[0][0] if self._due else None
        return time_ns, callback
