"""Single orders over OTTO. Expected bytes follow the field tables of OTTO 3.0.0."""

from mockpit.kit import Quote
from tests.server.wire import NOW, brief, wire
from tests.support import CALL, PUT, SPY_CALL


def short_terms(client_id, side, price, quantity):
    layout = "16s c c c c q H c c c I c H c"
    return wire(
        layout, client_id, "N", "N", side, "L", price, quantity, "D", "C", "N", 0, "L", 1, " "
    )


def test_short_order_is_accepted_replaced_and_canceled(mrx):
    client = mrx.otto()
    terms = short_terms("FIRST", "B", 1_250_000, 10)
    client.send_message(b"BWXYZ" + wire("I", 5) + terms)
    assert client.next().raw == b"b" + NOW + b"WXYZ" + wire("I Q", 5, 1) + terms
    assert mrx.depth(CALL, "bids") == [("1.25", 10)]

    client.send_message(
        b"RWXYZ" + wire("16s 16s I c q c 10s c", "FIRST", "NEXT", 8, "L", 1_300_000, "D", "AC", "N")
    )
    assert client.next().raw == (
        b"r" + NOW + b"WXYZ" + wire("I Q Q 16s 16s", 5, 1, 2, "FIRST", "NEXT") + b"NNBL"
        + wire("q I c 10s c c I H c", 1_300_000, 8, "D", "AC", "C", "N", 0, 1, "N")
    )  # fmt: skip
    assert mrx.depth(CALL, "bids") == [("1.30", 8)]

    client.send_message(b"CWXYZ" + wire("16s", "NEXT"))
    assert client.next().raw == b"c" + NOW + b"WXYZ" + wire("I Q 16s c", 5, 2, "NEXT", "U")
    client.send_message(b"CWXYZ" + wire("16s", "NEXT"))
    assert client.next().raw == b"j" + NOW + wire("c 16s H", "C", "NEXT", 108)
    assert mrx.depth(CALL, "bids") == []


def test_long_order_trades_with_details_and_is_busted(mrx):
    client = mrx.otto()
    clearing = wire("I 4s I 10s", 123, "CLR", 456, "CUSTOMER")
    head = wire("16s", "LONG") + clearing + b"   NNSL"
    head += wire("q I I c c c I", 1_250_000, 10, 0, "D", "F", "N", 0)
    tail = wire("B c H c c H H H c 4s c", 0, "N", 0, "N", "N", 0, 0, 0, "N", "", " ")
    client.send_message(b"AWXYZ" + wire("I", 5) + head + bytes(4) + tail + bytes(10))
    assert client.next().raw == (
        b"a" + NOW + b"WXYZ" + wire("I Q", 5, 1) + head + tail + b"R" + bytes(9)
    )

    mrx.rest(CALL, "buy", 4, "1.30")
    traded = NOW + b"WXYZ" + wire("H c I I B", 1, "A", 5, 0, 0)
    match = wire("c Q 16s I I", "N", 1, "LONG", 1, 1)
    fill = wire("c c q I B", "S", "N", 1_250_000, 4, 1)
    details = match + bytes(4) + fill + clearing + b"X    FC"
    assert client.next().raw == b"e" + traded + match + fill
    assert client.next().raw == b"t" + traded + b"AA" + details

    mrx.control.bust("MRX", 1)
    assert client.next().raw == b"t" + traded + b"BB" + details
    assert mrx.depth(CALL, "asks") == [("1.25", 6)]


def test_sides_share_a_cross_id_for_each_price_and_have_match_ids_of_their_own(open_mrx):
    mrx = open_mrx(firm=[{"id": "WXYZ", "occ_account": 777}])
    seller, buyer = mrx.otto("ABCD02"), mrx.otto()
    for price in ("1.00", "1.00", "1.01"):
        seller.order(CALL, "sell", 1, price)
    buyer.order(CALL, "buy", 3, "1.01")
    fields = "cross_id", "match_id", "liquidity_ind"
    sold = [message for message in mrx.heard(seller) if message.code == "e"]
    assert brief(sold, *fields) == [("e", 1, 1, 1), ("e", 1, 3, 1), ("e", 2, 5, 1)]
    bought = [message for message in mrx.heard(buyer) if message.code == "t"]
    assert brief(bought, *fields, "occ_account", "open_close") == [
        ("t", 1, 2, 2, 777, "O"),
        ("t", 1, 4, 2, 777, "O"),
        ("t", 2, 6, 2, 777, "O"),
    ]


def test_order_types(mrx):
    client = mrx.otto()
    client.subscribe("")
    mrx.rest(CALL, "sell", 10, "1.10")

    def outcome(size, price, **fields):
        assert client.order(CALL, "buy", size, price, **fields).code in "ab"
        return brief(mrx.heard(client), "quantity", "cancel_reason")

    assert outcome(11, "1.10", tif="F") == [("c", "I")]
    assert outcome(11, "1.10", tif="I", min_qty=11) == [("c", "I")]
    assert outcome(1, "1.10", alo_inst="Y") == [("c", "B")]
    assert outcome(1, "1.00", alo_inst="Y") == []
    assert outcome(2, "1.10", tif="F") == [("e", 2)]
    assert outcome(2, "1.10", tif="I", min_qty=2) == [("e", 2)]
    assert outcome(1, None) == [("e", 1)]
    mrx.control.set_away(CALL, bid="0.90", bid_size=1, ask="1.05", ask_size=1)
    assert outcome(6, "1.10", tif="I") == [("c", "I")]
    assert outcome(6, "1.10", tif="I", iso="I") == [("e", 5), ("c", "I")]


def test_reserve_order_refills_as_asked(mrx):
    client = mrx.otto()
    client.order(CALL, "sell", 50, "1.10", display_qty=10, display_when="E", display_method="I")
    mrx.rest(CALL, "buy", 4, "1.10")
    assert mrx.depth(CALL, "asks") == [("1.10", 6)]
    mrx.rest(CALL, "buy", 6, "1.10")
    assert mrx.depth(CALL, "asks") == [("1.10", 10)]

    random = {"display_method": "R", "display_low_qty": 7, "display_high_qty": 7}
    client.order(PUT, "sell", 50, "1.10", display_qty=10, display_when="I", **random)
    mrx.rest(PUT, "buy", 1, "1.10")
    assert mrx.depth(PUT, "asks") == [("1.10", 7)]


def test_preferred_market_maker_gets_its_entitlement(mrx):
    first, preferred = mrx.exchange.sqf("MM01A"), mrx.exchange.sqf("MM02A")
    for maker in (first, preferred):
        maker.quote(Quote(21, "1.00", 100, "1.10", 100))
    mrx.otto().order(SPY_CALL, "buy", 50, "1.10", preferred_party="MMB")
    sizes = [(t["sell"]["firm"], t["size"]) for t in mrx.control.trades("MRX")]
    assert sorted(sizes) == [("MMAA", 20), ("MMBB", 30)]


def test_market_makers_order_does_not_trade_with_its_own(mrx):
    client = mrx.otto("MMAA02")
    resting = client.order(CALL, "sell", 1, "1.10", capacity="M", clearing_account="MM01")
    client.order(CALL, "buy", 1, "1.10", capacity="M")
    assert brief(mrx.heard(client), "cl_ord_id", "cancel_reason") == [("c", resting.cl_ord_id, "Q")]


def test_each_bad_field_has_its_reject_code(mrx):
    client = mrx.otto()
    cases = [
        (10, {"firm_id": "ABCD"}),
        (11, {"instrument_id": 9_999}),
        (13, {"quantity": 0}),
        (13, {"quantity": 10_001}),
        (14, {"price": 1_005_000}),
        (14, {"price": 1_000_001}),
        (14, {"price": -1_000_000}),
        (14, {"price": 3_010_000}),
        (14, {"order_type": "M"}),
        (15, {"side": "O"}),
        (16, {"tif": "G"}),
        (16, {"min_qty": 5}),
        (17, {"iso": "Y"}),
        (18, {"auction_type": "B", "cmta": 1}),
        (18, {"auction_type": "E", "cmta": 1}),
        (18, {"auction_id": 1}),
        (20, {"order_type": "S"}),
        (21, {"preferred_party": "ZZZ"}),
        (22, {"alo_inst": " "}),
        (23, {"capacity": "R"}),
        (23, {"capacity": "J"}),
        (23, {"stock_capacity": "X"}),
        (28, {"min_qty": 2}),
        (29, {"price_protection": " "}),
        (30, {"display_qty": 1}),
        (30, {"display_when": "I"}),
        (30, {"display_qty": 6, "display_when": "I", "display_method": "I"}),
        (32, {"stock_leg_short_sale": "H"}),
        (35, {"cmta": 100_000}),
        (35, {"occ_account": 100_000}),
        (39, {"cl_ord_id": ""}),
        (41, {"flex_legs": [{"leg_price": 1}]}),
        (47, {"disclosure_mask": 64}),
        (50, {"session_eligibility": "X"}),
        (133, {"order_type": "M", "price": 0}),
        (145, {"auction_duration": 1}),
    ]
    replies = [client.order(CALL, "buy", 5, "1.00", **fields) for _, fields in cases]
    assert [reply.get("reject_code") for reply in replies] == [code for code, _ in cases]
    assert mrx.control.orders("MRX") == []
    assert mrx.explained("WXYZ02 'B' request", "with 10: firm 'ABCD' is not on this login")


def test_malformed_requests_are_rejected_and_the_connection_stays(mrx):
    client = mrx.otto()
    whole = b"BWXYZ" + wire("I", 5) + short_terms("SIZED", "B", 1_000_000, 1)
    for message, expected in [
        (whole[:-1], wire("c 16s H", "B", "SIZED", 26)),
        (whole + b" ", wire("c 16s H", "B", "SIZED", 26)),
        (b"C", wire("c 16s H", "C", "", 26)),
        (b"b", wire("c 16s H", "b", "", 46)),
        (b"", wire("c 16s H", " ", "", 46)),
    ]:
        client.send_message(message)
        assert client.next().raw == b"j" + NOW + expected
    client.send_message(whole)
    assert client.next().code == "b"


def test_replace_counts_fills_and_keeps_priority_only_for_a_smaller_size(mrx):
    client = mrx.otto()
    client.subscribe("")
    client.order(CALL, "buy", 10, "1.00", cl_ord_id="A1")
    client.order(CALL, "buy", 10, "1.00", cl_ord_id="B1")
    mrx.rest(CALL, "sell", 4, "1.00")
    assert client.replace("A1", 8, "1.00", cl_ord_id="A2").quantity == 4
    mrx.rest(CALL, "sell", 1, "1.00")
    assert client.replace("A2", 20, "1.00", cl_ord_id="A3").quantity == 15
    mrx.rest(CALL, "sell", 1, "1.00")
    assert brief(mrx.heard(client), "cl_ord_id") == [("e", "A1"), ("e", "A2"), ("e", "B1")]
    assert client.replace("A1", 9, "1.00").reject_code == 108
    assert brief([client.replace("A3", 5, "1.00")], "cancel_reason") == [("c", "U")]
    assert mrx.depth(CALL, "bids") == [("1.00", 9)]


def test_rejected_replace_takes_the_original_down(open_mrx):
    for cancels in (True, False):
        mrx = open_mrx({"rules": {"failed_replace_cancels": cancels}})
        client = mrx.otto()
        for fields, code in [({"price": 1_005_000}, 14), ({"tif": "X"}, 16)]:
            order = client.order(CALL, "buy", 10, "1.00")
            reject = client.replace(order.cl_ord_id, 10, "1.00", **fields)
            assert (reject.reject_msg_type, reject.reject_code) == ("R", code)
            after = [("c", order.cl_ord_id, "Z")] if cancels else []
            assert brief(mrx.heard(client), "cl_ord_id", "cancel_reason") == after


def test_only_the_owner_can_cancel_and_operations(open_mrx):
    mrx = open_mrx(login=[{"name": "WXYZ02", "firm": None, "firms": ["WXYZ", "ABCD"]}])
    client = mrx.otto()
    order = client.order(CALL, "buy", 1, "1.00", firm_id="ABCD")
    assert client.cancel(order.cl_ord_id).reject_code == 108
    assert mrx.otto("ABCD02").cancel(order.cl_ord_id).reject_code == 108
    mrx.control.cancel("MRX", order.order_id)
    assert client.expect("c", firm_id="ABCD").cancel_reason == "S"
