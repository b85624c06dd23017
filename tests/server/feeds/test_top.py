"""The Top of Market feed. Expected bytes follow the field tables of version 2.1."""

from decimal import Decimal
from random import Random

import pytest

from mockpit.kit import ControlError, Quote
from tests.server.wire import NOW, wire
from tests.support import CALL, HIGHER_CALL, PUT, SPY_CALL

HEAD = bytes(2) + NOW + wire("I c", 5, " ")
SHORT, LONG = "H H H H H", "I I I I I"


@pytest.fixture
def live(mrx):
    client = mrx.top(sequence=0)
    client.expect("M")
    return client


def test_only_the_side_that_changed_is_sent(mrx, live):
    mrx.exchange.sqf("MM01A").quote(Quote(5, "1.00", 10, "1.10", 20))
    assert live.next().raw == (
        b"q" + HEAD + wire(SHORT, 0, 100, 10, 0, 0) + wire(SHORT, 0, 110, 20, 0, 0)
    )
    mrx.rest(CALL, "buy", 3, "1.00", capacity="customer")
    assert live.next().raw == b"b" + HEAD + wire(SHORT, 0, 100, 13, 3, 0)
    mrx.rest(CALL, "buy", 3, "0.99")
    mrx.rest(CALL, "sell", 4, "1.10", capacity="professional")
    assert live.next().raw == b"a" + HEAD + wire(SHORT, 0, 110, 24, 0, 4)
    mrx.rest(CALL, "buy", 24, "1.10")
    assert live.next().raw == b"a" + HEAD + bytes(10)


def test_long_form_is_for_what_the_short_cannot_hold(open_feeds):
    nom = open_feeds("NOM")
    live = nom.top(sequence=0)
    live.expect("M")
    nom.rest(CALL, "buy", 65_535, "655.35", capacity="firm")
    assert live.next().raw == b"b" + HEAD + wire(SHORT, 0, 65_535, 65_535, 0, 0)
    nom.rest(CALL, "buy", 1, "655.35", capacity="firm")
    assert live.next().raw == b"B" + HEAD + wire(LONG, 0, 6_553_500, 65_536, 0, 0)
    nom.rest(CALL, "sell", 1, "655.40", capacity="customer")
    assert live.next().raw == b"A" + HEAD + wire(LONG, 0, 6_554_000, 1, 1, 0)
    nom.exchange.sqf("MM01A").quote(Quote(5, "655.35", 1, "655.40", 1))
    assert live.next().raw == (
        b"Q" + HEAD + wire(LONG, 0, 6_553_500, 65_537, 0, 0) + wire(LONG, 0, 6_554_000, 2, 1, 0)
    )


def test_offer_is_not_firm_while_a_bid_is_in_its_posting_period(open_feeds):
    mrx = open_feeds(settings={"rules": {"trade_range_amount": "0.05"}})
    live = mrx.top(sequence=0)
    mrx.rest(CALL, "sell", 1, "1.00")
    mrx.rest(CALL, "sell", 1, "1.20")
    mrx.rest(CALL, "buy", 2, "1.08")
    assert live.expect("q", bid_price=105).quote_condition == "X"
    mrx.control.advance(1_000)
    assert live.expect("q", bid_price=108).quote_condition == " "


@pytest.mark.parametrize("venue", ["MRX", "NOM"])
def test_bbo_rebuilt_from_the_feed_equals_the_books_after_a_random_run(open_feeds, venue):
    floor, random = open_feeds(venue), Random(8)
    control, client = floor.control, floor.top()
    makers = [floor.exchange.sqf(name) for name in ("MM01A", "MM02A", "MM03A")]
    fix = floor.exchange.fix("ABCD01")
    series = {CALL: 5, PUT: 6, HIGHER_CALL: 7, SPY_CALL: 21}

    def price(low, high):
        return str(Decimal(random.randint(low, high)) / 100)

    def step(symbol, side, size):
        action = random.randrange(20)
        if action < 7:
            quote = Quote(series[symbol], price(290, 299), size, price(300, 310), size, True)
            random.choice(makers).quote(quote)
        elif action < 12:
            floor.rest(symbol, side, size, price(290, 305), tif=random.choice(["day", "ioc"]))
        elif action < 14:
            fix.order(symbol, side, size + 5, price(290, 300), {111: 5})
            fix.sync()
        elif action < 16 and (orders := control.orders(venue)):
            control.cancel(venue, random.choice(orders)["id"])
        elif action < 18:
            away = {"bid": price(285, 296), "ask": price(297, 300)}
            control.set_away(symbol, bid_size=size, ask_size=size, **away)
        elif action < 19:
            makers[0].purge("AAPL")
        else:
            control.advance(400)

    def best(symbol, side):
        levels = floor.depth(symbol, side) or [(0, 0)]
        return Decimal(levels[0][0]), levels[0][1]

    seen = set()
    for number in range(300):
        try:
            step(random.choice(list(series)), random.choice(["buy", "sell"]), random.randint(1, 30))
        except ControlError as error:
            assert error.status < 500
        if number % 20 == 19:
            floor.heard(client)
            for symbol in series:
                assert client.bbo(symbol) == (*best(symbol, "bids"), *best(symbol, "asks"))
                seen.add(client.bbo(symbol))
    assert len(seen) > 25
