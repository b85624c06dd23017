"""What a market maker can ask of its quote protections, and what its disconnect does."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mockpit.engine.commands import (
    DecrementCounter,
    PurgeOnDisconnect,
    PurgeQuotes,
    Reenter,
    SetContractLimit,
    SetRapidFire,
)
from mockpit.engine.makers import Maker, Seat
from mockpit.engine.participants import RAPID_FIRE_PERIOD_MS
from mockpit.engine.reasons import PurgeReason, Reason, Refusal
from mockpit.engine.risk.notices import ContractLimitSet, RapidFireSet, Reentered
from mockpit.engine.risk.protections import RULE, needs_full_decrement

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue


def purge_quotes(venue: Venue, command: PurgeQuotes) -> int:
    """Resets the Rapid Fire counters but not the Limit Counter, and lifts no block."""
    maker = venue.makers.get(command.badge)
    sequence = 0
    for seat in venue.makers.seats(maker, command.underlying):
        sequence = venue.protections.purge(seat, PurgeReason.REQUESTED, command.request)
    scope = command.underlying or "every class"
    text = f"{command.badge} {scope} purged at its own request, until it re-enters ({RULE}(iv))"
    venue.explain("purge", command.badge, text)
    return sequence if command.underlying is not None else 0


def purge_on_disconnect(venue: Venue, command: PurgeOnDisconnect) -> None:
    """Whichever connection sent the quotes, they go. Nothing is blocked, and orders stay."""
    for badge in command.badges:
        seats = [
            seat
            for seat in venue.makers.seats(venue.makers.get(badge))
            if command.underlyings is None or seat.option_class.symbol in command.underlyings
        ]
        for seat in seats:
            venue.protections.purge(seat, PurgeReason.DISCONNECT)
        scope = "every class"
        if command.underlyings is not None:
            scope = ", ".join(sorted(command.underlyings))
        text = f"{badge} {scope} purged: an SQF connection ended (Options 3 §18(a))"
        venue.explain("purge", badge, text)


def reenter(venue: Venue, command: Reenter) -> None:
    """Emits Reentered for each class named, blocked or not."""
    maker = venue.makers.get(command.badge)
    seats = venue.makers.seats(maker, command.underlying)
    venue.protections.check_not_stopped(maker)
    for seat in seats:
        if maker.active_quote and seat.block is not None:
            raise needs_full_decrement(seat)
    for seat in seats:
        _unblock(venue, seat, command.request)


def set_rapid_fire(venue: Venue, command: SetRapidFire) -> None:
    """The counters carry on, and are next tested at the next execution."""
    maker, limits = venue.makers.get(command.badge), command.limits
    seats = venue.makers.seats(maker, command.underlying)
    _check_uses(maker, active_quote=False)
    if limits.period_ms not in RAPID_FIRE_PERIOD_MS:
        low, high = RAPID_FIRE_PERIOD_MS[0], RAPID_FIRE_PERIOD_MS[-1]
        text = f"a period of {limits.period_ms} ms is outside {low} to {high} ms ({RULE}(i))"
        raise Refusal(Reason.BAD_PARAMETER, text)
    for name in ("percentage", "volume", "delta", "vega"):
        if (threshold := getattr(limits, name)) is not None and threshold < 1:
            text = f"the {name} threshold must be at least 1, not {threshold} ({RULE}(i))"
            raise Refusal(Reason.BAD_PARAMETER, text)
    for seat in seats:
        seat.window.expire(venue.now_ns, seat.limits.period_ms)
        seat.limits = limits
        venue.emit(RapidFireSet(command.badge, seat.option_class, limits))


def set_contract_limit(venue: Venue, command: SetContractLimit) -> None:
    maker = venue.makers.get(command.badge)
    seats = venue.makers.seats(maker, command.underlying)
    _check_uses(maker, active_quote=True)
    if command.limit < 1:
        raise Refusal(Reason.BAD_PARAMETER, f"the Contract Limit must be at least 1 ({RULE}(ii))")
    for seat in seats:
        seat.contract_limit = command.limit
        venue.emit(ContractLimitSet(command.badge, seat.option_class, command.limit))


def decrement_counter(venue: Venue, command: DecrementCounter) -> None:
    """The counter stops at zero. While the class is blocked, only a full decrement is taken."""
    maker = venue.makers.get(command.badge)
    seat = venue.makers.seat(maker, command.underlying)
    _check_uses(maker, active_quote=True)
    venue.protections.check_not_stopped(maker)
    if not command.contracts:
        seat.counter = 0
        if seat.block is not None:
            _unblock(venue, seat, command.request)
    elif seat.block is None:
        seat.counter = max(seat.counter - command.contracts, 0)
    else:
        refusal = needs_full_decrement(seat)
        if seat.counter > seat.contract_limit:
            refusal.reason = Reason.COUNTER_EXCEEDED
        raise refusal


def _unblock(venue: Venue, seat: Seat, request: object) -> None:
    if seat.block is not None:
        venue.explain("re-entry", seat.maker.badge.id, f"{seat} re-entered ({RULE}(v))")
    seat.block = None
    venue.emit(Reentered(seat.maker.badge.id, seat.option_class, False, request))


def _check_uses(maker: Maker, active_quote: bool) -> None:
    if maker.active_quote != active_quote:
        name = "Active Quote Protection" if maker.active_quote else "Rapid Fire"
        text = f"{maker.badge.id} uses {name}, and a badge has one or the other ({RULE}(ii))"
        raise Refusal(Reason.NOT_PERMITTED, text)
