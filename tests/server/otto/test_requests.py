"""Mass cancel, the kill switch, subscriptions, and what is not offered."""

from tests.server.wire import NOW, brief, wire
from tests.support import CALL, PUT, SPY_CALL


def test_mass_cancel_reaches_the_firms_otto_orders_in_scope(mrx):
    client, colleague, stranger = mrx.otto("ABCD02"), mrx.otto("ABCD03"), mrx.otto()
    for who in (client, colleague, stranger):
        for series in (CALL, PUT, SPY_CALL):
            who.order(series, "buy", 1, "1.00", cl_ord_id=series[-16:])
    fix = mrx.exchange.fix("ABCD01")
    fix.expect("8", {11: fix.order(CALL, "buy", 1, "1.00")})

    client.send_message(b"UABCD" + wire("16s c c H I 13s", "MASS", "C", "I", 0, 6, ""))
    assert client.next().raw == b"c" + NOW + b"ABCD" + wire("I Q 16s c", 6, 2, PUT[-16:], "U")
    assert client.next().raw == b"u" + NOW + b"ABCD" + wire("16s I I", "MASS", 2, 0)
    assert client.mass_cancel(instrument_type="C").num_canceled == 0
    assert client.mass_cancel(instrument_type="S").num_canceled == 0
    assert client.mass_cancel(scope="P", product_id=2, instrument_type="O").num_canceled == 2
    assert client.mass_cancel("SPY").num_canceled == 0
    assert client.mass_cancel().num_canceled == 2
    assert brief(mrx.heard(colleague), "instrument_id") == [("c", 6), ("c", 21), ("c", 5)]
    assert mrx.heard(stranger) == []
    assert mrx.depth(CALL, "bids") == [("1.00", 2)]


def test_mass_cancel_with_a_bad_scope_cancels_nothing(mrx):
    client = mrx.otto()
    client.order(CALL, "buy", 1, "1.00")
    cases = [
        (34, {"scope": "X"}),
        (34, {"product_id": 1}),
        (34, {"underlying_symbol": "SPY"}),
        (34, {"scope": "P", "product_id": 1, "instrument_id": 5}),
        (34, {"scope": "I", "product_id": 1, "instrument_id": 5}),
        (33, {"scope": "P"}),
        (33, {"scope": "P", "product_id": 1, "underlying_symbol": "SPY"}),
        (11, {"scope": "I"}),
        (12, {"instrument_type": "X"}),
    ]
    assert [client.mass_cancel(**fields).reject_code for _, fields in cases] == [
        c for c, _ in cases
    ]
    assert mrx.depth(CALL, "bids") == [("1.00", 1)]


def test_kill_switch_cancels_and_blocks_until_staff_allow_reentry(mrx):
    asker, target, stranger = mrx.otto("EFGH02"), mrx.otto("ABCD02"), mrx.otto()
    for who in (asker, target, stranger):
        who.order(CALL, "buy", 1, "1.00", cl_ord_id="RESTS")
    asker.send_message(b"KEFGH" + wire("16s", "KILL") + b"ABCDA")
    notice = b"k" + NOW + b"EFGH" + wire("16s", "KILL") + b"ABCDA"
    assert asker.next().raw == target.next().raw == notice
    assert target.next().raw == b"c" + NOW + b"ABCD" + wire("I Q 16s c", 5, 2, "RESTS", "K")
    assert mrx.depth(CALL, "bids") == [("1.00", 2)]

    target.logout()
    target = mrx.otto("ABCD02")
    blocked = [
        target.order(5, "buy", 1, "1.00"),
        target.replace("RESTS", 2, "1.00"),
        target.cancel("RESTS"),
        target.mass_cancel(),
        target.add_strategy("AAPL", [(5, 1), (7, -1)]),
    ]
    assert [reply.reject_code for reply in blocked] == [105] * 5
    assert target.kill_switch("ABCD", kill_action="R").reject_code == 40

    mrx.control.allow_reentry("MRX", "ABCD")
    assert target.next().raw == b"k" + NOW + b" " * 20 + b"ABCDR"
    assert target.order(5, "buy", 1, "1.00").code == "b"
    assert mrx.heard(stranger) == mrx.heard(asker) == []


def test_kill_switch_stays_within_the_member(mrx):
    client = mrx.otto()
    assert client.kill_switch("ABCD").reject_code == 134
    assert client.kill_switch("NONE").reject_code == 10
    assert mrx.control.blocks("MRX") == []


def test_kill_switch_from_elsewhere_is_announced_with_blank_ids(mrx):
    client = mrx.otto("ABCD02")
    fix = mrx.exchange.fix("ABCD01")
    for kill in (
        lambda: fix.kill_switch("ABCD"),
        lambda: mrx.control.kill_switch("MRX", group="ALPHA-DESK"),
    ):
        client.order(CALL, "buy", 1, "1.00")
        kill()
        assert client.next().raw == b"k" + NOW + b" " * 20 + b"ABCDA"
        assert client.next().cancel_reason == "K"
        mrx.control.allow_reentry("MRX", "ABCD")
        assert client.next().kill_action == "R"


def test_kill_switch_on_quotes_alone_leaves_otto_alone(mrx):
    client = mrx.otto("MMAA02")
    mrx.control.kill_switch("MRX", "MMAA", orders=False, quotes=True)
    assert client.order(CALL, "buy", 1, "1.00", capacity="M").code == "b"
    mrx.control.allow_reentry("MRX", "MMAA")
    assert mrx.heard(client) == []


def test_clearing_firm_hears_only_of_reentry_and_only_if_it_asked(open_mrx):
    cleared = [{"id": "ABCD", "notify_clearing": True}, {"id": "EFGH"}]
    mrx = open_mrx(firm=[firm | {"clearing_firm": "WXYZ"} for firm in cleared])
    clearer = mrx.otto()
    mrx.control.kill_switch("MRX", group="ALPHA-DESK")
    mrx.control.allow_reentry("MRX", group="ALPHA-DESK")
    assert brief(mrx.heard(clearer), "target_firm_id", "kill_action") == [("k", "ABCD", "R")]


def test_subscription_replaces_the_optional_messages(open_mrx):
    mrx = open_mrx(login=[{"name": "WXYZ02", "subscriptions": "T"}])
    client = mrx.otto(sequence=1)
    mrx.control.halt("MRX", "SPY")
    assert brief(mrx.heard(client), "event_code") == [("z", "O"), ("z", "S"), ("z", "Q")]

    client.send_message(b"FWXYZ" + wire("16s 16s", "SUB", "HS"))
    assert client.next().raw == b"f" + NOW + b"WXYZ" + wire("16s", "SUB")
    assert client.subscribe("Tx").reject_code == 26
    mrx.rest(CALL, "sell", 1, "1.00")
    client.order(5, "buy", 1, "1.00")
    mrx.control.resume("MRX", "SPY")
    assert [message.code for message in mrx.heard(client)] == ["e", *"i" * 6]


def test_modify_trade_is_not_offered(mrx):
    client = mrx.otto()
    client.send("M", firm_id="WXYZ", cl_request_id="MODIFY", splits=[{"alloc_qty": 1}])
    assert client.next().raw == b"j" + NOW + wire("c 16s H", "M", "MODIFY", 112)
    assert mrx.explained("modifying a trade is not offered")
