"""Cancels (F) and replaces (G, AC)."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal
from typing import TYPE_CHECKING, Final

from mockpit.engine.commands import CancelOrder, Definition, ReplaceOrder
from mockpit.engine.instruments import Series, Strategy
from mockpit.engine.orders import Order, TimeInForce
from mockpit.engine.prices import DOLLAR
from mockpit.engine.reasons import Refusal
from mockpit.protocols.fix.parsing import Message
from mockpit.protocols.fix.tags import Tag
from mockpit.protocols.fix.values import quoted
from mockpit.server.gateways.fix.instruments import SERIES_NAME, multiple_of
from mockpit.server.gateways.fix.ledger import NO_ORDER
from mockpit.server.gateways.fix.notation import check_length, read_date
from mockpit.server.gateways.fix.rejections import (
    DUPLICATE_ID,
    Rejection,
    answer_to,
    mismatch,
    missing,
)
from mockpit.server.gateways.fix.reports import CancelRequest
from mockpit.server.gateways.fix.terms import (
    Terms,
    check_market_maker_account,
    given_in,
)
from mockpit.server.gateways.fix.tickets import given_of

if TYPE_CHECKING:
    from mockpit.server.gateways.fix.order_account import OrderAccount

_KEPT_WHEN_OMITTED: Final = frozenset(
    {
        *(Tag.Account, Tag.Text, Tag.TimeInForce, Tag.ExecBroker, Tag.AllocAccount),
        *(Tag.ClearingAccount, Tag.PriceProtectionScope, Tag.SenderSubID),
        # A replace has no place for these, so they stay too.
        *(Tag.RoutingStrategy, Tag.SessionEligibility, Tag.CrossID, Tag.AuctionType, Tag.AuctionID),
    }
)
_TIME_IN_FORCE_CHANGES: Final = {
    TimeInForce.DAY: (TimeInForce.GTC, TimeInForce.IOC),
    TimeInForce.GTC: (TimeInForce.DAY, TimeInForce.IOC),
}


class OrderChanges:
    """Each method may raise BusinessRejection. A request refused here leaves the order alone."""

    def __init__(self, account: OrderAccount) -> None:
        self._account = account
        self._ledger = account.ledger
        self._terms = account.terms
        self._builder = account.builder
        self._reporter = account.reporter

    def cancel(self, message: Message) -> None:
        self._change(message, self._cancellation)

    def replace(self, message: Message) -> None:
        self._change(message, self._replacement)

    def _change(
        self, message: Message, translate: Callable[[Message, Order], CancelOrder | ReplaceOrder]
    ) -> None:
        client_id, target = message[Tag.ClOrdID], message[Tag.OrigClOrdID]
        replacing = message.msg_type != "F"
        request = f"{'replace' if replacing else 'cancel'} {quoted(client_id)}"
        if client_id in self._ledger and message.get(Tag.PossResend) == "Y":
            self._account.explain("reject", f"{request} ignored: it was resent, and is known")
            return
        try:
            command = translate(message, self._target(message))
        except Rejection as rejection:
            self._ledger.setdefault(client_id, NO_ORDER)
            self._reporter.refuse_change(client_id, target, replacing, rejection.answer)
            self._account.explain("reject", f"{request} rejected: {rejection.reason}")
        else:
            self._ledger[client_id] = NO_ORDER
            self._account.market.run(command)

    def _target(self, message: Message) -> Order:
        try:
            order = self._ledger.find(message[Tag.OrigClOrdID])
        except Rejection:
            self._check_not_blocked(message)
            raise
        check_length(Tag.ClOrdID, message[Tag.ClOrdID])
        if message[Tag.ClOrdID] in self._ledger:
            raise Rejection(DUPLICATE_ID, "its ClOrdID(11) was used earlier today")
        if self._terms.firm(message.get(Tag.SenderSubID) or order.firm) != order.firm:
            raise mismatch(Tag.SenderSubID)
        return order

    def _check_not_blocked(self, message: Message) -> None:
        """A kill switch is the better answer for a target that is gone, since it took them all."""
        firm = self._terms.firm(message.get(Tag.SenderSubID))
        try:
            self._account.market.venue.kill_switch.check_firm(firm)
        except Refusal as refusal:
            raise Rejection(answer_to(refusal), refusal.text) from None

    def _cancellation(self, message: Message, order: Order) -> CancelOrder:
        name = message.pick(SERIES_NAME)
        if any(name):
            if not all(name):
                raise missing(SERIES_NAME.tags[name.index(None)], "with the rest of the series")
            self._check_series(message, order)
        return CancelOrder(order, CancelRequest(message[Tag.ClOrdID]))

    def _replacement(self, message: Message, order: Order) -> ReplaceOrder:
        client_id, terms = message[Tag.ClOrdID], self._new_terms(message, order)
        if message.msg_type == "G":
            self._check_series(message, order)
            if terms.side is not order.side:
                raise mismatch(Tag.Side)
            return ReplaceOrder(order, self._builder.single(message, client_id, terms))
        legs, strategy = self._builder.legs(message, client_id, terms), order.instrument
        if not isinstance(strategy, Strategy) or not (multiple := multiple_of(strategy, legs)):
            raise mismatch(Tag.NoLegs, "must give the same legs as the order")
        # A cross's contra side may repeat the legs as the cross gave them, from the agency's view.
        mirrored = multiple * order.side < 0
        if mirrored and Tag.CrossID not in dict(terms.given):
            raise mismatch(Tag.LegSide)
        known = Definition(strategy, multiple)
        return ReplaceOrder(
            order, self._builder.multileg(message, client_id, terms, known, mirrored)
        )

    def _new_terms(self, message: Message, order: Order) -> Terms:
        given = given_in(message)
        check_market_maker_account(given)
        kept = {tag: value for tag, value in given_of(order).items() if tag in _KEPT_WHEN_OMITTED}
        terms = self._terms.read(kept | given)
        if terms.capacity is not order.capacity:
            raise mismatch(Tag.CustomerOrFirm)
        if terms.tif not in (order.tif, *_TIME_IN_FORCE_CHANGES.get(order.tif, ())):
            raise mismatch(Tag.TimeInForce, f"cannot change from {order.tif} to {terms.tif}")
        return terms

    def _check_series(self, message: Message, order: Order) -> None:
        """Name the first of the four tags that differs from the order's."""
        own = order.instrument
        if not isinstance(own, Series):
            raise mismatch(Tag.Symbol, "cannot be sent for a multileg order")
        symbol, expiry, put_or_call, strike = message.pick(SERIES_NAME)
        if symbol != own.option_class.symbol:
            raise mismatch(Tag.Symbol)
        if read_date(expiry) != own.expiry:
            raise mismatch(Tag.MaturityDate)
        if (put_or_call == "1") != own.is_call:
            raise mismatch(Tag.PutOrCall)
        if Decimal(strike) * DOLLAR != own.strike:
            raise mismatch(Tag.StrikePrice)
