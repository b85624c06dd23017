"""The kill switch, and re-entry by exchange staff (MRX Options 3 §17)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Final

from mockpit.engine.commands import AllowReentry, KillSwitch
from mockpit.engine.makers import Maker
from mockpit.engine.orders import Order
from mockpit.engine.participants import Badge, Firm
from mockpit.engine.reasons import CancelReason, PurgeReason, Reason, Refusal
from mockpit.engine.risk.notices import KillSwitchApplied, KillSwitchLifted, Reentered
from mockpit.engine.risk.protections import RULE as SPEED_BUMP_RULE

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

RULE: Final = "MRX Options 3 §17(a)"


@dataclass(slots=True)
class Block:
    orders: bool = False
    quotes: bool = False

    def __str__(self) -> str:
        return " and ".join(name for name in ("orders", "quotes") if getattr(self, name))


class KillSwitches:
    """A firm id covers the firm's orders and its badges' quotes; a badge id, the badge's own."""

    def __init__(self, venue: Venue) -> None:
        self.blocks: dict[str, Block] = {}
        """By identifier. A block outlives connections and days."""
        self.groups: dict[str, list[str]] = {}
        users: tuple[Firm | Badge, ...] = (*venue.listing.firms, *venue.listing.badges)
        for user in users:
            for group in user.groups:
                self.groups.setdefault(group, []).append(user.id)
        self._venue = venue

    def apply(self, command: KillSwitch) -> list[str]:
        """Repeated requests add up. The pair in a running PIM cannot be canceled, and finishes."""
        venue = self._venue
        identifiers = self._resolve(command.identifiers, command.group)
        if not command.orders and not command.quotes:
            raise Refusal(Reason.BAD_PARAMETER, "a kill switch needs orders, quotes or both")
        members = {self._firm_of(identifier).member for identifier in identifiers}
        if len({*members, command.member} - {None}) > 1:
            raise Refusal(
                Reason.NOT_PERMITTED,
                f"a kill switch may name only one member's own identifiers ({RULE})",
            )
        for identifier in identifiers:
            block = self.blocks.setdefault(identifier, Block())
            block.orders |= command.orders
            block.quotes |= command.quotes
            firm = self._firm_of(identifier).id
            venue.emit(
                KillSwitchApplied(identifier, firm, command.orders, command.quotes, command.request)
            )
            if command.quotes:
                for maker in self._makers_of(identifier):
                    for seat in venue.makers.seats(maker):
                        venue.protections.purge(seat, PurgeReason.KILL_SWITCH)
            if command.orders:
                doomed = [order for order in venue.orders.all() if identifier in _users_of(order)]
                venue.orders.cancel_each(doomed, CancelReason.KILL_SWITCH)
            text = f"{identifier} kill switch: {block} canceled, and blocked until staff allow"
            venue.explain("block", identifier, f"{text} re-entry ({RULE})")
        return identifiers

    def allow_reentry(self, command: AllowReentry) -> list[str]:
        """Restores nothing, and leaves blocks on single classes as they are."""
        identifiers = self._resolve(command.identifiers, command.group)
        return [identifier for identifier in identifiers if self._lift(identifier)]

    def check_firm(self, identifier: str) -> None:
        """Refuse if this firm's orders are blocked, or this badge's."""
        if (block := self.blocks.get(identifier)) is not None and block.orders:
            raise self._refusal(identifier)

    def check_order(self, order: Order) -> None:
        for identifier in _users_of(order):
            self.check_firm(identifier)

    def check_quotes(self, maker: Maker) -> None:
        if self.blocks and (identifier := self.quote_block(maker)) is not None:
            raise self._refusal(identifier)

    def quote_block(self, maker: Maker) -> str | None:
        """The identifier whose kill switch keeps this badge from quoting, if any does."""
        for identifier in (maker.badge.id, maker.firm.id):
            if (block := self.blocks.get(identifier)) is not None and block.quotes:
                return identifier
        return None

    def _lift(self, identifier: str) -> bool:
        """Lift its kill switch and its firm's speed bump. False if neither was in force."""
        venue, firm = self._venue, self._firm_of(identifier)
        block = self.blocks.pop(identifier, None)
        freed: list[Maker] = []
        if block is not None:
            told = firm.clearing_firm if firm.notify_clearing else None
            venue.emit(KillSwitchLifted(identifier, firm.id, block.orders, block.quotes, told))
            if block.quotes:
                freed = self._makers_of(identifier)
        if (bump := venue.protections.speed_bumps.get(firm.id)) is not None and bump.tripped:
            bump.lift()
            freed = venue.makers.by_firm[firm.id]
        elif block is None:
            return False
        for maker in freed:
            if self.quote_block(maker) is None:
                for seat in venue.makers.seats(maker):
                    venue.emit(Reentered(maker.badge.id, seat.option_class, by_staff=True))
        rule = f"{SPEED_BUMP_RULE}(vii)" if block is None else f"{RULE}(3)"
        text = f"{identifier} allowed to re-enter by exchange staff ({rule})"
        venue.explain("re-entry", identifier, text)
        return True

    def _resolve(self, identifiers: Sequence[str], group: str | None) -> list[str]:
        if (group is None) == (not identifiers):
            raise Refusal(Reason.BAD_PARAMETER, "name either identifiers or a group")
        if group is not None:
            if group not in self.groups:
                raise Refusal(Reason.UNKNOWN_IDENTIFIER, f"there is no group {group!r}")
            identifiers = self.groups[group]
        for identifier in identifiers:
            self._firm_of(identifier)
        return list(dict.fromkeys(identifiers))

    def _firm_of(self, identifier: str) -> Firm:
        if identifier in self._venue.firms:
            return self._venue.firms[identifier]
        if identifier in self._venue.makers.by_badge:
            return self._venue.makers.by_badge[identifier].firm
        raise Refusal(Reason.UNKNOWN_IDENTIFIER, f"there is no firm or badge {identifier!r}")

    def _makers_of(self, identifier: str) -> list[Maker]:
        return [m for m in self._venue.makers if identifier in (m.badge.id, m.firm.id)]

    def _refusal(self, identifier: str) -> Refusal:
        text = f"a kill switch blocks {identifier} until exchange staff allow re-entry"
        return Refusal(Reason.KILL_SWITCH, f"{text} ({RULE}(3))")


def _users_of(order: Order) -> tuple[str, ...]:
    return (order.firm,) if order.seat is None else (order.firm, order.seat.maker.badge.id)
