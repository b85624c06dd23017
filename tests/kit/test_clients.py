"""What the clients have in common, whatever their protocol."""

from datetime import datetime
from decimal import Decimal

import pytest

from mockpit.kit import FixClient, LocalExchange, LoginRejected, Quote

CALL, PUT = "AAPL270115C00250000", "AAPL270115P00250000"


@pytest.mark.parametrize("hour", [3, 10])
def test_every_directory_gives_the_same_ids_at_any_hour_and_stays_unread(hour):
    clock = {"mode": "manual", "start": datetime(2027, 1, 4, hour)}
    venue = {name: {"schedule": "day"} for name in ("MRX", "NOM")}
    with LocalExchange(clock=clock, venue=venue) as exchange:
        listed = {each["symbol"]: each["id"] for each in exchange.control.series("MRX")}
        clients = [exchange.sqf("MM01A"), exchange.otto("WXYZ02")]
        clients += [exchange.top_of_market("FEED01"), exchange.trade_feed("FEED01")]

        assert [client.instruments for client in clients] == [listed] * 4
        assert [client.next().number for client in clients] == [1] * 4


def test_sqf_takes_a_symbol_wherever_it_takes_an_id(start_exchange):
    exchange = start_exchange()
    maker, taker = exchange.sqf("MM01A"), exchange.sqf("MM02A")

    maker.quote(Quote(CALL, "1.00", 10, "1.10", 10))
    taker.sweep(CALL, "buy", 4, "1.10")
    taker.add_strategy("AAPL", [(CALL, 1), (PUT, 1)])

    assert exchange.control.book("MRX", CALL)["asks"] == [{"price": "1.10", "size": 6}]
    legs = {leg.leg_instrument_id for leg in taker.expect("AR").legs}
    assert legs == {taker.instruments[CALL], taker.instruments[PUT]}


@pytest.mark.parametrize(
    ("symbol", "sequence", "complaint"),
    [
        ("AAPL", 1, "not an OSI symbol"),
        ("AAPL270115C00251000", 1, "not in today's directory"),
        (CALL, 0, "past the directory"),
    ],
)
def test_a_symbol_without_an_id_is_explained(start_exchange, symbol, sequence, complaint):
    exchange = start_exchange()
    with pytest.raises(ValueError, match=complaint):
        exchange.sqf("MM01A", sequence=sequence).quote(Quote(symbol, "1.00", 1))
    with pytest.raises(ValueError, match=complaint):
        exchange.otto("WXYZ02", sequence=sequence).order(symbol, "buy", 1, "1.00")


@pytest.mark.parametrize(
    ("price", "shown"),
    [(0.1 + 0.2, "0.30"), (10.0, "10.00"), (2, "2.00"), (Decimal("1E+1"), "10.00")],
)
def test_every_client_takes_a_number_as_a_price(start_exchange, price, shown):
    exchange = start_exchange()
    fix = exchange.fix("ABCD01")

    fix.expect("8", {11: fix.order(CALL, "buy", 1, price)})
    exchange.otto("WXYZ02").order(CALL, "buy", 1, price)
    exchange.sqf("MM01A").quote(Quote(CALL, price, 1))
    exchange.control.order("MRX", "ABCD", CALL, "buy", 1, price)

    assert exchange.control.book("MRX", CALL)["bids"] == [{"price": shown, "size": 4}]


def test_a_garbled_fix_message_is_discarded_and_asked_for_again(start_exchange):
    exchange = start_exchange()
    client = exchange.fix("ABCD01")
    exchange.control.inject("MRX", "ABCD01", "garble")

    lost, _ = (client.order(CALL, "buy", 1, "1.00") for _ in range(2))

    assert client.expect("8", {11: lost}).get(43) == "Y"


def test_a_refused_fix_logon_raises_as_a_refused_login_does(start_exchange):
    exchange = start_exchange()
    exchange.fix("ABCD01").logout()

    with pytest.raises(LoginRejected, match=r"(?i)ABCD01 was rejected: .*too low"):
        FixClient(exchange.ports["MRX"]["fix"], "ABCD01").logon()
    assert exchange.explanations()[0].startswith("ABCD01 logged on from 127.0.0.1")
