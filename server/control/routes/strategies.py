"""Complex strategies, and the auctions that are running."""

from typing import TypedDict

from mockpit.engine.events import AuctionKind, BookState, Top
from mockpit.engine.instruments import Strategy
from mockpit.server.control.answers import PAGE, Hyphenated, market_time, page, price_or_none
from mockpit.server.control.directory import Scope
from mockpit.server.control.inputs import Limit, Offset, Text
from mockpit.server.control.routes.listings import Bbo, bbo
from mockpit.server.market import Market


class StrategyLeg(TypedDict):
    series: str
    ratio: int


class ListedStrategy(Bbo):
    id: int
    underlying: str
    legs: list[StrategyLeg]
    state: BookState


class Strategies(TypedDict):
    strategies: list[ListedStrategy]
    more: bool


class RunningAuction(TypedDict):
    id: int
    kind: Hyphenated[AuctionKind]
    instrument_id: int
    series: str
    side: str
    size: int
    price: str | None
    ends: str
    responses: int


class Auctions(TypedDict):
    auctions: list[RunningAuction]
    more: bool


def list_strategies(
    market: Market, *, underlying: Text | None = None, offset: Offset = 0, limit: Limit = PAGE
) -> Strategies:
    """Strategies in normal form, with their best net prices. A negative ratio sells the leg."""
    scope = Scope(market, None, underlying)
    found = (strategy for strategy in market.venue.strategies.values() if strategy in scope)
    strategies, more = page(found, offset, limit)
    return Strategies(strategies=[_strategy(market, one) for one in strategies], more=more)


def list_auctions(market: Market, *, offset: Offset = 0, limit: Limit = PAGE) -> Auctions:
    """The PIM and exposure auctions now running."""
    running, more = page(market.venue.auctions.running.values(), offset, limit)
    rows = [
        RunningAuction(
            id=auction.ref.id,
            kind=Hyphenated(auction.ref.kind),
            instrument_id=auction.order.instrument.id,
            series=auction.order.instrument.symbol,
            side=auction.order.side.word,
            size=auction.order.leaves,
            price=price_or_none(auction.price),
            ends=market_time(auction.ends_ns),
            responses=len(auction.responses),
        )
        for auction in running
    ]
    return Auctions(auctions=rows, more=more)


def _strategy(market: Market, strategy: Strategy) -> ListedStrategy:
    book = market.venue.complex.books[strategy.id]
    return {
        "id": strategy.id,
        "underlying": strategy.option_class.symbol,
        "legs": [StrategyLeg(series=leg.series.symbol, ratio=leg.ratio) for leg in strategy.legs],
        "state": book.state,
        **bbo(*(next(iter(side.depth(1)), Top()) for side in (book.bids, book.asks))),
    }
