"""QUO's risk protection messages, as a view of the quote protections of the login's badge."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from mockpit.engine.commands import Command, DecrementCounter, PurgeQuotes, Reenter, SetRapidFire
from mockpit.engine.participants import RapidFireLimits
from mockpit.engine.reasons import PurgeReason, Refusal
from mockpit.engine.risk.notices import KillSwitchApplied, KillSwitchLifted, QuotesPurged, Reentered
from mockpit.protocols.quo import messages
from mockpit.server.gateways.quo import codes
from mockpit.server.gateways.soup.terms import Rejected, choose

if TYPE_CHECKING:
    from mockpit.server.gateways.quo.account import QuoAccount


class Risk:
    """A badge's logins are all told of its purges, whichever port or request caused them."""

    def __init__(self, account: QuoAccount) -> None:
        self._account = account
        self._venue = venue = account.market.venue
        self._maker = venue.makers.get(account.badge)
        self._first_class = next(filter(self._maker.badge.appointed_in, venue.classes), None)
        self._told_of_lifting = False
        self._actions: dict[str, Callable[[Any, str | None], None]] = {
            "S": self._set_limits,
            "P": lambda request, symbol: self._answer(request, PurgeQuotes(account.badge, symbol)),
            "R": self._reenter,
        }
        account.market.listen(
            {
                QuotesPurged: self._purged,
                Reentered: self._reentered,
                KillSwitchApplied: self._killed,
                KillSwitchLifted: self._lifted,
            }
        )

    def control(self, request: Any) -> None:
        """Answer a Risk Protection Control. A blank underlying means all of the badge's."""
        account = self._account
        try:
            account.check_sender(request.token, request.firm)
            act = choose(request, "action", self._actions, codes.BAD_ACTION)
            self._check_not_stopped()
            act(request, request.underlying_symbol or None)
        except (Rejected, Refusal) as failure:
            self._reject(request, failure)
            account.explain("reject", f"risk control {request.token!r} rejected: {failure.text}")

    def _set_limits(self, request: Any, symbol: str | None) -> None:
        """The limits replace all of Rapid Fire's. QUO has no delta or vega, so those go off."""
        limits = RapidFireLimits(
            request.interval_ms, request.percentage or None, request.volume or None, None, None
        )
        self._answer(request, SetRapidFire(self._account.badge, symbol, limits))

    def _reenter(self, request: Any, symbol: str | None) -> None:
        """Under Active Quote Protection, re-entry is a decrement of the Limit Counter to zero."""
        account = self._account
        if not self._maker.active_quote:
            self._answer(request, Reenter(account.badge, symbol))
            return
        seats = self._venue.makers.seats(self._maker, symbol)
        account.report(messages.RISK_PROTECTION_CONTROL_ACK, *request)
        for seat in seats:
            if seat.block is None:  # the engine reports only the end of a block
                self._reset(account.firm, seat.option_class.symbol, "N")
            account.market.run(DecrementCounter(account.badge, seat.option_class.symbol, 0))

    def _answer(self, request: Any, command: Command[object]) -> None:
        with self._account.market.request(command) as answer:
            if isinstance(answer, Refusal):
                self._reject(request, answer)
            else:
                self._account.report(messages.RISK_PROTECTION_CONTROL_ACK, *request)

    def _reject(self, request: Any, failure: Rejected | Refusal) -> None:
        if isinstance(failure, Rejected):
            code = failure.code
        else:
            code = codes.CONTROL_REJECT_CODES.get(failure.reason, codes.OTHER)
        named = request.token, request.firm, request.underlying_symbol, request.action
        self._account.report(messages.RISK_PROTECTION_CONTROL_REJECT, *named, code)

    def _check_not_stopped(self) -> None:
        """A kill switch on orders stops QUO just as one on quotes does."""
        self._venue.protections.check_not_stopped(self._maker)
        self._venue.kill_switch.check_firm(self._account.firm)
        self._venue.kill_switch.check_firm(self._account.badge)

    def _purged(self, event: QuotesPurged) -> None:
        if event.badge != self._account.badge:
            return
        symbol = event.option_class.symbol
        if event.reason in codes.TRIGGER_CODES:
            self._trigger(symbol, codes.TRIGGER_CODES[event.reason])
        elif event.reason is PurgeReason.SPEED_BUMP and symbol == self._first_class:
            self._stopped("K")

    def _reentered(self, event: Reentered) -> None:
        if event.badge != self._account.badge:
            return
        if event.by_staff:
            self._announce_lifting()
        else:
            self._reset(self._account.firm, event.option_class.symbol, "N")

    def _killed(self, event: KillSwitchApplied) -> None:
        if event.identifier in (self._account.firm, self._account.badge):
            self._stopped("M")

    def _lifted(self, event: KillSwitchLifted) -> None:
        if event.identifier in (self._account.firm, self._account.badge):
            self._announce_lifting()
        elif event.clearing_firm == self._account.firm != event.firm:
            self._reset(event.firm, "", codes.KILL_SWITCH)

    def _stopped(self, trigger_type: str) -> None:
        self._told_of_lifting = False
        self._trigger("", trigger_type)

    def _announce_lifting(self) -> None:
        """Once, and only when no other block that needs exchange staff remains."""
        try:
            self._check_not_stopped()
        except Refusal:
            return
        if not self._told_of_lifting:
            self._told_of_lifting = True
            self._reset(self._account.firm, "", codes.KILL_SWITCH)

    def _trigger(self, symbol: str, trigger_type: str) -> None:
        layout = messages.RISK_PROTECTION_TRIGGER
        self._account.report(layout, self._account.firm, symbol, trigger_type)

    def _reset(self, firm: str, symbol: str, reset_type: str) -> None:
        self._account.report(messages.RISK_PROTECTION_RESET, firm, symbol, reset_type)
