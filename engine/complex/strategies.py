"""Listing strategies, in a normal form that gives a strategy and its mirror image one book."""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd
from typing import TYPE_CHECKING, Final

from mockpit.engine.commands import DefineStrategy, Definition
from mockpit.engine.day.admission import why_closed
from mockpit.engine.events import StrategyListed
from mockpit.engine.instruments import Leg, Strategy
from mockpit.engine.reasons import Reason, Refusal

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

MAX_LEGS: Final = 10
MAX_RATIO: Final = 3
MAX_LEG_RATIO: Final = 9_999
"""As a request may give it, before the legs are reduced. FIX and OTTO both set this bound."""
MAX_STRATEGIES: Final = 10_000

_RULE: Final = "(MRX Options 3 §14(a))"


def check_offered(venue: Venue) -> None:
    if not venue.profile.auctions_and_complex:
        raise Refusal(Reason.NOT_OFFERED, f"{venue.name} has no auctions or complex orders")


def normalize(legs: Sequence[Leg]) -> tuple[tuple[Leg, ...], int]:
    """The legs in lowest terms and fixed order, and how many of those the given legs make.

    The order and the rule that the first leg is bought are our choice. They make verticals,
    calendars, butterflies and boxes come out the way round that costs a debit.
    """
    if not 2 <= len(legs) <= MAX_LEGS:
        raise Refusal(
            Reason.BAD_LEG_COUNT, f"a strategy has 2 to {MAX_LEGS} legs, not {len(legs)} {_RULE}"
        )
    if len({leg.series.id for leg in legs}) < len(legs):
        raise Refusal(Reason.BAD_LEGS, f"a series appears in more than one leg {_RULE}")
    symbols = sorted({leg.series.option_class.symbol for leg in legs})
    if len(symbols) > 1:
        raise Refusal(
            Reason.BAD_LEGS, f"the legs must share one underlying, not {', '.join(symbols)} {_RULE}"
        )
    sizes = [abs(leg.ratio) for leg in legs]
    if max(sizes) > MAX_LEG_RATIO:
        raise Refusal(
            Reason.BAD_LEG_RATIO, f"a leg's ratio of {max(sizes)} is over {MAX_LEG_RATIO}"
        )
    if not min(sizes) or max(sizes) > MAX_RATIO * min(sizes):
        raise Refusal(
            Reason.BAD_LEG_RATIO,
            f"legs in a ratio of {max(sizes)} to {min(sizes)} are beyond {MAX_RATIO} to 1 {_RULE}",
        )
    ordered = sorted(legs, key=_position)
    multiple = gcd(*sizes) if ordered[0].ratio > 0 else -gcd(*sizes)
    return tuple(Leg(leg.series, leg.ratio // multiple) for leg in ordered), multiple


def _position(leg: Leg) -> tuple[bool, int, int]:
    """Calls before puts; then the later expiry; then the strike that is deeper in the money."""
    series = leg.series
    strike = series.strike if series.is_call else -series.strike
    return not series.is_call, -series.expiry.toordinal(), strike


class Directory:
    def __init__(self, venue: Venue) -> None:
        self.last_id = max(venue.series, default=0)
        self._venue = venue
        self._by_legs: dict[tuple[Leg, ...], Strategy] = {}

    def define(self, command: DefineStrategy) -> Definition:
        """Emits StrategyListed if the strategy is new."""
        venue = self._venue
        check_offered(venue)
        venue.kill_switch.check_firm(command.firm)
        for leg in command.legs:
            if leg.series.id not in venue.series:
                raise Refusal(
                    Reason.UNKNOWN_INSTRUMENT, f"{venue.name} does not list {leg.series.symbol}"
                )
            if venue.day.has_expired(leg.series):
                raise why_closed(venue, leg.series)
        legs, multiple = normalize(command.legs)
        strategy = self._by_legs.get(legs)
        if strategy is None:
            if len(venue.strategies) >= MAX_STRATEGIES:
                raise Refusal(
                    Reason.NOT_PERMITTED, f"the limit of {MAX_STRATEGIES} strategies is reached"
                )
            strategy = Strategy(self.last_id + 1, legs[0].series.option_class, legs)
            venue.emit(StrategyListed(strategy))
            self.add(strategy)
        return Definition(strategy, multiple)

    def add(self, strategy: Strategy) -> None:
        """List a strategy that is in normal form and has its id."""
        self.last_id = max(self.last_id, strategy.id)
        self._venue.strategies[strategy.id] = self._by_legs[strategy.legs] = strategy
        self._venue.complex.open_book(strategy)

    def begin_day(self) -> None:
        """A strategy is listed for one day, and for longer only while orders rest in it."""
        venue = self._venue
        for number, book in list(venue.complex.books.items()):
            book.state = book.state_of_legs()
            if not book.leaders():
                venue.complex.upkeep.forget(book)
                del venue.complex.books[number], venue.strategies[number]
                del self._by_legs[book.strategy.legs]
