"""What auctions in a strategy share: complex orders that arrive can end them."""

from __future__ import annotations

from mockpit.engine.auctions.auction import Auction
from mockpit.engine.complex.book import ComplexBook, rank_price
from mockpit.engine.complex.planning import plan
from mockpit.engine.orders import Order


class StrategyAuction(Auction):
    @property
    def _book(self) -> ComplexBook:
        return self._venue.complex.book_of(self.order)

    def meet(self, incoming: Order) -> None:
        """End ahead of an order that could trade, or that outbids the auctioned order."""
        side = self.order.side
        if plan(self._venue, self._book, incoming):
            self._give_way(incoming, f"{incoming} arrived, and can trade")
        elif incoming.side is side and side * rank_price(incoming) > side * rank_price(self.order):
            self.end(f"{incoming} arrived at a better price")

    def _give_way(self, incoming: Order, why: str) -> None:
        self.end(why)
