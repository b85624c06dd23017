"""Finding the series and the legs that a message names."""

from contextlib import suppress
from datetime import date
from functools import cached_property, lru_cache
from typing import Final

from mockpit.engine.complex.strategies import MAX_LEG_RATIO
from mockpit.engine.instruments import Leg, Series, Strategy
from mockpit.engine.prices import parse_price
from mockpit.engine.rules import Listing
from mockpit.protocols.fix.parsing import Fields
from mockpit.protocols.fix.rejects import BusinessReason
from mockpit.protocols.fix.shapes import Selection
from mockpit.protocols.fix.tags import Tag
from mockpit.protocols.fix.values import quoted
from mockpit.server.gateways.fix.notation import (
    MAX_REMEMBERED,
    SIDES,
    check_length,
    read_date,
    read_whole,
)
from mockpit.server.gateways.fix.rejections import (
    INVALID_LEGS,
    BusinessRejection,
    Rejection,
    missing,
    not_offered,
)
from mockpit.server.gateways.fix.tickets import SERIES_TAGS, leg_name, series_echo

SERIES_NAME: Final = Selection(*SERIES_TAGS)


class Directory:
    """`find(name)` takes the values of SERIES_NAME, and gives the series and its echo."""

    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self.find = lru_cache(MAX_REMEMBERED)(self._find)

    def legs(self, entries: list[Fields]) -> list[Leg]:
        """The legs of a multileg message, in the sender's order and direction."""
        legs = [self._leg(entry) for entry in entries]
        if len({entry[Tag.LegRefID] for entry in entries}) < len(entries):
            raise Rejection(INVALID_LEGS, "each leg needs a LegRefID(654) of its own")
        return legs

    def leg_series(self, entry: Fields) -> Series:
        if entry[Tag.LegCFICode] == "ES":
            raise not_offered("a stock leg")
        for tag in (Tag.LegMaturityDate, Tag.LegStrikePrice):
            if entry.get(tag) is None:
                raise missing(tag, "on an option leg")
        return self.find(leg_name(entry))[0]

    def _leg(self, entry: Fields) -> Leg:
        series = self.leg_series(entry)
        if entry.get(Tag.LegPositionEffect) is None:
            raise missing(Tag.LegPositionEffect, "on an option leg")
        if entry.get(Tag.LegPrice) is not None:
            raise not_offered("LegPrice(566), which is for FLEX options,")
        check_length(Tag.LegRefID, entry[Tag.LegRefID])
        if (side := SIDES.get(entry[Tag.LegSide])) is None:
            raise Rejection(INVALID_LEGS, "only a stock leg can be a short sale in LegSide(624)")
        if (ratio := read_whole(entry[Tag.LegRatioQty], 1, MAX_LEG_RATIO)) is None:
            raise Rejection(INVALID_LEGS, f"LegRatioQty(623) must be from 1 to {MAX_LEG_RATIO}")
        return Leg(series, side * ratio)

    def _find(self, name: tuple[str, ...]) -> tuple[Series, str]:
        symbol, expiry, put_or_call, strike = name
        with suppress(KeyError, ValueError):
            key = symbol, read_date(expiry), put_or_call == "1", parse_price(strike)
            return self._series[key], series_echo(name)
        kind = "call" if put_or_call == "1" else "put"
        reason = f"no series is listed as {quoted(symbol)} {expiry} {strike} {kind}"
        raise BusinessRejection(BusinessReason.UNKNOWN_SECURITY, "INVALID SYMBOL", reason)

    @cached_property
    def _series(self) -> dict[tuple[str, date | None, bool, int], Series]:
        listed = self._listing.series
        return {(s.option_class.symbol, s.expiry, s.is_call, s.strike): s for s in listed}


def multiple_of(strategy: Strategy, legs: list[Leg]) -> int | None:
    """How many of the strategy these legs make, negative if sold; None if they make another."""
    given = {leg.series: leg.ratio for leg in legs}
    first = strategy.legs[0]
    multiple = given.get(first.series, 0) // first.ratio
    scaled = {leg.series: leg.ratio * multiple for leg in strategy.legs}
    return multiple if given == scaled and len(legs) == len(given) else None
