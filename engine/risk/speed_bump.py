"""The Market-Wide Speed Bump of one market making firm (MRX Options 3 §15(a)(3)(B)(vii))."""

from collections import deque

from mockpit.engine.eastern import MILLISECOND
from mockpit.engine.participants import SpeedBumpLimits


class SpeedBump:
    def __init__(self, limits: SpeedBumpLimits) -> None:
        self.limits = limits
        self.tripped = False
        self._purges_ns: deque[int] = deque()

    def count(self, now_ns: int) -> int:
        """The automatic purges within the period."""
        oldest_ns = now_ns - self.limits.period_ms * MILLISECOND
        while self._purges_ns and self._purges_ns[0] <= oldest_ns:
            self._purges_ns.popleft()
        return len(self._purges_ns)

    def add(self, now_ns: int) -> bool:
        """Count a purge, and say whether it is the one that trips the speed bump."""
        self._purges_ns.append(now_ns)
        if self.tripped or self.count(now_ns) <= self.limits.purges:
            return False
        self.tripped = True
        return True

    def lift(self) -> None:
        self.tripped = False
        self._purges_ns.clear()
