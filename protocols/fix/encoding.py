"""Writing fields and timestamps."""

import time
from collections.abc import Iterable

_NS_PER_MS = 1_000_000


def encode(fields: Iterable[tuple[int, object]]) -> str:
    """Render fields in the order given, leaving out those that are None or empty."""
    return "".join(f"{tag}={value}\x01" for tag, value in fields if value not in (None, ""))


class Timestamp:
    """A time as a UTCTimestamp in milliseconds, formatted once however many messages carry it."""

    __slots__ = ("_ms", "_second", "_second_text", "ns", "text")

    def __init__(self, epoch_ns: int = 0) -> None:
        self._ms = self._second = -1
        self._second_text = self.text = ""
        self.set(epoch_ns)

    def set(self, epoch_ns: int) -> None:
        self.ns = epoch_ns
        if (ms := epoch_ns // _NS_PER_MS) == self._ms:
            return
        self._ms = ms
        if (second := ms // 1000) != self._second:
            self._second = second
            self._second_text = time.strftime("%Y%m%d-%H:%M:%S", time.gmtime(second))
        self.text = f"{self._second_text}.{ms % 1000:03}"
