"""Complex Order Exposure (MRX Options 3 §14, Supplementary Material .01)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mockpit.engine.auctions.strategy_auction import StrategyAuction
from mockpit.engine.complex.planning import plan
from mockpit.engine.complex.protections import check_strategy_price
from mockpit.engine.events import AuctionKind
from mockpit.engine.orders import Exposure, Order
from mockpit.engine.reasons import CancelReason

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue


class ExposureAuction(StrategyAuction):
    """The order stays with the complex desk, so it can be canceled or replaced meanwhile."""

    kind = AuctionKind.EXPOSURE
    rule = "(MRX Options 3 §14, Supplementary Material .01)"

    def __init__(self, venue: Venue, order: Order) -> None:
        super().__init__(venue, order, venue.rules.exposure_period_ms)

    def check_response(self, response: Order) -> None:
        check_strategy_price(self._venue.rules, self._book.strategy, response)

    def _execute(self) -> None:
        steps = plan(self._venue, self._book, self.order, self.responses.values())
        self._venue.complex.trade(self._book, self.order, steps, self.ref)
        self._suspend()

    def _suspend(self) -> None:
        order = self.order
        if order.desk is not None and order.instructions.exposure is Exposure.ONLY:
            self._venue.orders.cancel(order, CancelReason.AUCTION_ENDED)
        else:
            self._venue.complex.dispose(self._book, order)
