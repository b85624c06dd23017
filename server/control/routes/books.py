"""Books."""

from typing import TypedDict

from mockpit.engine.book import BookSide
from mockpit.engine.events import BookState
from mockpit.engine.prices import format_price
from mockpit.server.control.directory import find_series
from mockpit.server.control.inputs import MAX_PAGE, Limit, Text
from mockpit.server.market import Market


class Level(TypedDict):
    price: str
    size: int


class Depth(TypedDict):
    state: BookState
    bids: list[Level]
    asks: list[Level]


def get_book(market: Market, series: Text, *, depth: Limit = MAX_PAGE) -> Depth:
    """Displayed size at each price, best first."""
    found = find_series(market, series)
    book = market.venue.books.get(found.id)
    return Depth(
        state=market.venue.day.state_of(found),
        bids=_levels(book.bids, depth) if book else [],
        asks=_levels(book.asks, depth) if book else [],
    )


def _levels(side: BookSide, depth: int) -> list[Level]:
    return [Level(price=format_price(top.price), size=top.size) for top in side.depth(depth)]
