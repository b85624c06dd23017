"""Purge, re-entry and risk settings (MRX Options 3 §15(a)(3)(B)).

Each function answers one request, ahead of the notifications that it causes, or raises Refused.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Final

from mockpit.engine.commands import (
    DecrementCounter,
    PurgeQuotes,
    Reenter,
    SetContractLimit,
    SetRapidFire,
)
from mockpit.engine.participants import RapidFireLimits
from mockpit.engine.reasons import Refusal
from mockpit.protocols.layout.records import Message
from mockpit.protocols.sqf.messages import ACTIVE_QP_REPLENISH_REPLY
from mockpit.server.gateways.sqf import status
from mockpit.server.gateways.sqf.status import Refused, status_of

if TYPE_CHECKING:
    from mockpit.server.gateways.sqf.account import SqfAccount

_EVERY_UNDERLYING: Final = "*"


def _require_simple(request: Message, simple: str) -> None:
    if request.instrument_type == "C":
        raise status.no_complex_quoting()
    if request.instrument_type != simple:
        text = f"instrument_type must be {simple!r} or 'C', not {request.instrument_type!r}"
        raise Refused(status.BAD_ATTRIBUTE, text)


def _scope(request: Message) -> str | None:
    _require_simple(request, "O")
    return None if request.underlying == _EVERY_UNDERLYING else str(request.underlying)


def purge(account: SqfAccount, request: Message) -> None:
    command = PurgeQuotes(request.badge, _scope(request), request.message_id)
    with account.market.request(command) as answer:
        sequence = 0 if isinstance(answer, Refusal) else answer
        account.reply(request, status_of(answer), sequence=sequence)


def reenter(account: SqfAccount, request: Message) -> None:
    account.answer(request, Reenter(request.badge, _scope(request), request.message_id))


def set_parameters(account: SqfAccount, request: Message) -> None:
    _require_simple(request, "S")
    limits = RapidFireLimits(
        request.interval, request.percentage, request.cum_qty, request.delta, request.vega
    )
    account.answer(request, SetRapidFire(request.badge, request.underlying, limits))


def configure_rapid_fire(account: SqfAccount, request: Message) -> None:
    """NOM's older form of `set_parameters`, which leaves delta and vega as they are."""
    gateway = account.gateway
    if not gateway.has_rapid_fire_config:
        raise Refused(status.NOT_PERMITTED, f"{account.market.name} takes AE, and AF is NOM's")
    maker = gateway.makers[request.badge]
    seat = maker.seats.get(request.underlying)
    limits = replace(
        seat.limits if seat else maker.badge.rapid_fire,
        period_ms=request.interval,
        percentage=request.percentage,
        volume=request.cum_qty,
    )
    with gateway.notices.in_older_form():
        account.answer(request, SetRapidFire(request.badge, request.underlying, limits))


def set_contract_limit(account: SqfAccount, request: Message) -> None:
    account.answer(request, SetContractLimit(request.badge, request.underlying, request.set_value))


def replenish(account: SqfAccount, request: Message) -> None:
    badge, underlying, contracts = request.badge, request.underlying, request.replenishment_value
    command = DecrementCounter(badge, underlying, contracts, request.message_id)
    with account.market.request(command) as answer:
        maker = account.gateway.makers[badge]
        seat = maker.seats.get(underlying) if maker.active_quote else None
        account.reply(
            request,
            status_of(answer),
            requested_replenishment_value=contracts,
            set_contract_limit=seat.contract_limit if seat else 0,
            **ACTIVE_QP_REPLENISH_REPLY.capped(active_counter_value=seat.counter if seat else 0),
        )
