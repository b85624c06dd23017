"""What a session needs from, and tells, the port that owns it."""

from dataclasses import dataclass
from typing import Protocol

from mockpit.protocols.fix.stream import Stream


@dataclass(frozen=True, slots=True)
class Login:
    """A client that may log on, and the application message types that it may send."""

    stream: Stream
    offered: frozenset[str]
    check_sending_time: bool = True
    allow_reset: bool = True
    check_original_time: bool = True
    """Whether a duplicate's two times must be in order. That needs no clock of ours."""


@dataclass(frozen=True, slots=True)
class Ending:
    """Why a session ended. It is `orderly` after a Logout that was not forced by a fault."""

    reason: str
    orderly: bool = False


class LogonRefused(Exception):
    """Closes the connection without a word to the client. The argument is the reason."""


class Port(Protocol):
    def find_login(self, comp_id: str) -> Login:
        """The login with this SenderCompID(49). Raises LogonRefused if it may not log on."""

    def logged_on(self, heartbeat_s: int) -> int:
        """The Logon was accepted. Returns this connection's "nn" timeout, in nanoseconds."""

    def explain(self, reason: str) -> None:
        """Something was rejected, discarded or asked for again, for this reason."""
