"""The house: it moves the underlyings, and quotes every series here and on the away market."""

from collections import defaultdict
from typing import Final

from mockpit.config.house import house_badges
from mockpit.config.settings import SimulationSettings
from mockpit.engine.commands import EnterQuotes, QuoteRow, Reenter, SetAwayMarket, SetUnderlying
from mockpit.engine.eastern import MILLISECOND
from mockpit.engine.events import BookState, Phase, PhaseChanged, StateChanged
from mockpit.engine.instruments import OptionClass, Series
from mockpit.engine.prices import CENT
from mockpit.engine.reasons import Refusal
from mockpit.server.market import Market
from mockpit.server.simulation.pricing import fair_value, ladder, underlying_price

QUOTE_SIZE: Final = 50
AWAY_SIZE: Final = 100
MAX_SERIES_PER_TICK: Final = 1_000
"""A longer list is quoted in turns, so that a tick never holds the exchange up for long."""
MAX_REPLAYED_TICKS: Final = 60
"""How much of a jump of the manual clock is played. A real clock never catches up."""

_QUOTING_PHASES: Final = frozenset({Phase.QUOTING, Phase.TRADING, Phase.NORMAL_CLOSE})
_UNQUOTED: Final = frozenset({BookState.HALTED, BookState.CLOSED})
_QUOTE_ID: Final = b"HOUSE   "

Ladder = list[tuple[int, int]]


class House:
    def __init__(self, market: Market, settings: SimulationSettings, start_ns: int) -> None:
        self._market = market
        self._settings = settings
        self._badges = [badge.id for badge in house_badges(settings)]
        self._start_ns = start_ns
        self._start_prices = _start_prices(market.settings.listing.series)
        self._turn = 0
        self._woken = False
        self._tightest: dict[Series, tuple[int, int]] = {}

    def start(self) -> None:
        self._market.listen({PhaseChanged: self._phase_changed, StateChanged: self._state_changed})
        self._market.timers.at(self._market.now_ns, self._tick)

    def _tick(self) -> None:
        market = self._market
        self._quote_next_turn()
        interval_ns = self._settings.interval_ms * MILLISECOND
        replayed = MAX_REPLAYED_TICKS if market.clock.manual else 1
        after_ns = max(market.now_ns, market.horizon_ns - replayed * interval_ns)
        wait_ns = interval_ns - (after_ns - self._start_ns) % interval_ns
        market.timers.at(after_ns + wait_ns, self._tick)

    def _phase_changed(self, event: PhaseChanged) -> None:
        if event.phase in (Phase.QUOTING, Phase.TRADING):
            self._wake()

    def _state_changed(self, event: StateChanged) -> None:
        if event.previous is BookState.HALTED:
            self._wake()

    def _wake(self) -> None:
        """Quote between ticks, so that an opening is on time even in the middle of a jump."""
        if not self._woken:
            self._woken = True
            self._market.timers.at(self._market.now_ns, self._quote_next_turn)

    def _quote_next_turn(self) -> None:
        self._woken = False
        venue = self._market.venue
        if venue.day.phase not in _QUOTING_PHASES:
            return
        listed = venue.listing.series
        first = self._turn if self._turn < len(listed) else 0
        self._turn = first + MAX_SERIES_PER_TICK
        by_class: defaultdict[OptionClass, list[Series]] = defaultdict(list)
        for series in listed[first : self._turn]:
            if venue.day.state_of(series) not in _UNQUOTED:
                by_class[series.option_class].append(series)
        for option_class, chain in by_class.items():
            self._quote_class(option_class, chain)

    def _quote_class(self, option_class: OptionClass, chain: list[Series]) -> None:
        market, symbol, now_ns = self._market, option_class.symbol, self._market.now_ns
        start_price = self._start_prices[option_class]
        price = underlying_price(self._settings.seed, symbol, start_price, now_ns - self._start_ns)
        increments, rungs = option_class.increments, len(self._badges)
        ladders = {
            series: ladder(fair_value(series, price, now_ns), increments, rungs) for series in chain
        }
        badges = [badge for badge in self._badges if self._may_quote(badge, symbol)]
        pulled = [
            (series.id, 0, 0, 0, 0) for series in chain if self._leaps(series, ladders[series])
        ]
        for badge in badges:
            self._send(badge, pulled)
        if self._settings.away:
            self._move_away_market(ladders)
        for badge in badges:
            rung = self._badges.index(badge)
            self._send(badge, [_row(series, *ladders[series][rung]) for series in chain])
        if market.venue.day.phase is not Phase.QUOTING:
            market.run(SetUnderlying(symbol, price - CENT, price + CENT))

    def _may_quote(self, badge: str, symbol: str) -> bool:
        """Re-enters after a purge of its own, but waits for staff after a kill switch."""
        venue = self._market.venue
        maker = venue.makers.get(badge)
        try:
            venue.protections.check_not_stopped(maker)
        except Refusal:
            return False
        if symbol in maker.seats and maker.seats[symbol].block is not None:
            self._market.run(Reenter(badge, symbol))
        return True

    def _leaps(self, series: Series, prices: Ladder) -> bool:
        """Whether the new prices reach the old ones, so the house would trade with itself."""
        bid, ask = prices[0]
        old_bid, old_ask = self._tightest.get(series, prices[0])
        self._tightest[series] = bid, ask
        return bid >= old_ask or ask <= old_bid

    def _move_away_market(self, ladders: dict[Series, Ladder]) -> None:
        """It joins the widest maker. Nothing is routed, so any tighter it would shield them."""
        books = self._market.venue.books
        for series, prices in ladders.items():
            bid, ask = prices[-1]
            book = books.get(series.id)
            if book is None or (book.bids.away, book.asks.away) != (bid, ask):
                self._market.run(SetAwayMarket(series, bid, AWAY_SIZE, ask, AWAY_SIZE))

    def _send(self, badge: str, rows: list[QuoteRow]) -> None:
        if rows:
            self._market.run(EnterQuotes(badge, rows, [_QUOTE_ID] * len(rows)))


def _row(series: Series, bid: int, ask: int) -> QuoteRow:
    return series.id, bid, QUOTE_SIZE, ask, QUOTE_SIZE


def _start_prices(listed: tuple[Series, ...]) -> dict[OptionClass, int]:
    """A class without a price starts at its middle strike."""
    strikes: defaultdict[OptionClass, list[int]] = defaultdict(list)
    for series in listed:
        strikes[series.option_class].append(series.strike)
    return {each: each.price or sorted(its)[len(its) // 2] for each, its in strikes.items()}
