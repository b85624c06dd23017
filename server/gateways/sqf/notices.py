"""Notifications about one badge. Each reaches every subscribed login that holds the badge."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Final

from mockpit.engine.events import QuoteFilled
from mockpit.engine.interest import BUY
from mockpit.engine.reasons import CancelReason, PurgeReason
from mockpit.engine.risk.notices import (
    ContractLimitSet,
    QuoteRemoved,
    QuotesPurged,
    RapidFireSet,
    Reentered,
)
from mockpit.protocols.sqf import messages
from mockpit.server.gateways.sqf import directory

if TYPE_CHECKING:
    from mockpit.server.gateways.sqf.account import SqfAccount
    from mockpit.server.gateways.sqf.gateway import SqfGateway

_BY_THE_SYSTEM: Final = b" " * 8

# The speed bump is reported as the automatic kill switch, since only staff can lift it.
_PURGE_CODES: Final = dict.fromkeys(PurgeReason, "S") | {
    PurgeReason.REQUESTED: "U",
    PurgeReason.SPEED_BUMP: "K",
    PurgeReason.KILL_SWITCH: "M",
    PurgeReason.DISCONNECT: "P",
}


def _message_id(request: object) -> bytes:
    """The id of the SQF request behind an event. Another port's request is not echoed."""
    return request if isinstance(request, bytes) and len(request) == 8 else _BY_THE_SYSTEM


class Notices:
    def __init__(self, gateway: SqfGateway) -> None:
        self._gateway = gateway
        self._older_form = False
        self._holders: dict[str, list[SqfAccount]] = defaultdict(list)
        for account in gateway.accounts.values():
            for badge in account.login.badges:
                self._holders[badge].append(account)
        gateway.market.listen(
            {
                QuoteFilled: self._filled,
                QuotesPurged: self._purged,
                QuoteRemoved: self._removed,
                Reentered: self._reentered,
                RapidFireSet: self._rapid_fire_set,
                ContractLimitSet: self._contract_limit_set,
            }
        )

    def publish(self, badge: str, message: bytes, letter: str) -> None:
        for account in self._holders[badge]:
            account.publish(message, letter)

    def _send(self, badge: str, message: bytes, letter: str) -> None:
        for account in self._holders[badge]:
            account.send(message, letter)

    @contextmanager
    def in_older_form(self) -> Iterator[None]:
        """Meanwhile, report Rapid Fire settings with Af rather than AJ."""
        self._older_form = True
        try:
            yield
        finally:
            self._older_form = False

    def _filled(self, fill: QuoteFilled) -> None:
        if not self._holders[fill.badge]:
            return
        match = fill.match
        message = messages.SIMPLE_QUOTE_EXECUTION_NOTIFICATION.pack(
            *self._gateway.time,
            badge=fill.badge,
            instrument_id=match.series.id,
            message_id=fill.quote_id,
            auction_id=match.auction.id if match.auction else 0,
            price=match.price,
            side="B" if fill.side is BUY else "S",
            contracts=match.size,
            liquidity_indicator=fill.liquidity,
            cross_id=match.cross_id,
            match_id=fill.match_id,
        )
        self.publish(fill.badge, message, "Q")

    def _purged(self, event: QuotesPurged) -> None:
        message = messages.UNDERLYING_PURGE_NOTIFICATION.pack(
            *self._gateway.time,
            badge=event.badge,
            underlying=event.option_class.symbol,
            purge_reason=_PURGE_CODES[event.reason],
            message_id=_message_id(event.request),
            sequence=event.sequence,
        )
        self._send(event.badge, message, "Z")

    def _removed(self, event: QuoteRemoved) -> None:
        message = messages.INSTRUMENT_PURGE_NOTIFICATION.pack(
            *self._gateway.time,
            badge=event.badge,
            message_id=_BY_THE_SYSTEM,
            instrument_id=event.series.id,
            purge_reason="Q" if event.reason is CancelReason.SELF_TRADE else "S",
            sequence=event.sequence,
        )
        self._send(event.badge, message, "Z")

    def _reentered(self, event: Reentered) -> None:
        message = messages.MARKET_REENTRY_NOTIFICATION.pack(
            *self._gateway.time,
            badge=event.badge,
            underlying=event.option_class.symbol,
            reentry_scope="K" if event.by_staff else "N",
            message_id=_message_id(event.request),
        )
        self._send(event.badge, message, "E")

    def _rapid_fire_set(self, event: RapidFireSet) -> None:
        settings = (self._gateway.time, event.badge, event.option_class.symbol, event.limits)
        if self._older_form:
            self.publish(event.badge, directory.rapid_fire_config(*settings), "R")
        else:
            self.publish(event.badge, directory.parameters(*settings), "F")

    def _contract_limit_set(self, event: ContractLimitSet) -> None:
        time, symbol = self._gateway.time, event.option_class.symbol
        self.publish(
            event.badge, directory.contract_limit(time, event.badge, symbol, event.limit), "f"
        )
