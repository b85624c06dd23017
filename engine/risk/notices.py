"""The events that tell members of purges, limits, blocks and re-entry."""

from dataclasses import dataclass

from mockpit.engine.events import Event
from mockpit.engine.instruments import OptionClass, Series
from mockpit.engine.participants import RapidFireLimits
from mockpit.engine.reasons import CancelReason, PurgeReason


@dataclass(slots=True)
class QuotesPurged(Event):
    """A badge's quotes in a class are gone. The cancels of its QUO orders follow.

    `request` is the PurgeQuotes command's, if one did it.
    """

    badge: str
    option_class: OptionClass
    reason: PurgeReason
    sequence: int
    request: object = None


@dataclass(slots=True)
class QuoteRemoved(Event):
    """The venue pulled one quote, both sides. Nothing is blocked."""

    badge: str
    series: Series
    reason: CancelReason
    sequence: int


@dataclass(slots=True)
class Reentered(Event):
    """The badge may quote the class again. `by_staff`: a kill switch or speed bump was lifted."""

    badge: str
    option_class: OptionClass
    by_staff: bool
    request: object = None


@dataclass(slots=True)
class RapidFireSet(Event):
    badge: str
    option_class: OptionClass
    limits: RapidFireLimits


@dataclass(slots=True)
class ContractLimitSet(Event):
    badge: str
    option_class: OptionClass
    limit: int


@dataclass(slots=True)
class KillSwitchApplied(Event):
    """One identifier, a firm or a badge of `firm`, is blocked. Its cancels and purges follow."""

    identifier: str
    firm: str
    orders: bool
    quotes: bool
    request: object = None


@dataclass(slots=True)
class KillSwitchLifted(Event):
    """`clearing_firm` is to be told as well. A Reentered for each badge and class follows."""

    identifier: str
    firm: str
    orders: bool
    quotes: bool
    clearing_firm: str | None

    @property
    def firms_told(self) -> set[str]:
        """Whose order ports hear of it. They never heard of a block on quotes alone."""
        return {firm for firm in (self.firm if self.orders else None, self.clearing_firm) if firm}
