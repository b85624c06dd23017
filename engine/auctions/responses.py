"""The desk for one auction's responses, which a PIM calls Improvement Orders."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mockpit.engine.complex.protections import check_terms
from mockpit.engine.instruments import Strategy
from mockpit.engine.orders import Order
from mockpit.engine.prices import ALL_PENNY, format_price
from mockpit.engine.reasons import Reason, Refusal
from mockpit.engine.simple.checks import check_plain, check_price

if TYPE_CHECKING:
    from mockpit.engine.auctions.auction import Auction
    from mockpit.engine.venue import Venue


def check_auction_terms(venue: Venue, order: Order, what: str) -> int:
    """An order for an auction is a plain limit order in cents. Returns its limit."""
    check_plain(order, what)
    if order.limit is None:
        raise Refusal(Reason.BAD_PRICE, f"{what} needs a limit price")
    if isinstance(order.instrument, Strategy):
        check_terms(order, order.instrument, venue.size_limit)
    else:
        check_price(order.limit, ALL_PENNY)
    return order.limit


class ResponseDesk:
    """Whatever its time in force, a response stays unseen until the auction ends."""

    def __init__(self, venue: Venue, auction: Auction) -> None:
        self._venue = venue
        self._auction = auction

    def check(self, order: Order, replaces: Order | None) -> None:
        auction, auctioned = self._auction, self._auction.order
        name, asked = f"auction {auction.ref.id}", order.instructions.response
        if asked is not None and asked.auction_id != auction.ref.id:
            raise Refusal(Reason.BAD_AUCTION, f"a response to {name} cannot move to another")
        if asked is not None and asked.kind not in (None, auction.kind):
            raise Refusal(Reason.BAD_AUCTION, f"{name} is a {auction.kind}, not a {asked.kind}")
        if order.instrument is not auctioned.instrument or order.side is auctioned.side:
            raise Refusal(
                Reason.BAD_AUCTION,
                f"a response to {name} must {auctioned.side.opposite.word} "
                f"{auctioned.instrument.symbol} {auction.rule}",
            )
        if order.all_or_none:
            raise Refusal(Reason.BAD_TIME_IN_FORCE, "a response cannot be all-or-none or FOK")
        limit = check_auction_terms(self._venue, order, "a response")
        if auction.price is not None and order.side * limit < order.side * auction.price:
            raise Refusal(
                Reason.BAD_PRICE,
                f"{format_price(limit)} is worse than the starting price of {name}, "
                f"{format_price(auction.price)} {auction.rule}",
            )
        auction.check_response(order)

    def start(self, order: Order) -> None:
        self._hold(order, self._venue.next_stamp())

    def withdraw(self, order: Order) -> None:
        del self._auction.responses[order.id]

    def take_over(self, order: Order, replacement: Order) -> bool:
        if replacement.limit != order.limit or replacement.leaves > order.leaves:
            return False
        self._hold(replacement, order.stamp)
        return True

    def shrink(self, order: Order, size: int) -> None:
        """No total counts a response."""

    def holds_fast(self, order: Order) -> bool:
        return False

    def _hold(self, order: Order, stamp: int) -> None:
        assert order.limit is not None
        order.price, order.stamp = order.limit, stamp
        self._auction.responses[order.id] = order
