"""Turning an allocation into trades: fills, prints, identifiers and busts."""

from __future__ import annotations

from collections import deque
from random import Random
from typing import TYPE_CHECKING, Final

from mockpit.engine.book import Book
from mockpit.engine.commands import BustTrade
from mockpit.engine.events import Fill, LegFilled, Liquidity, Match, TradeBusted, Traded, TradeKind
from mockpit.engine.interest import BUY, Interest
from mockpit.engine.orders import Order
from mockpit.engine.prices import format_price
from mockpit.engine.quotes import QuoteSide
from mockpit.engine.reasons import Reason, Refusal
from mockpit.engine.rules import Port

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

MAX_TRADES_KEPT: Final = 10_000
"""How many of the latest trades can be listed and busted."""

_BETWEEN_COMPLEX_ORDERS: Final = frozenset({TradeKind.COMPLEX, TradeKind.COMPLEX_AUCTION})


class Executions:
    def __init__(self, venue: Venue) -> None:
        self.trades: deque[Traded] = deque(maxlen=MAX_TRADES_KEPT)
        self.last_trade_id = 0
        self.last_cross_id = 0
        self.last_match_id = 0
        self.depleted: dict[Order, Book] = {}
        """Reserve orders whose display is to be topped up."""
        self._venue = venue
        self._random = Random(0)

    def next_cross_id(self) -> int:
        self.last_cross_id += 1
        return self.last_cross_id

    def next_match_id(self) -> int:
        self.last_match_id += 1
        return self.last_match_id

    def take(self, book: Book, resting: Interest, size: int) -> None:
        """Account on the book for contracts that booked interest is about to `trade`."""
        if type(resting) is Order:
            hidden = resting.hidden
            if hidden:
                hidden = min(hidden, resting.leaves - size)
                self.depleted[resting] = book
            (book.bids if resting.side is BUY else book.asks).shrink(resting, size, hidden)

    def trade(
        self,
        book: Book,
        match: Match,
        first: Interest,
        first_liquidity: Liquidity,
        second: Interest,
        second_liquidity: Liquidity,
    ) -> Traded:
        """Fill both parties, resting one first, and print. A filled order is closed."""
        venue = self._venue
        one = self._fill(match, first, second, first_liquidity)
        other = self._fill(match, second, first, second_liquidity)
        self.last_trade_id += 1
        buy, sell = (one, other) if first.side is BUY else (other, one)
        traded = Traded(self.last_trade_id, venue.now_ns, match, buy, sell)
        self.trades.append(traded)
        venue.emit(traded)
        if match.kind not in _BETWEEN_COMPLEX_ORDERS:
            book.last_price = match.price
            if book.stops is not None:
                book.stops.note_trade(match.price)
        if book.watchers:
            venue.changed[book] = None
        return traded

    def top_up(self) -> None:
        """Refresh reserve orders that have traded. All of such an order takes a new time stamp."""
        depleted, self.depleted = self.depleted, {}
        for order, book in depleted.items():
            reserve = order.instructions.reserve
            side = book.side(order.side)
            if reserve is None or not order.hidden or not side.holds(order):
                continue
            if reserve.when_used_up and order.leaves > order.hidden:
                continue
            restraint = side.restraints.get(order)
            side.remove(order)
            bounds = reserve.random_range
            shown = self._random.randint(*bounds) if bounds else reserve.size
            order.hidden = max(order.leaves - shown, 0)
            order.stamp = self._venue.next_stamp()
            side.add(order)
            if restraint is not None:
                restraint.stamp = order.stamp
                side.restrain(restraint)
            self._venue.touch(book)

    def bust(self, command: BustTrade) -> Traded:
        index = command.trade_id - self.last_trade_id - 1
        if not -len(self.trades) <= index < 0:
            raise Refusal(
                Reason.UNKNOWN_TRADE,
                f"trade {command.trade_id} is not among the day's latest {MAX_TRADES_KEPT} "
                "since mockpit started",
            )
        trade = self.trades[index]
        if trade.busted:
            raise Refusal(Reason.BAD_PARAMETER, f"trade {trade.id} has been busted already")
        trade.busted = True
        match = trade.match
        self._venue.emit(TradeBusted(trade))
        terms = f"{match.size} {match.series.symbol} at {format_price(match.price)}"
        text = f"trade {trade.id} ({terms}) busted by exchange operations (Options 3 §20)"
        self._venue.explain("bust", match.series.symbol, text)
        return trade

    def _fill(self, match: Match, party: Interest, contra: Interest, liquidity: Liquidity) -> Fill:
        venue = self._venue
        if party.seat is not None and (
            type(party) is QuoteSide or (type(party) is Order and party.port is Port.QUO)
        ):
            venue.protections.record(party.seat, match, party.side, party.leaves)
        self.last_match_id += 1
        fill = party.fill(match, contra, liquidity, self.last_match_id)
        if type(fill) is not LegFilled:
            venue.emit(fill)
        if not party.leaves and type(party) is Order:
            venue.orders.close(party)
        return fill
