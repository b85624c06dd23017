import random

import pytest

from mockpit.engine.commands import BustTrade
from mockpit.engine.orders import Instructions, Reserve
from mockpit.engine.participants import PostOnly
from mockpit.kit.clients.notation import new_id
from tests.protocols.fix.wire import EXAMPLES, body, pairs
from tests.server.fix.floor import answers, assert_like, changed, rest
from tests.support import CALL


@pytest.mark.parametrize("venue", ["MRX", "NOM"])
def test_life_of_an_order_matches_the_examples(open_floor, venue):
    floor = open_floor(venue)
    client = floor.login("ABCD01")

    client.send("D", body("order"))
    assert_like(accepted := client.next(), "accepted")
    floor.login("WXYZ01").order(CALL, "sell", 4, "4.20")
    assert_like(fill := client.next(), "partly_filled")
    client.send("G", body("replace"))
    assert_like(replaced := client.next(), "replaced")
    client.send("F", body("cancel"))
    assert_like(canceled := client.next(), "canceled")
    client.send("F", body("cancel_unknown"))
    assert_like(unknown := client.next(), "cancel_reject")

    chain = [accepted, fill, replaced, canceled]
    assert len({report[37] for report in chain}) == 1
    assert len({report[17] for report in chain}) == 4
    assert (unknown[37], accepted[60]) == ("Unknown", "20270104-15:00:00.000")


def test_rejects_match_the_examples(floor, client):
    client.send("D", body("unknown_series"))
    assert_like(client.next(), "business_reject", {45: 2})
    client.send("D", body("priced_market_order"))
    assert_like(client.next(), "order_rejected")

    assert floor.explained("ABCD01", "no series is listed as 'ZZZZ' 20270115 250 call")
    assert floor.explained("'B6' rejected", "Price(44) cannot be sent")


def test_replies_of_every_layer_keep_the_order_of_their_requests(client):
    requests = [
        ("D", "order"),
        ("1", "test_request"),
        ("D", "bad_quantity"),
        ("F", "cancel_unknown"),
    ]
    client.send_bytes(b"".join(client.encode(kind, body(name)) for kind, name in requests))

    assert answers(client) == [("8",), ("0",), ("3",), ("9",)]


def test_market_order_reports_each_fill_and_the_average(floor, client):
    seller = floor.login("WXYZ01")
    rest(seller, CALL, "sell", 1, "1.00")
    rest(seller, CALL, "sell", 2, "1.01")

    client.order(CALL, "buy", 3)

    assert answers(client, 150, 32, 31, 14, 151, 6, 9730, 44) == [
        ("8", "0", "0", "0", "0", "3", "0", None, None),
        ("8", "1", "1", "1", "1", "2", "1", "2", None),
        ("8", "2", "2", "1.01", "3", "0", "1.006667", "2", None),
    ]


@pytest.mark.parametrize(
    ("terms", "filled"), [({59: 3}, "4"), ({59: 4}, "0"), ({59: 3, 18: "G"}, "0")]
)
def test_what_an_immediate_order_cannot_trade_is_canceled(floor, client, terms, filled):
    rest(floor.login("WXYZ01"), CALL, "sell", 4, "1.00")

    order = client.order(CALL, "buy", 10, "1.00", terms)

    client.expect("8", {150: 4, 39: 4, 11: order, 41: order, 14: filled, 58: "IMMEDIATE OR CANCEL"})


@pytest.mark.parametrize(
    ("terms", "instructions"),
    [
        ({40: 4, 99: "4.5"}, Instructions(stop=45_000)),
        ({40: 3, 99: "4.5", 44: None}, Instructions(stop=45_000)),
        ({111: 4, 1083: 2, 8020: 1}, Instructions(reserve=Reserve(4, True, (3, 5)))),
        ({847: "POST"}, Instructions(post_only=PostOnly.CANCEL)),
        ({79: "MM01"}, Instructions(preferred="MM01")),
        ({21: 1, 167: "OPT", 202: "250.00", 207: "J", 847: "SRCH", 9203: "C G"}, Instructions()),
    ],
)
def test_terms_reach_the_engine(floor, client, terms, instructions):
    client.send("D", changed("order", terms))

    assert answers(client, 150) == [("8", "0")]
    assert floor.open_orders()[0].instructions == instructions


def test_reports_echo_the_order(open_floor):
    floor = open_floor(login=[{"name": "TWO001", "protocol": "fix", "firms": ["ABCD", "EFGH"]}])
    client = floor.login("TWO001")
    terms = {1: "caf\xe9 %s", 76: "123", 439: "456", 59: "6", 432: "20270108", 77: "C", 204: "8"}

    client.order(CALL, "buy", 10, "1.00", {50: "EFGH", 11: "<b>=" + "x" * 26, **terms})

    client.expect("8", {57: "EFGH", 11: "<b>=" + "x" * 26, 424: 10, 425: 0, 426: 0, **terms})
    assert floor.open_orders()[0].firm == "EFGH"


def test_order_that_breaks_a_rule_is_rejected_and_explained(floor, client):
    cases = [
        ({50: "WXYZ"}, 0, "INVALID FIRM"),
        ({38: 0}, 13, "INVALID VOLUME"),
        ({38: "1.5"}, 13, "INVALID VOLUME"),
        ({38: 1_000_000}, 13, "INVALID VOLUME"),
        ({38: 10_001}, 3, "LIMIT EXCEEDED"),
        ({44: "4.21"}, 0, "INVALID LIMIT PRICE"),
        ({44: "0"}, 0, "INVALID LIMIT PRICE"),
        ({44: "-1"}, 0, "INVALID LIMIT PRICE"),
        ({44: "1.00001"}, 0, "INVALID LIMIT PRICE"),
        ({44: "1.000000000"}, 0, "INVALID LIMIT PRICE"),
        ({99: "4"}, 0, "INVALID STOP PRICE"),
        ({11: "x" * 31}, 0, "INVALID TAG 11"),
        ({1: "x" * 11}, 0, "INVALID TAG 1"),
        ({18: "f G"}, 0, "INVALID TAG 18"),
        ({76: "0"}, 0, "INVALID TAG 76"),
        ({207: "Q"}, 0, "INVALID TAG 207"),
        ({59: 6, 432: "20270230"}, 0, "INVALID TAG 432"),
        ({9043: 1}, 0, "INVALID TAG 9043"),
        ({204: 7}, 11, "FEATURE NOT SUPPORTED"),
        ({9373: "B"}, 11, "FEATURE NOT SUPPORTED"),
        ({9373: "F", 9370: 1}, 11, "FEATURE NOT SUPPORTED"),
        ({9203: "H"}, 11, "FEATURE NOT SUPPORTED"),
        ({9379: 3000}, 11, "FEATURE NOT SUPPORTED"),
    ]
    for terms, code, text in cases:
        seen = len(floor.exchange.explanations())
        client.send("D", changed("order", {11: new_id(), **terms}))

        assert answers(client, 150, 39, 103, 58, 541) == [("8", "8", "8", str(code), text, None)]
        assert "rejected: " in floor.exchange.explanations()[seen]
        assert floor.open_orders() == []


def test_incomplete_order_gets_a_business_reject(client):
    cases = [
        ({77: None}, 77),
        ({44: None}, 44),
        ({40: 4}, 99),
        ({59: 6}, 432),
        ({204: 5}, 440),
        ({111: 2}, 1083),
        ({9370: 1}, 9373),
        ({9373: "P"}, 9370),
    ]
    for terms, _ in cases:
        client.send("D", changed("order", terms))

    expected = [("j", "D", "B1", "5", f"REQUIRED TAG {tag} MISSING") for _, tag in cases]
    assert answers(client, 372, 379, 380, 58) == expected


def test_reused_id_is_dropped_without_a_reply_even_after_a_reset(floor, client):
    client.send("D", body("order"))
    client.cancel("B1")
    client.send("D", body("priced_market_order"))
    client.logout()
    client = floor.resume(client, reset=True)

    for terms in ({}, {97: "Y"}, {11: "B6"}):
        client.send("D", changed("order", terms))

    assert answers(client) == []
    assert floor.explained("'B1' dropped", "used earlier today")


@pytest.mark.parametrize(
    ("venue", "names"),
    [("MRX", ["allocation", "mass_cancel"]), ("NOM", ["cross", "multileg", "multileg_cross"])],
)
def test_types_that_are_not_offered_get_a_business_reject(open_floor, venue, names):
    client = open_floor(venue).login("ABCD01")
    kinds = [dict(pairs(EXAMPLES[name]))[35] for name in names]
    for kind, name in zip(kinds, names, strict=True):
        client.send(kind, body(name))

    assert answers(client, 372, 380) == [("j", kind, "3") for kind in kinds]


def test_nom_takes_its_own_capacity_and_no_responses(open_floor):
    client = open_floor("NOM").login("ABCD01")

    client.send("D", changed("order", {204: 7, 207: "Q", 9203: "H"}))
    client.send("D", body("response"))

    assert answers(client, 49, 150, 103) == [("8", "NSDQ", "0", None), ("8", "NSDQ", "8", "11")]


def test_bust_refers_to_the_fill(floor, client):
    rest(client, CALL, "buy", 10, "1.00")
    floor.login("WXYZ01").order(CALL, "sell", 4, "1.00")
    fill = client.expect("8", {150: 1})

    floor.run(BustTrade(1))

    bust = client.expect(
        "8", {20: 1, 150: 2, 39: 2, 19: fill[17], 37: fill[37], 32: 4, 14: 0, 6: 0}
    )
    assert 76 in bust
    assert bust[17] != fill[17]


def test_mutated_requests_are_all_answered_or_explained(floor, client):
    rng = random.Random(3)
    names = [
        "order",
        "replace",
        "cancel",
        "cross",
        "response",
        "multileg",
        "multileg_cross",
        "kill",
    ]
    values = [None, 0, 1, 2, 3, 4, 5, 6, -1, "1.5", ".", "9" * 18, "G", "P", "E", "ES", "20270230"]
    extras = [18, 59, 99, 111, 432, 1083, 8020, 9043, 9044, 9202, 9204, 9370, 9373, 1092, 79, 50]
    client.send("D", body("order"))
    for number in range(600):
        name = rng.choice(names)
        tags = rng.sample([tag for tag, _ in body(name)] * 2 + extras, 2)
        changes = {1691: "WXYZ", 41: "B1"} | {tag: rng.choice(values) for tag in tags}
        fields = [(t, (v and t == 11 and f"{v}-{number}") or v) for t, v in changed(name, changes)]
        client.send(dict(pairs(EXAMPLES[name]))[35], fields)

        assert answers(client) or "dropped" in floor.exchange.explanations()[-1]


def test_a_market_buy_with_no_offer_has_its_own_reject_code(floor, client):
    client.order(CALL, "buy", 1)
    client.order(CALL, "sell", 1)
    assert answers(client, 103) == [("8", "16"), ("8", "3")]

    floor.quote({CALL: ("1.00", "9.00")})
    client.order(CALL, "buy", 1)
    assert answers(client, 103) == [("8", "3")]


@pytest.mark.parametrize(
    ("venue", "terms", "text"),
    [
        ("MRX", {110: 5}, "MinQty(110) is ignored: Nasdaq's NewOrderSingle has no such field"),
        ("MRX", {432: "20270108"}, "ExpireDate(432) is ignored"),
        ("MRX", {1083: 1}, "DisplayWhen(1083) is ignored"),
        ("MRX", {847: "SRCH"}, "is taken as DNR"),
        ("MRX", {9380: "E"}, "SessionEligibility(9380) is ignored"),
        ("NOM", {9203: "E"}, "ExposureFlag(9203) is ignored"),
    ],
)
def test_what_is_accepted_without_effect_is_explained_once(open_floor, venue, terms, text):
    floor = open_floor(venue)
    client = floor.login("ABCD01")

    rest(client, CALL, "buy", 1, "1.00", {847: "DNR", 9380: "R"})
    for side, price in [("buy", "1.00"), ("sell", "2.00")]:
        rest(client, CALL, side, 1, price, terms)

    (note,) = floor.exchange.control.messages(type="ignored")
    assert text in note["text"]
