"""Market sweeps and auction responses (MSAR), simple and complex. The engine sees them as orders.

Throughout, `side` names the side of the book that is hit: with `B` the sender sells.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Final

from mockpit.engine.commands import CancelOrder, CancelOrders, EnterOrder
from mockpit.engine.events import (
    OrderAccepted,
    OrderCanceled,
    OrderFilled,
    OrderRejected,
    StrategyFilled,
)
from mockpit.engine.instruments import Instrument, Series, Strategy
from mockpit.engine.interest import BUY, SELL, Capacity, Side
from mockpit.engine.orders import Instructions, Order, Response, TimeInForce
from mockpit.engine.reasons import CancelReason
from mockpit.engine.rules import Port
from mockpit.protocols.layout.records import Layout, Message
from mockpit.protocols.sqf import messages
from mockpit.server.gateways.sqf import status
from mockpit.server.gateways.sqf.status import STATUS_OF, Refused
from mockpit.server.gateways.sqf.strategies import require_complex_book

if TYPE_CHECKING:
    from mockpit.server.gateways.sqf.account import SqfAccount

_SIDES: Final = {"B": SELL, "S": BUY}
_LETTERS: Final = {side: letter for letter, side in _SIDES.items()}
_SIGNS: Final = {"D": 1, "C": -1, " ": 0}
_TO_PRICE6: Final = 100

_Place = tuple[str | None, int, Response | None, Side, int | None]


def _place(order: Order) -> _Place:
    """A badge has one open response or opening sweep for each instrument, side and price."""
    terms = order.instructions
    return terms.badge, order.instrument.id, terms.response, order.side, order.limit


def _net_price(request: Message) -> int:
    """A debit is taken to be a positive net price for the strategy as listed, on either side."""
    sign = _SIGNS.get(request.debit_credit)
    if sign is None or request.price_protection not in "LN":
        text = "debit_credit must be 'D', 'C' or a space, and price_protection 'L' or 'N'"
        raise Refused(status.BAD_ATTRIBUTE, text)
    if request.price < 0 or (request.price and not sign):
        text = "a complex price is never negative: debit_credit 'D' or 'C' gives its sign"
        raise Refused(status.BAD_PRICE, text)
    return int(sign * request.price)


class Sweeps:
    """One login's sweeps and responses."""

    def __init__(self, account: SqfAccount) -> None:
        self._account = account
        self._open: dict[_Place, Order] = {}
        self._request: Message
        """The one being entered, which the accept or reject echoes."""
        account.market.own(
            account.login.name,
            {
                OrderAccepted: self._accepted,
                OrderRejected: self._rejected,
                OrderFilled: self._filled,
                StrategyFilled: self._strategy_filled,
                OrderCanceled: self._canceled,
            },
        )

    def enter(self, request: Message) -> None:
        """Enter one. It supersedes an open one at its price, and 0 contracts only cancels that."""
        order = self._order(request)
        market, earlier = self._account.market, self._open.get(_place(order))
        self._request = request
        if order.size == 0 and earlier is not None:
            self._accept()
            market.run(CancelOrder(earlier))
            return
        if order.size == 0 and request.msar_type == "A":
            text = f"there is no response to auction {request.auction_id} at that price to cancel"
            raise Refused(status.BAD_AUCTION, text)
        market.run(EnterOrder(order))
        if earlier is not None and earlier.desk and self._open.get(_place(order)) is order:
            market.run(CancelOrder(earlier))

    def cancel_all(self) -> None:
        """The connection has ended."""
        if self._open:
            logins = [self._account.login.name]
            self._account.market.run(CancelOrders(CancelReason.DISCONNECT, logins=logins))

    def _order(self, request: Message) -> Order:
        account = self._account
        is_complex = request.layout is messages.COMPLEX_MSAR_REQUEST
        instrument = self._instrument(request.instrument_id, is_complex)
        if request.side not in _SIDES:
            text = f"side must be 'B' or 'S', as nothing has a stock leg, not {request.side!r}"
            raise Refused(status.BAD_SIDE, text)
        tif, response = self._kind(request)
        return Order(
            account.login.name,
            Port.SQF,
            account.gateway.makers[request.badge].firm.id,
            request.message_id.hex(),
            instrument,
            _SIDES[request.side],
            request.contracts,
            _net_price(request) if is_complex else request.price,
            Capacity.MARKET_MAKER,
            tif,
            Instructions(
                badge=request.badge,
                response=response,
                no_trade_through=request.get("price_protection") == "N",
            ),
        )

    def _instrument(self, instrument_id: int, is_complex: bool) -> Instrument:
        if is_complex:
            require_complex_book(self._account)
        instrument = self._account.gateway.instrument(instrument_id)
        if not isinstance(instrument, Strategy if is_complex else Series):
            kind = "complex" if is_complex else "simple"
            raise Refused(status.BAD_INSTRUMENT, f"no {kind} instrument has id {instrument_id}")
        if not self._account.serves(instrument.option_class):
            raise Refused(status.NOT_PERMITTED, self._account.served_text)
        return instrument

    def _kind(self, request: Message) -> tuple[TimeInForce, Response | None]:
        if request.msar_type == "A":
            return TimeInForce.DAY, Response(request.auction_id)
        if request.msar_type != "M":
            text = f"msar_type must be 'A' or 'M', not {request.msar_type!r}"
            raise Refused(status.BAD_ATTRIBUTE, text)
        if request.auction_id:
            raise Refused(status.BAD_AUCTION, "a market sweep must have auction_id 0")
        return TimeInForce.IOC, None

    def _accept(self) -> None:
        is_complex = self._request.layout is messages.COMPLEX_MSAR_REQUEST
        layout = messages.COMPLEX_MSAR_ACCEPT if is_complex else messages.SIMPLE_MSAR_ACCEPT
        self._account.publish(layout.pack(*(self._request[name] for name in layout.names)))

    def _accepted(self, event: OrderAccepted) -> None:
        self._open[_place(event.order)] = event.order
        self._accept()

    def _rejected(self, event: OrderRejected) -> None:
        self._account.reply(self._request, STATUS_OF[event.refusal.reason])

    def _forget(self, order: Order) -> None:
        if self._open.get(_place(order)) is order:
            del self._open[_place(order)]

    def _filled(self, fill: OrderFilled) -> None:
        if not fill.leaves:
            self._forget(fill.order)
        self._notify(messages.SIMPLE_MSAR_NOTIFICATION, "O", fill.order, **_execution(fill))

    def _strategy_filled(self, fill: StrategyFilled) -> None:
        if not fill.leaves:
            self._forget(fill.order)
        for leg in fill.legs:
            self._notify(
                messages.COMPLEX_MSAR_LEG_NOTIFICATION,
                "L",
                fill.order,
                leg_id=leg.leg,
                leg_instrument_id=leg.match.series.id,
                leg_side=_LETTERS[leg.side],
                price6=leg.match.price * _TO_PRICE6,
                **_execution(leg),
            )
        self._notify(
            messages.COMPLEX_MSAR_NOTIFICATION,
            "o",
            fill.order,
            notification_type="E",
            auction_id=fill.auction.id if fill.auction else 0,
            contracts=fill.size,
            liquidity_indicator=fill.liquidity,
            cross_id=fill.cross_id,
            match_id=fill.match_id,
            price6=fill.price * _TO_PRICE6,
            **messages.COMPLEX_MSAR_NOTIFICATION.capped(price=fill.price),
        )

    def _canceled(self, event: OrderCanceled) -> None:
        order, response = event.order, event.order.instructions.response
        self._forget(order)
        layout, letter = messages.SIMPLE_MSAR_NOTIFICATION, "O"
        if isinstance(order.instrument, Strategy):
            layout, letter = messages.COMPLEX_MSAR_NOTIFICATION, "o"
        auction_id = response.auction_id if response else 0
        self._notify(
            layout,
            letter,
            order,
            notification_type="C",
            auction_id=auction_id,
            contracts=event.size,
        )

    def _notify(self, layout: Layout, letter: str, order: Order, **fields: Any) -> None:
        gateway, badge = self._account.gateway, order.instructions.badge or ""
        message = layout.pack(
            *gateway.time,
            badge,
            order.instrument.id,
            message_id=bytes.fromhex(order.client_id),
            side=_LETTERS[order.side],
            **fields,
        )
        gateway.notices.publish(badge, message, letter)


def _execution(fill: OrderFilled) -> dict[str, Any]:
    match = fill.match
    return {
        "notification_type": "E",
        "auction_id": match.auction.id if match.auction else 0,
        "price": match.price,
        "contracts": match.size,
        "liquidity_indicator": fill.liquidity,
        "cross_id": match.cross_id,
        "match_id": fill.match_id,
    }
