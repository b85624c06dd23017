"""Blocks, Limit Counters, and the risk settings that were made over the wire."""

from mockpit.engine import events
from mockpit.engine.commands import AllowReentry, DecrementCounter
from mockpit.engine.makers import Seat
from mockpit.engine.participants import RapidFireLimits
from mockpit.engine.reasons import PurgeReason
from mockpit.engine.risk.kill_switch import Block
from mockpit.engine.risk.notices import (
    ContractLimitSet,
    KillSwitchApplied,
    QuotesPurged,
    RapidFireSet,
    Reentered,
)
from mockpit.server.market import Market
from mockpit.server.store.errors import Mismatch
from mockpit.server.store.facts import Facts
from mockpit.server.store.schema import Json

_LIMITS = ("period_ms", "percentage", "volume", "delta", "vega")


class Risk:
    def __init__(self, market: Market, facts: Facts) -> None:
        self._venue = market.venue
        self._facts = facts
        self._blocks_changed = True
        self._seats: set[tuple[str, str]] = set()
        """By badge and class, those that may have changed."""
        market.listen(
            {
                events.PhaseChanged: self._on_phase,
                KillSwitchApplied: self._on_block,
                QuotesPurged: self._on_purge,
                Reentered: self._on_seat,
                RapidFireSet: self._on_seat,
                ContractLimitSet: self._on_seat,
                events.QuoteFilled: lambda fill: self._on_fill(fill.badge, fill),
                events.OrderFilled: self._on_order_fill,
            }
        )
        market.watched |= {
            AllowReentry: self._on_block,
            DecrementCounter: lambda command: self._seats.add((command.badge, command.underlying)),
        }

    def _on_phase(self, event: events.PhaseChanged) -> None:
        if event.phase is events.Phase.START_OF_DAY:
            makers = self._venue.makers
            self._seats.update((each.badge.id, symbol) for each in makers for symbol in each.seats)

    def _on_block(self, cause: object) -> None:
        self._blocks_changed = True

    def _on_purge(self, event: QuotesPurged) -> None:
        self._blocks_changed |= event.reason is PurgeReason.SPEED_BUMP
        self._on_seat(event)

    def _on_seat(self, event: QuotesPurged | Reentered | RapidFireSet | ContractLimitSet) -> None:
        self._seats.add((event.badge, event.option_class.symbol))

    def _on_order_fill(self, fill: events.OrderFilled) -> None:
        if (seat := fill.order.seat) is not None:
            self._on_fill(seat.maker.badge.id, fill)

    def _on_fill(self, badge: str, fill: events.Fill) -> None:
        self._seats.add((badge, fill.match.series.option_class.symbol))

    def save(self) -> None:
        venue = self._venue
        if self._blocks_changed:
            self._blocks_changed = False
            blocks, bumps = venue.kill_switch.blocks.items(), venue.protections.speed_bumps.items()
            killed = {name: {"orders": one.orders, "quotes": one.quotes} for name, one in blocks}
            bumped = [firm for firm, bump in bumps if bump.tripped]
            self._facts.put("blocks", "", {"kill_switches": killed, "speed_bumps": bumped})
        while self._seats:
            badge, symbol = self._seats.pop()
            maker = venue.makers.by_badge.get(badge)
            if maker is not None and symbol in maker.seats:
                self._facts.put("protection", f"{badge} {symbol}", _protection(maker.seats[symbol]))

    def restore(self) -> None:
        """Raises Mismatch, or Refusal for a badge that is gone or no longer appointed."""
        venue, blocks = self._venue, self._facts.one("blocks")
        for name, block in blocks["kill_switches"].items():
            if name not in venue.firms and name not in venue.makers.by_badge:
                raise Mismatch(f"{name} has a kill switch, and is no longer a firm or a badge")
            venue.kill_switch.blocks[name] = Block(block["orders"], block["quotes"])
        for firm in blocks["speed_bumps"]:
            if firm not in venue.protections.speed_bumps:
                raise Mismatch(f"{firm} has tripped its speed bump, and no longer has a badge")
            venue.protections.speed_bumps[firm].tripped = True
        for name, value in self._facts.of("protection").items():
            badge, symbol = name.rsplit(" ", 1)
            _restore_protection(venue.makers.seat(venue.makers.get(badge), symbol), value)


def _protection(seat: Seat) -> Json | None:
    """Only what departs from the configuration is stored, so a change there still takes effect."""
    badge, value = seat.maker.badge, Json()
    if seat.block is not None:
        value["block"] = seat.block
    if seat.counter:
        value["limit_counter"] = seat.counter
    if seat.contract_limit != badge.contract_limit:
        value["contract_limit"] = seat.contract_limit
    if seat.limits != badge.rapid_fire:
        value["rapid_fire"] = {name: getattr(seat.limits, name) for name in _LIMITS}
    return {"kind": badge.protection, **value} if value else None


def _restore_protection(seat: Seat, value: Json) -> None:
    badge = seat.maker.badge
    if value["kind"] != badge.protection:
        was = f"the protection of {badge.id} was {value['kind']}"
        raise Mismatch(f"{was} and is now {badge.protection}")
    seat.block = PurgeReason(value["block"]) if "block" in value else None
    seat.counter = value.get("limit_counter", 0)
    seat.contract_limit = value.get("contract_limit", badge.contract_limit)
    if limits := value.get("rapid_fire"):
        seat.limits = RapidFireLimits(**{name: limits[name] for name in _LIMITS})
