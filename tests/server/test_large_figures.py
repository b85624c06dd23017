"""Figures that outgrow their fields show the nearest that fits, and stop nothing."""

from mockpit.kit import Quote
from mockpit.server.control.table import find_route
from tests.server.wire import FEED_LOGIN, FEED_PORTS
from tests.support import CALL, in_market

FULL = 2**32 - 1


def test_an_imbalance_past_four_bytes(start_exchange):
    venues = {"MRX": None, "NOM": {"schedule": "day", **FEED_PORTS}}
    exchange = start_exchange(
        clock={"start": "2027-01-04T09:24:59"}, venue=venues, login=[FEED_LOGIN]
    )
    route, parts = find_route("POST", "/venues/NOM/orders")
    order = {"firm": "ABCD", "series": CALL, "side": "buy", "size": 999_999, "price": "1.10"}
    values = route.read(parts, order)
    exchange._call(lambda running: [route._call(running, values) for _ in range(4_300)])
    exchange.control.order("NOM", "WXYZ", CALL, "sell", 1, "1.10")
    exchange.control.set_away(CALL, bid="1.00", bid_size=1, ask="1.20", ask_size=1)
    maker, quo = exchange.sqf("MM01A"), exchange.quo("MM02Q")

    exchange.control.advance(6_000)

    maker.expect("NA", matched_volume=1, volume=FULL)
    quo.expect("I", paired_contracts=1, imbalance_contracts=999_999_999)


def test_a_limit_counter_past_four_bytes(start_exchange):
    exchange = start_exchange()
    maker = exchange.sqf("MM03A")
    maker.set_contract_limit("AAPL", FULL)
    seat = in_market(exchange, lambda market: market.venue.makers.get("MM03").seats["AAPL"])
    seat.counter = FULL
    maker.quote(Quote(5, "1.00", 5, "1.10", 5))
    exchange.control.order("MRX", "ABCD", CALL, "buy", 5, "1.10")

    assert maker.replenish("AAPL", 1).active_counter_value == FULL


def test_a_net_price_past_four_bytes(start_exchange):
    exchange = start_exchange(venue={"MRX": {"rules": {"trade_range": False}}})
    maker, sweeper = exchange.sqf("MM01A"), exchange.sqf("MM02A")
    maker.quote(Quote(5, "110000", 5, "110001", 5), Quote(8, "0.05", 5, "0.10", 5))
    sweeper.add_strategy("AAPL", [(5, 2), (8, -1)])
    strategy = sweeper.expect("AR").instrument_id

    sweeper.sweep(strategy, "sell", 1, "200000", complex=True)

    sweeper.expect("NX", notification_type="E", price=2**31 - 1, price6=219_999_900_000)
