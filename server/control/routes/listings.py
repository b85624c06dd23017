"""What is listed: classes, series and the option chain."""

from bisect import bisect_left
from itertools import chain
from typing import Literal, TypedDict

from mockpit.engine.events import BookState, Top
from mockpit.engine.instruments import ClassKind, OptionClass, Series
from mockpit.engine.prices import format_price
from mockpit.server.control.answers import PAGE, page, price_or_none
from mockpit.server.control.directory import chains, starting_with
from mockpit.server.control.errors import pick
from mockpit.server.control.inputs import Day, Limit, Offset, Text
from mockpit.server.market import Market


class ListedClass(TypedDict):
    id: int
    symbol: str
    kind: ClassKind
    increments: str
    halted: bool
    price: str | None
    expiries: list[str]


class Classes(TypedDict):
    classes: list[ListedClass]
    more: bool


class Bbo(TypedDict):
    bid: str | None
    bid_size: int
    ask: str | None
    ask_size: int


class ListedSeries(Bbo):
    id: int
    symbol: str
    underlying: str
    expiry: str
    strike: str
    type: Literal["call", "put"]
    state: BookState
    last: str | None
    away: Bbo


class SeriesPage(TypedDict):
    series: list[ListedSeries]
    more: bool


class Strike(TypedDict):
    strike: str
    call: ListedSeries | None
    put: ListedSeries | None


class Chain(TypedDict):
    underlying: ListedClass
    expiry: str | None
    strikes: list[Strike]
    offset: int
    more: bool


def list_classes(
    market: Market, *, prefix: Text | None = None, offset: Offset = 0, limit: Limit = PAGE
) -> Classes:
    """Classes, with their expiries and the underlying's price. `prefix` ignores case."""
    start = (prefix or "").upper()
    found = (one for one in market.venue.classes.values() if one.symbol.startswith(start))
    classes, more = page(found, offset, limit)
    return Classes(classes=[_class(market, one) for one in classes], more=more)


def list_series(
    market: Market, *, prefix: Text | None = None, offset: Offset = 0, limit: Limit = PAGE
) -> SeriesPage:
    """Series, with their instrument ids and best prices. `prefix` begins the symbol."""
    found = chain.from_iterable(starting_with(market, (prefix or "").upper()))
    series, more = page(found, offset, limit)
    return SeriesPage(series=[_series(market, one) for one in series], more=more)


def get_chain(
    market: Market,
    symbol: Text,
    *,
    expiry: Day | None = None,
    offset: Offset | None = None,
    limit: Limit = PAGE,
) -> Chain:
    """One expiry's calls and puts by strike: unless told, the nearest, around the money."""
    option_class = pick("class", symbol, market.venue.classes)
    expiries = _expiries(market, option_class)
    chosen = expiry.isoformat() if expiry else min(expiries, default=None)
    pairs: dict[int, dict[bool, Series]] = {}
    for series in pick("expiry", chosen, expiries) if chosen else ():
        pairs.setdefault(series.strike, {})[series.is_call] = series
    ladder = sorted(pairs)
    if offset is None:
        money = bisect_left(ladder, _underlying_price(market, option_class) or 0)
        offset = max(min(money - limit // 2, len(ladder) - limit), 0)
    strikes, more = page(ladder, offset, limit)
    return Chain(
        underlying=_class(market, option_class),
        expiry=chosen,
        strikes=[_strike(market, strike, pairs[strike]) for strike in strikes],
        offset=offset,
        more=more,
    )


def _expiries(market: Market, option_class: OptionClass) -> dict[str, list[Series]]:
    """Those that have not passed, nearest first."""
    return {
        expiry.isoformat(): listed
        for expiry, listed in sorted(chains(market)[option_class.symbol].items())
        if not market.venue.day.has_expired(listed[0])
    }


def _strike(market: Market, strike: int, pair: dict[bool, Series]) -> Strike:
    rows = {is_call: _series(market, series) for is_call, series in pair.items()}
    return Strike(strike=format_price(strike), call=rows.get(True), put=rows.get(False))


def _underlying_price(market: Market, option_class: OptionClass) -> int | None:
    """The middle of the underlying's market, or until there is one the configured price."""
    quoted = market.venue.day.underlyings.get(option_class.symbol)
    return option_class.price if quoted is None else (quoted.bid + quoted.ask) // 2


def _class(market: Market, option_class: OptionClass) -> ListedClass:
    return ListedClass(
        id=option_class.id,
        symbol=option_class.symbol,
        kind=option_class.kind,
        increments=option_class.increments.name,
        halted=option_class.symbol in market.venue.day.halted,
        price=price_or_none(_underlying_price(market, option_class)),
        expiries=list(_expiries(market, option_class)),
    )


def _series(market: Market, series: Series) -> ListedSeries:
    book = market.venue.books.get(series.id)
    sides = () if book is None else (book.bids, book.asks)
    return {
        "id": series.id,
        "symbol": series.symbol,
        "underlying": series.option_class.symbol,
        "expiry": series.expiry.isoformat(),
        "strike": format_price(series.strike),
        "type": "call" if series.is_call else "put",
        "state": market.venue.day.state_of(series),
        **bbo(*(side.top() for side in sides)),
        "last": price_or_none(book.last_price if book else None),
        "away": bbo(*(Top(side.away or 0, side.away_size) for side in sides)),
    }


def bbo(*tops: Top) -> Bbo:
    """A bid and an offer, or with none an empty market. A side of size 0 has no price."""
    bid, ask = tops or (Top(), Top())
    return Bbo(
        bid=format_price(bid.price) if bid.size else None,
        bid_size=bid.size,
        ask=format_price(ask.price) if ask.size else None,
        ask_size=ask.size,
    )
