"""Random trading, held against a naive model and against what must always be true."""

from collections import Counter
from dataclasses import replace
from random import Random

from mockpit.engine.events import OrderAccepted, OrderCanceled, OrderFilled, OrderReplaced, Traded
from mockpit.engine.orders import Reserve
from mockpit.engine.participants import PostOnly, RapidFireLimits
from mockpit.engine.prices import CENT
from mockpit.engine.rules import MRX, Rules
from tests.engine.naive import Entry, Naive
from tests.engine.pit import BADGES, BOTH_VENUES, CALL, Pit, party

UNLIMITED = RapidFireLimits(percentage=None, volume=None, delta=None, vega=None)
UNPROTECTED = {
    "rules": Rules(price_protection=False, trade_range=False),
    "badges": tuple(replace(badge, rapid_fire=UNLIMITED) for badge in BADGES),
}
TIGHT = {
    "rules": Rules(trade_range_amount=2 * CENT, trade_range_rounds=3, posting_period_ms=100),
    "badges": tuple(replace(badge, rapid_fire=RapidFireLimits(volume=25)) for badge in BADGES),
}


def dollars(cents):
    return None if cents is None else f"{cents / 100:.2f}"


def random_order(random, name):
    side = random.choice([1, -1])
    entry = Entry(name, side, random.choice([1, 3, 5, 6, 10, 25]), random.randint(96, 104) - side)
    entry.customer = random.random() < 0.3
    entry.preferred = random.choice([None, None, "CMM1", "PMM"])
    match random.randrange(12):
        case 0 | 1:
            entry.tif = random.choice(["ioc", "fok"])
            entry.iso = random.random() < 0.3
        case 2:
            entry.limit = None
        case 3 | 4:
            entry.size, entry.display = 30, random.randint(1, 8)
        case 5:
            entry.stop = 100 + side * random.randint(0, 4)
            entry.limit = random.choice([None, entry.limit])
        case 6:
            entry.post_only = True
    return entry


def terms_of(entry):
    return {
        "tif": entry.tif,
        "capacity": "customer" if entry.customer else "firm",
        "preferred": entry.preferred,
        "iso": entry.iso,
        "stop": entry.stop and entry.stop * CENT,
        "reserve": entry.display and Reserve(entry.display),
        "post_only": PostOnly.REPRICE if entry.post_only else None,
    }


def act(random, name, pit, naive):
    """Do one random thing to both engines. Orders are picked from the naive one's book."""
    kind = random.randrange(20)
    orders = [e for e in naive.book + naive.stops if not e.is_quote and e.limit not in (None, 1)]
    if kind < 7:
        bid = random.randint(95, 101)
        ask = bid + random.randint(1, 6)
        badge, sizes = random.choice(BADGES).id, random.choices([0, 4, 10, 10, 10, 30], k=2)
        pit.quote(badge, dollars(bid), sizes[0], dollars(ask), sizes[1], reenter=True)
        naive.quote(badge, bid, sizes[0], ask, sizes[1])
    elif kind == 7:
        bid = random.randint(96, 101)
        sides = [random.choice([None, at, at]) for at in (bid, bid + random.randint(0, 5))]
        pit.away(*map(dollars, sides))
        naive.set_away(*sides)
    elif kind == 8 and orders:
        old = random.choice(orders)
        pit.cancel(old.name)
        naive.cancel(old)
    elif kind in (9, 10) and orders:
        old = random.choice(orders)
        size = max(old.size + random.randint(-3, 2), old.display or 1)
        new = replace(old, name=name, size=size, limit=old.limit + random.choice([0, 0, 1, -1]))
        pit.replace(old.name, name, size, dollars(new.limit), **terms_of(new))
        naive.replace(old, new)
    else:
        entry = random_order(random, name)
        enter = pit.buy if entry.side > 0 else pit.sell
        enter(name, entry.size, dollars(entry.limit), **terms_of(entry))
        naive.enter(entry)
    naive.elect()


def trades_of(pit):
    return [
        (party(trade.buy), party(trade.sell), trade.match.size, trade.match.price // CENT)
        for trade in pit.of_type(Traded)
    ]


def check_book(pit):
    book = pit.venue.book(CALL)
    bid, ask = book.bids.best(), book.asks.best()
    assert bid is None or ask is None or bid < ask
    for side in (book.bids, book.asks):
        reference = side.reference()
        assert reference is None or side.sign * reference <= side.sign * side.reach
        assert sum(top.size for top in side.depth()) == sum(i.leaves - i.hidden for i in side)


def check_contracts_are_conserved(pit):
    unaccounted = Counter()
    for event in pit.events:
        match event:
            case OrderAccepted(order):
                unaccounted[order.id] += order.size
            case OrderReplaced(order, previous):
                unaccounted[order.id] += order.size - previous.size
            case OrderCanceled(order, size):
                unaccounted[order.id] -= size
            case OrderFilled(match, order=order):
                unaccounted[order.id] -= match.size
                assert order.limit is None or order.side * (order.limit - match.price) >= 0
    assert {id: size for id, size in unaccounted.items() if size} == {
        order.id: order.leaves for order in pit.venue.orders.all()
    }


@BOTH_VENUES
def test_the_engine_agrees_with_the_naive_model(profile):
    traded = 0
    for seed in range(40):
        random = Random(seed)
        pit, naive = Pit(profile=profile, **UNPROTECTED), Naive(pro_rata=profile is MRX)
        for step in range(120):
            act(random, f"o{step}", pit, naive)
            book = pit.venue.book(CALL)
            shown = [[(t.price // CENT, t.size) for t in s.depth()] for s in (book.bids, book.asks)]
            assert trades_of(pit) == naive.trades, (seed, step)
            assert shown == [naive.depth(1), naive.depth(-1)], (seed, step)
            check_book(pit)
        check_contracts_are_conserved(pit)
        traded += len(naive.trades)
    assert traded > 1_000


@BOTH_VENUES
def test_with_every_protection_on_it_stays_sound_and_repeats_itself(profile):
    def run(seed):
        random, pit, naive = Random(seed), Pit(profile=profile, **TIGHT), Naive(pro_rata=True)
        for step in range(150):
            act(random, f"o{step}", pit, naive)
            pit.wait(random.choice([0, 30, 100]))
            check_book(pit)
        check_contracts_are_conserved(pit)
        return [type(event) for event in pit.events], trades_of(pit), pit.explanations()

    runs = [run(seed) for seed in range(10)]
    assert runs == [run(seed) for seed in range(10)]
    told = " ".join(text for *_, explanations in runs for text in explanations)
    assert "Acceptable Trade Range" in told
    assert "purged: volume" in told
