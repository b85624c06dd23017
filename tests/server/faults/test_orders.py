import pytest

from mockpit.kit import Quote
from tests.support import CALL, HIGHER_CALL


@pytest.fixture
def exchange(start_exchange):
    return start_exchange(login=[{"name": "DROP01", "protocol": "drop", "firms": ["ABCD"]}])


def bids(exchange, venue="MRX"):
    return [level["size"] for level in exchange.control.book(venue, CALL)["bids"]]


def test_only_that_logins_next_orders_are_rejected(exchange):
    client, other = exchange.fix("ABCD01"), exchange.fix("WXYZ01")
    exchange.control.inject("MRX", "ABCD01", "reject-order", count=2)

    other.expect("8", {11: other.order(CALL, "buy", 10, "1.00"), 39: 0})
    for _ in range(3):
        client.order(CALL, "buy", 1, "1.00")

    assert [client.expect("8")[39] for _ in range(3)] == ["8", "8", "0"]
    assert bids(exchange) == [11]
    assert any("the reject-order fault was injected" in line for line in exchange.explanations())


@pytest.mark.parametrize(
    ("protocol", "venue", "login", "replies"),
    [("otto", "MRX", "WXYZ02", ["j", "b"]), ("quo", "NOM", "MM02Q", ["J", "A"])],
)
def test_binary_orders_are_rejected_in_their_own_terms(exchange, protocol, venue, login, replies):
    client = getattr(exchange, protocol)(login)
    exchange.control.inject(venue, login, "reject-order")

    assert [client.order(CALL, "buy", size, "1.00").code for size in (1, 2)] == replies
    assert bids(exchange, venue) == [2]


def test_a_cross_counts_as_an_order(exchange):
    client = exchange.otto("WXYZ02")
    exchange.control.inject("MRX", "WXYZ02", "reject-order")

    assert [client.pim(CALL, "buy", 5, "1.00").code for _ in range(2)] == ["j", "x"]


def test_a_sweep_counts_as_an_order_and_a_quote_does_not(exchange):
    client = exchange.sqf("MM01A")
    exchange.control.inject("MRX", "MM01A", "reject-order")

    assert client.quote(Quote(1, "1.00", 1)).valid_quote_count == 1
    assert client.sweep(2, "buy", 1, "1.00").code == "SR"


def test_the_order_itself_is_filled_whatever_is_ahead_of_it(exchange):
    client, other, drop = exchange.fix("ABCD01"), exchange.fix("WXYZ01"), exchange.fix("DROP01")
    other.expect("8", {11: other.order(CALL, "buy", 7, "1.05")})
    order = client.order(CALL, "buy", 10, "1.00")
    client.expect("8")
    exchange.control.inject("MRX", "ABCD01", "fill-before-cancel")

    client.cancel(order)

    fill, refusal = client.next(), client.next()
    assert [fill[tag] for tag in (39, 32, 31)] == ["2", "10", "1"]
    assert [refusal[tag] for tag in (35, 39, 102, 58)] == ["9", "2", "0", "TARGET FILLED"]
    assert drop.expect("8", {39: 2})[32] == "10"
    assert bids(exchange) == [7]
    assert [trade["size"] for trade in exchange.control.trades("MRX")] == [10]


def test_a_part_is_filled_and_the_rest_canceled_once_only(exchange):
    client = exchange.fix("ABCD01")
    exchange.control.inject("MRX", "ABCD01", "fill-before-cancel", size=3)

    for _ in range(2):
        client.cancel(client.order(CALL, "buy", 10, "1.00", {111: 2, 1083: 2}))

    reports = [client.expect("8") for _ in range(5)]
    seen = [(report[39], report[14]) for report in reports]
    assert seen == [("0", "0"), ("1", "3"), ("4", "3"), ("0", "0"), ("4", "0")]
    assert bids(exchange) == []


def test_an_order_that_cannot_trade_is_canceled_and_the_fault_waits(exchange):
    client = exchange.fix("ABCD01")
    exchange.control.inject("MRX", "ABCD01", "fill-before-cancel")

    client.cancel(client.order(CALL, "buy", 10, "1.50", {40: 4, 99: "1.50"}))

    assert client.expect("8", {39: 4})[14] == "0"
    assert exchange.control.faults("MRX", "ABCD01") == [{"kind": "fill-before-cancel"}]


@pytest.mark.parametrize("complex_order", [False, True])
def test_an_otto_cancel_is_refused_like_any_that_comes_too_late(exchange, complex_order):
    client, instrument = exchange.otto("WXYZ02"), CALL
    if complex_order:
        client.add_strategy("AAPL", [(CALL, 1), (HIGHER_CALL, -1)])
        instrument = client.expect("s").instrument_id
    order = client.order(instrument, "buy", 10, "1.00").cl_ord_id
    exchange.control.inject("MRX", "WXYZ02", "fill-before-cancel")

    first, second = client.cancel(order), client.cancel(order)

    assert client.expect("e", cl_ord_id=order).quantity == 10
    assert (first.code, first.reject_code) == ("j", second.reject_code)


def test_a_quo_cancel_is_overtaken_too(exchange):
    client = exchange.quo("MM02Q")
    token = client.order(CALL, "buy", 10, "1.00").token
    exchange.control.inject("NOM", "MM02Q", "fill-before-cancel", size=4)

    client.cancel(token)

    assert client.expect("E", token=token).number < client.expect("C", token=token).number
    assert [trade["size"] for trade in exchange.control.trades("NOM")] == [4]
