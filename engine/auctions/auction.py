"""What every auction has: a broadcast, a timer, unseen responses, and an end."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, ClassVar

from mockpit.engine.auctions.responses import ResponseDesk
from mockpit.engine.eastern import MILLISECOND
from mockpit.engine.events import AuctionKind, AuctionNotice, AuctionRef, AuctionStage, BookState
from mockpit.engine.orders import Order
from mockpit.engine.reasons import CancelReason

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue


class Auction(ABC):
    """A mechanism says how its order trades at the end, and what a halt does to it."""

    kind: ClassVar[AuctionKind]
    rule: ClassVar[str]
    """The citation for its explanations, in brackets."""

    def __init__(self, venue: Venue, order: Order, period_ms: int) -> None:
        self.ref = AuctionRef(venue.next_auction_id(), self.kind)
        self.order = order
        self.price = order.limit
        """The starting price; None for a market order."""
        self.ends_ns = venue.now_ns + period_ms * MILLISECOND
        self.responses: dict[int, Order] = {}
        self.response_desk = ResponseDesk(venue, self)
        self._venue = venue
        self._period_ms = period_ms

    def start(self) -> None:
        self._venue.auctions.add(self)
        self._announce(AuctionStage.START)
        self._venue.timers.at(self.ends_ns, self._expire)

    def end(self, why: str = "") -> None:
        """Trade the order. `why` explains an early end."""
        self._stop(why)
        self._execute()
        self._cancel_responses()

    def interrupt(self, state: BookState) -> None:
        """End because the instrument has stopped trading."""
        self._stop(f"{self.order.instrument.symbol} is {state}")
        self._suspend()
        self._cancel_responses()

    def call_off(self, why: str) -> None:
        """End with no trade, leaving the order to the caller."""
        self._stop(why)
        self._cancel_responses()

    @abstractmethod
    def check_response(self, response: Order) -> None:
        """Raise a Refusal if the response's terms do not suit the mechanism."""

    @abstractmethod
    def _execute(self) -> None:
        """Trade the order, and rest or cancel what is left of it."""

    @abstractmethod
    def _suspend(self) -> None:
        """Deal with the order now that trading has stopped."""

    def _expire(self) -> None:
        if self.ref.id in self._venue.auctions.running:
            self.end()

    def _stop(self, why: str) -> None:
        venue, order = self._venue, self.order
        venue.auctions.remove(self)
        self._announce(AuctionStage.END)
        if why:
            elapsed_ms = self._period_ms - (self.ends_ns - venue.now_ns) // MILLISECOND
            venue.explain(
                "auction",
                order.login,
                f"auction {self.ref.id} ({self.kind}) for {order.login} {order} ended after "
                f"{elapsed_ms} of {self._period_ms} ms: {why} {self.rule}",
            )

    def _announce(self, stage: AuctionStage) -> None:
        order = self.order
        terms = (order.instrument, order.side, self.price, order.leaves)
        self._venue.emit(
            AuctionNotice(
                self.ref,
                stage,
                *terms,
                capacity=order.capacity,
                duration_ms=self._period_ms,
                order=order,
            )
        )

    def _cancel_responses(self) -> None:
        self._venue.orders.cancel_each(list(self.responses.values()), CancelReason.AUCTION_ENDED)
