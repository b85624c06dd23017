"""Books of series and of strategies, and the quotes in them."""

from collections.abc import Iterable
from typing import NotRequired, TypedDict

from mockpit.engine.day.widths import is_too_wide
from mockpit.engine.events import BookState, Top
from mockpit.engine.instruments import Series
from mockpit.engine.makers import Maker
from mockpit.engine.prices import format_price
from mockpit.engine.quotes import Quote
from mockpit.engine.venue import Venue
from mockpit.server.control.answers import PAGE, page
from mockpit.server.control.directory import Scope, find_instrument
from mockpit.server.control.errors import pick
from mockpit.server.control.inputs import MAX_PAGE, Limit, Offset, Text
from mockpit.server.control.routes.listings import Bbo, bbo
from mockpit.server.market import Market


class Level(TypedDict):
    price: str
    size: int


class Depth(TypedDict):
    state: BookState
    bids: list[Level]
    asks: list[Level]
    missing: NotRequired[list[str]]


class LiveQuote(Bbo):
    badge: str
    series: str
    too_wide: bool


class Quotes(TypedDict):
    quotes: list[LiveQuote]
    more: bool


def get_book(market: Market, series: Text, *, depth: Limit = MAX_PAGE) -> Depth:
    """Displayed size at each price, best first, in a series or in a strategy named by its id.

    While a series waits to open, `missing` says what it waits for.
    """
    venue, instrument = market.venue, find_instrument(market, series)
    if not isinstance(instrument, Series):
        net = venue.complex.books[instrument.id]
        return _depth(net.state, net.bids.depth(depth), net.asks.depth(depth))
    book = venue.books.get(instrument.id)
    bids, asks = (book.bids.depth(depth), book.asks.depth(depth)) if book else ([], [])
    answer = _depth(venue.day.state_of(instrument), bids, asks)
    if missing := venue.day.missing(instrument):
        answer["missing"] = missing
    return answer


def list_quotes(
    market: Market,
    *,
    badge: Text | None = None,
    series: Text | None = None,
    underlying: Text | None = None,
    offset: Offset = 0,
    limit: Limit = PAGE,
) -> Quotes:
    """Market makers' live quotes, at the prices where they are booked."""
    makers, scope = market.venue.makers, Scope(market, series, underlying)
    chosen = [pick("badge", badge, makers.by_badge)] if badge else makers
    found = (
        quote
        for maker in chosen
        for quote in _candidates(maker, scope)
        if quote.live and quote.book.series in scope
    )
    quotes, more = page(found, offset, limit)
    return Quotes(quotes=[_quote(market.venue, quote) for quote in quotes], more=more)


def _candidates(maker: Maker, scope: Scope) -> Iterable[Quote]:
    """One series' quote is found without going through the badge's others."""
    if scope.instrument is None:
        return maker.quotes.values()
    quote = maker.quotes.get(scope.instrument.id)
    return () if quote is None else (quote,)


def _depth(state: BookState, bids: Iterable[Top], asks: Iterable[Top]) -> Depth:
    def levels(tops: Iterable[Top]) -> list[Level]:
        return [Level(price=format_price(top.price), size=top.size) for top in tops]

    return Depth(state=state, bids=levels(bids), asks=levels(asks))


def _quote(venue: Venue, quote: Quote) -> LiveQuote:
    sides = bbo(*(Top(side.price, side.leaves) for side in (quote.bid, quote.ask)))
    badge, series = quote.seat.maker.badge.id, quote.book.series.symbol
    return {"badge": badge, "series": series, **sides, "too_wide": is_too_wide(venue, quote)}
