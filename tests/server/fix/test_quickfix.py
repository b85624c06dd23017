"""A third party's FIX engine as the client, validating everything against our dictionary."""

from functools import partial

import pytest

from mockpit.engine.commands import AllowReentry, BustTrade
from mockpit.protocols.fix.dictionary import quickfix_dictionary
from tests.protocols.fix.wire import body
from tests.quickfix_client import QuickFixClient
from tests.server.fix.floor import DROP, changed, rest
from tests.support import CALL, HIGHER_CALL, advance_clock, wait_until


@pytest.fixture
def floor(open_floor):
    login = {"name": "ABCD01", "check_sending_time": True}
    return open_floor(login=[login, {**DROP, "firm": None, "firms": ["ABCD", "MMAA"]}])


@pytest.fixture
def start(floor, tmp_path):
    client = partial(QuickFixClient, tmp_path, floor.ports["fix"])
    return lambda sender, **options: floor.keep(client(sender, **options))


def test_trades_replaces_cancels_and_recovers_a_missed_fill(floor, start):
    maker = floor.quote({CALL: ("4.00", "4.20")}, size=4)
    client = start("ABCD01").logged_on()

    client.send("D", body("order"))
    client.expect("8", {150: 1, 32: 4, 31: "4.2", 151: 6})
    maker.expect("NE", contracts=4)
    client.send("G", body("replace"))
    client.expect("8", {150: 5, 11: "B2", 151: 8})
    client.send("F", body("cancel"))
    client.expect("8", {150: 4, 11: "B3"})
    client.send("D", changed("order", {11: "AWAY"}))
    client.expect("8", {150: 0, 11: "AWAY"})

    client.kill()
    floor.await_logoff("ABCD01")
    maker.sweep(5, "sell", 10, "4.20")
    back = start("ABCD01").logged_on()

    back.expect("8", {150: 2, 11: "AWAY", 32: 10, 43: "Y"})
    assert client.rejects == back.rejects == []


def test_idles_on_a_one_second_timeout_and_loses_its_orders_once_frozen(floor, start):
    client = start("EFGH01", heartbeat_s=1).logged_on()
    client.send("D", body("order"))

    for _ in range(3):
        client.wait_for("sent", {35: "0"})
    assert floor.open_ids() == ["B1"]
    client.freeze()

    wait_until(lambda: not floor.open_orders())
    assert floor.explained("EFGH01 disconnected", "nothing was received for 1000 ms")


def test_accepts_every_kind_of_message_that_the_exchange_sends(floor, start):
    floor.quote({CALL: ("4.10", "4.25"), HIGHER_CALL: ("2.15", "2.25")})
    client, drop = start("ABCD01"), start("ABCDD1")
    client.logged_on()

    client.send("s", body("cross"))
    client.expect("8", {11: "X1C", 150: 0})
    advance_clock(floor.exchange, 100)
    client.send("AB", body("multileg"))
    client.send("As", body("multileg_cross"))
    client.expect("8", {11: "X2C", 150: 0})
    advance_clock(floor.exchange, 100)
    client.send("D", changed("order", {50: "ABCD", 59: 6, 432: "20270108", 111: 2, 1083: 1}))
    for name in ("unknown_series", "priced_market_order"):
        client.send("D", body(name))
    client.send("AB", changed("multileg", {11: "BAD", 38: 0}))
    stock_leg = [(654, "S"), (600, "AAPL"), (608, "ES"), (623, 100), (624, 5)]
    client.send("AB", changed("multileg", {11: "TIED", 555: 3}) + stock_leg)
    client.expect("8", {11: "TIED", 654: "S", 150: 8, 103: 11})
    client.send("F", body("cancel_unknown"))
    client.send("UDA", changed("kill", {1691: "WXYZ"}))
    client.send("UDA", body("kill"))
    client.expect("UDC", {1324: "D"})
    floor.run(BustTrade(1))
    floor.run(AllowReentry(["ABCD"]))

    client.expect("UDC", {1324: "R"})
    for reader in (client, drop):
        reader.expect("8", {11: "X1A", 150: 2, 20: 0, 9730: 37})
        reader.expect("8", {11: "S1", 150: 2, 654: "L2", 31: "2.15"})
        reader.expect("8", {11: "X2A", 150: 2, 9730: 45})
        reader.expect("8", {11: "B1", 150: 4})
        reader.expect("8", {20: 1})
        assert reader.rejects == []
    drop.expect("8", {57: "MMAA", 150: 1})
    received = {fields[35] for event, fields in client.history if event == "received"}
    assert received >= {"8", "9", "j", "UDB", "UDC"}


def test_the_validation_is_real(floor, start):
    lacking = quickfix_dictionary().replace('<field name="LiquidityIndicator" required="N" />', "")
    client = start("ABCD01", dictionary=lacking).logged_on()
    rest(floor.login("WXYZ01"), CALL, "sell", 1, "4.20")

    client.send("D", body("order"))

    client.wait_for("sent", {35: "3", 371: 9730})
