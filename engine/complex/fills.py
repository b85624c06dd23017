"""Complex trades: every leg prints in its own series, and the owner hears of them all at once."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mockpit.engine.allocation import Claim
from mockpit.engine.complex.book import ComplexBook, LeggingOrder
from mockpit.engine.complex.leg_market import Pricing
from mockpit.engine.events import AuctionRef, LegFilled, Liquidity, Match, StrategyFilled, TradeKind
from mockpit.engine.interest import Interest
from mockpit.engine.orders import Order

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

_LEGGING_IN: Final = (Liquidity.SIMPLE_MAKER_TO_COMPLEX, Liquidity.COMPLEX_TAKER_OF_SIMPLE)
_OTHER_LEG: Final = (Liquidity.SIMPLE_MAKER_TO_LEGGING, Liquidity.LEGGING_TAKER_OF_SIMPLE)


class LegInterest(Interest):
    """One leg of a complex order, counted in contracts, as a party to that series' trades."""

    __slots__ = ("filled", "fills", "leg", "notional", "order")

    def __init__(self, book: ComplexBook, order: Order, leg: int) -> None:
        ratio = abs(book.ratios[leg])
        super().__init__(book.leg_side(leg, order.side), order.firm, order.capacity, None)
        self.order = order
        self.leg = leg
        self.leaves = order.leaves * ratio
        self.filled = order.filled * ratio
        self.notional = order.leg_notionals[leg] if order.leg_notionals else 0
        self.fills: list[LegFilled] = []

    def fill(
        self, match: Match, contra: Interest, liquidity: Liquidity, match_id: int
    ) -> LegFilled:
        self.leaves -= match.size
        self.filled += match.size
        self.notional += match.size * match.price
        figures = (self.leaves, self.filled, self.notional, self.leg)
        fill = LegFilled(match, self.side, contra, liquidity, match_id, self.order, *figures)
        self.fills.append(fill)
        return fill


class Package:
    """One fill of a complex order, in the making: `size` strategies."""

    def __init__(
        self,
        venue: Venue,
        book: ComplexBook,
        order: Order,
        size: int,
        cross_id: int,
        auction: AuctionRef | None = None,
    ) -> None:
        self._venue = venue
        self._book = book
        self._order = order
        self._size = size
        self._cross_id = cross_id
        self._auction = auction
        self._legs = [LegInterest(book, order, leg) for leg in range(len(book.ratios))]

    def cross(
        self, pricing: Pricing, liquidity: Liquidity, contra: Order, contra_liquidity: Liquidity
    ) -> None:
        """Trade with another complex order, which is reported first."""
        venue, book = self._venue, self._book
        other = Package(venue, book, contra, self._size, self._cross_id, self._auction)
        kind = TradeKind.COMPLEX if self._auction is None else TradeKind.COMPLEX_AUCTION
        for leg, leg_book in enumerate(book.leg_books):
            size = self._size * abs(book.ratios[leg])
            match = self._match(leg, pricing.legs[leg], size, kind)
            venue.executions.trade(
                leg_book, match, other._legs[leg], contra_liquidity, self._legs[leg], liquidity
            )
        other._report(pricing.net, contra_liquidity)
        self._report(pricing.net, liquidity)

    def leg_in(self, pricing: Pricing, first_prices: tuple[int, ...]) -> None:
        """Trade every leg with its own book. Entitlements hold only at `first_prices`."""
        for leg, price in enumerate(pricing.legs):
            self._take(leg, price, _LEGGING_IN, entitled=price == first_prices[leg])
        self._report(pricing.net, Liquidity.COMPLEX_TAKER_OF_SIMPLE)

    def follow(
        self, legging: LeggingOrder, match: Match, taker: Interest, taker_liquidity: Liquidity
    ) -> None:
        """Trade a legging order, and with it the other leg."""
        book, leg = self._book, legging.leg
        liquidity = Liquidity.LEGGING_MAKER_TO_SIMPLE
        if isinstance(taker, LegInterest):
            liquidity = Liquidity.LEGGING_MAKER_TO_COMPLEX
        legging.leaves -= match.size
        if not legging.leaves:
            book.leg_books[leg].side(legging.side).legging = None
        self._venue.executions.trade(
            book.leg_books[leg], match, self._legs[leg], liquidity, taker, taker_liquidity
        )
        self._take(1 - leg, legging.other_price, _OTHER_LEG, entitled=True)
        net = book.ratios[leg] * match.price + book.ratios[1 - leg] * legging.other_price
        self._report(net, liquidity)

    def _take(
        self, leg: int, price: int, liquidities: tuple[Liquidity, Liquidity], entitled: bool
    ) -> None:
        venue, taker, leg_book = self._venue, self._legs[leg], self._book.leg_books[leg]
        side = leg_book.contra(taker.side)
        claim = self._claim(leg) if entitled and side.better(price, side.away) == price else None
        wanted = self._size * abs(self._book.ratios[leg])
        for resting, size in venue.allocate(side, price, wanted, claim):
            match = self._match(leg, price, size, TradeKind.LEGGED)
            if isinstance(resting, LeggingOrder):
                fill_legging_order(venue, resting, match, taker, Liquidity.COMPLEX_TAKER_OF_LEGGING)
            else:
                venue.executions.take(leg_book, resting, size)
                maker_liquidity, liquidity = liquidities
                venue.executions.trade(leg_book, match, resting, maker_liquidity, taker, liquidity)

    def _claim(self, leg: int) -> Claim:
        order, makers = self._order, self._venue.makers
        preferred = [makers.get(badge) for index, badge in order.preferred_legs if index == leg]
        return Claim(order.size * abs(self._book.ratios[leg]), preferred)

    def _match(self, leg: int, price: int, size: int, kind: TradeKind) -> Match:
        series = self._book.leg_books[leg].series
        return Match(series, price, size, self._cross_id, kind, self._auction)

    def _report(self, price: int, liquidity: Liquidity) -> None:
        venue, order, size = self._venue, self._order, self._size
        order.leaves -= size
        order.filled += size
        order.notional += size * price
        order.leg_notionals = tuple(leg.notional for leg in self._legs)
        ids = (self._cross_id, venue.executions.next_match_id())
        legs = tuple(fill for leg in self._legs for fill in leg.fills)
        venue.emit(
            StrategyFilled(order, price, size, order.leaves, liquidity, *ids, self._auction, legs)
        )
        venue.complex.upkeep.touch(self._book)
        if not order.leaves:
            assert order.desk is not None
            order.desk.withdraw(order)
            venue.orders.close(order)


def fill_legging_order(
    venue: Venue, legging: LeggingOrder, match: Match, taker: Interest, liquidity: Liquidity
) -> None:
    """Trade a legging order that has been settled since its other leg last changed."""
    package = Package(venue, legging.home, legging.parent, match.size, match.cross_id)
    package.follow(legging, match, taker, liquidity)
