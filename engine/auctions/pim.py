"""The Price Improvement Mechanism in a single series (MRX Options 3 §13)."""

from __future__ import annotations

from itertools import takewhile
from typing import TYPE_CHECKING, Final

from mockpit.engine.auctions.crossing import PairedAuction
from mockpit.engine.book import Book
from mockpit.engine.commands import EnterCross
from mockpit.engine.complex.book import LeggingOrder
from mockpit.engine.complex.fills import fill_legging_order
from mockpit.engine.events import AuctionKind, BookState, Liquidity, Match, TradeKind
from mockpit.engine.interest import Interest
from mockpit.engine.orders import Order
from mockpit.engine.prices import CENT, format_price
from mockpit.engine.reasons import Reason, Refusal

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

SMALL_AGENCY_ORDER: Final = 50
"""An order for fewer contracts than this must improve on a market that is one cent wide."""


class Pim(PairedAuction):
    kind = AuctionKind.PIM
    rule = "(MRX Options 3 §13(c))"

    def __init__(self, venue: Venue, command: EnterCross) -> None:
        super().__init__(venue, command, venue.rules.pim_period_ms)
        self._book = venue.book(command.agency.instrument.id)

    @classmethod
    def admit(cls, venue: Venue, command: EnterCross, price: int) -> Pim:
        book = venue.book(command.agency.instrument.id)
        if (fault := _price_fault(book, command.agency, price)) is not None:
            raise Refusal(Reason.BAD_PRICE, f"{format_price(price)} {fault} (MRX Options 3 §13)")
        return cls(venue, command)

    def start(self) -> None:
        super().start()
        self._book.watch(self._watch)

    def _watch(self, book: Book) -> None:
        if self.ref.id not in self._venue.auctions.running:
            return
        if book.state is not BookState.OPEN:
            self.interrupt(book.state)
            return
        side = self.order.side
        self._venue.settle_legs(book)
        best = book.side(side).best()
        if best is not None and side * best > side * self.price:
            self.end(
                f"the best {side.price_word}, {format_price(best)}, passed its price of "
                f"{format_price(self.price)}"
            )

    def _stop(self, why: str) -> None:
        self._book.unwatch(self._watch)
        super()._stop(why)

    def _execute(self) -> None:
        """Fill the agency order in full, best prices first: paragraph (d)."""
        agency, side = self.order, self.order.side
        self._venue.settle_legs(self._book)
        booked, floor = self._book.contra(side), self._floor()
        last = self._lifted(self.contra.price, floor)
        responses: dict[int, list[Order]] = {}
        for response in self.responses.values():
            responses.setdefault(self._lifted(response.price, floor), []).append(response)
        prices = {last, *responses, *takewhile(lambda p: side * p <= side * last, booked.prices())}
        for price in sorted(prices, reverse=side < 0):
            rivals = (*booked.at(price), *responses.get(price, ()))
            cross_id = self._venue.executions.next_cross_id()
            for party, size in self._shares_at(price, rivals, last=price == last):
                self._trade(party, price, size, cross_id)
            if not agency.leaves:
                break
        self._release_contra()

    def _suspend(self) -> None:
        if self._venue.rules.pim_trades_on_halt:
            cross_id = self._venue.executions.next_cross_id()
            self._trade(self.contra, self.price, self.order.leaves, cross_id)
        else:
            super()._suspend()

    def _floor(self) -> int | None:
        """The agency order trades no worse than a quote on its side, and a cent inside an order."""
        own = self._book.side(self.order.side)
        best = own.best()
        if best is not None and (best in own.levels or (own.legging and own.legging.price == best)):
            return best + own.sign * CENT
        return best

    def _trade(self, party: Interest, price: int, size: int, cross_id: int) -> None:
        venue, book = self._venue, self._book
        match = Match(book.series, price, size, cross_id, TradeKind.AUCTION, self.ref)
        ours, theirs = Liquidity.PIM_BROKEN_UP, Liquidity.MAKER
        if isinstance(party, LeggingOrder):
            fill_legging_order(venue, party, match, self.order, ours)
            return
        if party is self.contra:
            ours = theirs = Liquidity.PIM
        elif self._is_response(party):
            theirs = Liquidity.PIM_RESPONSE
        else:
            venue.executions.take(book, party, size)
        venue.executions.trade(book, match, party, theirs, self.order, ours)


def _price_fault(book: Book, agency: Order, price: int) -> str | None:
    side = agency.side
    own, contra = book.side(side), book.contra(side)
    near, far = side.price_word, side.opposite.price_word
    if (best := own.best()) is not None and side * price <= side * best:
        return f"does not improve on this exchange's best {near} of {format_price(best)}"
    if own.away is not None and side * price < side * own.away:
        return f"is behind the national best {near} of {format_price(own.away)}"
    opposing = contra.reference()
    if opposing is not None and side * price > side * opposing:
        return f"is through the best {far} of {format_price(opposing)}"
    if agency.size < SMALL_AGENCY_ORDER and price == opposing:
        markets = ((own.national(), contra.national()), (best, contra.best()))
        if any(a is not None and b is not None and side * (b - a) == CENT for a, b in markets):
            return (
                f"must be a cent better than the best {far}, as the market is one cent wide and "
                f"{agency.size} contracts are fewer than {SMALL_AGENCY_ORDER}"
            )
    return None
