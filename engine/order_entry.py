"""The life of every order: entry, replace, cancel. Its desk does the trading."""

from __future__ import annotations

from collections import defaultdict
from operator import attrgetter
from typing import TYPE_CHECKING, Final

from mockpit.engine.commands import CancelOrder, CancelOrders, EnterOrder, ReplaceOrder
from mockpit.engine.complex.strategies import check_offered
from mockpit.engine.events import (
    CancelRejected,
    CrossRejected,
    OrderAccepted,
    OrderCanceled,
    OrderReduced,
    OrderRejected,
    OrderReplaced,
    ReplaceRejected,
)
from mockpit.engine.instruments import Series, Strategy
from mockpit.engine.interest import Capacity
from mockpit.engine.orders import PLAIN, Desk, Order
from mockpit.engine.reasons import CancelReason, Reason, Refusal
from mockpit.engine.rules import Port

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

Rejection = OrderRejected | CrossRejected | CancelRejected | ReplaceRejected

_MARKET_MAKER: Final = Capacity.MARKET_MAKER
_BADGE_PORTS: Final = frozenset({Port.SQF, Port.QUO})
_SPARE_THE_ORIGINAL: Final = frozenset({Reason.CLOSED, Reason.NOT_OFFERED})
"""Refusals of a replace that say nothing against its terms."""


class OrderEntry:
    def __init__(self, venue: Venue) -> None:
        self.open: defaultdict[str, dict[int, Order]] = defaultdict(dict)
        """By login, then by id."""
        self.last_id = 0
        self._venue = venue

    def all(self) -> list[Order]:
        """Every open order, oldest first."""
        orders = (order for by_id in self.open.values() for order in by_id.values())
        return sorted(orders, key=attrgetter("id"))

    def select(self, scope: CancelOrders) -> list[Order]:
        """The open orders that meet the scope's conditions, oldest first."""
        found = [
            order
            for login in (self.open if scope.logins is None else scope.logins)
            for order in self.open.get(login, {}).values()
            if scope.firm in (None, order.firm)
            and scope.instrument in (None, order.instrument)
            and scope.underlying in (None, order.instrument.option_class.symbol)
            and scope.complex in (None, type(order.instrument) is Strategy)
        ]
        return sorted(found, key=attrgetter("id"))

    def enter(self, command: EnterOrder) -> None:
        """Emits OrderRejected, or OrderAccepted and then whatever the order does."""
        order = command.order
        venue = self._venue
        self.number(order)
        try:
            desk = self._desk_for(order)
            self.screen(order)
            desk.check(order, None)
        except Refusal as refusal:
            order.leaves = 0
            self.reject(OrderRejected(order, refusal), f"{order}")
            return
        self.register(order, desk)
        venue.emit(OrderAccepted(order))
        desk.start(order)

    def number(self, order: Order) -> None:
        self.last_id = order.id = order.version_id = self.last_id + 1
        order.leaves = order.size

    def screen(self, order: Order) -> None:
        """The checks that every order must pass, whatever its desk."""
        venue = self._venue
        if order.capacity is _MARKET_MAKER:
            self._find_seat(order)
        if venue.kill_switch.blocks:
            venue.kill_switch.check_order(order)
        if not 0 < order.size <= venue.size_limit:
            if order.size <= 0:
                raise Refusal(Reason.BAD_SIZE, "the size must be at least 1")
            raise Refusal(
                Reason.SIZE_LIMIT,
                f"size {order.size} exceeds the limit of {venue.size_limit} (Options 3 §15)",
            )
        if order.instructions is not PLAIN and (name := order.instructions.preferred) is not None:
            symbol = order.instrument.option_class.symbol
            if not any(maker.badge.appointed_in(symbol) for maker in venue.makers.preferred(name)):
                raise Refusal(
                    Reason.BAD_PREFERENCE,
                    f"{name!r} is not a market maker in {symbol} (Options 2 §10)",
                )
        if order.seat is not None and order.port is Port.QUO:
            venue.protections.check_may_quote(order.seat)

    def reject(self, rejection: Rejection, what: str) -> None:
        """Emit a rejection, and explain it to the order's login. `what` names the request."""
        login, refusal = rejection.order.login, rejection.refusal
        refusal.__traceback__ = None  # or the event would keep every frame of it alive
        self._venue.emit(rejection)
        self._venue.explain("reject", login, f"{login} {what} rejected: {refusal.text}")

    def register(self, order: Order, desk: Desk) -> None:
        order.desk = desk
        self.open[order.login][order.id] = order
        if order.seat is not None and order.port is Port.QUO:
            order.seat.orders[order.id] = order

    def close(self, order: Order) -> None:
        """Forget an order that its desk has let go of."""
        order.desk = None
        del self.open[order.login][order.id]
        if order.seat is not None:
            order.seat.orders.pop(order.id, None)

    def cancel(
        self, order: Order, reason: CancelReason, why: str = "", request: object = None
    ) -> None:
        """Cancel what is left of an open order. `why`, if given, goes to the log."""
        assert order.desk is not None
        order.desk.withdraw(order)
        self.close(order)
        size, order.leaves, order.hidden = order.leaves, 0, 0
        self._venue.emit(OrderCanceled(order, size, reason, request))
        if why:
            self._venue.explain("cancel", order.login, f"{order.login} {order} canceled: {why}")

    def cancel_each(self, orders: list[Order], reason: CancelReason) -> int:
        """Cancel those that can be canceled, and return how many."""
        count = 0
        for order in orders:
            if order.desk is not None and not order.desk.holds_fast(order):
                self.cancel(order, reason)
                count += 1
        return count

    def cancel_matching(self, command: CancelOrders) -> int:
        orders = self.select(command)
        count = self.cancel_each(orders, command.reason)
        if count and command.reason is CancelReason.DISCONNECT:
            who = ", ".join(command.logins or ())
            is_sqf = orders[0].port is Port.SQF
            what = "waiting sweep(s) or response(s)" if is_sqf else "open order(s), as elected,"
            self._venue.explain(
                "cancel",
                who,
                f"{who}: {count} {what} canceled for a loss of communication "
                f"({self._venue.name} Options 3 §18)",
            )
        return count

    def request_cancel(self, command: CancelOrder) -> None:
        """Emits OrderCanceled, OrderReduced or CancelRejected."""
        order = command.order
        try:
            desk = self._check_cancelable(order)
        except Refusal as refusal:
            self.reject(CancelRejected(order, refusal, command.request), f"cancel of {order}")
            return
        if not command.keep:
            self.cancel(order, command.reason, request=command.request)
        elif (size := order.leaves - command.keep) > 0:
            desk.shrink(order, size)
            order.leaves -= size
            order.size -= size
            self._venue.emit(OrderReduced(order, size, order.leaves))

    def replace(self, command: ReplaceOrder) -> None:
        """Emits OrderReplaced, OrderCanceled, or ReplaceRejected and perhaps OrderCanceled."""
        order, new, venue = command.order, command.replacement, self._venue
        new.id, new.filled, new.notional = order.id, order.filled, order.notional
        new.leaves, new.leg_notionals = new.size - order.filled, order.leg_notionals
        try:
            old_desk = self._desk_of(order)
            if 0 < new.size <= order.filled:
                self._check_cancelable(order)
                self.cancel(order, CancelReason.REQUESTED, request=new)
                return
            # An elected stop stays elected, and a pair in an auction stays there.
            stays = old_desk.holds_fast(order) or new.instructions.stop == order.instructions.stop
            desk = old_desk if stays else self._desk_for(new)
            self.screen(new)
            desk.check(new, order)
        except Refusal as refusal:
            self._reject_replace(order, new, refusal)
            return
        self.last_id = new.version_id = self.last_id + 1
        venue.emit(OrderReplaced(new, order, new.leaves, new.filled, new.notional))
        kept = desk is old_desk and desk.take_over(order, new)
        if not kept:
            old_desk.withdraw(order)
        order.desk, order.leaves = None, 0
        self.register(new, desk)
        if not kept:
            desk.start(new)

    def _reject_replace(self, order: Order, new: Order, refusal: Refusal) -> None:
        self.reject(ReplaceRejected(order, new, refusal), f"replace of {order} by {new}")
        if (
            self._venue.rules.failed_replace_cancels
            and refusal.reason not in _SPARE_THE_ORIGINAL
            and order.desk is not None
            and not order.desk.holds_fast(order)
        ):
            why = "its replacement failed an entry check (Options 3 §7, Cancel and Replace)"
            self.cancel(order, CancelReason.REPLACE_REJECTED, why)

    def _desk_of(self, order: Order) -> Desk:
        if order.desk is None:
            raise Refusal(Reason.ORDER_FINISHED, "the order is no longer open")
        return order.desk

    def _check_cancelable(self, order: Order) -> Desk:
        desk = self._desk_of(order)
        if desk.holds_fast(order):
            raise Refusal(Reason.IN_AUCTION, "it is part of a running auction (MRX Options 3 §13)")
        return desk

    def _desk_for(self, order: Order) -> Desk:
        instructions = order.instructions
        if instructions.response is not None and not self._venue.day.opening.is_answered_by(order):
            return self._venue.auctions.desk_for(instructions.response)
        if type(order.instrument) is Series:
            return self._venue.simple if instructions.stop is None else self._venue.stops
        check_offered(self._venue)
        return self._venue.complex

    def _find_seat(self, order: Order) -> None:
        """SQF and QUO orders must be an appointed badge's. Others are if the firm has one."""
        makers = self._venue.makers
        symbol = order.instrument.option_class.symbol
        named = order.instructions.badge
        if order.port in _BADGE_PORTS:
            order.seat = makers.seat(makers.get(named or ""), symbol)
            return
        appointed = [m for m in makers.by_firm.get(order.firm, ()) if m.badge.appointed_in(symbol)]
        if appointed:
            maker = next((m for m in appointed if m.badge.id == named), appointed[0])
            order.seat = makers.seat(maker, symbol)
