"""Market makers' counters and duties, and whatever blocks anyone."""

from collections.abc import Iterator
from typing import Final, Literal, TypedDict

from mockpit.engine.day.duties import DutyStatus
from mockpit.engine.makers import Seat
from mockpit.engine.participants import Protection
from mockpit.engine.reasons import PurgeReason
from mockpit.engine.venue import Venue
from mockpit.server.control.answers import PAGE, Hyphenated, market_time, page
from mockpit.server.control.errors import pick
from mockpit.server.control.inputs import Limit, Offset, Text
from mockpit.server.market import Market

_BY_STAFF: Final = "exchange staff: POST /venues/{}/re-entry"
_BY_REENTRY: Final = "the market maker: a re-entry request, or a quote with the re-entry indicator"
_BY_DECREMENT: Final = "the market maker: a decrement of the Limit Counter to zero"


class Counter(TypedDict):
    value: float
    limit: int | None


class ClassRisk(TypedDict):
    badge: str
    underlying: str
    protection: Protection
    period_ms: int | None
    counters: dict[str, Counter]
    blocked: Hyphenated[PurgeReason] | None


class FirmSpeedBump(Counter):
    firm: str
    period_ms: int
    tripped: bool


class Risk(TypedDict):
    risk: list[ClassRisk]
    more: bool
    speed_bumps: list[FirmSpeedBump]


class Block(TypedDict):
    kind: Literal["kill-switch", "speed-bump", "purge"]
    identifier: str
    underlying: str | None
    orders: bool
    quotes: bool
    reason: Hyphenated[PurgeReason]
    lifted_by: str


class Blocks(TypedDict):
    blocks: list[Block]
    more: bool


class OpeningDuty(TypedDict):
    badge: str
    underlying: str
    assigned: int
    quoted: int
    due: str | None
    status: DutyStatus


class Duties(TypedDict):
    duties: list[OpeningDuty]
    more: bool


def get_risk(
    market: Market,
    *,
    badge: Text | None = None,
    underlying: Text | None = None,
    offset: Offset = 0,
    limit: Limit = PAGE,
) -> Risk:
    """Each badge's live counters in each of its classes, and its firm's speed bump."""
    venue = market.venue
    makers = [pick("badge", badge, venue.makers.by_badge)] if badge else list(venue.makers)
    symbols = [pick("class", underlying, venue.classes).symbol] if underlying else venue.classes
    places = ((m, symbol) for m in makers for symbol in symbols if m.badge.appointed_in(symbol))
    chosen, more = page(places, offset, limit)
    return Risk(
        risk=[_class_risk(venue, venue.makers.seat(*place)) for place in chosen],
        more=more,
        speed_bumps=[_speed_bump(venue, firm) for firm in dict.fromkeys(m.firm.id for m in makers)],
    )


def list_blocks(market: Market, *, offset: Offset = 0, limit: Limit = PAGE) -> Blocks:
    """Every kill switch, speed bump and purge that is in force, with what lifts it."""
    blocks, more = page(_blocks(market.venue), offset, limit)
    return Blocks(blocks=blocks, more=more)


def list_duties(market: Market, *, offset: Offset = 0, limit: Limit = PAGE) -> Duties:
    """Each Primary Market Maker's duty to quote 90% of its series within a minute of the open."""
    duties, more = page(market.venue.day.pmm_duties(), offset, limit)
    rows = [
        OpeningDuty(
            badge=duty.badge,
            underlying=duty.underlying,
            assigned=duty.assigned,
            quoted=duty.quoted,
            due=None if duty.due_ns is None else market_time(duty.due_ns),
            status=duty.status,
        )
        for duty in duties
    ]
    return Duties(duties=rows, more=more)


def _class_risk(venue: Venue, seat: Seat) -> ClassRisk:
    maker, limits, window = seat.maker, seat.limits, seat.window
    if maker.active_quote:
        counters = {"contracts": Counter(value=seat.counter, limit=seat.contract_limit)}
    else:
        window.expire(venue.now_ns, limits.period_ms)
        counters = {
            "percentage": Counter(
                value=float(round(window.percentage, 4)), limit=limits.percentage
            ),
            "volume": Counter(value=window.volume, limit=limits.volume),
            "delta": Counter(value=window.delta, limit=limits.delta),
            "vega": Counter(value=window.vega, limit=limits.vega),
        }
    return ClassRisk(
        badge=maker.badge.id,
        underlying=seat.option_class.symbol,
        protection=maker.badge.protection,
        period_ms=None if maker.active_quote else limits.period_ms,
        counters=counters,
        blocked=Hyphenated(reason) if (reason := _blocked(venue, seat)) else None,
    )


def _blocked(venue: Venue, seat: Seat) -> PurgeReason | None:
    """Of what keeps the badge from quoting the class, the hardest to lift."""
    if venue.kill_switch.quote_block(seat.maker) is not None:
        return PurgeReason.KILL_SWITCH
    tripped = venue.protections.speed_bumps[seat.maker.firm.id].tripped
    return PurgeReason.SPEED_BUMP if tripped else seat.block


def _speed_bump(venue: Venue, firm: str) -> FirmSpeedBump:
    bump = venue.protections.speed_bumps[firm]
    return FirmSpeedBump(
        firm=firm,
        value=bump.count(venue.now_ns),
        limit=bump.limits.purges,
        period_ms=bump.limits.period_ms,
        tripped=bump.tripped,
    )


def _blocks(venue: Venue) -> Iterator[Block]:
    def by_staff(identifier: str, reason: PurgeReason, orders: bool, quotes: bool) -> Block:
        return Block(
            kind="speed-bump" if reason is PurgeReason.SPEED_BUMP else "kill-switch",
            identifier=identifier,
            underlying=None,
            orders=orders,
            quotes=quotes,
            reason=Hyphenated(reason),
            lifted_by=_BY_STAFF.format(venue.name),
        )

    for identifier, block in venue.kill_switch.blocks.items():
        yield by_staff(identifier, PurgeReason.KILL_SWITCH, block.orders, block.quotes)
    for firm, bump in venue.protections.speed_bumps.items():
        if bump.tripped:
            yield by_staff(firm, PurgeReason.SPEED_BUMP, orders=False, quotes=True)
    for maker in venue.makers:
        for symbol, seat in maker.seats.items():
            if seat.block is not None:
                yield Block(
                    kind="purge",
                    identifier=maker.badge.id,
                    underlying=symbol,
                    orders=False,
                    quotes=True,
                    reason=Hyphenated(seat.block),
                    lifted_by=_BY_DECREMENT if maker.active_quote else _BY_REENTRY,
                )
