"""A whole configuration, checked and ready to run."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Final

from mockpit.engine.rules import Listing

LOOPBACK: Final = "127.0.0.1"


class Protocol(StrEnum):
    """What a login speaks."""

    SQF = "sqf"
    FIX = "fix"
    OTTO = "otto"
    QUO = "quo"
    DROP = "drop"
    """FIX drop copy, on the FIX port."""
    FEED = "feed"
    """Market data, on the `top` and `trades` ports."""


@dataclass(frozen=True, slots=True)
class TimeoutRule:
    """The "nn" period of silence before a logoff (NOM Options 3 §18(d) to (f))."""

    default_ms: int
    allowed_ms: range
    needs_election: bool
    """Only a login that elected cancellation may choose another period."""


_FIX_TIMEOUT = TimeoutRule(30_000, range(1_000, 30_001), needs_election=True)
_ORDER_TIMEOUT = TimeoutRule(15_000, range(100, 100_000), needs_election=True)
_SOUP_TIMEOUT = TimeoutRule(15_000, range(100, 100_000), needs_election=False)

TIMEOUTS: Final = {
    Protocol.SQF: _SOUP_TIMEOUT,
    Protocol.FIX: _FIX_TIMEOUT,
    Protocol.OTTO: _ORDER_TIMEOUT,
    Protocol.QUO: _ORDER_TIMEOUT,
    Protocol.DROP: _FIX_TIMEOUT,
    Protocol.FEED: _SOUP_TIMEOUT,
}


@dataclass(frozen=True, slots=True)
class Login:
    """One port account. Its name is the SoupBinTCP username or the FIX SenderCompID."""

    name: str
    protocol: Protocol
    password: str = field(default="", repr=False)
    firms: tuple[str, ...] = ()
    """The firms that it trades for, the default one first; for a drop copy, those it reports."""
    badges: tuple[str, ...] = ()
    """SQF: the badges that it quotes for. QUO: the one whose quotes its orders count as."""
    underlyings: frozenset[str] | None = None
    """SQF: the classes that a disconnect purges; None means all."""
    cancel_on_disconnect: bool = False
    timeout_ms: int | None = None
    """The period arranged with exchange operations."""
    subscriptions: str | None = None
    """SQF and OTTO: the letters in force until the client subscribes; None means all."""
    nanoseconds: bool = False
    """FIX: timestamps have nine decimal places rather than three."""
    allow_reset: bool = True
    """FIX: honour ResetSeqNumFlag(141)."""
    check_sending_time: bool | None = None
    """FIX: None means on under a real clock that tells today's time, and off otherwise."""
    drop_orders: bool = True
    drop_trades: bool = True


@dataclass(frozen=True, slots=True)
class VenueSettings:
    listing: Listing
    ports: Mapping[str, int]
    """By name: sqf, fix, otto, quo, top, trades. 0 picks a free port."""
    logins: tuple[Login, ...]

    @property
    def name(self) -> str:
        return self.listing.profile.name


@dataclass(frozen=True, slots=True)
class ClockSettings:
    manual: bool = False
    start: datetime | None = None
    """US Eastern, unless it has a zone. None means now."""


@dataclass(frozen=True, slots=True)
class ControlSettings:
    host: str = LOOPBACK
    port: int = 8400
    token: str | None = field(default=None, repr=False)


@dataclass(frozen=True, slots=True)
class SimulationSettings:
    """The simulated market."""

    seed: int = 1
    interval_ms: int = 1_000
    """How often underlyings move."""
    makers: int = 2
    away: bool = True
    customer_orders_per_s: float = 0.0
    """Orders sent against users' quotes."""


@dataclass(frozen=True, slots=True)
class Settings:
    venues: tuple[VenueSettings, ...]
    clock: ClockSettings = ClockSettings()
    control: ControlSettings = ControlSettings()
    host: str = LOOPBACK
    """Where the trading ports listen."""
    simulation: SimulationSettings | None = None
