"""An order: its terms and its progress. A replace makes a new Order."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import TYPE_CHECKING, Any, Final, Protocol

from mockpit.engine.events import AuctionKind, Liquidity, Match, OrderFilled
from mockpit.engine.instruments import Instrument
from mockpit.engine.interest import Capacity, Interest, Side
from mockpit.engine.participants import PostOnly
from mockpit.engine.prices import format_price
from mockpit.engine.rules import Port

if TYPE_CHECKING:
    from mockpit.engine.makers import Seat


class TimeInForce(StrEnum):
    DAY = "day"
    GTC = "gtc"
    GTD = "gtd"
    IOC = "ioc"
    FOK = "fok"
    OPG = "opg"


IMMEDIATE: Final = frozenset({TimeInForce.IOC, TimeInForce.FOK})


@dataclass(frozen=True, slots=True)
class Reserve:
    """Show only `size` contracts, and top the display up from the rest (Options 3 §7)."""

    size: int
    when_used_up: bool = False
    """Top up only once the display is gone, rather than after any fill."""
    random_range: tuple[int, int] | None = None
    """Top up to a size drawn from these bounds, both included."""


class Exposure(StrEnum):
    """A complex order's request for an exposure auction."""

    THEN_BOOK = "then-book"
    ONLY = "only"


@dataclass(frozen=True, slots=True)
class Response:
    """Marks an order as an answer to a running auction. `kind` is checked if given."""

    auction_id: int
    kind: AuctionKind | None = None


@dataclass(frozen=True, slots=True)
class Instructions:
    """The terms that most orders leave alone."""

    stop: int | None = None
    expires: date | None = None
    """The last day of a GTD order."""
    all_or_none: bool = False
    iso: bool = False
    post_only: PostOnly | None = None
    reserve: Reserve | None = None
    preferred: str | None = None
    """The Preferred Market Maker: a badge or firm id, or the first three letters of a firm id."""
    badge: str | None = None
    """For a market maker's order. Needed on QUO, whose orders count as the badge's quotes."""
    response: Response | None = None
    exposure: Exposure | None = None
    no_trade_through: bool = False
    """No leg of a complex order may trade through its NBBO."""
    auto_match: bool = False
    """A counter-side order follows better prices, as far as `auto_match_limit` if there is one."""
    auto_match_limit: int | None = None


PLAIN: Final = Instructions()


class Desk(Protocol):
    """Where one family of orders is checked, traded and kept: simple, complex, in an auction."""

    def check(self, order: Order, replaces: Order | None) -> None:
        """Raise a Refusal if the order may not enter. Changes nothing."""

    def start(self, order: Order) -> None:
        """Trade, hold or cancel an order that has just been accepted."""

    def withdraw(self, order: Order) -> None:
        """Let go of the order, if it is being kept."""

    def take_over(self, order: Order, replacement: Order) -> bool:
        """Put the replacement in the order's place if it keeps priority, and say whether it did."""

    def shrink(self, order: Order, size: int) -> None:
        """Account for `size` contracts about to be canceled. The order keeps its priority."""

    def holds_fast(self, order: Order) -> bool:
        """Whether the order cannot be canceled at present."""


class Order(Interest):
    """A single-series or complex order. Sizes and prices of a complex one are per strategy.

    `ticket` belongs to the gateway, for what reports must echo. It holds plain values only, so
    that it can be stored.
    """

    __slots__ = (
        *("client_id", "instructions", "instrument", "login", "port", "size", "ticket", "tif"),
        *("desk", "filled", "id", "leg_notionals", "notional", "preferred_legs", "version_id"),
    )

    def __init__(
        self,
        login: str,
        port: Port,
        firm: str,
        client_id: str,
        instrument: Instrument,
        side: Side,
        size: int,
        limit: int | None,
        capacity: Capacity,
        tif: TimeInForce = TimeInForce.DAY,
        instructions: Instructions = PLAIN,
        ticket: Any = None,
    ) -> None:
        self.login = login
        self.port = port
        self.firm = firm
        self.client_id = client_id
        self.instrument = instrument
        self.side = side
        self.size = size
        self.limit = limit
        self.capacity = capacity
        self.tif = tif
        self.instructions = instructions
        self.ticket = ticket

        self.id = 0
        """Given on entry, even to an order that is rejected. It stays the same through replaces."""
        self.version_id = 0
        """Starts equal to `id`; each replacement gets a new one."""
        self.filled = 0
        self.notional = 0
        """The sum of price times size over the fills."""
        self.leg_notionals: tuple[int, ...] = ()
        """The same for each leg of a complex order, once it has traded."""
        self.preferred_legs: tuple[tuple[int, str], ...] = ()
        """Each leg, and badge, in which the Preferred Market Maker was at the NBBO on arrival."""
        self.price = self.display = self.leaves = self.hidden = self.stamp = 0
        self.seat: Seat | None = None
        self.desk: Desk | None = None
        """Set while the order is open."""

    @property
    def all_or_none(self) -> bool:
        return self.tif is TimeInForce.FOK or self.instructions.all_or_none

    def fill(
        self, match: Match, contra: Interest, liquidity: Liquidity, match_id: int
    ) -> OrderFilled:
        self.leaves = leaves = self.leaves - match.size
        self.filled = filled = self.filled + match.size
        self.notional = notional = self.notional + match.size * match.price
        return OrderFilled(
            match, self.side, contra, liquidity, match_id, self, leaves, filled, notional
        )

    def __repr__(self) -> str:
        price = "market" if self.limit is None else format_price(self.limit)
        terms = f"{self.side.word} {self.size} {self.instrument.symbol} at {price}"
        return f"order {self.client_id!r} ({terms})"
