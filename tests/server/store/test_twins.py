"""An exchange that keeps crashing must match one whose market makers merely disconnect."""

from random import Random

import pytest

from mockpit.engine import commands, events
from mockpit.engine.instruments import Leg
from mockpit.engine.interest import Capacity, Side
from mockpit.engine.orders import PLAIN, Instructions, Order, Reserve, TimeInForce
from mockpit.engine.participants import PostOnly
from mockpit.engine.rules import Port
from tests.server.store.support import SEEDS
from tests.support import in_market

SERIES = 5, 7
BADGES = "MM01", "MM02", "MM03"
CAPACITIES = Capacity.CUSTOMER, Capacity.FIRM, Capacity.MARKET_MAKER
TIFS = TimeInForce.DAY, TimeInForce.GTC, TimeInForce.GTC, TimeInForce.IOC
ROUNDS, STEPS = 8, 60


def price(random):
    return random.randint(95, 125) * 100


def new_order(random, instrument, side, limit):
    special = [
        Instructions(reserve=Reserve(2, when_used_up=random.random() < 0.5)),
        Instructions(stop=price(random)),
        Instructions(post_only=PostOnly.REPRICE),
        Instructions(preferred="MM02"),
    ]
    terms = random.choice([PLAIN] * 5 + special)
    basics = instrument, side, random.randint(3, 12), limit, random.choice(CAPACITIES)
    return Order("desk", Port.DESK, "MMBB", "id", *basics, random.choice(TIFS), terms)


def pick_command(random, market):
    venue, dice = market.venue, random.random()
    series, side = venue.series[random.choice(SERIES)], random.choice(list(Side))
    if dice < 0.45:
        limit = None if dice < 0.04 else price(random)
        return commands.EnterOrder(new_order(random, series, side, limit))
    if dice < 0.55 and venue.name == "MRX":
        legs = [Leg(venue.series[SERIES[0]], 1), Leg(venue.series[SERIES[1]], -1)]
        strategy = market.run(commands.DefineStrategy(legs, "ABCD")).strategy
        return commands.EnterOrder(new_order(random, strategy, side, random.randint(1, 9) * 100))
    if dice < 0.68 and (held := venue.orders.all()):
        old = random.choice(held)
        if dice < 0.61:
            return commands.CancelOrder(old, keep=random.randint(0, 2))
        return commands.ReplaceOrder(old, new_order(random, old.instrument, old.side, old.limit))
    bid, ask = (low := price(random)), low + random.randint(1, 20) * 100
    if dice < 0.78:
        return commands.SetAwayMarket(series, bid, random.choice((0, 5)), ask, 5)
    if dice < 0.93:
        row = series.id, bid, 9, ask, 9
        return commands.EnterQuotes(random.choice(BADGES), [row], [b"QUOTE   "])
    if dice < 0.94:
        return commands.Halt("AAPL")
    return commands.Resume("AAPL") if dice < 0.97 else commands.SetUnderlying("AAPL", 100, 200)


def settle_ties(venue):
    """No rule says which of two series opens first, or which watcher hears of it first."""
    waiting = venue.day.states.waiting
    waiting["AAPL"] = dict.fromkeys(sorted(waiting["AAPL"], key=lambda book: book.series.id))
    for book in venue.books.values():
        book.watchers = tuple(sorted(book.watchers, key=lambda watcher: watcher.__name__))


def play(exchange, name, seed):
    """Returns what happened, and what is left."""
    random, happened = Random(seed), []

    def note(event):
        order, match = getattr(event, "order", None), getattr(event, "match", None)
        figures = match and (match.price, match.size, match.cross_id, event.match_id)
        happened.append((type(event).__name__, order and order.version_id, figures))

    def run(running):
        market = running.markets[name]
        settle_ties(market.venue)
        kinds = events.OrderFilled, events.QuoteFilled, events.StrategyFilled
        market.listen(dict.fromkeys((*kinds, events.OrderCanceled, events.OrderRejected), note))
        for _ in range(STEPS):
            market.run(pick_command(random, market))
            running.move_clock(running.clock.now_ns() + random.choice((0, 0, 300)) * 10**6)

    exchange._call(run)
    control = exchange.control
    left = control.orders(name), control.blocks(name), control.clock()
    return list(happened), left, [control.book(name, f"AAPL270115C002{k}000") for k in (50, 55)]


@pytest.mark.parametrize("seed", range(SEEDS))
@pytest.mark.parametrize("schedule", ["open", "day"])
@pytest.mark.parametrize(("name", "other"), [("MRX", "NOM"), ("NOM", "MRX")])
def test_a_crash_changes_nothing_but_the_quotes(kept, start_exchange, name, other, schedule, seed):
    rules = {"trade_range_amount": 0.03, "price_protection": False}
    venue = {name: {"schedule": schedule, "rules": rules}, other: None}
    absent = "WXYZ02" if name == "NOM" else "MM02Q"
    badges = [{"id": badge, "rapid_fire": {"percentage": 60_000}} for badge in BADGES[:2]]
    changes = {"venue": venue, "badge": badges, "login": [{"name": absent, "venues": [other]}]}
    crashing, steady = kept.start(**changes), start_exchange(**changes)
    fills = 0
    for turn in range(ROUNDS):
        outcome = play(steady, name, f"{seed} {turn}")
        assert play(crashing, name, f"{seed} {turn}") == outcome
        fills += sum(figures is not None for _, _, figures in outcome[0])
        for exchange in (steady, crashing) if schedule == "day" and turn % 5 == 4 else ():
            exchange.control.next_day()
            exchange.control.advance(10 * 3_600_000)
        in_market(steady, lambda market: market.run(commands.PurgeOnDisconnect(BADGES)), name)
        crashing = kept.restart()
    assert fills > 0
