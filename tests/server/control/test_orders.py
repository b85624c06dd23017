from mockpit.kit.clients.sqf import Quote
from tests.server.control.calls import CALL_ID, SPY, columns, refused
from tests.support import CALL, PUT


def test_open_orders_are_listed_newest_first_and_filtered(exchange, control):
    first, second = exchange.fix("ABCD01"), exchange.fix("WXYZ01")
    for client, name, series in ((first, "A", CALL), (second, "B", PUT), (first, "C", SPY)):
        client.order(series, "buy", 10, "1.00", {11: name})
        client.sync()
    first.replace("A", CALL, "buy", 12, "1.01", {11: "A2"})
    first.sync()

    def listed(**filters):
        return [order["client_id"] for order in control.orders("MRX", **filters)]

    assert listed() == ["C", "B", "A2"]
    assert listed(login="ABCD01") == listed(firm="ABCD") == ["C", "A2"]
    assert listed(underlying="AAPL") == ["B", "A2"]
    assert listed(series=PUT) == ["B"]
    assert listed(login="EFGH01") == listed(series=PUT, firm="ABCD") == []
    with refused(404, "unknown login 'ABCD'"):
        listed(login="ABCD")


def test_ticket_trades_with_a_client_and_tells_what_became_of_it(exchange, control):
    client = exchange.fix("ABCD01")
    resting = client.order(CALL, "sell", 10, "1.20")
    client.sync()

    outcomes = [
        control.order("MRX", "WXYZ", CALL, "buy", 4, "1.20"),
        control.order("MRX", "WXYZ", CALL, "buy", 8, "1.20", tif="ioc"),
        control.order("MRX", "WXYZ", CALL, "buy", 2, "1.20", capacity="firm"),
    ]

    assert columns(outcomes, "status", "filled", "leaves") == [
        ("filled", 4, 0),
        ("canceled", 6, 0),
        ("open", 0, 2),
    ]
    assert client.expect("8", {11: resting, 150: 2})[32] == "6"
    assert control.orders("MRX") == outcomes[2:]


def test_ticket_goes_through_the_usual_checks(control):
    control.kill_switch("MRX", "EFGH")
    for firm, size, price, status, cause in (
        ("ABCD", 10_001, "1.00", 409, "exceeds the limit of 10000"),
        ("ABCD", 0, "1.00", 400, "at least 1"),
        ("ABCD", 1, "3.01", 400, "3.01"),
        ("ABCD", 1, "-1.00", 400, "-1.00"),
        ("EFGH", 1, "1.00", 409, "kill switch"),
        ("NONE", 1, "1.00", 404, "unknown firm"),
    ):
        with refused(status, cause):
            control.order("MRX", firm, CALL, "buy", size, price)

    assert control.orders("MRX") == []


def test_operations_cancel_reaches_the_orders_login(exchange, control):
    client = exchange.fix("ABCD01")
    name = client.order(CALL, "buy", 10, "1.00")
    order_id = int(client.expect("8", {150: 0})[37])

    assert control.cancel("MRX", order_id)["status"] == "canceled"

    assert client.expect("8", {150: 4})[11] == name
    assert "canceled by exchange operations" in exchange.explanations()[-1]
    with refused(404, f"no open order {order_id}"):
        control.cancel("MRX", order_id)


def test_trade_names_both_sides_and_can_be_busted_once(exchange, control):
    maker, client = exchange.sqf("MM01A"), exchange.fix("ABCD01")
    maker.quote(Quote(CALL_ID, "1.00", 10, "1.20", 10))
    control.advance(250)
    client.order(CALL, "buy", 3, "1.20", {11: "A"})
    fill = client.expect("8", {150: 2})

    (trade,) = control.trades("MRX")
    assert columns([trade], "id", "time", "series", "price", "size", "busted") == [
        (1, "2027-01-04T10:00:00.250-05:00", CALL, "1.20", 3, False)
    ]
    assert columns([trade["buy"], trade["sell"]], "firm", "badge", "client_id", "liquidity") == [
        ("ABCD", None, "A", "taker"),
        ("MMAA", "MM01", None, "maker"),
    ]
    assert trade["buy"]["match_id"] == int(fill[17])
    assert control.trades("MRX", firm="MMAA") == control.trades("MRX", series=CALL) == [trade]
    assert control.trades("MRX", firm="WXYZ") == control.trades("MRX", underlying="SPY") == []

    assert control.bust("MRX", 1) == trade | {"busted": True}
    assert client.expect("8", {20: 1})[19] == fill[17]
    with refused(400, "busted already"):
        control.bust("MRX", 1)
    with refused(404, "trade 2 is not"):
        control.bust("MRX", 2)
