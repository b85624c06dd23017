"""What a run counts and measures, in constant memory."""

import math
import sys
from collections import Counter
from enum import StrEnum
from typing import Final

_BUCKET_RATIO: Final = 1.02
_FINEST_MS: Final = 0.001


class Ending(StrEnum):
    """How a built-in client's connection ended."""

    CLOSE = "close"
    RESET = "reset"
    STALL = "stall"
    LOGOUT = "logout"
    SILENCE = "silence"
    TIMEOUT_FAULT = "heartbeat_timeout_fault"
    RESET_FAULT = "reset_fault"
    UNPLANNED = "unplanned"


class Latencies:
    """A histogram whose percentiles are at most 2% high."""

    def __init__(self) -> None:
        self._buckets: Counter[int] = Counter()
        self._longest_ms = 0.0

    def add(self, seconds: float) -> None:
        ms = max(seconds * 1_000, _FINEST_MS)
        self._buckets[math.ceil(math.log(ms, _BUCKET_RATIO))] += 1
        self._longest_ms = max(self._longest_ms, ms)

    def summary(self) -> dict[str, float | None]:
        shares = {"p50": 0.5, "p99": 0.99, "max": 1.0}
        return {"count": self._buckets.total()} | {k: self._at(v) for k, v in shares.items()}

    def _at(self, share: float) -> float | None:
        left = share * self._buckets.total()
        for bucket, count in sorted(self._buckets.items()):
            if (left := left - count) <= 0:
                return round(min(_BUCKET_RATIO**bucket, self._longest_ms), 2)
        return None


class Figures:
    def __init__(self) -> None:
        self.requests = 0
        self.disconnects = dict.fromkeys(Ending, 0)
        self.after_cut = Latencies()
        self.after_timeout = Latencies()


def peak_memory_mb() -> float | None:
    """The most that this process has had resident. None on Windows."""
    if sys.platform == "win32":
        return None
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return round(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 2**20, 1)
