"""What an order port sends back: execution reports and cancel rejects."""

import re
from collections.abc import Iterable, Sequence

from mockpit.engine import events
from mockpit.engine.instruments import Series
from mockpit.engine.interest import BUY
from mockpit.engine.orders import Order
from mockpit.engine.reasons import CancelReason, Reason
from mockpit.protocols.fix.encoding import encode
from mockpit.protocols.fix.tags import Tag
from mockpit.server.gateways.fix.account import FixAccount
from mockpit.server.gateways.fix.ledger import NO_ORDER, Ledger
from mockpit.server.gateways.fix.notation import average_text, price_text
from mockpit.server.gateways.fix.rejections import FILLED, NO_OFFER, Answer, answer_to
from mockpit.server.gateways.fix.reports import LASTING, CancelRequest, Report, Reports
from mockpit.server.gateways.fix.tickets import LegEcho, Ticket, given_of
from mockpit.server.market import Handlers

_PARTLY_FILLED = "20=0\x01150=1\x0139=1\x01"
_FILLED = "20=0\x01150=2\x0139=2\x01"
_LIQUIDITY = {code: f"\x019730={int(code)}\x01" for code in events.Liquidity}
_MATURITY = re.compile("(?<=\x01)541=[0-9]+\x01")


class Reporter:
    """Reports one login's orders, and keeps its ledger in step with them.

    Plain acknowledgements and fills are nearly all of the traffic, so each is written in one
    piece. Everything else goes through Reports, which gives the same fields.
    """

    def __init__(self, account: FixAccount, ledger: Ledger) -> None:
        self.reports = Reports()
        self.restatements: list[str] = []
        """This morning's, kept back until the login arrives or has some other report."""
        self._account = account
        self._ledger = ledger
        self._send = account.send_report

    def handlers(self) -> Handlers:
        return {
            events.OrderAccepted: self._on_accepted,
            events.OrderFilled: self._on_filled,
            events.OrderCanceled: self._on_canceled,
            events.OrderReplaced: self._on_replaced,
            events.OrderReduced: lambda event: self._report(self.reports.reduced(event)),
            events.OrderRejected: lambda event: self._refused(event, event.order),
            events.CancelRejected: self._on_cancel_rejected,
            events.ReplaceRejected: self._on_replace_rejected,
            events.CrossAccepted: self._on_cross_accepted,
            events.CrossRejected: lambda event: self._refused(event, event.order, event.contra),
            events.StrategyFilled: self._on_strategy_filled,
            events.OrderCarried: self._on_carried,
            events.OrderRestated: lambda event: self.restate(event.order),
        }

    def reject(self, order_id: object, client_id: str, ticket: Ticket, answer: Answer) -> None:
        """Reject an order. Nasdaq leaves MaturityDate(541) out of such a report."""
        self._ledger.setdefault(client_id, NO_ORDER)
        route, echo, _ = ticket
        for number, (_, text) in enumerate(_echoes_by_leg(echo), 1):
            self._send(
                f"{route}37={order_id}\x0111={client_id}\x0117={order_id}J{number}\x01"
                f"20=0\x01150=8\x0139=8\x01{_MATURITY.sub('', text)}32=0\x0131=0\x0114=0\x01"
                f"151=0\x016=0\x01103={answer.order_code}\x0158={answer.text}\x01"
            )

    def refuse_change(self, client_id: str, target: str, replacing: bool, answer: Answer) -> None:
        """Send the cancel reject for a cancel or a replace."""
        order_id, status = self._ledger.standing(target)
        fields = [
            (Tag.OrderID, order_id),
            (Tag.ClOrdID, client_id),
            (Tag.OrigClOrdID, target),
            (Tag.OrdStatus, status),
            (Tag.CxlRejReason, answer.cancel_code),
            (Tag.CxlRejResponseTo, 2 if replacing else 1),
            (Tag.Text, answer.text),
        ]
        self._account.send("9", encode(fields))

    def bust(self, fill: events.OrderFilled) -> None:
        """A bust always has ExecBroker(76): the firm's own number if the order named none."""
        give_up = self._account.market.venue.firms[fill.order.firm].occ_account
        named = Tag.ExecBroker in given_of(fill.order)
        self._report(self.reports.busted(fill), "" if named else f"76={give_up}\x01")

    def restate(self, order: Order) -> None:
        """Report an order that has lasted overnight, now or once the login arrives."""
        # Sent before the day's first Logon, these would be lost to a client that resets numbers.
        reports = self.reports.restated(order, self._account.day)
        self.restatements += self._render(reports, "378=1\x01")
        if self._account.stream.connected:
            self.send_restatements()

    def send_restatements(self) -> None:
        for fields in self.restatements:
            self._send(fields)
        self.restatements.clear()

    def _on_accepted(self, event: events.OrderAccepted) -> None:
        order = event.order
        self._ledger[order.client_id] = order
        route, echo, _ = order.ticket
        if order.tif in LASTING or not isinstance(echo, str):
            self._report(self.reports.accepted(order))
            return
        self._send(
            f"{route}37={order.id}\x0111={order.client_id}\x0117={order.version_id}N\x01"
            f"20=0\x01150=0\x0139=0\x01{echo}32=0\x0131=0\x0114=0\x01151={order.size}\x016=0\x01"
        )

    def _on_filled(self, fill: events.OrderFilled) -> None:
        order, match, filled = fill.order, fill.match, fill.filled
        if not fill.leaves:
            self._ledger[order.client_id] = order.id
        if order.tif in LASTING:
            self._report(self.reports.filled(fill))
            return
        route, echo, _ = order.ticket
        average = price = price_text(match.price)
        if fill.notional != filled * match.price:
            average = average_text(fill.notional, filled)
        self._send(
            f"{route}37={order.id}\x0111={order.client_id}\x0117={fill.match_id}\x01"
            f"{_PARTLY_FILLED if fill.leaves else _FILLED}{echo}32={match.size}\x0131={price}\x01"
            f"14={filled}\x01151={fill.leaves}\x016={average}{_LIQUIDITY[fill.liquidity]}"
        )

    def _on_strategy_filled(self, event: events.StrategyFilled) -> None:
        if not event.leaves:
            self._ledger[event.order.client_id] = event.order.id
        self._report(self.reports.strategy_filled(event))

    def _on_canceled(self, event: events.OrderCanceled) -> None:
        self._ledger[event.order.client_id] = -event.order.id
        asked = event.reason is CancelReason.REQUESTED
        self._report(
            self.reports.canceled(event), "" if asked else f"58={event.reason.upper()}\x01"
        )

    def _on_replaced(self, event: events.OrderReplaced) -> None:
        self._ledger[event.previous.client_id] = NO_ORDER
        self._ledger[event.order.client_id] = event.order
        self._report(self.reports.replaced(event))

    def _on_cross_accepted(self, event: events.CrossAccepted) -> None:
        for order in (event.order, event.contra):
            self._on_accepted(events.OrderAccepted(order))

    def _on_cancel_rejected(self, event: events.CancelRejected) -> None:
        if isinstance(request := event.request, CancelRequest):
            order = event.order
            answer = FILLED if order.filled == order.size else answer_to(event.refusal)
            self.refuse_change(request.client_id, order.client_id, False, answer)

    def _on_replace_rejected(self, event: events.ReplaceRejected) -> None:
        client_id, target = event.replacement.client_id, event.order.client_id
        self.refuse_change(client_id, target, True, answer_to(event.refusal))

    def _on_carried(self, event: events.OrderCarried) -> None:
        self._report(self.reports.done_for_day(event.order, self._account.day))

    def _refused(self, event: events.OrderRejected | events.CrossRejected, *orders: Order) -> None:
        answer = answer_to(event.refusal)
        if event.refusal.reason is Reason.SPREAD_PROTECTION and self._finds_no_offer(event.order):
            answer = NO_OFFER
        for order in orders:
            self.reject(order.id, order.client_id, order.ticket, answer)

    def _finds_no_offer(self, order: Order) -> bool:
        if order.side is not BUY or not isinstance(order.instrument, Series):
            return False
        return self._account.market.venue.book(order.instrument.id).asks.reference() is None

    def _report(self, reports: list[Report], extra: str = "") -> None:
        if self.restatements:
            self.send_restatements()
        for fields in self._render(reports, extra):
            self._send(fields)

    def _render(self, reports: list[Report], extra: str) -> Iterable[str]:
        """The reports of one event, with a multileg order's legs in the order it gave them."""
        route, echo, _ = reports[0].order.ticket
        for leg, text in _echoes_by_leg(echo):
            for report in reports:
                if report.leg == leg:
                    fill = None if report.busts else report.fill
                    liquidity = f"9730={int(fill.liquidity)}\x01" if fill else ""
                    yield f"{route}{self.reports.render(report, text)}{liquidity}{extra}"


def _echoes_by_leg(echo: str | Sequence[LegEcho]) -> list[tuple[int | None, str]]:
    """Each leg's place in the strategy, and its echo. A single order's place is None."""
    if isinstance(echo, str):
        return [(None, echo)]
    return [(place, text) for place, _, _, text in echo]
