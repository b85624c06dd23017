"""When to heartbeat, when to probe a silent client and when to log it off.

NOM Options 3 §18(b) logs a client off after "nn" seconds of silence. A healthy client may be
silent for longer, since its HeartBtInt(108) can equal or exceed nn, so it is first sent a
TestRequest, early enough to answer.
"""

NS_PER_SECOND = 10**9


class Liveness:
    """Deadlines on the monotonic clock. A HeartBtInt of 0 stops only our own heartbeats."""

    __slots__ = (
        "_interval_ns",
        "_probe_after_ns",
        "heard_ns",
        "probed_ns",
        "sent_ns",
        "timeout_ns",
    )

    def __init__(self, heartbeat_s: int, timeout_ns: int, now_ns: int) -> None:
        self._interval_ns = heartbeat_s * NS_PER_SECOND
        latest = timeout_ns * 4 // 5
        self._probe_after_ns = min(self._interval_ns * 6 // 5 or latest, latest)
        self.timeout_ns = timeout_ns
        self.heard_ns = self.sent_ns = self.probed_ns = now_ns

    @property
    def probing(self) -> bool:
        """Whether a TestRequest has gone out since the client was last heard."""
        return self.probed_ns > self.heard_ns

    def probe_delayed(self, now_ns: int) -> None:
        if self.probing:
            self.probed_ns = now_ns

    @property
    def silence_deadline_ns(self) -> int:
        """When to probe or, once probing, to log off.

        However late the probe was sent, the client has a fifth of the timeout to answer it.
        """
        if self.probed_ns <= self.heard_ns:
            return self.heard_ns + self._probe_after_ns
        return max(self.heard_ns + self.timeout_ns, self.probed_ns + self.timeout_ns // 5)

    @property
    def deadline_ns(self) -> int:
        silence_ns, beat_ns = self.silence_deadline_ns, self.sent_ns + self._interval_ns
        return beat_ns if self._interval_ns and beat_ns < silence_ns else silence_ns
