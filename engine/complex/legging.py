"""Legging orders (MRX Options 3 §7(k)).

They are derived, never adjusted: `refresh` works out afresh what one side of a series should
carry. That happens after each command, and a command may move one leg and then trade in the other.
So whatever is about to trade in a series calls `settle` first, and no stale order can be reached.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from mockpit.engine.book import Book, BookSide
from mockpit.engine.complex.book import ComplexBook, LeggingOrder
from mockpit.engine.complex.leg_market import allowance, rungs, trades_through
from mockpit.engine.events import BookState
from mockpit.engine.interest import SELL, Side
from mockpit.engine.prices import MAX_PRICE

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue


def settle(venue: Venue, book: Book) -> None:
    """Replace the series' legging orders if they are no longer what their parents would place."""
    for side in (book.bids, book.asks):
        held = side.legging
        if held is not None and not _same(held, _generate(venue, held.home, book, held.side)):
            refresh(venue, book, held.side, venue.complex.upkeep.active_in(book))


def refresh(venue: Venue, book: Book, side: Side, homes: Iterable[ComplexBook]) -> None:
    """Give one side of a series the best legging order that these strategies can place."""
    own, opposing = book.side(side), book.contra(side).best()
    candidates = [
        legging
        for home in homes
        if home.has_legging_orders
        and (legging := _generate(venue, home, book, side)) is not None
        and not _reaches(side, legging.price, opposing)
    ]
    best = max(candidates, key=lambda one: (side * one.price, -one.parent.stamp), default=None)
    if not _same(own.legging, best):
        own.legging = best
        if best is not None:
            own.extend_reach(best.price)
        venue.touch(book)


def _generate(venue: Venue, home: ComplexBook, book: Book, side: Side) -> LeggingOrder | None:
    """The legging order of the strategy's first order, on one side of one leg."""
    leg = home.leg_books.index(book)
    parent = home.side(home.leg_side(leg, side)).first()
    if parent is None or parent.limit is None:
        return None
    if home.state is not BookState.OPEN or home.state_of_legs() is not BookState.OPEN:
        return None
    other = home.leg_books[1 - leg].contra(home.leg_side(1 - leg, parent.side))
    shown, booked = other.top(with_legging=False), next(rungs(other), None)
    if booked is None or not shown.size:
        return None
    if trades_through(other, booked.price, allowance(venue, parent)):
        return None
    price = (parent.limit - home.ratios[1 - leg] * shown.price) * home.ratios[leg]
    if side is SELL:
        price = max(price, book.increments.narrow)
    price = book.increments.passive(price, side)
    if not 0 < price <= MAX_PRICE or _barred(book.side(side), book.contra(side), price):
        return None
    size = min(parent.leaves, shown.size, booked.size)
    return LeggingOrder(home, parent, leg, price, size, booked.price)


def _barred(own: BookSide, contra: BookSide, price: int) -> bool:
    """Behind the BBO, locking or crossing the away market, or in a posting period."""
    shown = own.top(with_legging=False)
    behind = shown.size > 0 and own.sign * price < own.sign * shown.price
    return behind or _reaches(own.sign, price, contra.away) or own.posting()


def _reaches(sign: int, price: int, opposing: int | None) -> bool:
    return opposing is not None and sign * price >= sign * opposing


def _same(held: LeggingOrder | None, wanted: LeggingOrder | None) -> bool:
    if held is None or wanted is None:
        return held is wanted
    terms = (held.parent, held.price, held.leaves, held.other_price)
    return terms == (wanted.parent, wanted.price, wanted.leaves, wanted.other_price)
