"""Requests to list a complex instrument."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mockpit.engine.commands import DefineStrategy
from mockpit.engine.instruments import Leg, Series
from mockpit.protocols.layout.records import Message, Values
from mockpit.server.gateways.soup.terms import SIDES
from mockpit.server.gateways.sqf import status
from mockpit.server.gateways.sqf.status import Refused

if TYPE_CHECKING:
    from mockpit.server.gateways.sqf.account import SqfAccount


def require_complex_book(account: SqfAccount) -> None:
    if not account.market.venue.profile.auctions_and_complex:
        raise Refused(status.NOT_PERMITTED, f"{account.market.name} has no complex instruments")


def add_complex_instrument(account: SqfAccount, request: Message) -> None:
    """The reply has no id: a new strategy's id comes in its directory message."""
    require_complex_book(account)
    legs = [_leg(account, request.underlying, leg) for leg in request.legs]
    account.answer(request, DefineStrategy(legs, account.gateway.makers[request.badge].firm.id))


def _leg(account: SqfAccount, underlying: str, leg: Values) -> Leg:
    if leg.leg_instrument_id == 0:
        raise Refused(status.NOT_PERMITTED, "a leg with instrument id 0, stock, is not offered")
    series = account.gateway.instrument(leg.leg_instrument_id)
    if not isinstance(series, Series) or series.option_class.symbol != underlying:
        text = f"instrument {leg.leg_instrument_id} is not an option on {underlying!r}"
        raise Refused(status.BAD_INSTRUMENT, text)
    if leg.leg_side not in SIDES:
        raise Refused(status.BAD_SIDE, f"leg_side must be 'B' or 'S', not {leg.leg_side!r}")
    return Leg(series, SIDES[leg.leg_side] * leg.leg_ratio)
