"""Market time. Heartbeats, timeouts and FIX SendingTime never use it: they follow the wall."""

import time

from mockpit.config.settings import ClockSettings
from mockpit.engine.eastern import from_eastern


class MarketClock:
    """Runs with the wall clock, perhaps from another start, or stands still until it is moved."""

    def __init__(self, settings: ClockSettings) -> None:
        self.manual = settings.manual
        self.tells_real_time = not settings.manual and settings.start is None
        self._base_ns = from_eastern(settings.start) if settings.start else time.time_ns()
        self.offset_ns = self._base_ns - time.time_ns() if settings.start else 0

    def now_ns(self) -> int:
        """Never less than it was before, even if the wall clock is set back."""
        if not self.manual and (now_ns := time.time_ns() + self.offset_ns) > self._base_ns:
            self._base_ns = now_ns
        return self._base_ns

    def move_to(self, time_ns: int) -> None:
        """Jump forward. A time in the past changes nothing."""
        ahead_ns = time_ns - self.now_ns()
        if ahead_ns > 0:
            self._base_ns = time_ns
            self.offset_ns += ahead_ns

    def restore(self, time_ns: int, offset_ns: int) -> None:
        """Go on from an earlier run's time. A real clock has kept running meanwhile."""
        self._base_ns, self.offset_ns = time_ns, offset_ns
