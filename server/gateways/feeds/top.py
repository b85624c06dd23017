"""The Top of Market feed: each series' displayed best bid and offer."""

from collections.abc import Iterator
from typing import Final

from mockpit.engine.commands import PublishTops
from mockpit.engine.events import Top, TopChanged
from mockpit.engine.prices import CENT
from mockpit.protocols.feeds import messages
from mockpit.server.gateways.feeds.feed import MAX_SIZE, TRACKING_NUMBER, Feed
from mockpit.server.market import Market

_MAX_SHORT: Final = 0xFFFF
_MARKET_ORDER_SIZE: Final = 0
"""A market order never shows as one: on an open book it rests only at a price."""
_FORMS: Final = {
    (True, True): (messages.BEST_BID_AND_ASK_UPDATE_SHORT, messages.BEST_BID_AND_ASK_UPDATE_LONG),
    (True, False): (messages.BEST_BID_UPDATE_SHORT, messages.BEST_BID_UPDATE_LONG),
    (False, True): (messages.BEST_ASK_UPDATE_SHORT, messages.BEST_ASK_UPDATE_LONG),
}
"""The short and the long layout, by whether the bid and the ask are reported."""


class TopFeed(Feed):
    def __init__(self, market: Market) -> None:
        super().__init__(market, messages.TOP_OF_MARKET)
        self._latest: dict[int, TopChanged] = {}
        market.listen({TopChanged: self._top_changed})
        market.run(PublishTops())

    def current(self) -> Iterator[bytes]:
        timestamp, tops = self.timestamp_ns, list(self._latest.values())
        shown = (top for top in tops if top.bid.size or top.ask.size)
        return (_update(timestamp, top, with_bid=True, with_ask=True) for top in shown)

    def _top_changed(self, event: TopChanged) -> None:
        self._latest[event.series.id] = event
        self.broadcast(_update(self.timestamp_ns, event, event.bid_changed, event.ask_changed))


def _update(timestamp: int, event: TopChanged, with_bid: bool, with_ask: bool) -> bytes:
    """The short form, if every price is in whole cents and every figure fits 2 bytes."""
    bid, ask = event.bid, event.ask
    sides = (bid, ask) if with_bid and with_ask else (bid,) if with_bid else (ask,)
    layout, long = _FORMS[with_bid, with_ask]
    figures: tuple[int, ...] = ()
    for price, size, customer_size, professional_size, _ in sides:
        if price % CENT or price > _MAX_SHORT * CENT or size > _MAX_SHORT:
            layout, figures = long, _long_figures(sides)
            break
        figures += _MARKET_ORDER_SIZE, price // CENT, size, customer_size, professional_size
    condition = "Y" if not bid.firm else " " if ask.firm else "X"
    return layout.pack(TRACKING_NUMBER, timestamp, event.series.id, condition, *figures)


def _long_figures(sides: tuple[Top, ...]) -> tuple[int, ...]:
    return tuple(
        min(figure, MAX_SIZE)
        for price, size, customer_size, professional_size, _ in sides
        for figure in (_MARKET_ORDER_SIZE, price, size, customer_size, professional_size)
    )
