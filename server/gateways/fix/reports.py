"""Order events as execution reports, in the form that order ports and drop copies share.

A multileg order gets one report for each leg, in that leg's contracts. A fill's ExecID(17) is its
match id. Any other is made from the order's version, so both kinds of port agree on it.
"""

from dataclasses import dataclass, replace
from datetime import date

from mockpit.engine import events
from mockpit.engine.instruments import Strategy
from mockpit.engine.orders import Order, TimeInForce
from mockpit.engine.reasons import CancelReason
from mockpit.engine.rules import Port
from mockpit.protocols.fix.encoding import plain
from mockpit.server.gateways.fix.notation import average_text, price_text

LASTING = frozenset({TimeInForce.GTC, TimeInForce.GTD})


@dataclass(frozen=True, slots=True)
class CancelRequest:
    """Travels with a cancel, so that its outcome can quote the request's ClOrdID(11)."""

    client_id: str


@dataclass(slots=True)
class Report:
    order: Order
    exec_id: str
    exec_type: str
    status: str
    filled: int = 0
    leaves: int = 0
    notional: int = 0
    leg: int | None = None
    fill: events.OrderFilled | None = None
    client_id: str | None = None
    """Where it is not the order's."""
    previous_id: str | None = None
    canceled: CancelReason | None = None
    transaction: str = "0"
    busts: int | None = None


class Reports:
    """Translates events for one reader, and keeps the one figure that they do not carry."""

    def __init__(self) -> None:
        self.earlier_days: dict[tuple[int, int | None], tuple[int, int]] = {}
        """By order id and leg: the size and notional that had traded before today."""

    def accepted(self, order: Order) -> list[Report]:
        return self._by_leg(Report(order, f"{order.version_id}N", "0", "0", leaves=order.size))

    def replaced(self, event: events.OrderReplaced) -> list[Report]:
        order, status = event.order, "1" if event.filled else "5"
        figures = event.filled, event.leaves, event.notional
        report = Report(order, f"{order.version_id}M", "5", status, *figures)
        report.previous_id = event.previous.client_id
        return self._by_leg(report, event.previous)

    def reduced(self, event: events.OrderReduced) -> list[Report]:
        order = event.order
        exec_id, status = f"{order.version_id}M{event.leaves}", "1" if order.filled else "5"
        figures = order.filled, event.leaves, order.notional
        report = Report(order, exec_id, "5", status, *figures, previous_id=order.client_id)
        return self._by_leg(report)

    def canceled(self, event: events.OrderCanceled) -> list[Report]:
        order = event.order
        report = Report(order, f"{order.version_id}C", "4", "4", order.filled, 0, order.notional)
        report.previous_id, report.canceled = order.client_id, event.reason
        if isinstance(event.request, CancelRequest | Order):
            report.client_id = event.request.client_id
        return self._by_leg(report)

    def filled(self, fill: events.OrderFilled) -> list[Report]:
        state = "1" if fill.leaves else "2"
        figures = fill.filled, fill.leaves, fill.notional
        return [Report(fill.order, str(fill.match_id), state, state, *figures, _leg(fill), fill)]

    def strategy_filled(self, event: events.StrategyFilled) -> list[Report]:
        return [report for fill in event.legs for report in self.filled(fill)]

    def busted(self, fill: events.OrderFilled) -> list[Report]:
        report = Report(fill.order, f"{fill.match_id}B", "2", "2", leg=_leg(fill), fill=fill)
        report.transaction, report.busts = "1", fill.match_id
        return [report]

    def done_for_day(self, order: Order, day: date | None) -> list[Report]:
        figures = order.filled, order.leaves, order.notional
        exec_id = f"{order.version_id}D{day:%Y%m%d}"
        return self._by_leg(Report(order, exec_id, "3", "3", *figures, transaction="3"))

    def restated(self, order: Order, day: date | None) -> list[Report]:
        figures = order.filled, order.leaves, order.notional
        exec_id, status = f"{order.version_id}R{day:%Y%m%d}", "1" if order.filled else "0"
        self.note_earlier_days(order)
        return self._by_leg(Report(order, exec_id, "D", status, *figures))

    def note_earlier_days(self, order: Order) -> None:
        """What the order has traded so far is not today's."""
        for part in self._by_leg(Report(order, "", "", "", order.filled, 0, order.notional)):
            self.earlier_days[order.id, part.leg] = part.filled, part.notional

    def render(self, report: Report, echo: str) -> str:
        """The fields that every port sends, around the order's own."""
        order, fill = report.order, report.fill
        size, price = (fill.match.size, price_text(fill.match.price)) if fill else (0, "0")
        today = self._today(report) if order.tif in LASTING else ""
        return (
            f"37={order.id}\x01{_references(report)}17={report.exec_id}\x01"
            f"20={report.transaction}\x01150={report.exec_type}\x0139={report.status}\x01{echo}"
            f"32={size}\x0131={price}\x0114={report.filled}\x01151={report.leaves}\x01"
            f"6={average_text(report.notional, report.filled)}\x01{today}"
        )

    def _today(self, report: Report) -> str:
        """DayOrderQty(424), DayCumQty(425) and DayAvgPx(426)."""
        order = report.order
        size, notional = self.earlier_days.get((order.id, report.leg), (0, 0))
        ordered = order.size * contracts_in(order, report.leg) - size
        filled = 0 if report.busts else report.filled - size
        average = average_text(report.notional - notional, filled)
        return f"424={ordered}\x01425={filled}\x01426={average}\x01"

    def _by_leg(self, report: Report, as_of: Order | None = None) -> list[Report]:
        """`as_of` is the version of the order whose fills the report counts, if an earlier one."""
        order = report.order
        if not isinstance(order.instrument, Strategy):
            return [report]
        notionals = (as_of or order).leg_notionals
        return [
            replace(
                report,
                exec_id=f"{report.exec_id}-{leg + 1}",
                filled=report.filled * contracts_in(order, leg),
                leaves=report.leaves * contracts_in(order, leg),
                notional=notionals[leg] if report.filled else 0,
                leg=leg,
            )
            for leg in range(len(order.instrument.legs))
        ]


def contracts_in(order: Order, leg: int | None) -> int:
    """How many contracts of this leg one unit of the order has."""
    instrument = order.instrument
    return abs(instrument.legs[leg or 0].ratio) if isinstance(instrument, Strategy) else 1


def _leg(fill: events.OrderFilled) -> int | None:
    return fill.leg if isinstance(fill, events.LegFilled) else None


def _references(report: Report) -> str:
    """ClOrdID(11) and OrigClOrdID(41), or an SQF sweep's QuoteID(117); then ExecRefID(19)."""
    order = report.order
    if order.port is Port.SQF:
        text = f"117={order.client_id.upper()}\x01"  # its message id, already in hexadecimal
    else:
        client_id, previous_id = report.client_id or order.client_id, report.previous_id
        text = f"11={plain(client_id)}\x01" if client_id else ""
        text += f"41={plain(previous_id)}\x01" if previous_id else ""
    return f"{text}19={report.busts}\x01" if report.busts else text
