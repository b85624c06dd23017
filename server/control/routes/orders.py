"""Open orders, and exchange operations' order ticket."""

import heapq
from http import HTTPStatus
from operator import attrgetter
from typing import Annotated, Final, Literal, TypedDict

from mockpit.engine.commands import CancelOrder, EnterOrder
from mockpit.engine.events import OrderRejected
from mockpit.engine.interest import Capacity, Side
from mockpit.engine.orders import Order, TimeInForce
from mockpit.engine.reasons import CancelReason
from mockpit.engine.rules import Port
from mockpit.server.control.answers import PAGE, page, price_or_none
from mockpit.server.control.directory import Scope, find_instrument
from mockpit.server.control.errors import ApiError, granted, not_found, pick
from mockpit.server.control.inputs import Id, Limit, NetPrice, Offset, Size, Text, choice
from mockpit.server.market import Market

TICKET: Final = "order-ticket"
"""The login of the ticket's orders. It is too long to be a client's."""

_SIDES: Final = choice({side.word: side for side in Side})
_TIFS: Final = choice(tif for tif in TimeInForce if tif is not TimeInForce.GTD)


class OrderStatus(TypedDict):
    id: int
    client_id: str
    login: str
    port: Port
    firm: str
    capacity: Capacity
    instrument_id: int
    series: str
    side: str
    size: int
    price: str | None
    stop: str | None
    tif: TimeInForce
    filled: int
    leaves: int
    status: Literal["open", "filled", "canceled"]


class Orders(TypedDict):
    orders: list[OrderStatus]
    more: bool


def list_orders(
    market: Market,
    *,
    login: Text | None = None,
    firm: Text | None = None,
    series: Text | None = None,
    underlying: Text | None = None,
    offset: Offset = 0,
    limit: Limit = PAGE,
) -> Orders:
    """Open orders, newest first."""
    by_login, scope = market.venue.orders.open, Scope(market, series, underlying)
    logins = [*(one.name for one in market.settings.logins), TICKET, *by_login]
    if login and login not in logins:
        raise not_found("login", login, logins)
    if firm:
        pick("firm", firm, market.venue.firms)
    runs = [reversed(held.values()) for name, held in by_login.items() if login in (None, name)]
    if firm or series or underlying:
        runs = [
            (o for o in run if firm in (None, o.firm) and o.instrument in scope) for run in runs
        ]
    orders, more = page(heapq.merge(*runs, key=attrgetter("id"), reverse=True), offset, limit)
    return Orders(orders=[_status(order) for order in orders], more=more)


def enter_order(
    market: Market,
    *,
    firm: Text,
    series: Text,
    side: Annotated[Side, _SIDES],
    size: Size,
    price: NetPrice | None = None,
    tif: Annotated[TimeInForce, _TIFS] = TimeInForce.DAY,
    capacity: Annotated[Capacity, choice(Capacity)] = Capacity.CUSTOMER,
    client_id: Text | None = None,
) -> OrderStatus:
    """Enter an order for a firm, through the usual checks. With no price it is a market order."""
    pick("firm", firm, market.venue.firms)
    instrument = find_instrument(market, series)
    name = client_id or f"T{market.venue.orders.last_id + 1}"
    order = Order(TICKET, Port.DESK, firm, name, instrument, side, size, price, capacity, tif)
    rejections: list[OrderRejected] = []
    market.own(TICKET, {OrderRejected: rejections.append})
    market.run(EnterOrder(order))
    for rejection in rejections:
        granted(rejection.refusal)
    return _status(order)


def cancel_order(market: Market, id: Id) -> OrderStatus:
    """Cancel any open order, as exchange operations. Its login is told."""
    order = next((held[id] for held in market.venue.orders.open.values() if id in held), None)
    if order is None or order.desk is None:
        raise ApiError(f"there is no open order {id} on {market.name}", HTTPStatus.NOT_FOUND)
    if order.desk.holds_fast(order):
        text = f"order {id} is part of a running auction (MRX Options 3 §13)"
        raise ApiError(text, HTTPStatus.CONFLICT)
    market.explain("cancel", order.login, f"{order.login} {order} canceled by exchange operations")
    market.run(CancelOrder(order, reason=CancelReason.SUPERVISOR))
    return _status(order)


def _status(order: Order) -> OrderStatus:
    return OrderStatus(
        id=order.id,
        client_id=order.client_id,
        login=order.login,
        port=order.port,
        firm=order.firm,
        capacity=order.capacity,
        instrument_id=order.instrument.id,
        series=order.instrument.symbol,
        side=order.side.word,
        size=order.size,
        price=price_or_none(order.limit),
        stop=price_or_none(order.instructions.stop),
        tif=order.tif,
        filled=order.filled,
        leaves=order.leaves,
        status="open" if order.desk else "filled" if order.filled == order.size else "canceled",
    )
