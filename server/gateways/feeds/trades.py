"""The Trade feed: one print for each price level traded, and its breaks."""

from collections import OrderedDict
from typing import Final

from mockpit.engine.eastern import since_midnight_ns
from mockpit.engine.events import OrderFilled, TradeBusted, Traded, TradeKind
from mockpit.engine.executions import MAX_TRADES_KEPT
from mockpit.protocols.feeds import messages
from mockpit.server.gateways.feeds.feed import MAX_SIZE, TRACKING_NUMBER, Feed
from mockpit.server.market import Market

_Print = tuple[int, int, int]
"""Instrument id, cross id and price."""

_CONDITIONS: Final = {
    TradeKind.REGULAR: "I",
    TradeKind.OPENING: "I",
    TradeKind.SWEEP: "S",
    TradeKind.REOPENING: "J",
    TradeKind.AUCTION: "a",
    TradeKind.COMPLEX: "f",
    TradeKind.COMPLEX_AUCTION: "g",
    TradeKind.LEGGED: "j",
}
"""OPRA's codes. The feed's specification does not list them, so their use is inferred."""
_AUCTION_WITH_ISO: Final = "b"


class TradeFeed(Feed):
    """The engine reports each pairing, so prints are summed and sent at the end of the batch."""

    def __init__(self, market: Market) -> None:
        super().__init__(market, messages.TRADE_FEED)
        self._unsent: dict[_Print, list[Traded]] = {}
        self._volumes: OrderedDict[_Print, int] = OrderedDict()
        """Of the latest prints, as many as can still be busted."""
        market.listen({Traded: self._traded, TradeBusted: self._busted})
        market.after_batch.append(self._send_prints)

    def broadcast(self, message: bytes, letter: str = "") -> None:
        self._send_prints()
        super().broadcast(message)

    def _traded(self, trade: Traded) -> None:
        self._unsent.setdefault(_print_of(trade), []).append(trade)

    def _send_prints(self) -> None:
        if not self._unsent:
            return
        unsent, self._unsent = self._unsent, {}
        for trades in unsent.values():
            volume = min(sum(trade.match.size for trade in trades), MAX_SIZE)
            self._print(trades[0], volume, since_midnight_ns(trades[0].time_ns))

    def _print(self, trade: Traded, volume: int, timestamp: int) -> None:
        series_id, cross_id, price = key = _print_of(trade)
        self._volumes[key] = volume
        if len(self._volumes) > MAX_TRADES_KEPT:
            self._volumes.popitem(last=False)
        terms = series_id, cross_id, _condition(trade), price, volume
        super().broadcast(messages.TRADE.pack(TRACKING_NUMBER, timestamp, *terms))

    def _busted(self, event: TradeBusted) -> None:
        """A break repeats a whole print. If only part of that is busted, the rest prints again."""
        self._send_prints()
        trade, now = event.trade, self.timestamp_ns
        key = _print_of(trade)
        volume = self._volumes.get(key, trade.match.size)
        self.broadcast(messages.BROKEN_TRADE_REPORT.pack(TRACKING_NUMBER, now, *key, volume))
        if volume > trade.match.size:
            self._print(trade, volume - trade.match.size, now)


def _print_of(trade: Traded) -> _Print:
    return trade.match.series.id, trade.match.cross_id, trade.match.price


def _condition(trade: Traded) -> str:
    if trade.match.kind is TradeKind.AUCTION and any(
        isinstance(fill, OrderFilled) and fill.order.instructions.iso
        for fill in (trade.buy, trade.sell)
    ):
        return _AUCTION_WITH_ISO
    return _CONDITIONS[trade.match.kind]
