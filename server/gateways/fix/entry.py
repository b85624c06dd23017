"""New orders: single (D), multileg (AB), and crosses of each (s, As)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mockpit.engine.auctions.crossing import MAX_CONTRA_PERCENT
from mockpit.engine.commands import DefineStrategy, Definition, EnterCross, EnterOrder
from mockpit.engine.events import AuctionKind
from mockpit.engine.instruments import Leg
from mockpit.engine.orders import Order
from mockpit.engine.reasons import Refusal
from mockpit.protocols.fix.parsing import Fields, Message
from mockpit.protocols.fix.tags import Tag
from mockpit.protocols.fix.values import quoted
from mockpit.server.gateways.fix import tickets
from mockpit.server.gateways.fix.instruments import SERIES_NAME
from mockpit.server.gateways.fix.notation import PRICED_TYPES, read_whole
from mockpit.server.gateways.fix.rejections import (
    DUPLICATE_ID,
    Rejection,
    answer_to,
    invalid,
    missing,
    not_offered,
)
from mockpit.server.gateways.fix.terms import TERMS, Terms, given_in

if TYPE_CHECKING:
    from mockpit.server.gateways.fix.order_account import OrderAccount

_CL_ORD_ID = int(Tag.ClOrdID)  # looked up once, since an enum's members are slow to reach


class OrderEntry:
    """Each method may raise BusinessRejection. Every other outcome is reported here."""

    def __init__(self, account: OrderAccount) -> None:
        self._account = account
        self._market = account.market
        self._ledger = account.ledger
        self._terms = account.terms
        self._builder = account.builder
        self._reporter = account.reporter

    def single(self, message: Message) -> None:
        client_id = message[_CL_ORD_ID]
        if client_id in self._ledger:
            self._drop(client_id)
            return
        try:
            terms = self._terms.remembered(*message.present(TERMS))
            order = self._builder.single(message, client_id, terms)
        except Rejection as rejection:
            self._reject(message, [message], rejection)
        else:
            self._market.run(EnterOrder(order))

    def multileg(self, message: Message) -> None:
        client_id = message[Tag.ClOrdID]
        if client_id in self._ledger:
            self._drop(client_id)
            return
        try:
            _require_legs(message)
            if message[Tag.OrdType] not in ("1", "2"):
                raise not_offered("a multileg stop order")
            terms = self._terms.remembered(*message.present(TERMS))
            known = self._define(self._builder.legs(message, client_id, terms), terms)
            order = self._builder.multileg(message, client_id, terms, known, mirrored=False)
        except Rejection as rejection:
            self._reject(message, [message], rejection)
        else:
            self._market.run(EnterOrder(order))

    def cross(self, message: Message) -> None:
        """The agency side comes first, then the contra. A failure rejects both."""
        if not (sides := message.group(Tag.NoSides)):
            raise missing(Tag.ClOrdID, "for each of two sides")
        if used := [side[Tag.ClOrdID] for side in sides if side[Tag.ClOrdID] in self._ledger]:
            self._drop(used[0])
            return
        try:
            agency, contra = self._cross_orders(message, sides)
            percent = _contra_percent(message)
        except Rejection as rejection:
            self._reject(message, sides, rejection)
        else:
            self._market.run(EnterCross(AuctionKind.PIM, agency, contra, percent))

    def _cross_orders(self, message: Message, sides: list[Fields]) -> tuple[Order, Order]:
        if multileg := message.msg_type == "As":
            _require_legs(message)
        _check_cross(message, sides)
        agency_id, contra_id = (side[Tag.ClOrdID] for side in sides)
        agency, contra = (self._terms.read(_given(message, sides, n)) for n in (0, 1))
        build = self._builder
        if not multileg:
            if agency.side is contra.side:
                raise invalid(Tag.Side, "must differ between the sides of a cross")
            return (
                build.single(message, agency_id, agency),
                build.single(message, contra_id, contra),
            )
        legs = build.legs(message, agency_id, agency)
        build.legs(message, contra_id, contra)
        if not all(leg.get(Tag.ContraLegPositionEffect) for leg in message.group(Tag.NoLegs)):
            raise missing(Tag.ContraLegPositionEffect, "on each leg of a cross")
        known = self._define(legs, agency)
        return (
            build.multileg(message, agency_id, agency, known, mirrored=False),
            build.multileg(message, contra_id, contra, known, mirrored=True),
        )

    def _define(self, legs: list[Leg], terms: Terms) -> Definition:
        known = self._market.run(DefineStrategy(legs, terms.firm))
        if isinstance(known, Refusal):
            raise Rejection(answer_to(known), known.text)
        return known

    def _drop(self, client_id: str) -> None:
        text = f"order {quoted(client_id)} dropped: its ClOrdID(11) was used earlier today"
        self._account.explain("reject", f"{text}, and Nasdaq sends no reply to a duplicate")

    def _reject(self, message: Message, sides: list[Fields], rejection: Rejection) -> None:
        """Reject an order that never reached the engine, and so has no OrderID(37) from it."""
        stream = self._account.stream
        for number, side in enumerate(sides):
            client_id = side[Tag.ClOrdID]
            order_id = f"{stream.client}.{stream.resets}.{len(stream.sent) + 1}"
            ticket = _ticket(message, _given(message, sides, number), mirrored=number > 0)
            self._reporter.reject(order_id, client_id, ticket, rejection.answer)
            self._account.explain(
                "reject", f"order {quoted(client_id)} rejected: {rejection.reason}"
            )


def _require_legs(message: Message) -> None:
    if not message.group(Tag.NoLegs):
        raise missing(Tag.LegRefID, "for each of at least two legs")


def _check_cross(message: Message, sides: list[Fields]) -> None:
    if len(sides) != 2:
        raise invalid(Tag.NoSides, "must be 2")
    if message[Tag.OrdType] != "2":
        raise invalid(Tag.OrdType, "must be 2 on a cross")
    if sides[0][Tag.ClOrdID] == sides[1][Tag.ClOrdID]:
        raise Rejection(DUPLICATE_ID, "each side of a cross needs a ClOrdID(11) of its own")


def _contra_percent(message: Message) -> int:
    """A cross that names no share asks for the most."""
    if (text := message.get(Tag.BrokerPCT)) is None:
        return MAX_CONTRA_PERCENT
    if (percent := read_whole(text, 0, MAX_CONTRA_PERCENT)) is None:
        raise invalid(Tag.BrokerPCT, f"must be from 0 to {MAX_CONTRA_PERCENT}")
    return percent


def _given(message: Message, sides: list[Fields], number: int) -> dict[int, str]:
    """The terms of one side. Following better prices is for a cross's contra side alone."""
    given = given_in(message, sides[number])
    if number == 0 and Tag.CrossID in given:
        given.pop(Tag.StepUpPriceType, None)
        given.pop(Tag.StepUpPrice, None)
    return given


def _ticket(message: Message, given: tickets.Given, mirrored: bool) -> tickets.Ticket:
    quantity, terms = message[Tag.OrderQty], tickets.terms_echo(given)
    price = message.get(Tag.Price) if given[Tag.OrdType] in PRICED_TYPES else None
    if legs := message.group(Tag.NoLegs):
        echoes = [tickets.leg_echo(0, leg, quantity, price, terms, mirrored) for leg in legs]
        return tickets.route(given), echoes, ()
    named = tickets.series_echo(message.pick(SERIES_NAME))
    return tickets.route(given), tickets.echo(named, quantity, price, terms), ()
