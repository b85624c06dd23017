"""The desk for single-series market and limit orders."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mockpit.engine.book import Book
from mockpit.engine.events import BookState
from mockpit.engine.interest import BUY
from mockpit.engine.orders import IMMEDIATE, PLAIN, Order, TimeInForce
from mockpit.engine.prices import ALL_PENNY, Increments
from mockpit.engine.rules import Port
from mockpit.engine.simple import checks

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

_OPEN: Final = BookState.OPEN
_CALENDAR_BOUND: Final = frozenset({TimeInForce.OPG, TimeInForce.GTD})


class SimpleDesk:
    def __init__(self, venue: Venue) -> None:
        self._venue = venue
        self._in_cents = venue.profile.price_improving_orders

    def increments(self, book: Book) -> Increments:
        """The schedule that orders are priced on."""
        return ALL_PENNY if self._in_cents else book.increments

    def check(self, order: Order, replaces: Order | None) -> None:
        venue = self._venue
        book = venue.book(order.instrument.id)
        self.check_terms(order, book)
        if book.state is not _OPEN:
            return
        limit = order.limit
        if limit is None:
            checks.check_spread(venue.rules, book)
            return
        contra = book.asks if order.side is BUY else book.bids
        through = contra.sign * limit < contra.sign * contra.reach
        if through and venue.rules.price_protection and order.port is not Port.SQF:
            unchanged = replaces is not None and replaces.limit == limit
            if not unchanged and (reference := contra.reference()) is not None:
                checks.check_price_protection(venue.rules, order.side, limit, reference)

    def check_terms(self, order: Order, book: Book) -> None:
        """The checks that do not depend on the market."""
        if order.limit is not None:
            checks.check_price(order.limit, self.increments(book))
        if order.instructions is not PLAIN:
            checks.check_instructions(order)
        if book.state is not _OPEN or order.tif in _CALENDAR_BOUND:
            self._venue.day.check_order(order, book.state)

    def start(self, order: Order) -> None:
        book = self._venue.books[order.instrument.id]
        if book.state is _OPEN:
            self._venue.matcher.work(book, order)
        else:
            self._venue.matcher.park(book, order)

    def withdraw(self, order: Order) -> None:
        book = self._venue.book(order.instrument.id)
        side = book.side(order.side)
        if side.holds(order):
            side.remove(order)
            self._venue.touch(book)

    def take_over(self, order: Order, replacement: Order) -> bool:
        """Priority survives only the same price and no more size; for a reserve order, the same."""
        reserve = order.instructions.reserve
        if (
            replacement.limit != order.limit
            or replacement.leaves > order.leaves
            or replacement.capacity is not order.capacity
            or replacement.tif in IMMEDIATE
            or replacement.instructions.post_only is not order.instructions.post_only
            or replacement.instructions.reserve != reserve
            or (reserve is not None and replacement.leaves != order.leaves)
        ):
            return False
        book = self._venue.book(order.instrument.id)
        book.side(order.side).swap(order, replacement)
        self._venue.touch(book)
        return True

    def shrink(self, order: Order, size: int) -> None:
        """Hidden contracts go first."""
        book = self._venue.book(order.instrument.id)
        book.side(order.side).shrink(order, size, max(order.hidden - size, 0))
        self._venue.touch(book)

    def holds_fast(self, order: Order) -> bool:
        return False
