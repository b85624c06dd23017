"""The away market, and the interest that is re-priced so as not to lock or cross it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mockpit.engine.book import Book, Restraint
from mockpit.engine.commands import SetAwayMarket
from mockpit.engine.events import BookState
from mockpit.engine.interest import by_time
from mockpit.engine.prices import ALL_PENNY
from mockpit.engine.reasons import Reason, Refusal
from mockpit.engine.simple.checks import check_price

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue


def set_away_market(venue: Venue, command: SetAwayMarket) -> None:
    """Re-priced interest follows the away market toward its limit, oldest first (Options 3 §5)."""
    book = venue.book(command.series.id)
    sides = ((book.bids, command.bid, command.bid_size), (book.asks, command.ask, command.ask_size))
    for side, price, size in sides:
        if size < 0:
            raise Refusal(Reason.BAD_SIZE, f"an away size cannot be {size}")
        if size and (price or side is book.asks):
            check_price(price, ALL_PENNY)
    restraints: list[Restraint] = []
    for side, price, size in sides:
        before = side.away
        side.away, side.away_size = (price, size) if size and price else (None, 0)
        if side.away != before:
            restraints += (book.asks if side is book.bids else book.bids).restraints.values()
        if side.away is not None:
            side.extend_reach(price)
    venue.touch(book)
    if book.state is BookState.OPEN:
        for restraint in sorted(restraints, key=by_time):
            if restraint.in_force and not restraint.posting_round:
                _follow(venue, book, restraint)


def _follow(venue: Venue, book: Book, restraint: Restraint) -> None:
    interest = restraint.interest
    away = book.contra(interest.side).away
    if away is None or interest.side * away > interest.side * interest.price:
        venue.matcher.lift(book, interest)
        venue.matcher.work(book, interest)
    elif away == interest.display != interest.price:
        # The other exchange has locked our display, so that is now the price to trade at.
        venue.matcher.lift(book, interest)
        venue.matcher.rest(book, interest, away, away)
        book.side(interest.side).restrain(Restraint(interest, interest.stamp))
