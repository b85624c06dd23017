"""PIM auctions and complex orders over OTTO."""

import pytest

from mockpit.kit import ControlError, Quote
from tests.server.wire import FEED_LOGIN, FEED_PORTS, NOW, TEN_O_CLOCK, brief, wire
from tests.support import CALL

FILL = "price", "quantity", "liquidity_ind", "cancel_reason"
SPREAD = 27
"""The first id after the series'."""


@pytest.fixture
def mrx(open_mrx):
    """The 250 call is 3.00 x 3.20 and the 255 call 1.00 x 1.10, so the spread is 1.90 x 2.20."""
    floor = open_mrx(FEED_PORTS, login=[FEED_LOGIN])
    quotes = Quote(5, "3.00", 100, "3.20", 100), Quote(7, "1.00", 100, "1.10", 100)
    floor.exchange.sqf("MM02A").quote(*quotes)
    return floor


@pytest.fixture
def pair(mrx):
    """Two logins that take neither trade details nor auction notices."""
    clients = mrx.otto(), mrx.otto("ABCD02")
    for client in clients:
        client.subscribe("")
    return clients


def about(messages, client_id):
    return brief([message for message in messages if message.get("cl_ord_id") == client_id], *FILL)


def prints(mrx):
    messages = [message for message in mrx.heard(mrx.trades()) if message.code == "R"]
    return [(m.instrument_id, m.trade_condition, m.price, m.volume) for m in messages]


def test_pim_from_the_cross_to_the_last_cancel(mrx):
    client, responder = mrx.otto(), mrx.otto("ABCD02")
    client.subscribe("")
    terms = wire("B c c c Q B", 40, "B", "N", "L", 0, 0)
    clearing = wire("I 4s I 10s", 0, "", 0, "")
    primary = (
        wire("16s", "AGENCY") + clearing + wire("q I c H c 4s", 3_100_000, 100, "C", 1, "N", "")
    )
    contra = wire("16s", "CONTRA") + clearing
    contra += wire("c q I c H c 4s", "L", 3_100_000, 100, "F", 0, "N", "")
    head = b"WXYZ" + wire("I", 5) + b"AP"
    client.send_message(b"X" + head + terms + bytes(13) + primary + b" " + contra + b" \0")
    assert client.next().raw == (
        b"x" + NOW + head + wire("I", 1) + terms + wire("Q", 1) + primary + wire("Q", 2) + contra
        + b" "
    )  # fmt: skip
    notice = wire(
        "c I I c c q I c c 4s I I", "O", 5, 1, "L", "B", 3_100_000, 100, "0", "C", "", 0, 0
    )
    assert responder.next().raw == b"n" + NOW + notice + b"SP" + bytes(26)

    response = {"auction_type": "P", "auction_id": 1, "capacity": "F"}
    responder.order(CALL, "sell", 30, "3.10", cl_ord_id="FIRST", **response)
    replaced = responder.replace("FIRST", 30, "3.09", cl_ord_id="BETTER")
    assert (replaced.auction_type, replaced.auction_id) == ("P", 1)
    responder.order(CALL, "sell", 50, "3.10", cl_ord_id="SAME", **response)
    mrx.control.advance(100)

    own, others = mrx.heard(client), mrx.heard(responder)
    assert sorted(about(own, "AGENCY")) == [
        ("e", 3_090_000, 30, 26),
        ("e", 3_100_000, 30, 26),
        ("e", 3_100_000, 40, 37),
    ]
    assert about(own, "CONTRA") == [("e", 3_100_000, 40, 37), ("c", "I")]
    assert {m.auction_type for m in own if m.code == "e"} == {"P"}
    assert brief(others[:1], "auction_event", "timestamp") == [("n", "E", TEN_O_CLOCK + 10**8)]
    assert about(others, "BETTER") == [(code, 3_090_000, 30, 38) for code in "et"]
    assert about(others, "SAME") == [*((code, 3_100_000, 30, 38) for code in "et"), ("c", "A")]
    assert responder.order(CALL, "sell", 1, "3.10", **response).reject_code == 19
    assert prints(mrx) == [(5, "a", 30_900, 30), (5, "a", 31_000, 70)]


@pytest.mark.parametrize(
    ("contra", "matched"),
    [
        ({}, []),
        ({"contra_order_type": "M", "contra_price": 0}, [3_070_000, 3_090_000]),
        ({"contra_price": 3_080_000}, [3_090_000]),
    ],
)
def test_contra_matches_better_responses_as_far_as_its_price(mrx, pair, contra, matched):
    client, responder = pair
    client.pim(CALL, "buy", 100, "3.10", contra_cl_ord_id="CONTRA", **contra)
    for price in ("3.07", "3.09"):
        responder.order(CALL, "sell", 10, price, auction_type="P", auction_id=1, capacity="F")
    mrx.control.advance(100)
    fills = [fill[1:3] for fill in about(mrx.heard(client), "CONTRA") if fill[0] == "e"]
    assert fills == [*((price, 10) for price in matched), (3_100_000, 80 - 10 * len(matched))]


def test_pair_cannot_be_canceled_but_the_contra_can_improve(mrx, pair):
    client = pair[0]
    cross = client.pim(CALL, "buy", 100, "3.10", primary_cl_ord_id="AGENCY", contra_cl_ord_id="C1")
    assert client.cancel("AGENCY").reject_code == client.cancel("C1").reject_code == 112
    assert client.replace("C1", 100, "3.11").code == "j"
    assert client.replace("C1", 100, "3.09", tif="X").reject_code == 16
    assert client.mass_cancel().num_canceled == 0
    with pytest.raises(ControlError, match="running auction"):
        mrx.control.cancel("MRX", cross.primary_order_id)
    assert client.pim(CALL, "buy", 100, "3.10").reject_code == 140
    assert client.replace("C1", 100, "3.08", cl_ord_id="C2").auction_id == cross.auction_id
    mrx.control.advance(100)
    assert sorted(brief(mrx.heard(client), "cl_ord_id", "price", "quantity")) == [
        ("e", "AGENCY", 3_080_000, 100),
        ("e", "C2", 3_080_000, 100),
    ]


def test_crosses_that_are_refused(pair):
    client = pair[0]
    cases = [
        (27, {"cross_type": "Q", "auction_type": "N"}),
        (27, {"cross_type": "C", "auction_type": "N"}),
        (18, {"auction_type": "H"}),
        (18, {"auction_type": "S"}),
        (13, {"contra_quantity": 9}),
        (13, {"auction_alloc_pct": 41}),
        (14, {"contra_price": 3_110_000}),
        (14, {"primary_price": 3_210_000, "contra_price": 3_210_000}),
        (23, {"contra_capacity": " "}),
        (39, {"contra_cl_ord_id": ""}),
        (39, {"primary_cl_ord_id": "SAME", "contra_cl_ord_id": "SAME"}),
    ]
    replies = [client.pim(CALL, "buy", 10, "3.10", **fields) for _, fields in cases]
    assert brief(replies, "reject_msg_type", "reject_code") == [("j", "X", c) for c, _ in cases]


def test_strategy_is_listed_once_in_normal_form(mrx):
    client, other = mrx.otto(), mrx.otto("ABCD02")
    legs = wire("c I c H", "O", 7, "B", 2) + wire("c I c H", "O", 5, "S", 2)
    client.send_message(b"SWXYZ" + wire("16s H 13s B", "ADD", 1, "", 2) + legs)
    assert client.next().raw == b"d" + NOW + b"WXYZ" + wire("16s I", "ADD", SPREAD)
    listed = b"s" + NOW + wire("H 13s I c B", 1, "AAPL", SPREAD, " ", 2)
    listed += wire("c I c H B", "O", 5, "B", 1, 0) + wire("c I c H B", "O", 7, "S", 1, 1)
    assert client.next().raw == other.next().raw == listed
    assert other.add_strategy("AAPL", [(5, 1), (7, -1)]).instrument_id == SPREAD
    assert mrx.heard(client) == []

    mrx.control.halt("MRX", "AAPL")
    assert client.expect("i", instrument_id=SPREAD).trading_state == "H"


def test_strategies_that_are_refused(pair):
    client = pair[0]
    option = {"leg_type": "O", "leg_instrument_id": 5, "leg_side": "B", "leg_ratio": 1}
    cases = [
        (103, {"leg_type": "S", "leg_instrument_id": 0}),
        (42, {"leg_type": "X"}),
        (11, {"leg_instrument_id": 21}),
        (11, {"leg_instrument_id": 5}),
        (15, {"leg_side": "O"}),
        (43, {"leg_ratio": 0}),
        (43, {"leg_ratio": 10_000}),
    ]
    for code, second in cases:
        legs = [option, option | {"leg_instrument_id": 7} | second]
        assert client.add_strategy("AAPL", [], legs=legs).reject_code == code
    assert client.add_strategy("AAPL", [(5, 1)]).reject_code == 41
    assert client.add_strategy("AAPL", [(n, 1) for n in range(1, 12)]).reject_code == 41
    assert client.add_strategy("NONE", [(5, 1), (7, -1)]).reject_code == 33


def test_complex_fill_reports_the_strategy_and_then_its_legs(mrx):
    client = mrx.otto()
    client.add_strategy("AAPL", [(5, 1), (7, -1)])
    client.expect("s")
    client.order(SPREAD, "buy", 5, "2.20", cl_ord_id="LEGS", position_effect_mask=0b01)
    reports = mrx.heard(client)
    fields = "ord_exec_type", "leg_instrument_id", "leg_id", "side", *FILL, "open_close"
    assert brief(reports, *fields) == [
        ("e", "B", 0, 0, "B", 2_200_000, 5, 18),
        ("e", "C", 5, 0, "B", 3_200_000, 5, 18),
        ("t", "C", 5, 0, "B", 3_200_000, 5, 18, "O"),
        ("e", "C", 7, 1, "S", 1_000_000, 5, 18),
        ("t", "C", 7, 1, "S", 1_000_000, 5, 18, "C"),
    ]
    assert {report.instrument_id for report in reports} == {SPREAD}
    assert client.cancel("LEGS").reject_code == 108
    assert prints(mrx) == [(5, "j", 32_000, 5), (7, "j", 10_000, 5)]

    mrx.control.bust("MRX", 2)
    bust = brief([client.next()], "trans_type", "leg_id", "match_id")
    assert bust == [("t", "B", 1, reports[3].match_id)]


def test_complex_orders_trade_with_each_other_and_can_be_replaced_and_mass_canceled(mrx, pair):
    buyer, seller = pair
    buyer.add_strategy("AAPL", [(5, 1), (7, -1)])
    buyer.order(CALL, "buy", 1, "2.00")
    buyer.order(SPREAD, "buy", 10, "1.95", cl_ord_id="FIRST")
    assert buyer.replace("FIRST", 10, "2.05").instrument_id == SPREAD
    seller.order(SPREAD, "sell", 4, "2.00")
    for client, liquidity, sides in [(buyer, 12, "BBS"), (seller, 13, "SSB")]:
        whole, long, short = reports = mrx.heard(client)
        assert brief([whole], *FILL) == [("e", 2_050_000, 4, liquidity)]
        assert long.price - short.price == 2_050_000
        assert "".join(report.side for report in reports) == sides
    assert [condition for _, condition, _, _ in prints(mrx)] == ["f", "f"]
    assert buyer.mass_cancel(instrument_type="C").num_canceled == 1
    assert buyer.expect("c").instrument_id == SPREAD


def test_a_credit_is_a_negative_price(mrx, pair):
    buyer, seller = pair
    ratio = buyer.add_strategy("AAPL", [(7, 1), (9, -3)]).instrument_id
    mrx.exchange.sqf("MM01A").quote(Quote(9, "0.50", 100, "0.60", 100))
    buyer.order(ratio, "buy", 2, "-0.60")
    seller.order(ratio, "sell", 2, "-0.60")
    whole, long, short = mrx.heard(buyer)
    assert (whole.price, long.quantity, short.quantity) == (-600_000, 2, 6)
    assert long.price - 3 * short.price == -600_000


@pytest.mark.parametrize("kind", ["E", "P"])
def test_complex_auctions_take_responses(mrx, pair, kind):
    client, responder = pair
    responder.subscribe("A")
    client.add_strategy("AAPL", [(5, 1), (7, -1)])
    if kind == "P":
        client.pim(SPREAD, "buy", 10, "2.10", primary_cl_ord_id="AGENCY")
    else:
        client.order(SPREAD, "buy", 10, "2.10", cl_ord_id="AGENCY", auction_type="E", cmta=1)
    notice = responder.next()
    terms = brief([notice], "instrument_type", "auction_type", "side", "price", "quantity")
    assert terms == [("n", "C", kind, "B", 2_100_000, 10)]
    responder.order(SPREAD, "sell", 10, "2.05", auction_type=kind, auction_id=notice.auction_id)
    mrx.control.advance(100)
    fill = client.expect("e", cl_ord_id="AGENCY", ord_exec_type="B")
    assert (fill.price, fill.quantity, fill.auction_type) == (2_050_000, 10, kind)
    assert responder.expect("e", ord_exec_type="B").liquidity_ind == {"P": 46, "E": 14}[kind]


def test_a_leg_quote_that_passes_a_complex_pim_ends_it_filled(mrx, pair):
    client = pair[0]
    client.add_strategy("AAPL", [(5, 1), (7, -1)])
    client.pim(SPREAD, "buy", 10, "2.00", primary_cl_ord_id="AGENCY")
    mrx.exchange.sqf("MM01A").quote(Quote(5, "3.15", 10, "3.20", 10))
    fill = client.expect("e", cl_ord_id="AGENCY", ord_exec_type="B")
    assert (fill.price, fill.quantity) == (2_000_000, 10)


def test_exposure_with_ioc_never_reaches_the_book(mrx, pair):
    client = pair[0]
    client.add_strategy("AAPL", [(5, 1), (7, -1)])
    client.order(SPREAD, "buy", 10, "2.10", auction_type="E", tif="I", cmta=1)
    assert mrx.heard(client) == []
    mrx.control.advance(100)
    assert brief(mrx.heard(client), "cancel_reason") == [("c", "A")]


@pytest.mark.parametrize(
    ("mask", "shown"),
    [(0b111000, ("", 0, 0)), (0b001, ("WXYZ", 0, 0)), (0b110, ("", 77, 88))],
)
def test_a_pim_shows_as_much_of_its_sender_as_it_chose(mrx, mask, shown):
    client, maker = mrx.otto(), mrx.exchange.sqf("MM01A", sequence=0)

    client.pim(
        CALL, "buy", 10, "3.10", disclosure_mask=mask, primary_occ_account=77, primary_cmta=88
    )

    for notice in (client.expect("n"), maker.expect("NA")):
        assert (notice.firm_id, notice.occ_account, notice.cmta) == shown
