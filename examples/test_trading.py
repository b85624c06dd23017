"""Tests as a client's author would write them. Run them with `pytest examples`.

The `exchange` fixture comes with mockpit. Give your own client `exchange.ports["MRX"]["fix"]` in
place of `exchange.fix(...)`.
"""

import pytest

from mockpit.kit import Quote


@pytest.fixture
def series(exchange):
    return exchange.control.series("MRX", "AAPL")[0]["symbol"]


def test_an_order_trades_with_a_quote(exchange, series):
    maker, customer = exchange.sqf("MM01A"), exchange.fix("ABCD01")
    maker.quote(Quote(series, "1.00", 10, "1.10", 10))

    order = customer.order(series, "buy", 4, "1.10")

    assert customer.expect("8", {11: order, 39: 2})[31] == "1.1"
    assert maker.expect("NE").contracts == 4


def test_a_cancel_can_come_too_late(exchange, series):
    customer = exchange.fix("ABCD01")
    order = customer.order(series, "buy", 4, "1.10")
    exchange.control.inject("MRX", "ABCD01", "fill-before-cancel")

    customer.cancel(order)

    assert customer.expect("8", {11: order, 39: 2})[32] == "4"
    assert customer.expect("9")[102] == "0"


@pytest.mark.mockpit(login=[{"name": "ABCD01", "cancel_on_disconnect": True}])
def test_a_heartbeat_timeout_cancels_orders_if_the_login_so_elected(exchange, series):
    customer = exchange.fix("ABCD01")
    customer.expect("8", {11: customer.order(series, "buy", 4, "1.10")})

    exchange.control.inject("MRX", "ABCD01", "heartbeat-timeout")

    assert exchange.control.book("MRX", series)["bids"] == []
