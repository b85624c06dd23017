"""What an OTTO login is told about its own orders."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from mockpit.engine import events
from mockpit.engine.orders import Order
from mockpit.engine.reasons import Refusal
from mockpit.protocols.layout.records import Layout
from mockpit.protocols.otto import messages
from mockpit.server.gateways.otto import codes
from mockpit.server.gateways.soup.notices import CAPACITY_CODES
from mockpit.server.gateways.soup.terms import SIDE_CODES, ticket_of

if TYPE_CHECKING:
    from mockpit.server.gateways.otto.account import OttoAccount


class Reports:
    """Accepts and rejects arrive while their request is still the account's `request`."""

    def __init__(self, account: OttoAccount) -> None:
        self._account = account
        self._gateway = account.gateway
        account.market.own(
            account.login.name,
            {
                events.OrderAccepted: self._accepted,
                events.CrossAccepted: self._cross_accepted,
                events.OrderReplaced: self._replaced,
                events.OrderCanceled: self._canceled,
                events.OrderFilled: self._filled,
                events.StrategyFilled: self._strategy_filled,
                events.OrderRejected: lambda e: self._rejected(e.order, e.refusal),
                events.CrossRejected: lambda e: self._rejected(e.order, e.refusal),
                events.CancelRejected: self._cancel_rejected,
                events.ReplaceRejected: lambda e: self._rejected(e.replacement, e.refusal),
            },
        )

    def busted(self, fill: events.OrderFilled) -> None:
        self._details(fill, self._execution(fill), trans_type="B", event_source="B")

    def _accepted(self, event: events.OrderAccepted) -> None:
        account, order = self._account, event.order
        account.opened(order)
        if account.layout is messages.NEW_ORDER_SHORT:
            firm, instrument, *terms = account.request
            now = self._gateway.timestamp_ns
            account.publish(
                messages.ORDER_ACCEPTED_SHORT.pack(now, firm, instrument, order.version_id, *terms)
            )
        else:
            # No instrument has extended hours, so every order is for the regular session.
            layout = messages.ORDER_ACCEPTED_LONG
            self._echo(layout, order_id=order.version_id, session_eligibility="R")

    def _cross_accepted(self, event: events.CrossAccepted) -> None:
        for order in (event.order, event.contra):
            order.ticket = tuple(ticket_of(order)._replace(auction_id=event.auction.id))
            self._account.opened(order)
        self._echo(
            messages.CROSS_ORDER_ACCEPTED,
            auction_id=event.auction.id,
            primary_order_id=event.order.version_id,
            contra_order_id=event.contra.version_id,
        )

    def _echo(self, layout: Layout, **own: object) -> None:
        """Send a reply that repeats the request in every field that it has none of its own for."""
        request = self._account.request
        own["timestamp"] = self._gateway.timestamp_ns
        values = (own[name] if name in own else getattr(request, name) for name in layout.names)
        self._account.publish(layout.pack(*values))

    def _rejected(self, order: Order, refusal: Refusal) -> None:
        account = self._account
        account.reject(account.layout.code, order.client_id, account.reject_code(refusal))

    def _cancel_rejected(self, event: events.CancelRejected) -> None:
        """A cancel that exchange operations tried in vain is none of the client's business."""
        if event.request is not None:
            self._rejected(event.order, event.refusal)

    def _replaced(self, event: events.OrderReplaced) -> None:
        order, ticket = event.order, ticket_of(event.order)
        self._account.finished(event.previous)
        self._account.opened(order)
        self._echo(
            messages.ORDER_REPLACED,
            instrument_id=order.instrument.id,
            orig_order_id=event.previous.version_id,
            order_id=order.version_id,
            alo_inst="Y" if order.instructions.post_only else "N",
            iso="I" if order.instructions.iso else "N",
            side=SIDE_CODES[order.side],
            quantity=event.leaves,
            capacity=CAPACITY_CODES[order.capacity],
            auction_type=ticket.auction_type,
            auction_id=ticket.auction_id,
            position_effect_mask=ticket.position_effect_mask,
        )

    def _canceled(self, event: events.OrderCanceled) -> None:
        order = event.order
        self._account.finished(order)
        self._account.publish(
            messages.ORDER_CANCELED.pack(
                self._gateway.timestamp_ns,
                order.firm,
                order.instrument.id,
                order.version_id,
                order.client_id,
                codes.CANCEL_CODES.get(event.reason, codes.BY_THE_EXCHANGE),
            )
        )

    def _filled(self, fill: events.OrderFilled) -> None:
        if not fill.leaves:
            self._account.finished(fill.order)
        self._report(fill)

    def _strategy_filled(self, event: events.StrategyFilled) -> None:
        """The whole strategy comes first, without trade details, and then each leg."""
        if not event.leaves:
            self._account.finished(event.order)
        self._account.publish(
            messages.ORDER_EXECUTED.pack(
                **self._about(event.order, event.auction),
                ord_exec_type="B",
                cross_id=event.cross_id,
                match_id=event.match_id,
                side=SIDE_CODES[event.order.side],
                price=event.price * codes.PRICE_SCALE,
                quantity=event.size,
                liquidity_ind=event.liquidity,
            )
        )
        for leg in event.legs:
            self._report(leg)

    def _report(self, fill: events.OrderFilled) -> None:
        execution = self._execution(fill)
        self._account.publish(messages.ORDER_EXECUTED.pack(**execution))
        self._details(fill, execution, trans_type="A", event_source="A")

    def _details(self, fill: events.OrderFilled, execution: dict[str, Any], **kind: str) -> None:
        if "T" not in self._account.subscriptions:
            return
        order, ticket = fill.order, ticket_of(fill.order)
        firm = self._account.market.venue.firms[order.firm]
        self._account.publish(
            messages.TRADE_DETAILS.pack(
                **execution,
                **kind,
                cmta=ticket.cmta,
                clearing_account=ticket.clearing_account,
                occ_account=ticket.occ_account or firm.occ_account,
                cust_acct=ticket.cust_acct,
                stock_venue="X",
                capacity=CAPACITY_CODES[order.capacity],
                open_close=ticket.open_close(execution.get("leg_id", 0)),
            )
        )

    def _execution(self, fill: events.OrderFilled) -> dict[str, Any]:
        match = fill.match
        fields = self._about(fill.order, match.auction)
        fields.update(
            ord_exec_type="A",
            cross_id=match.cross_id,
            match_id=fill.match_id,
            side=SIDE_CODES[fill.side],
            price=match.price * codes.PRICE_SCALE,
            quantity=match.size,
            liquidity_ind=fill.liquidity,
        )
        if isinstance(fill, events.LegFilled):
            fields.update(ord_exec_type="C", leg_instrument_id=match.series.id, leg_id=fill.leg)
        return fields

    def _about(self, order: Order, auction: events.AuctionRef | None) -> dict[str, Any]:
        return {
            "timestamp": self._gateway.timestamp_ns,
            "firm_id": order.firm,
            "product_id": order.instrument.option_class.id,
            "instrument_id": order.instrument.id,
            "auction_type": "N" if auction is None else codes.AUCTION_CODES[auction.kind],
            "order_id": order.version_id,
            "cl_ord_id": order.client_id,
            "stock_leg_short_sale": "N",
        }
