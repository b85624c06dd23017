"""Open orders: how far each has got, and its place in the queue."""

from operator import attrgetter
from typing import Final

from mockpit.engine import events
from mockpit.engine.book import Restraint
from mockpit.engine.instruments import Strategy
from mockpit.engine.orders import Exposure, Order
from mockpit.engine.prices import UNBOUNDED
from mockpit.engine.reasons import CancelReason
from mockpit.server.market import Market
from mockpit.server.store.database import Database
from mockpit.server.store.errors import Mismatch
from mockpit.server.store.schema import Json, sealed
from mockpit.server.store.terms import read_terms, write_terms

_CHANGES: Final = (
    *(events.OrderAccepted, events.OrderReplaced, events.OrderReduced, events.OrderCanceled),
    *(events.OrderFilled, events.StrategyFilled),
)


class Orders:
    def __init__(self, market: Market, database: Database) -> None:
        self.changed: dict[int, Order] = {}
        """By id, the latest version of each order that this batch has touched."""
        self.before_today: dict[int, Json] = {}
        """By id, what an order had traded when the day began, if anything."""
        self._venue = market.venue
        self._database = database
        self._stored: set[int] = set()
        self._in_auctions: list[tuple[Order, bool]] = []
        """Restored orders that are on no book, and whether each goes on to one."""
        market.listen(dict.fromkeys(_CHANGES, self._on_change))
        market.listen(
            {events.CrossAccepted: self._on_cross, events.OrderRestated: self._on_restated}
        )
        market.venue.on_booked = self._note

    def _note(self, order: Order) -> None:
        self.changed[order.id] = order

    def _on_change(self, event: events.OrderEvent) -> None:
        self.changed[event.order.id] = event.order

    def _on_cross(self, event: events.CrossAccepted) -> None:
        self._note(event.order)
        self._note(event.contra)

    def _on_restated(self, event: events.OrderRestated) -> None:
        if event.order.filled:
            self.before_today[event.order.id] = _write_fills(event.order)
            self._note(event.order)

    # Saving

    def save(self) -> None:
        """An order that came and went within the batch costs no write."""
        name, stored, by_login = self._venue.name, self._stored, self._venue.orders.open
        rows, gone = [], []
        for number, seen in self.changed.items():
            if (order := by_login[seen.login].get(number)) is not None:
                rows.append((name, number, *sealed(self._write(order))))
                stored.add(number)
                continue
            self.before_today.pop(number, None)
            if number in stored:
                stored.remove(number)
                gone.append((name, number))
        self.changed.clear()
        if rows:
            self._database.write_many("REPLACE INTO orders VALUES (?, ?, ?, ?)", rows)
        if gone:
            self._database.write_many("DELETE FROM orders WHERE (venue, id) = (?, ?)", gone)

    def _write(self, order: Order) -> Json:
        value = write_terms(order)
        value["version_id"], value["stamp"] = order.version_id, order.stamp
        if order.filled:
            value["fills"] = _write_fills(order)
        if order.id in self.before_today:
            value["fills_before_today"] = self.before_today[order.id]
        if order.seat is not None:
            value["market_maker"] = order.seat.maker.badge.id
        if order.preferred_legs:
            value["preferred_legs"] = [{"leg": n, "badge": b} for n, b in order.preferred_legs]
        self._write_place(order, value)
        return value

    def _write_place(self, order: Order, value: Json) -> None:
        venue = self._venue
        if order.desk is venue.simple:
            value["place"], value["hidden"] = "book", order.hidden
            value["price"] = None if abs(order.price) == UNBOUNDED else order.price
            value["display_price"] = order.display or None
            held = venue.books[order.instrument.id].side(order.side).restraints.get(order)
            if held is not None and held.in_force:
                value["held_back"] = _write_restraint(held)
        elif order.desk is venue.stops:
            value["place"] = "stop"
        elif order.desk is not venue.complex:
            value["place"] = "auction"
        elif venue.complex.book_of(order).side(order.side).holds(order):
            value["place"] = "complex-book"
        else:
            value["place"] = "exposure"

    # Restoring

    def restore(self, stored: dict[int, Json]) -> None:
        """Raises Mismatch, or Refusal for a badge that is gone or no longer appointed."""
        orders = [self._read(number, value) for number, value in stored.items()]
        for order in sorted(orders, key=attrgetter("stamp")):
            self._place(order, stored[order.id])
        self._stored = set(stored)
        self.changed.clear()

    def end_auctions(self) -> None:
        """An exposed order goes on to the book, if it was to. All the others are canceled."""
        venue = self._venue
        for order, goes_on in sorted(self._in_auctions, key=lambda pair: pair[0].id):
            if goes_on:
                venue.complex.dispose(venue.complex.book_of(order), order)
            elif order.desk is not None:
                why = "mockpit restarted during its auction"
                venue.orders.cancel(order, CancelReason.AUCTION_ENDED, why)
        self._in_auctions.clear()

    def _read(self, number: int, value: Json) -> Order:
        venue, order = self._venue, read_terms(self._venue, value)
        if order.firm not in venue.firms:
            raise Mismatch(f"the firm {order.firm} has open orders, and is gone")
        order.id, order.version_id, order.stamp = number, value["version_id"], value["stamp"]
        if "fills" in value:
            read_fills(order, value["fills"])
        if "fills_before_today" in value:
            self.before_today[number] = value["fills_before_today"]
        order.leaves = order.size - order.filled
        order.preferred_legs = tuple(
            (leg["leg"], venue.makers.get(leg["badge"]).badge.id)
            for leg in value.get("preferred_legs", ())
        )
        if "market_maker" in value:
            maker = venue.makers.get(value["market_maker"])
            order.seat = venue.makers.seat(maker, order.instrument.option_class.symbol)
        if value["place"] == "stop":
            venue.orders.register(order, venue.stops)
        else:
            is_complex = isinstance(order.instrument, Strategy)
            venue.orders.register(order, venue.complex if is_complex else venue.simple)
        return order

    def _place(self, order: Order, value: Json) -> None:
        venue = self._venue
        match value["place"]:
            case "book":
                self._book(order, value)
            case "stop":
                venue.stops.hold(venue.book(order.instrument.id), order)
            case "complex-book":
                venue.complex.hold(order)
            case "auction" | "exposure" as place:
                goes_on = place == "exposure" and order.instructions.exposure is Exposure.THEN_BOOK
                self._in_auctions.append((order, goes_on))
            case place:
                raise ValueError(f"order {order.id} is in an unknown place, {place!r}")

    def _book(self, order: Order, value: Json) -> None:
        book = self._venue.book(order.instrument.id)
        order.price = order.side * UNBOUNDED if value["price"] is None else value["price"]
        order.display, order.hidden = value["display_price"] or 0, value["hidden"]
        side = book.side(order.side)
        side.add(order)
        if held := value.get("held_back"):
            restraint = Restraint(order, order.stamp, held.get("round", 0), held.get("ends_ns", 0))
            side.restrain(restraint)
            if restraint.posting_round:
                self._venue.matcher.time_posting(book, restraint)


def _write_restraint(held: Restraint) -> Json:
    if held.posting_round:
        return {"by": "trade-range", "round": held.posting_round, "ends_ns": held.ends_ns}
    return {"by": "away-market"}


def _write_fills(order: Order) -> Json:
    return {"size": order.filled, "notional": order.notional, "leg_notionals": order.leg_notionals}


def read_fills(order: Order, fills: Json) -> None:
    order.filled, order.notional = fills["size"], fills["notional"]
    order.leg_notionals = tuple(fills["leg_notionals"])
