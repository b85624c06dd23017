"""A QUO login: its orders, which count as one badge's quotes, and their reports."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Final

from mockpit.config.settings import Login
from mockpit.engine import events
from mockpit.engine.commands import CancelOrder, EnterOrder, ReplaceOrder
from mockpit.engine.interest import Capacity
from mockpit.engine.orders import Instructions, Order, TimeInForce
from mockpit.engine.participants import PostOnly
from mockpit.engine.reasons import CancelReason, Refusal
from mockpit.engine.rules import Port
from mockpit.protocols.layout.fields import MalformedMessage
from mockpit.protocols.layout.records import Layout
from mockpit.protocols.quo import messages
from mockpit.server.gateways.quo import codes
from mockpit.server.gateways.quo.risk import Risk
from mockpit.server.gateways.soup.orders import OrderAccount
from mockpit.server.gateways.soup.terms import SIDES, Rejected, Ticket, choose

if TYPE_CHECKING:
    from mockpit.server.gateways.quo.gateway import QuoGateway

_NOT_PRINTABLE: Final = re.compile(rb"[^ -~]")
_TIFS: Final = {0: TimeInForce.IOC, 99_998: TimeInForce.DAY, 99_999: TimeInForce.DAY}
_DISPLAYS: Final = {"Y": None, "P": PostOnly.REPRICE, "R": PostOnly.CANCEL}
_CAPACITIES: Final = {"M": Capacity.MARKET_MAKER}
_OPENS: Final = {"O": 1, "C": 0, " ": None}
_IS_ISO: Final = {"N": False, "Y": True}


class QuoAccount(OrderAccount):
    def __init__(self, login: Login, gateway: QuoGateway) -> None:
        super().__init__(login, gateway.market)
        self.gateway = gateway
        self.firm, self.badge = login.firms[0], login.badges[0]
        self.risk = Risk(self)
        self._entered: Any = None
        """The fields of the order in hand, for its accept to repeat."""
        self._handlers: dict[Layout, Callable[[Any], None]] = {
            messages.ENTER_ORDER: self._enter,
            messages.CANCEL_REPLACE_ORDER: self._replace,
            messages.RISK_PROTECTION_CONTROL: self.risk.control,
        }
        self.market.own(
            login.name,
            {
                events.OrderAccepted: self._accepted,
                events.OrderReplaced: self._replaced,
                events.OrderFilled: self._filled,
                events.OrderCanceled: self._canceled,
                events.OrderReduced: lambda e: self._decrement(e.order, e.size),
                events.OrderRejected: lambda e: self._refused(e.order, e.refusal),
                events.ReplaceRejected: lambda e: self._refused(e.replacement, e.refusal),
            },
        )

    def handle(self, message: bytes) -> None:
        layout = messages.QUO.find(message, inbound=True)
        if found := _NOT_PRINTABLE.search(layout.checked(message)):
            raise MalformedMessage(
                f"{layout} has {found[0]!r} at offset {found.start()}, and QUO is printable ASCII"
            )
        request = layout.unpack(message)
        if layout is messages.CANCEL_ORDER:
            self._cancel(request)
        elif self.claim(request.token):
            self._handlers[layout](request)

    def report(self, layout: Layout, *fields: object) -> None:
        """Publish a message whose fields after the timestamp are these."""
        self.publish(layout.pack(self.gateway.timestamp_ms, *fields))

    def check_sender(self, token: str, firm: str) -> None:
        if firm != self.firm:
            text = f"firm {firm!r} is not on this login, which has {self.firm}"
            raise Rejected(codes.FIRM_NOT_ALLOWED, text)
        if not token:
            raise Rejected(codes.OTHER, "its token is blank")

    def busted(self, fill: events.OrderFilled) -> None:
        ids = fill.order.client_id, fill.match.cross_id, fill.match_id
        self.report(messages.BROKEN_TRADE, *ids, codes.BY_THE_EXCHANGE)

    # Requests

    def _enter(self, request: Any) -> None:
        try:
            self.check_sender(request.token, request.firm)
            order = self._read_order(request)
        except Rejected as rejection:
            self._reject(request.token, rejection)
        else:
            self._entered = request
            self.market.run(EnterOrder(order))

    def _read_order(self, request: Any) -> Order:
        opens = choose(request, "open_close", _OPENS, codes.BAD_CLEARING)
        return Order(
            self.login.name,
            Port.QUO,
            self.firm,
            request.token,
            self.gateway.find_series(request),
            choose(request, "side", SIDES, codes.BAD_SIDE),
            request.contracts,
            request.price,
            choose(request, "capacity", _CAPACITIES, codes.BAD_CLEARING),
            choose(request, "time_in_force", _TIFS, codes.BAD_TIME_IN_FORCE),
            Instructions(
                iso=choose(request, "iso", _IS_ISO, codes.OTHER),
                post_only=choose(request, "display", _DISPLAYS, codes.BAD_DISPLAY),
                badge=self.badge,
            ),
            tuple(Ticket(request.cmta, request.clearing_account, request.occ_account, "", opens)),
        )

    def _replace(self, request: Any) -> None:
        old = self.open_orders.get(request.orig_token)
        try:
            self.check_sender(request.token, self.firm)
            if old is None:
                raise Rejected(codes.NO_SUCH_ORDER, f"{request.orig_token!r} is not an open order")
        except Rejected as rejection:
            self._reject(request.token, rejection)
            return
        new = Order(
            *(old.login, old.port, old.firm, request.token, old.instrument, old.side),
            *(request.contracts, request.price, old.capacity, old.tif, old.instructions),
            old.ticket,
        )
        self.market.run(ReplaceOrder(old, new))

    def _cancel(self, request: Any) -> None:
        """`contracts` is how many to leave open. QUO has no message that rejects a cancel."""
        order = self.open_orders.get(request.token)
        if order is None:
            why = "it is not an open order"
        elif request.contracts >= order.leaves:
            why = f"it would leave {request.contracts} open, and only {order.leaves} are"
        else:
            self.market.run(CancelOrder(order, keep=request.contracts))
            return
        self.explain("reject", f"cancel of {request.token!r} dropped without a reply: {why}")

    # Reports

    def _reject(self, token: str, rejection: Rejected) -> None:
        self.report(messages.ORDER_REJECTED, token, rejection.code)
        self.explain("reject", f"order {token!r} rejected with {rejection.code}: {rejection.text}")

    def _refused(self, order: Order, refusal: Refusal) -> None:
        code = codes.REJECT_CODES.get(refusal.reason, codes.OTHER)
        self.report(messages.ORDER_REJECTED, order.client_id, code)

    def _accepted(self, event: events.OrderAccepted) -> None:
        self.opened(event.order)
        self.report(messages.ORDER_ACCEPTED, *self._entered, event.order.version_id)

    def _replaced(self, event: events.OrderReplaced) -> None:
        order = event.order
        self.finished(event.previous)
        self.opened(order)
        terms = order.client_id, event.leaves, order.limit, order.version_id
        self.report(messages.ORDER_CANCEL_REPLACED, event.previous.client_id, *terms)

    def _filled(self, fill: events.OrderFilled) -> None:
        if not fill.leaves:
            self.finished(fill.order)
        match, liquidity = fill.match, codes.LIQUIDITY_CODES.get(fill.liquidity, codes.ADDED)
        terms = match.size, match.price, liquidity, match.cross_id, fill.match_id
        self.report(messages.ORDER_EXECUTED, fill.order.client_id, *terms)

    def _canceled(self, event: events.OrderCanceled) -> None:
        self.finished(event.order)
        self._decrement(event.order, event.size, event.reason)

    def _decrement(
        self, order: Order, size: int, reason: CancelReason = CancelReason.REQUESTED
    ) -> None:
        code = codes.CANCEL_CODES.get(reason, codes.BY_THE_EXCHANGE)
        self.report(messages.ORDER_CANCELED, order.client_id, size, code)
