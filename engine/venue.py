"""One exchange: commands and a time in, events out. It puts the engine's parts together.

The same commands at the same times always give the same events.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from typing import Any, Final, TypeVar

from mockpit.engine import commands, provoked
from mockpit.engine.allocation import Allocate, price_time, pro_rata
from mockpit.engine.auctions.house import Auctions
from mockpit.engine.book import Book
from mockpit.engine.commands import Command
from mockpit.engine.complex import legging
from mockpit.engine.complex.desk import ComplexDesk
from mockpit.engine.complex.strategies import Directory
from mockpit.engine.day.trading_day import TradingDay
from mockpit.engine.eastern import MILLISECOND
from mockpit.engine.events import BookState, Event, Explanation
from mockpit.engine.executions import Executions
from mockpit.engine.instruments import Instrument, Strategy
from mockpit.engine.makers import Makers
from mockpit.engine.order_entry import OrderEntry
from mockpit.engine.orders import Order
from mockpit.engine.reasons import Refusal
from mockpit.engine.risk import requests
from mockpit.engine.risk.kill_switch import KillSwitches
from mockpit.engine.risk.protections import Protections
from mockpit.engine.rules import Algorithm, Listing
from mockpit.engine.simple.away import set_away_market
from mockpit.engine.simple.desk import SimpleDesk
from mockpit.engine.simple.matcher import Matcher
from mockpit.engine.simple.quoting import Quoting
from mockpit.engine.simple.stops import StopDesk
from mockpit.engine.simple.tops import Tops
from mockpit.engine.timers import Timers

T = TypeVar("T")

_ALGORITHMS: Final[dict[Algorithm, Allocate]] = {
    Algorithm.PRO_RATA: pro_rata.allocate,
    Algorithm.PRICE_TIME: price_time.allocate,
}


class Venue:
    def __init__(self, listing: Listing, now_ns: int) -> None:
        self.listing = listing
        self.profile = listing.profile
        self.name = listing.profile.name
        self.rules = listing.rules
        self.size_limit = listing.rules.size_limit or listing.profile.size_limit
        self.allocate = _ALGORITHMS[listing.profile.algorithm]
        self.classes = {option_class.symbol: option_class for option_class in listing.classes}
        self.series = {series.id: series for series in listing.series}
        self.strategies: dict[int, Strategy] = {}
        self.firms = {firm.id: firm for firm in listing.firms}

        self.now_ns = now_ns
        self.timers = Timers()
        self.books: dict[int, Book] = {}
        """By instrument id. A series has no book until something happens in it."""
        self.changed: dict[Book, None] = {}
        """Watched books whose watchers have yet to be told."""
        self.last_stamp = 0
        self.last_auction_id = 0
        self.on_booked: Callable[[Order], None] | None = None
        """Told of each order that takes a new place on a book, which no event reports."""
        self._events: list[Event] = []
        self.emit: Callable[[Event], None] = self._events.append

        self.makers = Makers(listing)
        self.orders = OrderEntry(self)
        self.executions = Executions(self)
        self.matcher = Matcher(self)
        self.simple = SimpleDesk(self)
        self.stops = StopDesk(self)
        self.directory = Directory(self)
        self.complex = ComplexDesk(self)
        self.auctions = Auctions(self)
        self.quoting = Quoting(self)
        self.protections = Protections(self)
        self.kill_switch = KillSwitches(self)
        self.tops = Tops(self)
        self.day = TradingDay(self)
        self._handlers: dict[type, Callable[[Any], Any]] = {
            **provoked.handlers(self),
            commands.EnterOrder: self.orders.enter,
            commands.CancelOrder: self.orders.request_cancel,
            commands.ReplaceOrder: self.orders.replace,
            commands.CancelOrders: self.orders.cancel_matching,
            commands.EnterCross: self.auctions.enter_cross,
            commands.DefineStrategy: self.directory.define,
            commands.EnterQuotes: self.quoting.enter,
            commands.PurgeQuotes: partial(requests.purge_quotes, self),
            commands.Reenter: partial(requests.reenter, self),
            commands.PurgeOnDisconnect: partial(requests.purge_on_disconnect, self),
            commands.SetRapidFire: partial(requests.set_rapid_fire, self),
            commands.SetContractLimit: partial(requests.set_contract_limit, self),
            commands.DecrementCounter: partial(requests.decrement_counter, self),
            commands.KillSwitch: self.kill_switch.apply,
            commands.AllowReentry: self.kill_switch.allow_reentry,
            commands.BustTrade: self.executions.bust,
            commands.PublishTops: self.tops.subscribe,
            commands.SetAwayMarket: partial(set_away_market, self),
            commands.SetUnderlying: self.day.set_underlying,
            commands.Halt: self.day.halt,
            commands.Resume: self.day.resume,
        }

    # For the caller

    def start(self) -> None:
        """Announce the day as far as it has got."""
        self.day.start()
        self._finish()

    def apply(self, command: Command[T]) -> T | Refusal:
        """Carry out a command at `now_ns`. A refused one changes nothing."""
        try:
            answer: T = self._handlers[type(command)](command)
        except Refusal as refusal:
            who = getattr(command, "badge", None) or getattr(command, "firm", None) or "operations"
            what = re.sub("(?<=.)(?=[A-Z])", " ", type(command).__name__).lower()
            self.explain("reject", who, f"{who}: request to {what} refused: {refusal.text}")
            return refusal.with_traceback(None)
        self._finish()
        return answer

    def advance(self, now_ns: int) -> None:
        """Move the time on. The caller first fires every timer due by then."""
        if now_ns > self.now_ns:
            self.now_ns = now_ns

    def fire_timer(self) -> None:
        """Move to the next timer's time, and run it."""
        due_ns, callback = self.timers.pop()
        self.advance(due_ns)
        callback()
        self._finish()

    def end_batch(self) -> None:
        """Purge what has tripped. Repeat while `protections.pending` holds anything."""
        self.protections.purge_pending()
        self._finish()

    def take_events(self) -> list[Event]:
        events = self._events.copy()
        self._events.clear()
        return events

    # For the engine's parts

    def book(self, series_id: int) -> Book:
        book = self.books.get(series_id)
        if book is None:
            series = self.series[series_id]
            pooled = self.profile.algorithm is Algorithm.PRO_RATA
            book = self.books[series_id] = Book(series, self.day.state_of(series), pooled)
            if self.tops.wanted:
                book.watch(self.tops.note)
            self.day.adopt(book)
        return book

    def state_of(self, instrument: Instrument) -> BookState:
        if isinstance(instrument, Strategy):
            return self.complex.books[instrument.id].state
        return self.day.state_of(instrument)

    def touch(self, book: Book) -> None:
        """Note that a book has changed. Hot paths do the same inline."""
        if book.watchers:
            self.changed[book] = None

    def explain(self, topic: str, who: str, text: str) -> None:
        self.emit(Explanation(topic, who, text))

    def after(self, delay_ms: int, callback: Callable[[], None]) -> None:
        self.timers.at(self.now_ns + delay_ms * MILLISECOND, callback)

    def next_stamp(self) -> int:
        self.last_stamp += 1
        return self.last_stamp

    def reserve_stamps(self, count: int) -> int:
        """Set aside that many time stamps, and return the first."""
        self.last_stamp += count
        return self.last_stamp - count + 1

    def next_auction_id(self) -> int:
        self.last_auction_id += 1
        return self.last_auction_id

    def settle_legs(self, book: Book) -> None:
        """Bring a book's legging orders up to date, before anything relies on them."""
        legging.settle(self, book)

    def _finish(self) -> None:
        """Let the consequences of a command run their course, then test the risk counters."""
        changed, upkeep = self.changed, self.complex.upkeep
        while changed or self.executions.depleted or upkeep.due:
            self.executions.top_up()
            books = list(changed)
            changed.clear()
            for book in books:
                for watcher in book.watchers:
                    watcher(book)
            if upkeep.due:
                upkeep.review()
        if self.protections.executed:
            self.protections.test()
        if self.tops.wanted:
            self.tops.publish()
