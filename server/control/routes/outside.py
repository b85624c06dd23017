"""The world outside, which every venue sees alike."""

from mockpit.engine.commands import SetAwayMarket, SetUnderlying
from mockpit.server.control.directory import look_up, no_such_series
from mockpit.server.control.errors import ApiError, granted, not_found
from mockpit.server.control.inputs import Price, Size, Text
from mockpit.server.control.route import Done
from mockpit.server.exchange import Exchange


def set_away(
    exchange: Exchange,
    series: Text,
    *,
    bid: Price | None = None,
    bid_size: Size | None = None,
    ask: Price | None = None,
    ask_size: Size | None = None,
) -> Done:
    """Set the other exchanges' best bid and offer. A side left out, or of size 0, is absent."""
    terms = (*_side("bid", bid, bid_size), *_side("ask", ask, ask_size))
    markets = exchange.markets.values()
    listed = [(market, found) for market in markets if (found := look_up(market, series))]
    if not listed:
        raise no_such_series(series, "any venue")
    for market, found in listed:
        granted(market.run(SetAwayMarket(found, *terms)))
    return Done(ok=True)


def set_underlying(exchange: Exchange, symbol: Text, *, bid: Price, ask: Price) -> Done:
    """Set the underlying's market. The first of the day opens the underlying."""
    markets = exchange.markets.values()
    listing = [market for market in markets if symbol in market.venue.classes]
    if not listing:
        raise not_found("class", symbol, (name for one in markets for name in one.venue.classes))
    for market in listing:
        granted(market.run(SetUnderlying(symbol, bid, ask)))
    return Done(ok=True)


def _side(name: str, price: int | None, size: int | None) -> tuple[int, int]:
    if price and size is None:
        raise ApiError(f"{name}_size is missing; a {name} needs a size")
    if size and price is None:
        raise ApiError(f"{name} is missing; {name}_size needs a price")
    return price or 0, size or 0
