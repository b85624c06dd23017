import pytest

from mockpit.engine.commands import BustTrade, CancelOrders
from mockpit.engine.reasons import CancelReason
from tests.protocols.fix.wire import body
from tests.server.fix.floor import DROP, answers, assert_like, changed, rest
from tests.support import CALL


@pytest.fixture
def floor(open_floor):
    firms = [{"id": "ABCD", "occ_account": 123}, {"id": "MMAA", "occ_account": 456}]
    makers = {"name": "MMAAD1", "protocol": "drop", "firm": "MMAA"}
    return open_floor(firm=firms, login=[DROP, makers])


def test_fill_and_bust_match_the_examples(floor, client):
    drop = floor.login("ABCDD1")
    client.send("D", body("order"))
    accepted = client.next()
    floor.maker().sweep(5, "sell", 4, "4.20")
    fill = client.next()

    floor.run(BustTrade(1))

    assert drop.next()[17] == accepted[17]
    assert_like(copy := drop.next(), "drop_fill", {5333: 5})
    assert_like(bust := drop.next(), "drop_bust", {5333: 5})
    assert (copy[37], copy[17], bust[19]) == (fill[37], fill[17], fill[17])


def test_quote_fills_and_sweeps_carry_their_sqf_id(floor, client):
    drop = floor.login("MMAAD1")
    maker = floor.quote({CALL: ("1.00", "1.10")}, size=10, quote_id=b"\x00\x01\xabQUOTE")
    rest(client, CALL, "buy", 3, "1.10", {439: 789})
    rest(client, CALL, "sell", 1, "1.05")
    sweep_id = maker.sweep(5, "buy", 1, "1.05").message_id.hex().upper()
    floor.run(BustTrade(1))

    quote = {57: "MMAA", 117: "0001AB51554F5445", 54: 2, 204: 5, 76: 456, 32: 3, 31: "1.1"}
    fill = drop.expect("8", {**quote, 59: 0, 151: 7, 9730: 1, 9176: 123, 9439: 789, 9404: 0})
    assert 11 not in drop.expect("8", {117: sweep_id, 59: 3, 150: 2, 9730: 2})
    drop.expect("8", {**quote, 20: 1, 19: fill[17], 37: fill[37]})


def test_a_quote_and_an_order_never_share_an_order_id(floor, client):
    drop = floor.login("MMAAD1")
    floor.quote({CALL: ("1.00", "1.10")}).sweep(5, "buy", 1, "0.05")
    rest(client, CALL, "sell", 3, "1.00")

    assert drop.expect("8", {59: 3, 150: 0})[37] == "1"
    assert drop.expect("8", {59: 0, 150: 1})[37] == "Q1"


def test_order_events_are_copied_but_not_rejects_or_other_firms(floor, client):
    drop = floor.login("ABCDD1")
    rest(floor.login("WXYZ01"), CALL, "buy", 1, "1.00")
    client.send("D", changed("order", {58: "a long clearing text"}))
    client.send("D", changed("order", {11: "BAD", 44: "4.21"}))
    client.send("G", body("replace"))
    client.order(CALL, "sell", 1, "9.00", {11: "FOK", 59: 4})
    client.sync()
    floor.run(CancelOrders(CancelReason.SUPERVISOR, firm="ABCD"))

    assert answers(drop, 11, 41, 150, 59, 18, 58) == [
        ("8", "B1", None, "0", "0", None, "a long cleari"),
        ("8", "B2", "B1", "5", "0", None, "a long cleari"),
        ("8", "FOK", None, "0", "3", "G", None),
        ("8", "FOK", "FOK", "4", "3", "G", None),
        ("8", "B2", "B2", "4", "0", None, "a long cleari#SUP"),
    ]


@pytest.mark.parametrize(("off", "copied"), [("drop_orders", "22"), ("drop_trades", "00")])
def test_login_can_take_orders_or_trades_alone_and_misses_nothing_while_away(
    open_floor, off, copied
):
    floor = open_floor(login=[{**DROP, off: False}])
    client = floor.login("ABCD01")
    rest(client, CALL, "buy", 1, "1.00")
    rest(client, CALL, "sell", 1, "1.00")

    assert answers(floor.login("ABCDD1"), 150, 43) == [("8", kind, "Y") for kind in copied]


def test_hidden_size_has_the_drop_ports_own_liquidity_code(floor, client):
    drop = floor.login("ABCDD1")
    rest(client, CALL, "buy", 5, "1.00", {111: 1, 1083: 1})

    floor.login("WXYZ01").order(CALL, "sell", 5, "1.00")

    assert (client.expect("8", {150: 2})[9730], drop.expect("8", {150: 2})[9730]) == ("5", "4")


def test_drop_login_cannot_trade(floor):
    drop = floor.login("ABCDD1")

    drop.send("D", body("order"))

    assert answers(drop, 380) == [("j", "3")]


def test_otto_order_is_copied_with_its_clearing_details(open_floor):
    floor = open_floor(login=[{**DROP, "firm": "WXYZ"}])
    drop = floor.login("ABCDD1")
    otto = floor.exchange.otto("WXYZ02")
    clearing = {"cmta": 789, "occ_account": 321, "cust_acct": "ACCT", "position_effect_mask": 0}

    otto.order(5, "buy", 2, "1.00", cl_ord_id="O1", **clearing)
    floor.login("ABCD01").order(CALL, "sell", 2, "1.00")

    drop.expect("8", {11: "O1", 150: 2, 1: "ACCT", 76: 321, 439: 789, 77: "C", 44: "1", 204: 0})


def test_partial_cancel_over_quo_is_copied_as_a_replace(open_floor):
    floor = open_floor("NOM", login=[{**DROP, "firm": "MMBB"}])
    drop, quo = floor.login("ABCDD1"), floor.exchange.quo("MM02Q")
    quo.order(CALL, "buy", 10, "1.00", token="Q1", open_close=" ")

    quo.cancel("Q1", keep=4)
    quo.expect("C")

    assert answers(drop, 150, 11, 41, 38, 151, 77) == [
        ("8", "0", "Q1", None, "10", "10", None),
        ("8", "5", "Q1", "Q1", "4", "4", None),
    ]
