"""The venue's running auctions, and the entry of crosses.

A new paired mechanism is a subclass of PairedAuction and a line in `_MECHANISMS`. One with no
exposure period ends itself in `start`. A one-sided auction subclasses Auction.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING, Final

from mockpit.engine.auctions.auction import Auction
from mockpit.engine.auctions.complex_pim import ComplexPim
from mockpit.engine.auctions.crossing import PairedAuction, check_pair
from mockpit.engine.auctions.pim import Pim
from mockpit.engine.auctions.strategy_auction import StrategyAuction
from mockpit.engine.commands import EnterCross
from mockpit.engine.complex.strategies import check_offered
from mockpit.engine.events import AuctionKind, BookState, CrossAccepted, CrossRejected
from mockpit.engine.instruments import Instrument, Series, Strategy
from mockpit.engine.orders import Desk, Response
from mockpit.engine.reasons import Reason, Refusal

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

_MECHANISMS: Final[dict[tuple[AuctionKind, type], type[PairedAuction]]] = {
    (AuctionKind.PIM, Series): Pim,
    (AuctionKind.PIM, Strategy): ComplexPim,
}
_NOT_TRADING: Final = {BookState.HALTED: Reason.HALTED, BookState.CLOSED: Reason.CLOSED}


class Auctions:
    """An instrument has one auction at a time. A strategy's may run beside those in its legs."""

    def __init__(self, venue: Venue) -> None:
        self.running: dict[int, Auction] = {}
        """By auction id, oldest first."""
        self._venue = venue
        self._by_instrument: dict[Instrument, Auction] = {}

    def on(self, strategy: Strategy) -> StrategyAuction | None:
        auction = self._by_instrument.get(strategy)
        return auction if isinstance(auction, StrategyAuction) else None

    def add(self, auction: Auction) -> None:
        self.running[auction.ref.id] = self._by_instrument[auction.order.instrument] = auction

    def remove(self, auction: Auction) -> None:
        del self.running[auction.ref.id], self._by_instrument[auction.order.instrument]

    def end_all(self, symbols: Collection[str]) -> None:
        """Let the auctions in these classes trade before they close."""
        for auction in list(self.running.values()):
            if (symbol := auction.order.instrument.option_class.symbol) in symbols:
                auction.end(f"{symbol} is closing")

    def desk_for(self, response: Response) -> Desk:
        check_offered(self._venue)
        number = response.auction_id
        if number in self.running:
            return self.running[number].response_desk
        if 0 < number <= self._venue.last_auction_id:
            raise Refusal(Reason.AUCTION_OVER, f"auction {number} is over")
        raise Refusal(Reason.BAD_AUCTION, f"there has been no auction {number}")

    def enter_cross(self, command: EnterCross) -> None:
        """Emits CrossRejected, or CrossAccepted and the auction's broadcast."""
        venue, agency, contra = self._venue, command.agency, command.contra
        venue.orders.number(agency)
        venue.orders.number(contra)
        try:
            auction = self._admit(command)
        except Refusal as refusal:
            agency.leaves = contra.leaves = 0
            venue.orders.reject(CrossRejected(agency, contra, refusal), f"cross for {agency}")
            return
        venue.orders.register(agency, auction.pair_desk)
        venue.orders.register(contra, auction.pair_desk)
        venue.emit(CrossAccepted(agency, contra, auction.ref))
        auction.start()

    def _admit(self, command: EnterCross) -> PairedAuction:
        venue, instrument = self._venue, command.agency.instrument
        check_offered(venue)
        mechanism = _MECHANISMS.get((command.kind, type(instrument)))
        if mechanism is None:
            raise Refusal(Reason.NOT_OFFERED, f"a cross cannot start an auction for {command.kind}")
        venue.orders.screen(command.agency)
        venue.orders.screen(command.contra)
        price = check_pair(venue, command)
        state = venue.state_of(instrument)
        if state is not BookState.OPEN:
            raise Refusal(
                _NOT_TRADING.get(state, Reason.NOT_OPEN),
                f"{instrument.symbol} is {state}, and a cross needs it open (MRX Options 3 §13)",
            )
        if (running := self._by_instrument.get(instrument)) is not None:
            raise Refusal(
                Reason.AUCTION_RUNNING,
                f"auction {running.ref.id} is running in {instrument.symbol}, and auctions do not "
                "queue (MRX Options 3 §13)",
            )
        return mechanism.admit(venue, command, price)
