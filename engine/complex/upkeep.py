"""Keeping strategies in step with their legs: states, openings, uncrossing and legging orders."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import takewhile
from typing import TYPE_CHECKING

from mockpit.engine.book import Book
from mockpit.engine.complex import legging, opening
from mockpit.engine.complex.book import ComplexBook
from mockpit.engine.complex.leg_market import LegMarket
from mockpit.engine.complex.planning import Step, plan
from mockpit.engine.events import BookState, StateChanged
from mockpit.engine.interest import Side, by_time
from mockpit.engine.orders import Order, TimeInForce
from mockpit.engine.prices import UNBOUNDED
from mockpit.engine.reasons import CancelReason

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue


@dataclass(slots=True)
class _Usage:
    """The strategies that have one series as a leg, and the series' state when last seen."""

    state: BookState
    books: dict[ComplexBook, None] = field(default_factory=dict)
    active: dict[ComplexBook, None] = field(default_factory=dict)
    """Those with orders. The rest need no attention until the state changes."""


class Upkeep:
    def __init__(self, venue: Venue) -> None:
        self.due: dict[ComplexBook, None] = {}
        """Books that have changed, or whose legs have, since the last review."""
        self._venue = venue
        self._usage: dict[Book, _Usage] = {}

    def follow(self, book: ComplexBook) -> None:
        for leg in book.leg_books:
            self._usage.setdefault(leg, _Usage(leg.state)).books[book] = None
            leg.watch(self._note)

    def forget(self, book: ComplexBook) -> None:
        """Stop following a book that has no orders."""
        self.due.pop(book, None)
        for leg in book.leg_books:
            usage = self._usage[leg]
            del usage.books[book]
            usage.active.pop(book, None)
            if not usage.books:
                del self._usage[leg]
                leg.unwatch(self._note)

    def touch(self, book: ComplexBook) -> None:
        """Note that a strategy's orders have changed."""
        self.due[book] = None
        for leg in book.leg_books:
            self._usage[leg].active[book] = None

    def active_in(self, leg: Book) -> list[ComplexBook]:
        return list(self._usage[leg].active)

    def review(self) -> None:
        """Attend to the books that are due. Where they compete, the oldest order goes first."""
        due, self.due = self.due, {}
        for book in sorted(due, key=lambda one: min(map(by_time, one.leaders()), default=0)):
            if (state := book.state_of_legs()) is not book.state:
                self._change_state(book, state)
            if state is BookState.OPEN:
                self._uncross(book)
            if not book.leaders():
                for leg in book.leg_books:
                    self._usage[leg].active.pop(book, None)
        for leg in {leg: None for one in due if one.has_legging_orders for leg in one.leg_books}:
            for side in Side:
                legging.refresh(self._venue, leg, side, self._usage[leg].active)

    def _note(self, leg: Book) -> None:
        usage = self._usage[leg]
        if usage.state is not leg.state:
            usage.state = leg.state
            self.due.update(usage.books)
        elif usage.active:
            self.due.update(usage.active)

    def _change_state(self, book: ComplexBook, state: BookState) -> None:
        venue = self._venue
        if state is BookState.OPEN:
            opening.cross(venue, book)
        venue.emit(StateChanged(book.strategy, state, book.state))
        book.state = state
        if state is BookState.OPEN:
            self._finish_opening(book)
        elif (auction := venue.auctions.on(book.strategy)) is not None:
            auction.interrupt(state)

    def _finish_opening(self, book: ComplexBook) -> None:
        """Uncross, market orders first, and cancel what was for the opening only."""
        venue = self._venue
        orders = sorted((*book.bids, *book.asks), key=by_time)
        at_market = [order for order in orders if order.limit is None]
        for order in at_market:
            venue.complex.withdraw(order)
        for order in at_market:
            venue.complex.trade(book, order, plan(venue, book, order))
        self._uncross(book)
        for order in orders:
            if order.desk is not None and order.tif is TimeInForce.OPG:
                why = "it was for the opening only (MRX Options 3 §14(b)(10))"
                venue.orders.cancel(order, CancelReason.OPENING, why)
            elif order.desk is not None and order.limit is None:
                venue.complex.dispose(book, order)

    def _uncross(self, book: ComplexBook) -> None:
        """Run resting orders that can trade as though they had just arrived, oldest first."""
        venue = self._venue
        while (found := self._tradable(book)) is not None:
            order, steps = found
            if (auction := venue.auctions.on(book.strategy)) is not None:
                auction.end(f"resting {order} became able to trade")
            else:
                venue.complex.trade(book, order, steps)

    def _tradable(self, book: ComplexBook) -> tuple[Order, list[Step]] | None:
        contenders = [order for side in Side for order in self._contenders(book, side)]
        for order in sorted(contenders, key=by_time):
            if steps := plan(self._venue, book, order):
                return order, steps
        return None

    def _contenders(self, book: ComplexBook, side: Side) -> list[Order]:
        """The first order, and if it may not trade through the away market, the first that may."""
        first = book.side(side).first()
        if first is None or not first.instructions.no_trade_through:
            return [] if first is None else [first]
        prices = (book.contra(side).best(), LegMarket(self._venue, book).derived_net(side))
        nearest = min((side * price for price in prices if price is not None), default=UNBOUNDED)
        reaching = takewhile(lambda order: side * order.price >= nearest, book.side(side))
        free = next((order for order in reaching if not order.instructions.no_trade_through), None)
        return [first] if free is None else [first, free]
