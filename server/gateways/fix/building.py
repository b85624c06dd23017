"""Making the engine's Order out of a message."""

from dataclasses import replace

from mockpit.engine.commands import Definition
from mockpit.engine.instruments import Leg
from mockpit.engine.interest import BUY, SELL
from mockpit.engine.orders import Order
from mockpit.engine.prices import format_price
from mockpit.engine.rules import Port
from mockpit.protocols.fix.parsing import Message
from mockpit.protocols.fix.shapes import Selection
from mockpit.protocols.fix.tags import Tag
from mockpit.server.gateways.fix import tickets
from mockpit.server.gateways.fix.instruments import SERIES_NAME, Directory
from mockpit.server.gateways.fix.notation import check_length, read_price, read_quantity
from mockpit.server.gateways.fix.rejections import (
    INVALID_PRICE,
    Rejection,
    missing,
    not_offered,
)
from mockpit.server.gateways.fix.terms import Terms

_AMOUNTS = Selection(Tag.OrderQty, Tag.Price)
_LONGEST_ID = Tag.ClOrdID.max_length or 0
_FIX = Port.FIX  # looked up once, since an enum's members are slow to reach


class OrderBuilder:
    """Every method raises Rejection or BusinessRejection rather than make a faulty order."""

    def __init__(self, login: str, directory: Directory) -> None:
        self.directory = directory
        self._login = login

    def single(self, message: Message, client_id: str, terms: Terms) -> Order:
        series, named = self.directory.find(message.pick(SERIES_NAME))
        quantity, price = message.pick(_AMOUNTS)
        if len(client_id) > _LONGEST_ID or (price is None) == terms.priced:
            _check_basics(client_id, price, terms)  # it raises; a good order is spared the call
        return Order(
            self._login,
            _FIX,
            terms.firm,
            client_id,
            series,
            terms.side,
            read_quantity(quantity),
            price and read_price(price),
            terms.capacity,
            terms.tif,
            terms.instructions,
            (terms.route, tickets.echo(named, quantity, price, terms.echo), terms.given),
        )

    def legs(self, message: Message, client_id: str, terms: Terms) -> list[Leg]:
        """Check what can be checked of a multileg order before its strategy is listed."""
        legs = self.directory.legs(message.group(Tag.NoLegs))
        if terms.instructions.iso:
            raise not_offered("a multileg intermarket sweep")
        _check_basics(client_id, message.get(Tag.Price), terms)
        read_quantity(message[Tag.OrderQty])
        return legs

    def multileg(
        self, message: Message, client_id: str, terms: Terms, known: Definition, mirrored: bool
    ) -> Order:
        """An order in the strategy's normal form. `mirrored` takes the other side of the legs."""
        quantity, price = message.pick(_AMOUNTS)
        strategy, multiple = known.strategy, known.multiple
        places = {leg.series: index for index, leg in enumerate(strategy.legs)}
        echoes = tuple(
            tickets.leg_echo(
                places[self.directory.leg_series(leg)], leg, quantity, price, terms.echo, mirrored
            )
            for leg in message.group(Tag.NoLegs)
        )
        instructions = terms.instructions
        if (limit := instructions.auto_match_limit) is not None:
            instructions = replace(instructions, auto_match_limit=_per_strategy(limit, multiple))
        return Order(
            self._login,
            _FIX,
            terms.firm,
            client_id,
            strategy,
            BUY if (multiple > 0) != mirrored else SELL,
            read_quantity(quantity) * abs(multiple),
            price and _per_strategy(read_price(price), multiple),
            terms.capacity,
            terms.tif,
            instructions,
            (terms.route, echoes, terms.given),
        )


def _check_basics(client_id: str, price: str | None, terms: Terms) -> None:
    check_length(Tag.ClOrdID, client_id)
    if terms.priced and price is None:
        raise missing(Tag.Price, "on a limit order")
    if price is not None and not terms.priced:
        raise Rejection(INVALID_PRICE, "Price(44) cannot be sent with OrdType(40) 1 or 3")


def _per_strategy(price: int, multiple: int) -> int:
    if price % multiple:
        reason = f"{format_price(price)} cannot be shared among {abs(multiple)} whole strategies"
        raise Rejection(INVALID_PRICE, reason)
    return price // multiple
