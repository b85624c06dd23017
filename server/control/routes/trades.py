"""The latest trades, and busts."""

from typing import TypedDict

from mockpit.engine.commands import BustTrade
from mockpit.engine.events import Fill, OrderFilled, QuoteFilled, Traded, TradeKind
from mockpit.engine.prices import format_price
from mockpit.server.control.answers import PAGE, Hyphenated, market_time, page
from mockpit.server.control.directory import Scope
from mockpit.server.control.errors import granted, pick
from mockpit.server.control.inputs import Id, Limit, Offset, Text
from mockpit.server.market import Market


class Party(TypedDict):
    firm: str
    badge: str | None
    login: str | None
    order_id: int | None
    client_id: str | None
    match_id: int
    liquidity: str


class Trade(TypedDict):
    id: int
    time: str
    series: str
    price: str
    size: int
    kind: Hyphenated[TradeKind]
    busted: bool
    buy: Party
    sell: Party


class Trades(TypedDict):
    trades: list[Trade]
    more: bool


def list_trades(
    market: Market,
    *,
    firm: Text | None = None,
    series: Text | None = None,
    underlying: Text | None = None,
    offset: Offset = 0,
    limit: Limit = PAGE,
) -> Trades:
    """The latest 10,000 trades, newest first. A complex trade is one trade for each leg."""
    scope = Scope(market, series, underlying)
    if firm:
        pick("firm", firm, market.venue.firms)
    found = (
        trade
        for trade in reversed(market.venue.executions.trades)
        if trade.match.series in scope
        and firm in (None, trade.buy.contra.firm, trade.sell.contra.firm)
    )
    trades, more = page(found, offset, limit)
    return Trades(trades=[_trade(trade) for trade in trades], more=more)


def bust_trade(market: Market, id: Id) -> Trade:
    """Nullify a trade, and tell both sides. Neither order reopens."""
    return _trade(granted(market.run(BustTrade(id))))


def _trade(trade: Traded) -> Trade:
    match = trade.match
    return Trade(
        id=trade.id,
        time=market_time(trade.time_ns),
        series=match.series.symbol,
        price=format_price(match.price),
        size=match.size,
        kind=Hyphenated(match.kind),
        busted=trade.busted,
        buy=_party(trade.buy, trade.sell.contra.firm),
        sell=_party(trade.sell, trade.buy.contra.firm),
    )


def _party(fill: Fill, firm: str) -> Party:
    order = fill.order if isinstance(fill, OrderFilled) else None
    badge = order.seat.maker.badge.id if order and order.seat else None
    return Party(
        firm=firm,
        badge=fill.badge if isinstance(fill, QuoteFilled) else badge,
        login=order.login if order else None,
        order_id=order.id if order else None,
        client_id=order.client_id if order else None,
        match_id=fill.match_id,
        liquidity=fill.liquidity.name.lower().replace("_", " "),
    )
