"""The Complex Price Improvement Mechanism (MRX Options 3 §13(e)).

The agency order must fill in full, and no strategy may trade outside its legs' market (§14(c)(2)).
So a change in a leg that would leave no way to fill it ends the auction, before that change is
published. That is our deduction: the filing does not show the list of early ends.
"""

from __future__ import annotations

from functools import cache
from itertools import takewhile
from typing import TYPE_CHECKING

from mockpit.engine.auctions.crossing import PairedAuction
from mockpit.engine.auctions.strategy_auction import StrategyAuction
from mockpit.engine.book import Book
from mockpit.engine.commands import EnterCross
from mockpit.engine.complex.fills import Package
from mockpit.engine.complex.leg_market import LegMarket, Pricing, allowance
from mockpit.engine.complex.opening import midpoint
from mockpit.engine.complex.protections import reach_of
from mockpit.engine.events import AuctionKind, BookState, Liquidity
from mockpit.engine.interest import BUY, SELL
from mockpit.engine.orders import Order
from mockpit.engine.prices import CENT, format_price
from mockpit.engine.reasons import Reason, Refusal

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue


class ComplexPim(PairedAuction, StrategyAuction):
    kind = AuctionKind.PIM
    rule = "(MRX Options 3 §13(e))"

    def __init__(self, venue: Venue, command: EnterCross, pricing: Pricing) -> None:
        super().__init__(venue, command, venue.rules.pim_period_ms)
        self._newcomer: Order | None = None
        """The order on the other side whose arrival is ending the auction."""
        self._first_prices: tuple[int, ...] = ()
        self._assured = pricing
        """The latest leg prices at which the pair could cross."""

    @classmethod
    def admit(cls, venue: Venue, command: EnterCross, price: int) -> ComplexPim:
        book = venue.complex.book_of(command.agency)
        market = LegMarket(venue, book)
        for side in (BUY, SELL):
            markets = {
                "complex book's": book.side(side).best(),
                "legs' net": market.derived_net(side.opposite),
            }
            for name, best in markets.items():
                if best is not None and side * price <= side * best:
                    raise Refusal(
                        Reason.BAD_PRICE,
                        f"{format_price(price)} does not improve on the {name} {side.price_word} "
                        f"of {format_price(best)} {cls.rule}",
                    )
        allowed = allowance(venue, command.agency, command.contra)
        if (pricing := market.nearest(BUY, price, price, allowed)) is None:
            raise Refusal(
                Reason.BAD_PRICE,
                f"no leg prices that add up to {format_price(price)} are within the legs' markets "
                "and clear of Priority Customers (MRX Options 3 §14(c)(2))",
            )
        return cls(venue, command, pricing)

    def start(self) -> None:
        super().start()
        for leg in self._book.leg_books:
            leg.watch(self._watch)

    def _stop(self, why: str) -> None:
        for leg in self._book.leg_books:
            leg.unwatch(self._watch)
        super()._stop(why)

    def _watch(self, leg: Book) -> None:
        running = self.ref.id in self._venue.auctions.running
        if not running or self._book.state_of_legs() is not BookState.OPEN:
            return
        if (pricing := self._pricing_after_legs()) is None:
            self.end(f"a change in the legs would rule out its price of {format_price(self.price)}")
        else:
            self._assured = pricing

    def _pricing_after_legs(self) -> Pricing | None:
        """Where the pair could cross, once the agency order had taken any better legs."""
        market, side = LegMarket(self._venue, self._book), self.order.side
        while (pricing := self._priced(market, self.contra, self.price, self.price)) is None:
            net = market.derived_net(side)
            units = market.units(side, allowance(self._venue, self.order))
            if net is None or not units or side * net > side * self.price:
                return None
            market.take(side, units)
        return pricing

    def _give_way(self, incoming: Order, why: str) -> None:
        if incoming.side is not self.order.side:
            self._newcomer = incoming
        self.end(why)

    def _execute(self) -> None:
        if self._newcomer is not None:
            self._trade_at_midpoint(self._newcomer)
        while self.order.leaves and self._trade_best_price():
            pass
        if self.order.leaves:
            self._trade_as_assured()
        self._release_contra()

    def _trade_best_price(self) -> bool:
        """Trade at one net price, with the legs if they are the best. False if nothing can."""
        venue, agency, side = self._venue, self.order, self.order.side
        market = LegMarket(venue, self._book)
        offers = self._offers(market)
        best = min((pricing.net for pricing in offers.values()), key=side.__mul__, default=None)
        legs = market.derived(side)
        units = min(agency.leaves, market.units(side, allowance(venue, agency)))
        worst = side * self.price if best is None else side * best - CENT
        if legs is not None and units and side * legs.net <= worst:
            if any(side * one.price <= side * legs.net for one in (*self._rivals(), self.contra)):
                units = min(units, market.customer_units(side) or units)
            self._first_prices = self._first_prices or legs.legs
            self._package(units, venue.executions.next_cross_id()).leg_in(legs, self._first_prices)
            return True
        if best is None:
            return False
        self._trade_with_orders(market, {o: p for o, p in offers.items() if p.net == best}, best)
        return True

    def _trade_with_orders(self, market: LegMarket, level: dict[Order, Pricing], net: int) -> None:
        last = level.pop(self.contra, None) is not None
        matched = self._priced(market, self.contra, net, net)
        cross_id = self._venue.executions.next_cross_id()
        for party, size in self._shares_at(net, level, last, may_match=matched is not None):
            assert isinstance(party, Order)
            pricing = level.get(party, matched)
            assert pricing is not None
            self._cross(party, pricing, size, cross_id)

    def _trade_as_assured(self) -> None:
        """All the rest trades at the starting price, as in a single series that has passed it."""
        venue, agency = self._venue, self.order
        allowed = allowance(venue, agency, self.contra)
        rivals = [one for one in self._rivals() if allowance(venue, one) >= allowed]
        cross_id = venue.executions.next_cross_id()
        for party, size in self._shares_at(self.price, rivals, last=True):
            assert isinstance(party, Order)
            self._cross(party, self._assured, size, cross_id)

    def _trade_at_midpoint(self, newcomer: Order) -> None:
        """Midway between the best counter-side interest and the best price on the agency's side."""
        venue, book, side = self._venue, self._book, self.order.side
        market = LegMarket(venue, book)
        own = [
            p for p in (book.side(side).best(), market.derived_net(side.opposite)) if p is not None
        ]
        offers = [pricing.net for pricing in self._offers(market).values()]
        size = min(self.order.leaves, newcomer.leaves)
        if not own or not offers or (newcomer.all_or_none and size < newcomer.leaves):
            return
        best = min(offers, key=side.__mul__)
        middle = midpoint(best, max(own, key=side.__mul__), up=side is SELL)
        start = max(middle, reach_of(venue.rules, book.strategy, newcomer), key=side.__mul__)
        if (pricing := self._priced(market, newcomer, start, best)) is not None:
            self._cross(newcomer, pricing, size, venue.executions.next_cross_id())

    def _rivals(self) -> list[Order]:
        side = self.order.side
        booked = takewhile(
            lambda one: side * one.price <= side * self.price, self._book.contra(side)
        )
        return [*booked, *self.responses.values()]

    def _offers(self, market: LegMarket) -> dict[Order, Pricing]:
        """Each order on the other side, at the best price that it may give the agency order."""
        own = self._book.side(self.order.side).best()
        floor = None if own is None else own + self.order.side * CENT
        nearest, offers = cache(market.nearest), {}
        for order in (*self._rivals(), self.contra):
            allowed = allowance(self._venue, self.order, order)
            start = self._lifted(order.price, floor)
            if (pricing := nearest(self.order.side, start, self.price, allowed)) is not None:
                offers[order] = pricing
        return offers

    def _priced(self, market: LegMarket, party: Order, start: int, limit: int) -> Pricing | None:
        allowed = allowance(self._venue, self.order, party)
        return market.nearest(self.order.side, start, limit, allowed)

    def _cross(self, party: Order, pricing: Pricing, size: int, cross_id: int) -> None:
        ours, theirs = Liquidity.COMPLEX_PIM_BROKEN_UP, Liquidity.COMPLEX_MAKER
        if party is self.contra:
            ours = theirs = Liquidity.COMPLEX_PIM
        elif self._is_response(party):
            theirs = Liquidity.COMPLEX_PIM_RESPONSE
        self._package(size, cross_id).cross(pricing, ours, party, theirs)

    def _package(self, size: int, cross_id: int) -> Package:
        return Package(self._venue, self._book, self.order, size, cross_id, self.ref)
