"""Complex Opening Price Determination (MRX Options 3 §14, Supplementary Material .05)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Final

from mockpit.engine.complex.book import ComplexBook
from mockpit.engine.complex.fills import Package
from mockpit.engine.complex.leg_market import LegMarket
from mockpit.engine.complex.protections import reach_of
from mockpit.engine.events import Liquidity
from mockpit.engine.interest import BUY, SELL, Side
from mockpit.engine.orders import Order
from mockpit.engine.prices import CENT, format_price

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

_RULE: Final = "(MRX Options 3 §14, Supplementary Material .05(d))"


@dataclass(slots=True)
class _Entry:
    """An order, at the price that it counts at, with the size not yet paired."""

    order: Order
    price: int
    left: int


def cross(venue: Venue, book: ComplexBook) -> None:
    """Trade at the Opening Price, if the book is locked or crossed and there is one."""
    bid, ask = book.bids.best(), book.asks.best()
    if bid is not None and ask is not None and bid >= ask:
        symbol = book.strategy.symbol
        venue.explain("opening", symbol, f"{symbol} opens {_cross(venue, book)} {_RULE}")


def _cross(venue: Venue, book: ComplexBook) -> str:
    """Returns the outcome in words."""
    market = LegMarket(venue, book)
    low, high = _boundary(market, SELL), _boundary(market, BUY)
    if low is None or high is None:
        return "with no trade: a leg has no offer, so there are no Boundary Prices"
    boundaries = f"the Boundary Prices {format_price(low)} x {format_price(high)}"
    bids, asks = _entries(venue, book, BUY, high), _entries(venue, book, SELL, low)
    pairs = list(_pair(bids, asks))
    if not pairs:
        return f"with no trade: no bid meets an offer within {boundaries}"
    price = _opening_price(bids, asks, pairs[-1][0].price, pairs[-1][1].price)
    pricing = market.nearest(BUY, price, price, allowed=0)
    if pricing is None:
        return f"with no trade: no leg prices within their markets make {format_price(price)}"
    cross_id = venue.executions.next_cross_id()
    for buyer, seller, size in pairs:
        package = Package(venue, book, seller.order, size, cross_id)
        package.cross(pricing, Liquidity.COMPLEX_OPENING, buyer.order, Liquidity.COMPLEX_OPENING)
    total = sum(size for _, _, size in pairs)
    return f"with {total} traded at {format_price(price)}, within {boundaries}"


def _boundary(market: LegMarket, side: Side) -> int | None:
    """The worst net price for this side: that of the legs' NBBO, or inside a Priority Customer."""
    net, steps, customer = 0, [], False
    for ladder, ratio in zip(market.facing(side), market.book.ratios, strict=True):
        price = ladder.national()
        if price is None and ladder.side.sign < 0:
            return None
        price = price or 0
        net += ratio * price
        steps.append(abs(ratio * (ladder.improved(price) - price)))
        if (top := ladder.top) is not None and top.price == price and top.customer_size:
            customer = True
    return net - side * min(steps) if customer else net


def _entries(venue: Venue, book: ComplexBook, side: Side, boundary: int) -> list[_Entry]:
    """An order priced through the boundary counts as priced at it: paragraph (3)(B)."""
    return [
        _Entry(
            order,
            side * min(side * reach_of(venue.rules, book.strategy, order), side * boundary),
            order.leaves,
        )
        for order in book.side(side)
    ]


def _pair(bids: list[_Entry], asks: list[_Entry]) -> Iterator[tuple[_Entry, _Entry, int]]:
    """Match in priority order, which gives the maximum quantity."""
    buyers, sellers = iter(bids), iter(asks)
    buyer, seller = next(buyers, None), next(sellers, None)
    while buyer is not None and seller is not None and buyer.price >= seller.price:
        size = min(buyer.left, seller.left)
        buyer.left -= size
        seller.left -= size
        yield buyer, seller, size
        buyer = buyer if buyer.left else next(buyers, None)
        seller = seller if seller.left else next(sellers, None)


def _opening_price(bids: list[_Entry], asks: list[_Entry], last_bid: int, last_ask: int) -> int:
    """`last_bid` and `last_ask` are the worst prices to get a fill."""
    next_bid = next((bid.price for bid in bids if bid.left), None)
    next_ask = next((ask.price for ask in asks if ask.left), None)
    bid_size = sum(bid.order.leaves for bid in bids if bid.price >= last_ask)
    ask_size = sum(ask.order.leaves for ask in asks if ask.price <= last_bid)
    if bid_size > ask_size and next_bid is not None:
        price = midpoint(last_bid, next_bid, up=True)
    elif ask_size > bid_size and next_ask is not None:
        price = midpoint(last_ask, next_ask, up=False)
    else:
        price = midpoint(last_bid, last_ask, up=True)
    # No residual interest may be traded through: paragraph (3)(A).
    price = price if next_bid is None else max(price, next_bid)
    return price if next_ask is None else min(price, next_ask)


def midpoint(one: int, other: int, up: bool) -> int:
    """Of two prices in whole cents, rounded to a cent."""
    return ((one + other) // CENT + up) // 2 * CENT
