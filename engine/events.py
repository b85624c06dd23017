"""What the engine reports. Each event happened at the time of the command or timer behind it.

Orders and quotes go on changing, so an event carries the figures that were true at its moment.
Those about quote protections and the kill switch are in `risk.notices`.
"""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date
from enum import IntEnum, StrEnum
from typing import TYPE_CHECKING, ClassVar, NamedTuple

if TYPE_CHECKING:
    from mockpit.engine.instruments import Instrument, Series, Strategy
    from mockpit.engine.interest import Capacity, Interest, Side
    from mockpit.engine.orders import Order
    from mockpit.engine.reasons import CancelReason, Refusal


class Event:
    __slots__ = ()

    about_order: ClassVar[bool] = False
    """The event has an `order`, and goes to the login that entered it."""


@dataclass(slots=True)
class Explanation(Event):
    """Why something happened, in plain words. `who` is a login, badge, firm or symbol."""

    topic: str
    who: str
    text: str


# Orders


@dataclass(slots=True)
class OrderEvent(Event):
    about_order: ClassVar[bool] = True
    order: Order


@dataclass(slots=True)
class OrderAccepted(OrderEvent):
    pass


@dataclass(slots=True)
class OrderRejected(OrderEvent):
    refusal: Refusal


@dataclass(slots=True)
class OrderCanceled(OrderEvent):
    """All that was left, `size` contracts, is gone. `request` is CancelOrder's, if one did it."""

    size: int
    reason: CancelReason
    request: object = None


@dataclass(slots=True)
class OrderReduced(OrderEvent):
    """`size` contracts were canceled on request, and the order stays open."""

    size: int
    leaves: int


@dataclass(slots=True)
class OrderReplaced(OrderEvent):
    """`order` is the replacement. Its fills, if any, follow."""

    previous: Order
    leaves: int
    filled: int
    notional: int


@dataclass(slots=True)
class CancelRejected(OrderEvent):
    refusal: Refusal
    request: object = None


@dataclass(slots=True)
class ReplaceRejected(OrderEvent):
    """`order` is the original. If it goes down with its replacement, OrderCanceled follows."""

    replacement: Order
    refusal: Refusal


@dataclass(slots=True)
class OrderCarried(OrderEvent):
    """A GTC or GTD order outlives the close: done for the day."""


@dataclass(slots=True)
class OrderRestated(OrderEvent):
    """A GTC or GTD order starts a new day."""


@dataclass(slots=True)
class CrossAccepted(OrderEvent):
    """`order` is the agency side. Neither side gets an OrderAccepted."""

    contra: Order
    auction: AuctionRef


@dataclass(slots=True)
class CrossRejected(OrderEvent):
    contra: Order
    refusal: Refusal


# Executions


class Liquidity(IntEnum):
    """Nasdaq's liquidity indicators, which SQF, OTTO and FIX share: those that a fill can have."""

    MAKER = 1
    TAKER = 2
    HIDDEN = 5
    OPENING = 6
    COMPLEX_MAKER = 12
    COMPLEX_TAKER = 13
    COMPLEX_RESPONSE = 14
    COMPLEX_OPENING = 16
    COMPLEX_TAKER_OF_SIMPLE = 18
    SIMPLE_MAKER_TO_COMPLEX = 19
    COMPLEX_TAKER_OF_LEGGING = 20
    SIMPLE_TAKER_OF_LEGGING = 21
    LEGGING_MAKER_TO_COMPLEX = 22
    LEGGING_MAKER_TO_SIMPLE = 23
    SIMPLE_MAKER_TO_LEGGING = 24
    LEGGING_TAKER_OF_SIMPLE = 25
    PIM_BROKEN_UP = 26
    COMPLEX_PIM_BROKEN_UP = 29
    PIM = 37
    PIM_RESPONSE = 38
    COMPLEX_PIM = 45
    COMPLEX_PIM_RESPONSE = 46


class TradeKind(StrEnum):
    REGULAR = "regular"
    SWEEP = "intermarket sweep"
    OPENING = "opening"
    REOPENING = "reopening"
    AUCTION = "auction"
    COMPLEX = "complex"
    COMPLEX_AUCTION = "complex auction"
    LEGGED = "complex against legs"


class AuctionKind(StrEnum):
    OPENING = "opening"
    REOPENING = "reopening"
    PIM = "pim"
    EXPOSURE = "complex exposure"


@dataclass(frozen=True, slots=True)
class AuctionRef:
    id: int
    kind: AuctionKind


@dataclass(slots=True)
class Match:
    """One buyer paired with one seller. Matches at one price level share a `cross_id`."""

    series: Series
    price: int
    size: int
    cross_id: int
    kind: TradeKind
    auction: AuctionRef | None = None


@dataclass(slots=True)
class Fill(Event):
    """One side of a match. `match_id` is unique to this side."""

    match: Match
    side: Side
    contra: Interest
    liquidity: Liquidity
    match_id: int


@dataclass(slots=True)
class OrderFilled(Fill):
    about_order: ClassVar[bool] = True
    order: Order
    leaves: int
    filled: int
    notional: int


@dataclass(slots=True)
class LegFilled(OrderFilled):
    """One leg of a complex order's fill, with figures in that leg's contracts.

    It reaches the owner only inside a StrategyFilled. `leg` indexes the strategy's legs, and a leg
    that traded with several parties has several of these.
    """

    leg: int


@dataclass(slots=True)
class StrategyFilled(OrderEvent):
    """`size` whole strategies traded at the net `price`."""

    price: int
    size: int
    leaves: int
    liquidity: Liquidity
    cross_id: int
    match_id: int
    auction: AuctionRef | None
    legs: tuple[LegFilled, ...]


@dataclass(slots=True)
class QuoteFilled(Fill):
    """`reference` is that side's order reference number, and `leaves` what it still quotes."""

    badge: str
    quote_id: bytes
    reference: int
    leaves: int


@dataclass(slots=True)
class Traded(Event):
    """The print of a match, after its two fills. `id` counts from 1."""

    id: int
    time_ns: int
    match: Match
    buy: Fill
    sell: Fill
    busted: bool = False


@dataclass(slots=True)
class TradeBusted(Event):
    """Neither order reopens, and risk counters stay as they are."""

    trade: Traded


# The market


class Phase(StrEnum):
    """The steps of a trading day, in order."""

    START_OF_DAY = "start-of-day"
    PRE_OPEN = "pre-open"
    """Orders are accepted."""
    QUOTING = "quoting"
    TRADING = "trading"
    """The opening process may run."""
    NORMAL_CLOSE = "normal-close"
    LATE_CLOSE = "late-close"
    SYSTEM_CLOSE = "system-close"
    END_OF_DAY = "end-of-day"


class BookState(StrEnum):
    PRE_OPEN = "pre-open"
    OPENING = "opening"
    OPEN = "open"
    HALTED = "halted"
    REOPENING = "reopening"
    """The halt is over, and the series waits for its opening process or is in it."""
    CLOSED = "closed"


@dataclass(slots=True)
class PhaseChanged(Event):
    """START_OF_DAY begins a new day: streams, sequence numbers and client ids start afresh."""

    phase: Phase
    day: date


@dataclass(slots=True)
class StateChanged(Event):
    instrument: Instrument
    state: BookState
    previous: BookState


@dataclass(slots=True)
class StrategyListed(Event):
    strategy: Strategy


class AuctionStage(StrEnum):
    START = "start"
    UPDATE = "update"
    END = "end"


@dataclass(slots=True)
class AuctionNotice(Event):
    """A broadcast. For an opening, `side` and `size` are the imbalance and `matched` is paired."""

    auction: AuctionRef
    stage: AuctionStage
    instrument: Instrument
    side: Side
    price: int | None
    size: int
    matched: int = 0
    capacity: Capacity | None = None
    duration_ms: int = 0
    order: Order | None = None
    """The order being auctioned. An opening has none."""


class Top(NamedTuple):
    """One side of the displayed BBO. Price and size are 0 for an empty side."""

    price: int = 0
    size: int = 0
    customer_size: int = 0
    professional_size: int = 0
    firm: bool = True


@dataclass(slots=True)
class TopChanged(Event):
    """Sent only after PublishTops. It reports where a command left the BBO."""

    series: Series
    bid: Top
    ask: Top
    bid_changed: bool
    ask_changed: bool
