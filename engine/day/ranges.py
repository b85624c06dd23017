"""The ranges within which an MRX series may open. Recalled from MRX Options 3 §8."""

from mockpit.engine.book import Book
from mockpit.engine.day.crossing import Bounds
from mockpit.engine.day.opening import away_bounds, widen
from mockpit.engine.day.widths import bid_of
from mockpit.engine.prices import MAX_PRICE
from mockpit.engine.quotes import Quote
from mockpit.engine.rules import Rules
from mockpit.engine.simple.bands import table_amount


class Ranges:
    """Worked out from the away market and at least one Valid Width Quote."""

    def __init__(self, rules: Rules, book: Book, quotes: list[Quote]) -> None:
        bids, asks = [bid_of(quote) for quote in quotes], [quote.ask.price for quote in quotes]
        self.pre_market = Bounds(max(bids), min(asks))
        """The Pre-Market BBO. It is empty if quotes cross each other."""
        self.has_away = book.bids.away is not None or book.asks.away is not None
        self._extremes = Bounds(min(bids), max(asks))
        self._away = away_bounds(book)
        self._rules = rules
        self._increments = book.increments

    @property
    def is_quality_market(self) -> bool:
        bid, ask = self.pre_market
        return 0 <= ask - bid <= table_amount(self._increments, bid)

    @property
    def at_once(self) -> Bounds | None:
        """Where the series can open with a trade without price discovery, if anywhere."""
        if not self.has_away:
            bounds = self.pre_market if self.is_quality_market else None
        elif not self.pre_market.empty:
            bounds = self.pre_market.within(self._away)
        else:
            bounds = self._away_alone if self._away.low else None
        return None if bounds is None else self._tradable(bounds)

    @property
    def opening_quote_range(self) -> Bounds | None:
        """The part that does not trade through the away market; None if no valid price is in it."""
        bid, ask = self.pre_market
        if self.has_away and (bid > ask or bid >= self._away.high or ask <= self._away.low):
            return self._tradable(self._away_alone)
        if bid > ask:
            return self._tradable(self._extremes)
        best = self.pre_market.within(self._away)
        return self._tradable(widen(self._rules, self._increments, best).within(self._away))

    @property
    def _away_alone(self) -> Bounds:
        """With no away offer, the highest quoted offer stands in for one: a choice of ours."""
        low, high = self._away
        if high == MAX_PRICE:
            high = max(self._increments.round_up(low), self._extremes.high)
        return Bounds(low, high)

    def _tradable(self, bounds: Bounds) -> Bounds | None:
        bounds = bounds.on(self._increments)
        return None if bounds.empty else bounds
