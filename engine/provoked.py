"""Outcomes that a test brings about at will. No rule provides for them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, Final

from mockpit.engine.commands import Command, EnterCross, EnterOrder
from mockpit.engine.events import (
    BookState,
    CrossRejected,
    Liquidity,
    Match,
    OrderRejected,
    TradeKind,
)
from mockpit.engine.interest import Capacity
from mockpit.engine.orders import Order, TimeInForce
from mockpit.engine.reasons import PurgeReason, Reason, Refusal
from mockpit.engine.rules import Port

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

STRANGER: Final = "injected"
"""The login and firm on the other side of a provoked fill. No configured one can be so named."""


@dataclass(slots=True)
class RejectEntry(Command[None]):
    """Reject an order or a cross, whatever its terms."""

    entry: EnterOrder | EnterCross
    why: str


@dataclass(slots=True)
class FillOrder(Command[bool]):
    """Trade with a resting order at its price, for `size` or all of it. Answers whether it did.

    A single-series order trades whatever its place in the queue. A complex order is sent an
    opposite order, which takes any better interest first.
    """

    order: Order
    size: int | None


@dataclass(slots=True)
class TripProtection(Command[None]):
    """Purge and block a class, as if the badge's Rapid Fire or Contract Limit had been passed."""

    badge: str
    underlying: str


def handlers(venue: Venue) -> dict[type, Callable[[Any], Any]]:
    return {
        RejectEntry: partial(_reject, venue),
        FillOrder: partial(_fill, venue),
        TripProtection: partial(_trip, venue),
    }


def _reject(venue: Venue, command: RejectEntry) -> None:
    entry, refusal = command.entry, Refusal(Reason.NOT_PERMITTED, command.why)
    orders = [entry.order] if isinstance(entry, EnterOrder) else [entry.agency, entry.contra]
    for order in orders:
        venue.orders.number(order)
        order.leaves = 0
    if isinstance(entry, EnterOrder):
        venue.orders.reject(OrderRejected(entry.order, refusal), f"{entry.order}")
    else:
        venue.orders.reject(CrossRejected(entry.agency, entry.contra, refusal), f"{entry.agency}")


def _fill(venue: Venue, command: FillOrder) -> bool:
    order, before = command.order, command.order.filled
    size = min(command.size or order.leaves, order.leaves)
    terms = (order.instrument, order.side.opposite, size, order.price, Capacity.BROKER_DEALER)
    contra = Order(STRANGER, Port.DESK, STRANGER, STRANGER, *terms, TimeInForce.IOC)
    if order.desk is venue.simple:
        _trade(venue, order, contra)
    elif order.desk is venue.complex and venue.complex.book_of(order).side(order.side).holds(order):
        venue.orders.enter(EnterOrder(contra))
    if filled := order.filled - before:
        text = (
            f"{order.login} {order} traded {filled} just ahead of its cancel, by an injected fault"
        )
        venue.explain("injected", order.login, text)
    return filled > 0


def _trade(venue: Venue, order: Order, contra: Order) -> None:
    book, executions = venue.book(order.instrument.id), venue.executions
    if book.state is BookState.OPEN:
        venue.orders.number(contra)
        venue.orders.register(contra, venue.simple)
        cross_id = executions.next_cross_id()
        match = Match(book.series, order.price, contra.size, cross_id, TradeKind.REGULAR)
        executions.take(book, order, match.size)
        executions.trade(book, match, order, Liquidity.MAKER, contra, Liquidity.TAKER)


def _trip(venue: Venue, command: TripProtection) -> None:
    maker = venue.makers.get(command.badge)
    seat = venue.makers.seat(maker, command.underlying)
    reason = PurgeReason.CONTRACT_LIMIT if maker.active_quote else PurgeReason.VOLUME
    venue.protections.purge(seat, reason)
    venue.explain(
        "purge", command.badge, f"{seat} purged: its {reason} protection was made to trip"
    )
