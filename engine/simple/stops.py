"""Stop and stop limit orders, held unseen until the market reaches them (Options 3 §7)."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections.abc import Iterator
from itertools import chain
from typing import TYPE_CHECKING

from mockpit.engine.book import Book
from mockpit.engine.events import BookState
from mockpit.engine.interest import Side, by_time
from mockpit.engine.orders import Order
from mockpit.engine.prices import UNBOUNDED, format_price
from mockpit.engine.reasons import CancelReason, Reason
from mockpit.engine.simple.checks import check_price

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue


def _key(order: Order) -> tuple[int, int]:
    assert order.instructions.stop is not None
    return -order.side * order.instructions.stop, -order.stamp


class HeldStops:
    """One series' stops, each side's next to be elected last."""

    def __init__(self) -> None:
        self.orders: dict[Side, list[Order]] = {side: [] for side in Side}
        self._traded = dict.fromkeys(Side, -UNBOUNDED)
        """The furthest trade in each side's direction since the last look, times the side."""

    def __iter__(self) -> Iterator[Order]:
        return chain.from_iterable(self.orders.values())

    def note_trade(self, price: int) -> None:
        for side in Side:
            self._traded[side] = max(self._traded[side], side * price)

    def take_elected(self, book: Book) -> list[Order]:
        elected = []
        for side, held in self.orders.items():
            furthest, self._traded[side] = self._traded[side], -UNBOUNDED
            if held and (shown := book.side(side).top().price):
                furthest = max(furthest, side * shown)
            while held and -_key(held[-1])[0] <= furthest:
                elected.append(held.pop())
        return sorted(elected, key=by_time)


class StopDesk:
    def __init__(self, venue: Venue) -> None:
        self._venue = venue

    def check(self, order: Order, replaces: Order | None) -> None:
        simple = self._venue.simple
        book = self._venue.book(order.instrument.id)
        check_price(order.instructions.stop or 0, simple.increments(book), Reason.BAD_STOP)
        simple.check_terms(order, book)

    def start(self, order: Order) -> None:
        venue = self._venue
        book = venue.book(order.instrument.id)
        stop = order.instructions.stop or 0
        market = (book.side(order.side).top().price, book.last_price)
        reached = [price for price in market if price and order.side * price >= order.side * stop]
        if reached and book.state is BookState.OPEN:
            why = (
                f"the market is at {format_price(reached[0])}, so its stop of {format_price(stop)}"
            )
            venue.orders.cancel(order, CancelReason.STOP_ELECTABLE, f"{why} is already reached")
            return
        order.stamp = venue.next_stamp()
        self.hold(book, order)

    def hold(self, book: Book, order: Order) -> None:
        """Keep a stop that has its time stamp."""
        if book.stops is None:
            book.stops = HeldStops()
            book.watch(self._elect)
        insort(book.stops.orders[order.side], order, key=_key)

    def withdraw(self, order: Order) -> None:
        if (stops := self._venue.book(order.instrument.id).stops) is not None:
            held = stops.orders[order.side]
            index = bisect_left(held, _key(order), key=_key)
            if index < len(held) and held[index] is order:
                del held[index]

    def take_over(self, order: Order, replacement: Order) -> bool:
        return False

    def shrink(self, order: Order, size: int) -> None:
        """No total counts a held stop."""

    def holds_fast(self, order: Order) -> bool:
        return False

    def _elect(self, book: Book) -> None:
        venue = self._venue
        if book.stops is None or book.state is not BookState.OPEN:
            return
        elected = book.stops.take_elected(book)
        if not any(book.stops.orders.values()):
            book.stops = None
            book.unwatch(self._elect)
        for order in elected:
            stop = format_price(order.instructions.stop or 0)
            venue.explain("stop", order.login, f"{order.login} {order} elected at its stop, {stop}")
            order.desk = venue.simple
            venue.simple.start(order)
