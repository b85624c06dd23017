"""Notifications about the market, for every subscribed login."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Final

from mockpit.engine.events import (
    AuctionKind,
    AuctionNotice,
    AuctionStage,
    StateChanged,
    StrategyListed,
)
from mockpit.engine.instruments import Series
from mockpit.engine.venue import Venue
from mockpit.protocols.sqf import messages
from mockpit.server.gateways.attribution import attribution
from mockpit.server.gateways.soup.notices import AUCTION_EVENTS, CAPACITY_CODES, trading_state
from mockpit.server.gateways.soup.terms import SIDE_CODES
from mockpit.server.gateways.sqf import directory

if TYPE_CHECKING:
    from mockpit.server.gateways.sqf.gateway import SqfGateway

_AUCTION_TYPES: Final = {
    AuctionKind.OPENING: "O",
    AuctionKind.REOPENING: "O",
    AuctionKind.PIM: "P",
    AuctionKind.EXPOSURE: "C",
}


class Broadcasts:
    def __init__(self, gateway: SqfGateway) -> None:
        self._gateway = gateway
        gateway.market.listen(
            {
                StrategyListed: self._strategy_listed,
                StateChanged: self._state_changed,
                AuctionNotice: self._auction,
            }
        )

    def _strategy_listed(self, event: StrategyListed) -> None:
        self._gateway.broadcast(directory.complex_instrument(self._gateway.time, event.strategy))

    def _state_changed(self, event: StateChanged) -> None:
        if (state := trading_state(event)) is None:
            return
        layout, letter = messages.COMPLEX_INSTRUMENT_TRADING_ACTION, "h"
        if isinstance(event.instrument, Series):
            layout, letter = messages.SIMPLE_INSTRUMENT_TRADING_ACTION, "H"
        self._gateway.broadcast(
            layout.pack(*self._gateway.time, event.instrument.id, state), letter
        )

    def _auction(self, notice: AuctionNotice) -> None:
        ended = notice.stage is AuctionStage.END
        terms = {} if ended else _terms(notice, self._gateway.market.venue)
        message = messages.AUCTION_NOTIFICATION.pack(
            *self._gateway.time,
            instrument_type="S" if isinstance(notice.instrument, Series) else "C",
            instrument_id=notice.instrument.id,
            auction_id=notice.auction.id,
            auction_event=AUCTION_EVENTS[notice.stage],
            **terms,
        )
        for account in self._gateway.accounts.values():
            account.send(message, "A")


def _terms(notice: AuctionNotice, venue: Venue) -> dict[str, Any]:
    """What a running auction shows, which is never its best response."""
    return {
        "order_type": "M" if notice.price is None else "L",
        "side": SIDE_CODES[notice.side],
        **messages.AUCTION_NOTIFICATION.capped(
            price=notice.price or 0, matched_volume=notice.matched, volume=notice.size
        ),
        "exec_flag": "0",
        "order_capacity": CAPACITY_CODES[notice.capacity],
        "auction_type": _AUCTION_TYPES[notice.auction.kind],
        "auction_duration": notice.duration_ms,
        **attribution(notice, venue),
    }
