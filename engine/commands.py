"""What can be asked of a venue.

A `Command[T]` answers with a T or with a Refusal, and causes events. Those that carry an order
always answer None, because their outcome is an event for the order's login. A field named
`request` is the sender's own, and comes back untouched on the events that it caused.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from mockpit.engine.events import AuctionKind, Traded
from mockpit.engine.instruments import Instrument, Leg, Series, Strategy
from mockpit.engine.orders import Order
from mockpit.engine.participants import RapidFireLimits
from mockpit.engine.reasons import CancelReason, Reason, Refusal

T_co = TypeVar("T_co", covariant=True)


class Command(Generic[T_co]):
    __slots__ = ()


# Orders


@dataclass(slots=True)
class EnterOrder(Command[None]):
    """A simple order, a complex order, a sweep or an auction response."""

    order: Order


@dataclass(slots=True)
class CancelOrder(Command[None]):
    """Cancel all but `keep` contracts. Nothing happens if no more than that are open."""

    order: Order
    request: object = None
    keep: int = 0
    reason: CancelReason = CancelReason.REQUESTED


@dataclass(slots=True)
class ReplaceOrder(Command[None]):
    """`replacement` is a new Order whose size is the chain's total, fills included.

    A total no greater than what has filled cancels the order, with the replacement as `request`.
    """

    order: Order
    replacement: Order


@dataclass(slots=True)
class CancelOrders(Command[int]):
    """Cancel the open orders that meet every condition given. Answers how many went."""

    reason: CancelReason
    logins: Collection[str] | None = None
    firm: str | None = None
    underlying: str | None = None
    instrument: Instrument | None = None
    complex: bool | None = None


@dataclass(slots=True)
class EnterCross(Command[None]):
    """Start an auction. Both orders carry the crossing price, on opposite sides."""

    kind: AuctionKind
    agency: Order
    contra: Order
    contra_percent: int = 40


@dataclass(frozen=True, slots=True)
class Definition:
    """A strategy in normal form. One of the sender's is `multiple` of it; negative means sold."""

    strategy: Strategy
    multiple: int


@dataclass(slots=True)
class DefineStrategy(Command[Definition]):
    """Find the strategy for these legs, listing it if it is new."""

    legs: Sequence[Leg]
    firm: str


# Quotes

QuoteRow = tuple[int, int, int, int, int]
"""Instrument id, bid, bid size, ask, ask size."""


@dataclass(slots=True)
class QuoteResults:
    """`sequences` has an entry for each row, 0 where the quote was refused.

    Row n's bid has the order reference number `first_reference + 2 * n`, and its ask the next.
    """

    sequences: list[int]
    refusals: dict[int, Reason]
    first_reference: int


@dataclass(slots=True)
class EnterQuotes(Command[QuoteResults]):
    """A block of two-sided quotes, which succeed or fail one by one. 0 x 0 removes a quote.

    `quote_ids` has an entry for each row, which its fills report. `reentering` and `refused` are
    keyed by position: rows with the re-entry indicator, and rows that the gateway found at fault.
    """

    badge: str
    rows: Iterable[QuoteRow]
    quote_ids: Sequence[bytes]
    reentering: Collection[int] = ()
    refused: Mapping[int, Refusal] | None = None


@dataclass(slots=True)
class PurgeQuotes(Command[int]):
    """Remove and block a class's quotes, or with None every class's. Answers the sequence, or 0."""

    badge: str
    underlying: str | None
    request: object = None


@dataclass(slots=True)
class Reenter(Command[None]):
    badge: str
    underlying: str | None
    request: object = None


@dataclass(slots=True)
class PurgeOnDisconnect(Command[None]):
    """An SQF connection has ended. None means every underlying."""

    badges: Collection[str]
    underlyings: Collection[str] | None = None


@dataclass(slots=True)
class SetRapidFire(Command[None]):
    badge: str
    underlying: str | None
    limits: RapidFireLimits


@dataclass(slots=True)
class SetContractLimit(Command[None]):
    badge: str
    underlying: str | None
    limit: int


@dataclass(slots=True)
class DecrementCounter(Command[None]):
    """Take contracts off the Limit Counter. 0 clears it, and re-enters after a purge."""

    badge: str
    underlying: str
    contracts: int
    request: object = None


# Exchange operations


@dataclass(slots=True)
class KillSwitch(Command[list[str]]):
    """Cancel and block for these identifiers, or for a group's. Answers the identifiers.

    `member` is who asks, where that is known; it may name only its own identifiers.
    """

    identifiers: Sequence[str] = ()
    group: str | None = None
    orders: bool = True
    quotes: bool = False
    member: str | None = None
    request: object = None


@dataclass(slots=True)
class AllowReentry(Command[list[str]]):
    """Staff lift kill switches and speed bumps. Answers the identifiers that were blocked."""

    identifiers: Sequence[str] = ()
    group: str | None = None


@dataclass(slots=True)
class BustTrade(Command[Traded]):
    trade_id: int


@dataclass(slots=True)
class Halt(Command[None]):
    underlying: str


@dataclass(slots=True)
class Resume(Command[None]):
    underlying: str


@dataclass(slots=True)
class PublishTops(Command[None]):
    """Report every change of a BBO from now on. Until then no BBO is worked out unasked."""


# The world outside


@dataclass(slots=True)
class SetAwayMarket(Command[None]):
    """The other exchanges' best bid and offer. A side with size 0 is absent."""

    series: Series
    bid: int
    bid_size: int
    ask: int
    ask_size: int


@dataclass(slots=True)
class SetUnderlying(Command[None]):
    """The underlying's market. The first of the day opens it."""

    symbol: str
    bid: int
    ask: int
