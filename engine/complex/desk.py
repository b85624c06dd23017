"""The desk for complex orders (MRX Options 3 §14)."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING

from mockpit.engine.auctions.exposure import ExposureAuction
from mockpit.engine.complex import protections
from mockpit.engine.complex.book import ComplexBook, rank_price
from mockpit.engine.complex.fills import Package
from mockpit.engine.complex.leg_market import LegMarket
from mockpit.engine.complex.planning import Step, plan
from mockpit.engine.complex.upkeep import Upkeep
from mockpit.engine.events import AuctionRef, BookState, Liquidity
from mockpit.engine.instruments import Strategy
from mockpit.engine.orders import IMMEDIATE, Exposure, Order
from mockpit.engine.prices import format_price
from mockpit.engine.reasons import CancelReason, Reason, Refusal
from mockpit.engine.simple.checks import check_all_or_none, check_plain

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue


class ComplexDesk:
    def __init__(self, venue: Venue) -> None:
        self.books: dict[int, ComplexBook] = {}
        """By instrument id. Every listed strategy has one."""
        self.upkeep = Upkeep(venue)
        self._venue = venue

    def open_book(self, strategy: Strategy) -> None:
        venue = self._venue
        legs = [venue.book(leg.series.id) for leg in strategy.legs]
        book = self.books[strategy.id] = ComplexBook(strategy, legs, venue.rules.legging_max_legs)
        self.upkeep.follow(book)

    def book_of(self, order: Order) -> ComplexBook:
        return self.books[order.instrument.id]

    def check(self, order: Order, replaces: Order | None) -> None:
        venue, book = self._venue, self.book_of(order)
        check_plain(order, "a complex order")
        check_all_or_none(order)
        protections.check_terms(order, book.strategy, venue.size_limit)
        venue.day.check_order(order, book.state)
        protections.check_strategy_price(venue.rules, book.strategy, order)
        if replaces and (replaces.instrument, replaces.side) != (order.instrument, order.side):
            raise Refusal(Reason.BAD_LEGS, "a replace cannot change the legs or the side")
        unchanged = replaces is not None and replaces.limit == order.limit
        if order.limit is None or unchanged or book.state is not BookState.OPEN:
            return
        if (derived := LegMarket(venue, book).derived_net(order.side)) is not None:
            protections.check_price_protection(venue.rules, order.side, order.limit, derived)

    def start(self, order: Order) -> None:
        venue, book = self._venue, self.book_of(order)
        if order.instructions.preferred is not None:
            order.preferred_legs = self._preferred_legs(book, order, order.instructions.preferred)
        if (auction := venue.auctions.on(book.strategy)) is not None:
            auction.meet(order)
            if order.desk is None:
                return
        if order.instructions.exposure is not None:
            if (obstacle := self._obstacle_to_exposure(book, order)) is None:
                ExposureAuction(venue, order).start()
                return
            why = f"it cannot be exposed, as {obstacle} {ExposureAuction.rule}"
            if order.instructions.exposure is Exposure.ONLY:
                venue.orders.cancel(order, CancelReason.AUCTION_ENDED, why)
                return
            venue.explain("auction", order.login, f"{order.login} {order} goes to the book: {why}")
        if book.state is BookState.OPEN:
            self.trade(book, order, plan(venue, book, order))
        self.dispose(book, order)

    def trade(
        self, book: ComplexBook, order: Order, steps: list[Step], auction: AuctionRef | None = None
    ) -> None:
        """Carry out a plan that has just been made."""
        venue = self._venue
        first_prices = next((step.pricing.legs for step in steps if step.contra is None), ())
        for _, level in groupby(steps, key=lambda step: step.pricing.net):
            cross_id = venue.executions.next_cross_id()
            for step in level:
                package = Package(venue, book, order, step.size, cross_id, auction)
                if step.contra is None:
                    package.leg_in(step.pricing, first_prices)
                    continue
                booked = step.contra.desk is self
                liquidity = Liquidity.COMPLEX_MAKER if booked else Liquidity.COMPLEX_RESPONSE
                package.cross(step.pricing, Liquidity.COMPLEX_TAKER, step.contra, liquidity)
        venue.executions.top_up()

    def dispose(self, book: ComplexBook, order: Order) -> None:
        """Rest or cancel what is left of an order that has traded all that it can."""
        venue = self._venue
        if order.desk is None:
            return
        if order.tif in IMMEDIATE:
            venue.orders.cancel(order, CancelReason.IMMEDIATE)
        elif order.limit is None and book.state is BookState.OPEN:
            self._cancel_market_order(book, order)
        else:
            order.stamp = venue.next_stamp()
            self.hold(order)

    def hold(self, order: Order) -> None:
        """Book an order that has its time stamp, without trading. Give older orders first."""
        book = self.book_of(order)
        book.side(order.side).add(order)
        if self._venue.on_booked is not None:
            self._venue.on_booked(order)
        self.upkeep.touch(book)

    def withdraw(self, order: Order) -> None:
        book = self.book_of(order)
        if book.side(order.side).holds(order):
            book.side(order.side).remove(order)
            self.upkeep.touch(book)
        elif (auction := self._venue.auctions.on(book.strategy)) and auction.order is order:
            auction.call_off("its order was canceled or replaced")

    def take_over(self, order: Order, replacement: Order) -> bool:
        """Priority survives the same price and instructions with no more size."""
        if (
            not self.book_of(order).side(order.side).holds(order)
            or replacement.limit != order.limit
            or replacement.leaves > order.leaves
            or replacement.tif in IMMEDIATE
            or replacement.instructions.preferred != order.instructions.preferred
            or replacement.instructions.exposure is Exposure.ONLY
        ):
            return False
        replacement.stamp, replacement.preferred_legs = order.stamp, order.preferred_legs
        self.hold(replacement)
        return True

    def shrink(self, order: Order, size: int) -> None:
        self.upkeep.touch(self.book_of(order))

    def holds_fast(self, order: Order) -> bool:
        return False

    def _preferred_legs(
        self, book: ComplexBook, order: Order, name: str
    ) -> tuple[tuple[int, str], ...]:
        """Where the Preferred Market Maker is at the NBBO as the order arrives (§14(b)(19))."""
        makers = self._venue.makers.preferred(name)
        found = []
        for leg, leg_book in enumerate(book.leg_books):
            side = leg_book.contra(book.leg_side(leg, order.side))
            national = side.national()
            for quoted in side.quotes:
                maker = quoted.quote.seat.maker
                if quoted.leaves and maker in makers and national in (quoted.display, quoted.price):
                    found.append((leg, maker.badge.id))
        return tuple(found)

    def _obstacle_to_exposure(self, book: ComplexBook, order: Order) -> str | None:
        if book.state is not BookState.OPEN:
            return f"the strategy is {book.state}"
        if (auction := self._venue.auctions.on(book.strategy)) is not None:
            return f"auction {auction.ref.id} is running in the strategy"
        best = book.side(order.side).best()
        if best is not None and order.side * rank_price(order) <= order.side * best:
            return f"it does not improve on the complex book's {format_price(best)}"
        return None

    def _cancel_market_order(self, book: ComplexBook, order: Order) -> None:
        venue = self._venue
        reach = protections.reach_of(venue.rules, book.strategy, order)
        prices = (book.contra(order.side).best(), LegMarket(venue, book).derived_net(order.side))
        if any(price is not None and order.side * price > order.side * reach for price in prices):
            why = (
                f"a market order in this spread may not trade beyond {format_price(reach)} "
                "(MRX Options 3 §16(b), Strategy Protections)"
            )
            venue.orders.cancel(order, CancelReason.PROTECTION, why)
        else:
            why = "nothing that it may trade with is left on the complex book or in the legs"
            venue.orders.cancel(order, CancelReason.NO_MARKET, why)
