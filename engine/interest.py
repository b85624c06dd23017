"""Trading interest: what orders and the sides of quotes have in common on a book."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum, StrEnum
from operator import attrgetter
from typing import TYPE_CHECKING, Final

if TYPE_CHECKING:
    from mockpit.engine.events import Fill, Liquidity, Match
    from mockpit.engine.makers import Seat


class Side(IntEnum):
    """Signed, so that `side * price` grows as a price gets more aggressive on either side."""

    BUY = 1
    SELL = -1

    @property
    def opposite(self) -> Side:
        return SELL if self is BUY else BUY

    @property
    def word(self) -> str:
        return "buy" if self is BUY else "sell"

    @property
    def price_word(self) -> str:
        return "bid" if self is BUY else "offer"


BUY: Final = Side.BUY
SELL: Final = Side.SELL


class Capacity(StrEnum):
    CUSTOMER = "customer"
    """A Priority Customer."""
    PROFESSIONAL = "professional"
    FIRM = "firm"
    BROKER_DEALER = "broker-dealer"
    MARKET_MAKER = "market-maker"
    AWAY_MARKET_MAKER = "away-market-maker"
    JOINT_BACK_OFFICE = "joint-back-office"


CUSTOMER: Final = Capacity.CUSTOMER


@dataclass(slots=True, eq=False)
class Interest:
    """Something that can be allocated contracts. The fields after `limit` are the engine's."""

    side: Side
    firm: str
    capacity: Capacity
    limit: int | None
    """None for a market order."""

    price: int = 0
    """Where it is booked, and so where it trades."""
    display: int = 0
    """Where it is shown; 0 if nowhere."""
    leaves: int = 0
    hidden: int = 0
    """The part of `leaves` that is not displayed."""
    stamp: int = 0
    """Time priority: lower is older."""
    seat: Seat | None = None
    """A market maker's standing in the class, for its quotes and its orders."""

    def fill(self, match: Match, contra: Interest, liquidity: Liquidity, match_id: int) -> Fill:
        """Take the match's size off `leaves`, and return the report for the owner."""
        raise NotImplementedError


by_time: Final = attrgetter("stamp")
"""A sort key that puts the oldest first."""
