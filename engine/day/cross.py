"""NOM's Opening and Halt Cross (NOM Options 3 §8).

The filing says what is Eligible Interest, and Nasdaq's System Settings give the times. The Valid
Width NBBO and the choice of price are recalled from the rulebook.
"""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Final

from mockpit.engine.book import Book, BookSide
from mockpit.engine.day.crossing import Bounds, Crossing
from mockpit.engine.day.opening import Opening, away_bounds, widen
from mockpit.engine.day.uncrossing import Uncrossing
from mockpit.engine.day.widths import listed_width
from mockpit.engine.eastern import MILLISECOND, to_eastern
from mockpit.engine.events import AuctionRef, BookState, Phase
from mockpit.engine.interest import Interest
from mockpit.engine.orders import Order, TimeInForce
from mockpit.engine.prices import ALL_PENNY, MAX_PRICE, format_price
from mockpit.engine.rules import Port

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

MAX_REPEATS: Final = 720
"""How often an imbalance message is repeated for a book in which nothing changes."""

_WAITING: Final = (BookState.PRE_OPEN, BookState.REOPENING)


def _is_eligible(interest: Interest) -> bool:
    """§8(a)(4) does not list GTD, so such an order enters once the cross is over."""
    return not isinstance(interest, Order) or interest.tif is not TimeInForce.GTD


def _best_quoted(side: BookSide) -> int | None:
    """A market maker's QUO orders count as quotes."""
    for price in side.prices():
        if any(quote.leaves and quote.price == price for quote in side.quotes):
            return price
        for orders in side.levels[price].makers.values():
            if any(order.port is Port.QUO and order.limit is not None for order in orders.values()):
                return price
    return None


def _nbbo(book: Book) -> Bounds:
    """Market makers here are left out if they cross each other or the away market."""
    quoted = Bounds(_best_quoted(book.bids) or 0, _best_quoted(book.asks) or MAX_PRICE)
    away = away_bounds(book)
    return away if (both := quoted.within(away)).empty else both


class Cross(Opening):
    _underlying_delay_ms = 0

    def __init__(self, venue: Venue) -> None:
        super().__init__(venue)
        self._repeats: dict[Book, int] = {}
        """For each book in `auctions`, the messages sent since it last changed."""

    def trading_began(self) -> None:
        self._venue.timers.at(self._deadline_ns, self.review_all)

    def objection(self, book: Book, order: Order) -> str | None:
        if order.port in (Port.QUO, Port.SQF):
            return None
        return "only over QUO or SQF can an IOC order wait for the cross (NOM Options 3 §8(a)(4))"

    def review_class(self, symbol: str) -> None:
        super().review_class(symbol)
        states = self._venue.day.states
        state = states.shared[symbol]
        due = state is BookState.REOPENING or (state is BookState.PRE_OPEN and self._past_deadline)
        if due and not self._class_lacks(symbol):
            states.open_class(symbol)

    def review(self, book: Book) -> None:
        if book.state not in _WAITING or not self._venue.day.reached(Phase.QUOTING):
            return
        uncrossing = Uncrossing(self._venue, book, _is_eligible)
        if uncrossing.crossed:
            self._repeats[book] = 0
            if book not in self.auctions:
                self._announce(book)
        else:
            self.abandon(book)
        if self._may_start(book) and not self._lacking(book):
            crossing = uncrossing.crossing()
            price = None if crossing is None else self._price(book, crossing)
            self._trade(book, uncrossing, price)
            self._open(book, uncrossing, price)

    def abandon(self, book: Book) -> None:
        super().abandon(book)
        self._repeats.pop(book, None)

    @property
    def _deadline_ns(self) -> int:
        venue = self._venue
        return venue.day.start_of(Phase.TRADING) + venue.rules.opening_wait_ms * MILLISECOND

    @property
    def _past_deadline(self) -> bool:
        """Whether a series in which no trade is possible can do without a Valid Width NBBO."""
        return self._venue.now_ns >= self._deadline_ns

    def _valid_width_nbbo(self, book: Book) -> Bounds | None:
        bid, ask = nbbo = _nbbo(book)
        valid = ask < MAX_PRICE and ask - bid <= listed_width(self._venue, book.series)
        return nbbo if valid else None

    def _lacking(self, book: Book) -> list[str]:
        if self._valid_width_nbbo(book) is not None:
            return []
        (bid, ask), width = _nbbo(book), listed_width(self._venue, book.series)
        fault = "no market maker or away market has a usable offer"
        if ask < MAX_PRICE:
            market = f"{format_price(bid)} x {format_price(ask)}"
            fault = f"{market} is wider than {format_price(width)}"
        if Uncrossing(self._venue, book, _is_eligible).crossed:
            return [f"a trade is possible, but there is no Valid Width NBBO: {fault}"]
        day = self._venue.day
        if not day.scheduled or book.series.id in day.states.opened or self._past_deadline:
            return []
        deadline = f"{to_eastern(self._deadline_ns):%H:%M:%S}"
        return [f"it is not yet {deadline} ET, and there is no Valid Width NBBO: {fault}"]

    def _price(self, book: Book, crossing: Crossing) -> int | None:
        """None if there is no Valid Width NBBO to go by."""
        nbbo = self._valid_width_nbbo(book)
        if nbbo is None or nbbo.empty:
            return None
        allowed = widen(self._venue.rules, book.increments, nbbo).within(away_bounds(book))
        last = book.last_price or self._previous_close(book.series)
        return crossing.cross_price(allowed.on(ALL_PENNY), nbbo, last)

    def _announce(self, book: Book) -> None:
        crossing = Uncrossing(self._venue, book, _is_eligible).crossing()
        assert crossing is not None
        interval_ms = self._venue.rules.imbalance_interval_ms
        self._publish(book, crossing, self._price(book, crossing), interval_ms)
        self._venue.after(interval_ms, partial(self._repeat, book, self.auctions[book]))

    def _repeat(self, book: Book, auction: AuctionRef) -> None:
        if self.auctions.get(book) is not auction:
            return
        self._repeats[book] += 1
        if self._repeats[book] > MAX_REPEATS:
            self.abandon(book)
        else:
            self._announce(book)
