from mockpit.kit.clients.sqf import Quote
from tests.server.control.calls import CALL_ID, columns, refused
from tests.support import CALL, PUT

TIGHT = {"id": "MM01", "rapid_fire": {"volume": 10}}


def lift_offer(exchange, login, size):
    maker = exchange.sqf(login)
    maker.quote(Quote(CALL_ID, "1.00", 200, "1.20", 200), Quote(CALL_ID + 1, "2.00", 30))
    exchange.control.order("MRX", "ABCD", CALL, "buy", size, "1.20")
    return maker


def aapl(control, badge):
    (row,) = control.risk("MRX", badge=badge, underlying="AAPL")
    return row


def test_counters_are_live_and_fall_as_the_period_passes(exchange, control):
    lift_offer(exchange, "MM01A", 50)
    control.advance(400)
    control.order("MRX", "ABCD", PUT, "sell", 10, "2.00")

    assert aapl(control, "MM01")["counters"] == {
        "percentage": {"value": 58.3333, "limit": 500},
        "volume": {"value": 60, "limit": 1000},
        "delta": {"value": 60, "limit": 1000},
        "vega": {"value": 40, "limit": 1000},
    }
    volumes = []
    for ms in (599, 1, 400):
        control.advance(ms)
        volumes.append(aapl(control, "MM01")["counters"]["volume"]["value"])
    assert volumes == [60, 10, 0]


def test_rapid_fire_purge_is_a_block_that_the_maker_lifts(start_exchange):
    exchange = start_exchange(badge=[TIGHT])
    control, maker = exchange.control, lift_offer(exchange, "MM01A", 11)

    (block,) = control.blocks("MRX")
    assert columns([block], "kind", "identifier", "underlying", "reason") == [
        ("purge", "MM01", "AAPL", "volume")
    ]
    assert "re-entry request" in block["lifted_by"]
    assert columns(control.risk("MRX", badge="MM01"), "blocked") == [("volume",), (None,)]
    assert control.allow_reentry("MRX", "MM01") == []
    maker.reenter("AAPL")
    assert control.blocks("MRX") == []


def test_contract_limit_is_lifted_by_a_full_decrement(exchange, control):
    maker = lift_offer(exchange, "MM03A", 101)

    assert aapl(control, "MM03")["counters"] == {"contracts": {"value": 101, "limit": 100}}
    assert "decrement" in control.blocks("MRX")[0]["lifted_by"]
    maker.replenish("AAPL")
    assert aapl(control, "MM03")["blocked"] is None


def test_speed_bump_is_lifted_by_staff(start_exchange):
    exchange = start_exchange(badge=[TIGHT], firm=[{"id": "MMAA", "speed_bump": {"purges": 1}}])
    control, maker = exchange.control, lift_offer(exchange, "MM01A", 11)
    maker.reenter()
    maker.quote(Quote(CALL_ID, "1.00", 20, "1.20", 20))
    control.order("MRX", "ABCD", CALL, "buy", 11, "1.20")

    assert control.request("GET", "/venues/MRX/risk", badge="MM01")["speed_bumps"] == [
        {"firm": "MMAA", "value": 2, "limit": 1, "period_ms": 1000, "tripped": True}
    ]
    assert columns(control.blocks("MRX"), "kind", "identifier", "lifted_by")[0] == (
        "speed-bump",
        "MMAA",
        "exchange staff: POST /venues/MRX/re-entry",
    )
    assert aapl(control, "MM01")["blocked"] == "speed-bump"
    assert control.allow_reentry("MRX", "MMAA") == ["MMAA"]
    assert columns(control.blocks("MRX"), "kind") == [("purge",)]


def test_group_kill_switch_cancels_and_blocks_until_staff_allow_reentry(exchange, control):
    client = exchange.fix("ABCD01")
    name = client.order(CALL, "buy", 10, "1.00")
    client.sync()
    bystander = control.order("MRX", "WXYZ", CALL, "buy", 1, "1.00")
    groups = control.request("GET", "/venues/MRX/participants")["groups"]
    assert groups == {"ALPHA-DESK": ["ABCD", "EFGH"]}

    assert control.kill_switch("MRX", group="ALPHA-DESK") == ["ABCD", "EFGH"]

    client.expect("8", {11: name, 150: 4})
    client.expect("8", {11: client.order(CALL, "buy", 1, "1.00"), 150: 8})
    assert control.orders("MRX") == [bystander]
    assert columns(control.blocks("MRX"), "identifier", "orders", "quotes") == [
        ("ABCD", True, False),
        ("EFGH", True, False),
    ]
    assert control.blocks("NOM") == []
    assert control.allow_reentry("MRX", "ABCD") == ["ABCD"]
    client.expect("8", {11: client.order(CALL, "buy", 1, "1.00"), 150: 0})


def test_kill_switch_for_quotes_alone_leaves_orders(exchange, control):
    lift_offer(exchange, "MM01A", 1)
    order = control.order("MRX", "MMAA", CALL, "buy", 1, "0.90")

    control.kill_switch("MRX", "MMAA", orders=False, quotes=True)

    assert (control.quotes("MRX"), control.orders("MRX")) == ([], [order])
    assert aapl(control, "MM01")["blocked"] == "kill-switch"


def test_faulty_kill_switch_blocks_nobody(control):
    for identifiers, terms, status, cause in (
        ([], {}, 400, "either identifiers or a group"),
        (["ABCD"], {"group": "ALPHA-DESK"}, 400, "either identifiers or a group"),
        (["ABCD"], {"orders": False}, 400, "orders, quotes or both"),
        (["ABCD", "NONE"], {}, 404, "no firm or badge 'NONE'"),
        (["ABCD", "WXYZ"], {}, 409, "one member's own"),
    ):
        with refused(status, cause):
            control.kill_switch("MRX", *identifiers, **terms)

    assert control.blocks("MRX") == []
