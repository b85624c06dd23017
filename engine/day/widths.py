"""The Valid Width Quote (MRX Options 3 §8(a)(8)), and the width allowed during the day."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mockpit.engine.book import Book
from mockpit.engine.events import BookState
from mockpit.engine.instruments import ClassKind, Series
from mockpit.engine.prices import DOLLAR
from mockpit.engine.quotes import Quote

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

INTRADAY_WIDTH: Final = 5 * DOLLAR
"""From Options Regulatory Alert 2018-35."""


def listed_width(venue: Venue, series: Series) -> int:
    return series.opening_width or series.option_class.opening_width or venue.rules.opening_width


def widest(venue: Venue, series: Series, bid: int) -> int:
    """An in-the-money equity option may be as wide as its underlying, if that is the wider."""
    width, option_class = listed_width(venue, series), series.option_class
    underlying = venue.day.underlyings.get(option_class.symbol)
    if underlying is None or option_class.kind is not ClassKind.EQUITY:
        return width
    spread = underlying.ask - underlying.bid
    above_strike = underlying.bid + underlying.ask - 2 * series.strike
    in_the_money = above_strike > 0 if series.is_call else above_strike < 0
    if not in_the_money or spread <= venue.rules.opening_width:
        return width
    return max(width, spread - spread % option_class.increments.at(bid))


def bid_of(quote: Quote) -> int:
    """A quote with only an offer bids zero."""
    return quote.bid.price if quote.bid.leaves else 0


def is_valid_width(venue: Venue, quote: Quote) -> bool:
    bid = bid_of(quote)
    return quote.ask.leaves > 0 and quote.ask.price - bid <= widest(venue, quote.book.series, bid)


def valid_width_quotes(venue: Venue, book: Book) -> list[Quote]:
    return [side.quote for side in book.asks.quotes if is_valid_width(venue, side.quote)]


def is_too_wide(venue: Venue, quote: Quote) -> bool:
    """Whether a quote as it was sent is wider than its series allows now. That is only reported."""
    if not quote.ask.leaves:
        return False
    bid, series = (quote.bid.limit or 0) if quote.bid.leaves else 0, quote.book.series
    allowed = widest(venue, series, bid)
    if quote.book.state is BookState.OPEN:
        allowed = max(allowed, INTRADAY_WIDTH)
    return (quote.ask.limit or 0) - bid > allowed
