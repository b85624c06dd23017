from collections import Counter

import pytest

from mockpit.engine.commands import AllowReentry, EnterOrder, Halt, KillSwitch, PurgeQuotes, Resume
from mockpit.engine.events import BookState, QuoteFilled, Traded
from mockpit.engine.interest import BUY, CUSTOMER
from mockpit.engine.orders import Order
from mockpit.engine.prices import CENT, DOLLAR, format_price
from mockpit.engine.rules import Port
from mockpit.kit import Quote, SqfClient
from mockpit.server.simulation import house
from tests.support import advance_clock, in_market, run_command

AT_THE_MONEY, SPY_SERIES = 5, range(21, 27)
MINUTE_MS, HOUR_MS, DAY_MS = 60_000, 3_600_000, 86_400_000
TRADING_DAYS = {"MRX": {"schedule": "day"}, "NOM": {"schedule": "day"}}
both_venues = pytest.mark.parametrize("venue", ["MRX", "NOM"])


def tops(exchange, venue="MRX"):
    """The best bid and offer of each series that has both."""

    def read(market):
        books = market.venue.books.items()
        best = {series: (book.bids.best(), book.asks.best()) for series, book in books}
        return {series: prices for series, prices in best.items() if all(prices)}

    return in_market(exchange, read, venue)


def collect(exchange, kind, venue="MRX"):
    events = []
    in_market(exchange, lambda market: market.listen({kind: events.append}), venue)
    return events


def quoting(exchange, badge):
    def read(market):
        return sum(quote.live for quote in market.venue.makers.get(badge).quotes.values())

    return in_market(exchange, read)


def buy(exchange, limit=None, size=5, venue="MRX"):
    series = in_market(exchange, lambda market: market.venue.series[AT_THE_MONEY], venue)
    order = Order("TEST", Port.DESK, "ABCD", "1", series, BUY, size, limit, CUSTOMER)
    run_command(exchange, EnterOrder(order), venue)
    return order


def quote_inside(exchange, client, venue, inside=CENT):
    prices = tops(exchange, venue)
    for series in SPY_SERIES:
        bid, ask = prices[series]
        client.quote(Quote(series, format_price(bid + inside), 50, format_price(ask - inside), 50))


def log_in(exchange, venue="MRX"):
    return SqfClient(exchange.ports[venue]["sqf"], "MM02A", "secret", badge="MM02", sequence=0)


def test_a_configuration_has_no_simulated_market_unless_it_asks(start_exchange):
    exchange = start_exchange()
    advance_clock(exchange, MINUTE_MS)

    assert tops(exchange) == {}


@both_venues
def test_the_first_order_fills_at_a_sensible_price(start_exchange, venue):
    """At the money with 11.25 days left: 0.4 x 250 x 25% x sqrt(11.25 / 365) is 4.38."""
    order = buy(start_exchange(simulation={}), venue=venue)

    assert (order.filled, order.notional) == (5, 5 * 450 * CENT)


def test_the_seed_and_the_time_decide_the_market_on_both_venues(start_exchange):
    stepped, jumped, other = (start_exchange(simulation={"seed": seed}) for seed in (7, 7, 8))
    at_start = tops(stepped)

    for _ in range(4):
        advance_clock(stepped, 30_000)
    for exchange in (jumped, other):
        advance_clock(exchange, 2 * MINUTE_MS)

    assert tops(stepped) == tops(jumped) == tops(jumped, "NOM")
    assert at_start != tops(jumped) != tops(other)
    jumped._await(jumped._exchange.reset())
    assert tops(jumped) == at_start


def test_the_away_market_follows_and_the_house_never_trades_with_itself(start_exchange):
    exchange = start_exchange(simulation={"interval_ms": HOUR_MS, "makers": 3})
    trades = collect(exchange, Traded)

    advance_clock(exchange, 2 * DAY_MS)

    def prices(market):
        book = market.venue.books[AT_THE_MONEY]
        return [(list(side.prices()), side.away) for side in (book.bids, book.asks)]

    for here, away in in_market(exchange, prices):
        assert (len(here), here[-1]) == (3, away)
    assert (trades, exchange.explanations()) == ([], [])


def test_a_jump_of_days_plays_only_its_last_ticks(start_exchange, monkeypatch):
    exchange = start_exchange(simulation={"customer_orders_per_s": 100}, venue={"NOM": None})
    tops(exchange)
    asked = Counter()
    monkeypatch.setattr(
        house, "underlying_price", lambda _, symbol, price, __: asked.update([symbol]) or price
    )

    advance_clock(exchange, 5 * DAY_MS)

    assert asked["AAPL"] == 1 + house.MAX_REPLAYED_TICKS


def test_a_long_list_is_quoted_in_turns(start_exchange, monkeypatch):
    monkeypatch.setattr(house, "MAX_SERIES_PER_TICK", 10)
    exchange = start_exchange(simulation={})
    quoted = []

    for _ in range(4):
        quoted.append(len(tops(exchange)))
        advance_clock(exchange, 1_000)

    assert quoted == [10, 20, 26, 26]


def test_the_house_reenters_after_a_purge_but_waits_out_a_kill_switch(start_exchange):
    exchange = start_exchange(simulation={})
    run_command(exchange, PurgeQuotes("SIM1", None))
    run_command(exchange, KillSwitch(["SIM2"], quotes=True))
    assert tops(exchange) == {}

    advance_clock(exchange, 5_000)
    assert (quoting(exchange, "SIM1"), quoting(exchange, "SIM2")) == (26, 0)

    run_command(exchange, AllowReentry(["SIM2"]))
    advance_clock(exchange, 1_000)
    assert quoting(exchange, "SIM2") == 26
    assert [text for text in exchange.explanations() if "reject" in text] == []


@both_venues
def test_a_halted_class_is_left_alone_and_reopens(start_exchange, venue):
    exchange = start_exchange(simulation={"interval_ms": MINUTE_MS})
    run_command(exchange, Halt("AAPL"), venue)
    advance_clock(exchange, MINUTE_MS)
    assert set(tops(exchange, venue)) == set(SPY_SERIES)

    run_command(exchange, Resume("AAPL"), venue)
    advance_clock(exchange, 1_000)

    assert buy(exchange, venue=venue).filled == 5


@both_venues
def test_the_house_quotes_from_9_25_and_opens_every_day(start_exchange, venue):
    exchange = start_exchange(
        simulation={"interval_ms": HOUR_MS}, venue=TRADING_DAYS, clock={"start": "2027-01-04 09:20"}
    )

    def states():
        def read(market):
            return {market.venue.day.state_of(each) for each in market.venue.listing.series}

        return in_market(exchange, read, venue)

    assert tops(exchange, venue) == {}
    advance_clock(exchange, 5 * MINUTE_MS)
    assert (len(tops(exchange, venue)), states()) == (26, {BookState.PRE_OPEN})
    advance_clock(exchange, 5 * MINUTE_MS + 1_000)
    assert states() == {BookState.OPEN}
    advance_clock(exchange, 7 * DAY_MS)
    assert states() == {BookState.OPEN}
    advance_clock(exchange, 8 * DAY_MS)
    assert set(tops(exchange, venue)) == set(range(11, 21))
    assert [text for text in exchange.explanations() if "reject" in text] == []


@both_venues
def test_a_lone_quoting_client_sees_fills_and_a_rapid_fire_purge(start_exchange, venue):
    exchange = start_exchange(simulation={"customer_orders_per_s": 2, "interval_ms": HOUR_MS})
    with log_in(exchange, venue) as client:
        for _ in range(60):
            quote_inside(exchange, client, venue)
            advance_clock(exchange, 1_000)
            if any("MM02 SPY purged: percentage" in text for text in exchange.explanations()):
                break

        assert client.expect("NE").contracts > 0
        assert client.expect("NU").underlying == "SPY"


def test_customers_arrive_at_the_set_rate_and_hit_a_resting_order(start_exchange):
    exchange = start_exchange(simulation={"customer_orders_per_s": 10, "interval_ms": HOUR_MS})
    trades = collect(exchange, Traded)
    order = buy(exchange, limit=tops(exchange)[AT_THE_MONEY][0] + 5 * CENT, size=10_000)

    advance_clock(exchange, MINUTE_MS)

    assert 500 < len(trades) < 700
    assert order.filled == sum(trade.match.size for trade in trades)


def test_customers_reach_a_quote_that_waits_behind_the_house_at_its_price(start_exchange):
    exchange = start_exchange(simulation={"customer_orders_per_s": 1, "interval_ms": HOUR_MS})
    fills = collect(exchange, QuoteFilled, "NOM")
    with log_in(exchange, "NOM") as client:
        quote_inside(exchange, client, "NOM", inside=0)

        advance_clock(exchange, 10_000)

    assert [fill.badge for fill in fills[:2]] == ["SIM1", "MM02"]


def test_the_log_says_once_why_an_order_behind_the_market_is_left(start_exchange):
    exchange = start_exchange(simulation={"customer_orders_per_s": 1})
    order = buy(exchange, limit=DOLLAR)

    advance_clock(exchange, 20_000)

    (text,) = exchange.explanations()
    assert (order.filled, text[:19]) == (0, "SIMC sends no order")


def test_on_a_real_clock_it_runs_unprompted(start_exchange):
    exchange = start_exchange(
        simulation={"customer_orders_per_s": 200, "interval_ms": HOUR_MS}, clock={"mode": "real"}
    )
    with log_in(exchange) as client:
        quote_inside(exchange, client, "MRX")

        assert client.expect("NE").contracts > 0
