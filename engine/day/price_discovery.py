"""MRX's Opening Process (MRX Options 3 §8).

The filing says when the process may start. Its steps are recalled from the rulebook: open at once
if the price is well attested; otherwise send up to four imbalance messages, each with a timer, and
then force the opening. No order routes, so the route timer is only a wait.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Final

from mockpit.engine.book import Book
from mockpit.engine.day.crossing import Bounds, Crossing
from mockpit.engine.day.opening import Opening
from mockpit.engine.day.ranges import Ranges
from mockpit.engine.day.uncrossing import Uncrossing
from mockpit.engine.day.widths import bid_of, valid_width_quotes, widest
from mockpit.engine.events import BookState
from mockpit.engine.interest import Interest
from mockpit.engine.makers import Seat
from mockpit.engine.orders import Order
from mockpit.engine.prices import format_price
from mockpit.engine.quotes import Quote, QuoteSide
from mockpit.engine.reasons import CancelReason
from mockpit.engine.rules import Port

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

RULE: Final = "MRX Options 3 §8"
IMBALANCE_MESSAGES: Final = 4
_ROUTE_TIMER_FOLLOWS: Final = 2


class _Look:
    """A book with at least one Valid Width Quote, as the process sees it at one moment."""

    def __init__(self, venue: Venue, book: Book, quotes: list[Quote], close: int | None) -> None:
        def eligible(interest: Interest) -> bool:
            return not isinstance(interest, QuoteSide) or interest.quote in quotes

        self.uncrossing = Uncrossing(venue, book, eligible)
        self.ranges = ranges = Ranges(venue.rules, book, quotes)
        self.crossing: Crossing | None = self.uncrossing.crossing()
        has_bid = self.uncrossing.best(book.bids) is not None
        self.opens_quietly = self.crossing is None and (
            has_bid or ranges.has_away or ranges.is_quality_market
        )
        self.facts = (self.crossing and self.crossing.sizes, ranges.opening_quote_range)
        """What price discovery depends on."""
        self._increments = book.increments
        self._close = close

    def price_inside(self, bounds: Bounds | None) -> int | None:
        """The Potential Opening Price, if there is one and it lies within the bounds."""
        if self.crossing is None or bounds is None:
            return None
        price = self.crossing.potential_price(bounds, self._increments, self._close)
        return price if bounds.holds(price) else None

    def price_held(self, bounds: Bounds | None) -> int | None:
        """The Potential Opening Price, moved to the nearest price within the bounds."""
        if self.crossing is None or bounds is None:
            return None
        return bounds.clamp(self.crossing.potential_price(bounds, self._increments, self._close))


@dataclass(slots=True, eq=False)
class _Discovery:
    facts: object
    messages: int = 0


class PriceDiscovery(Opening):
    def __init__(self, venue: Venue) -> None:
        super().__init__(venue)
        self._running: dict[Book, _Discovery] = {}
        self._quoting: dict[Book, set[Seat]] = {}
        """Who had a Valid Width Quote in a waiting book at its last review."""

    @property
    def _underlying_delay_ms(self) -> int:
        return self._venue.rules.underlying_delay_ms

    def underlying_opened(self, symbol: str) -> None:
        super().underlying_opened(symbol)
        self._venue.day.duties.start_minute(symbol)

    def objection(self, book: Book, order: Order) -> str | None:
        """An SQF sweep is an opening sweep."""
        if order.port is not Port.SQF:
            waits = order.instructions.response is not None
            return None if waits else "an IOC order cannot wait for the opening (Options 3 §7)"
        if any(quote.seat is order.seat for quote in valid_width_quotes(self._venue, book)):
            return None
        return f"an opening sweep needs its market maker's Valid Width Quote ({RULE})"

    def review(self, book: Book) -> None:
        venue = self._venue
        quotes = valid_width_quotes(venue, book)
        venue.day.duties.note(quotes)
        self._cancel_lone_sweeps(book, {quote.seat for quote in quotes})
        if not quotes or not self._may_start(book):
            if book in self._running:
                self._stop(book)
            return
        look = self._look(book, quotes)
        if (discovery := self._running.get(book)) is None:
            self._start(book, look)
        elif look.opens_quietly or look.facts != discovery.facts:
            discovery.facts = look.facts
            self._try(book, look, look.ranges.opening_quote_range)

    def abandon(self, book: Book) -> None:
        super().abandon(book)
        self._running.pop(book, None)

    def _lacking(self, book: Book) -> list[str]:
        venue = self._venue
        if (discovery := self._running.get(book)) is not None:
            return [
                f"price discovery is running: imbalance message {discovery.messages} of "
                f"{IMBALANCE_MESSAGES} has been sent, and the opening is forced after the last"
            ]
        if valid_width_quotes(venue, book):
            return []
        faults = [self._fault(side.quote) for side in book.asks.quotes if side.quote.live]
        return [f"there is no Valid Width Quote: {'; '.join(faults) or 'nobody is quoting'}"]

    def _fault(self, quote: Quote) -> str:
        badge, bid = quote.seat.maker.badge.id, bid_of(quote)
        if not quote.ask.leaves:
            return f"{badge} has no offer"
        width, limit = quote.ask.price - bid, widest(self._venue, quote.book.series, bid)
        return f"{badge} is {format_price(width)} wide, and the most is {format_price(limit)}"

    def _look(self, book: Book, quotes: list[Quote]) -> _Look:
        return _Look(self._venue, book, quotes, self._previous_close(book.series))

    def _cancel_lone_sweeps(self, book: Book, seats: set[Seat]) -> None:
        lost = self._quoting.pop(book, set()) - seats
        if seats:
            self._quoting[book] = seats
        if lost:
            for order in (*book.bids, *book.asks):
                if isinstance(order, Order) and order.port is Port.SQF and order.seat in lost:
                    why = f"its market maker no longer has a Valid Width Quote ({RULE})"
                    self._venue.orders.cancel(order, CancelReason.OPENING, why)

    def _start(self, book: Book, look: _Look) -> None:
        if book.state is BookState.PRE_OPEN:
            self._venue.day.states.move(book, BookState.OPENING)
        if self._try(book, look, look.ranges.at_once):
            return
        self._running[book] = discovery = _Discovery(look.facts)
        cause = "its price is not inside the away market or a Quality Opening Market"
        if look.crossing is None:
            cause = "there is no bid, no away market and no Quality Opening Market"
        self._explain(book, f"is in price discovery: {cause}")
        quoted = look.ranges.pre_market.on(book.increments)
        self._announce(book, discovery, look, None if quoted.empty else quoted)

    def _stop(self, book: Book) -> None:
        self.abandon(book)
        self._explain(book, f"left price discovery: {'; '.join(self.missing(book))}", rule="")
        if book.state is BookState.OPENING:
            self._venue.day.states.move(book, BookState.PRE_OPEN)

    def _try(self, book: Book, look: _Look, bounds: Bounds | None) -> bool:
        """Open with no trade, or with one inside the bounds, if the rules allow."""
        price = look.price_inside(bounds)
        if price is None and not look.opens_quietly:
            return False
        self._trade(book, look.uncrossing, price)
        self._open(book, look.uncrossing, price)
        return True

    def _announce(
        self, book: Book, discovery: _Discovery, look: _Look, bounds: Bounds | None = None
    ) -> None:
        rules = self._venue.rules
        discovery.messages += 1
        routing = discovery.messages == _ROUTE_TIMER_FOLLOWS
        wait_ms = rules.route_timer_ms if routing else rules.imbalance_timer_ms
        price = look.price_held(bounds or look.ranges.opening_quote_range)
        self._publish(book, look.crossing, price, wait_ms)
        self._venue.after(wait_ms, partial(self._timer_ended, book, discovery))

    def _timer_ended(self, book: Book, discovery: _Discovery) -> None:
        if self._running.get(book) is not discovery:
            return
        look = self._look(book, valid_width_quotes(self._venue, book))
        if self._try(book, look, look.ranges.opening_quote_range):
            return
        if discovery.messages < IMBALANCE_MESSAGES:
            self._announce(book, discovery, look)
        else:
            self._force(book, look)

    def _force(self, book: Book, look: _Look) -> None:
        """Trade what the Opening Quote Range allows, and cancel what is left through that price."""
        price = look.price_held(look.ranges.opening_quote_range)
        self._explain(book, f"is forced open after {IMBALANCE_MESSAGES} imbalance messages")
        self._trade(book, look.uncrossing, price)
        if price is not None:
            why = f"it was left priced through the forced opening at {format_price(price)} ({RULE})"
            for interest in look.uncrossing.through(price):
                self._venue.matcher.cancel(interest, CancelReason.OPENING, why)
        self._open(book, look.uncrossing, price)

    def _open(self, book: Book, uncrossing: Uncrossing, price: int | None) -> None:
        self._quoting.pop(book, None)
        self._venue.day.duties.follow(book)
        super()._open(book, uncrossing, price)

    def _explain(self, book: Book, text: str, rule: str = f" ({RULE})") -> None:
        series = book.series
        self._venue.explain("opening", series.option_class.symbol, f"{series.symbol} {text}{rule}")
