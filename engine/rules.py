"""What makes a venue: its profile, the numbers that the exchange sets, and its listings."""

from dataclasses import dataclass
from datetime import time
from enum import StrEnum
from typing import Final

from mockpit.engine.instruments import OptionClass, Series
from mockpit.engine.participants import Badge, Firm
from mockpit.engine.prices import CENT, DOLLAR


class Port(StrEnum):
    """Where interest came in. Several rules depend on it."""

    FIX = "fix"
    OTTO = "otto"
    QUO = "quo"
    SQF = "sqf"
    DESK = "desk"
    """The exchange's own: the order ticket and the simulated market."""


class Algorithm(StrEnum):
    PRO_RATA = "pro-rata"
    PRICE_TIME = "price-time"


class OpeningStyle(StrEnum):
    PRICE_DISCOVERY = "price-discovery"
    CROSS = "cross"


class Schedule(StrEnum):
    OPEN = "open"
    """Trading at once and at any hour. The day never ends."""
    DAY = "day"
    """Follows market time."""


@dataclass(frozen=True, slots=True)
class Profile:
    """How one exchange's rulebook differs from the other's."""

    name: str
    algorithm: Algorithm
    opening: OpeningStyle
    orders_from: time
    ports: frozenset[Port]
    size_limit: int
    auctions_and_complex: bool
    price_improving_orders: bool
    """Orders may be priced in cents in any class, and quotes are rounded to the schedule."""


MRX: Final = Profile(
    name="MRX",
    algorithm=Algorithm.PRO_RATA,
    opening=OpeningStyle.PRICE_DISCOVERY,
    orders_from=time(6),
    ports=frozenset({Port.SQF, Port.FIX, Port.OTTO}),
    size_limit=10_000,
    auctions_and_complex=True,
    price_improving_orders=False,
)
NOM: Final = Profile(
    name="NOM",
    algorithm=Algorithm.PRICE_TIME,
    opening=OpeningStyle.CROSS,
    orders_from=time(7, 30),
    ports=frozenset({Port.SQF, Port.FIX, Port.QUO}),
    size_limit=999_999,
    auctions_and_complex=False,
    price_improving_orders=True,
)
PROFILES: Final = {profile.name: profile for profile in (MRX, NOM)}


@dataclass(frozen=True, slots=True)
class Rules:
    """The numbers and switches that the rulebook leaves to the exchange."""

    size_limit: int | None = None
    """None means the profile's."""
    failed_replace_cancels: bool = True
    price_protection: bool = True
    price_protection_amount: int = 5 * CENT
    market_order_spread: int = 5 * DOLLAR
    trade_range: bool = True
    trade_range_amount: int | None = None
    """None means three times the table amount for the reference price."""
    trade_range_rounds: int = 5
    posting_period_ms: int = 1_000

    opening_width: int = 5 * DOLLAR
    opening_range_amount: int | None = None
    """None means the table amount for the bid."""
    underlying_delay_ms: int = 100
    imbalance_timer_ms: int = 250
    route_timer_ms: int = 1_000
    imbalance_interval_ms: int = 5_000
    opening_wait_ms: int = 900_000
    """How long after 9:30 NOM waits for a Valid Width NBBO where no trade is possible."""

    pim_period_ms: int = 100
    pim_trades_on_halt: bool = True
    exposure_period_ms: int = 100
    legging_max_legs: int = 4
    leg_trade_through: int = 5 * CENT
    complex_price_amount: int = 2 * DOLLAR
    complex_price_percent: int = 10
    strategy_buffer: int = 0


@dataclass(frozen=True, slots=True)
class Listing:
    """Everything that a venue starts from."""

    profile: Profile
    classes: tuple[OptionClass, ...]
    series: tuple[Series, ...]
    firms: tuple[Firm, ...] = ()
    badges: tuple[Badge, ...] = ()
    rules: Rules = Rules()
    schedule: Schedule = Schedule.OPEN
