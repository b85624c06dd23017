import pytest

from mockpit.engine.commands import BustTrade
from mockpit.kit.clients.notation import new_id
from tests.protocols.fix.wire import body
from tests.server.fix.floor import DROP, answers, assert_like, changed
from tests.support import CALL, HIGHER_CALL


def spread(client_id, quantity, price, legs, replaces=None):
    """A multileg order. Each leg is a strike of the example's calls and a signed ratio."""
    fields = [(11, client_id), (41, replaces), (38, quantity), (40, 2), (44, price)]
    fields += [(204, 0), (60, "20270104-15:00:00"), (555, len(legs))]
    for strike, ratio in legs:
        fields += [(654, f"K{strike}"), (564, "O"), (600, "AAPL"), (608, "OC"), (611, "20270115")]
        fields += [(612, strike), (623, abs(ratio)), (624, 1 if ratio > 0 else 2)]
    return fields


@pytest.fixture
def floor(open_floor):
    floor = open_floor(login=[DROP])
    floor.quote({CALL: ("4.10", "4.25"), HIGHER_CALL: ("2.15", "2.30")})
    return floor


def test_legging_in_matches_the_examples(floor, client):
    drop = floor.login("ABCDD1")

    client.send("AB", body("multileg"))

    assert [(m[150], m[654]) for m in (client.next(), client.next())] == [("0", "L1"), ("0", "L2")]
    for example, leg, side in [("leg_1_filled", "L1", 1), ("leg_2_filled", "L2", 2)]:
        assert_like(fill := client.next(), example, {9730: 18})
        drop.expect("8", {17: fill[17], 167: "MLEG", 654: leg, 54: side, 77: "O", 44: "2.1"})


def test_mirrored_and_scaled_legs_share_a_book_and_are_reported_as_sent(floor, client):
    client.send("AB", spread("BUY", 4, "2", [(250, 1), (255, -1)]))
    seller = floor.login("WXYZ01")
    client.sync()

    seller.send("AB", spread("SELL", 3, "-4", [(255, 2), (250, -2)]))

    assert answers(seller, 150, 654, 54, 38, 44, 32, 14, 151) == [
        ("8", "0", "K255", "1", "6", "-4", "0", "0", "6"),
        ("8", "0", "K250", "2", "6", "-4", "0", "0", "6"),
        ("8", "1", "K255", "1", "6", "-4", "4", "4", "2"),
        ("8", "1", "K250", "2", "6", "-4", "4", "4", "2"),
    ]


def test_replace_and_cancel_count_in_leg_contracts(floor, client):
    legs = [(250, 1), (255, -2)]
    client.send("AB", spread("S1", 5, "-0.3", legs))
    client.sync()
    floor.login("WXYZ01").send("AB", spread("HIT", 2, "0.3", [(250, -1), (255, 2)]))
    averages = [client.expect("8", {150: 1})[6] for _ in legs]
    client.drain()

    client.send("AC", spread("S2", 6, "-0.31", legs, replaces="S1"))
    client.cancel("S2", {11: "S3"})

    assert answers(client, 11, 150, 38, 14, 151, 6) == [
        ("8", "S2", "5", "6", "2", "4", averages[0]),
        ("8", "S2", "5", "12", "4", "8", averages[1]),
        ("8", "S3", "4", "6", "2", "0", averages[0]),
        ("8", "S3", "4", "12", "4", "0", averages[1]),
    ]


@pytest.mark.parametrize(
    ("legs", "tag"), [([(250, 1), (260, -1)], 555), ([(250, 1)], 555), ([(250, -1), (255, 1)], 624)]
)
def test_replace_cannot_change_the_legs(client, legs, tag):
    client.send("AB", spread("S1", 5, "1.9", [(250, 1), (255, -1)]))

    client.send("AC", spread("S2", 5, "1.9", legs, replaces="S1"))

    assert answers(client, 58)[2:] == [("9", f"TAG {tag} MISMATCH")]


def test_faulty_order_is_rejected_leg_by_leg(client):
    cases = [
        ({608: "ES"}, "FEATURE NOT SUPPORTED"),
        ({40: 4}, "FEATURE NOT SUPPORTED"),
        ({18: "f"}, "FEATURE NOT SUPPORTED"),
        ({612: 250}, "INVALID LEGS"),
        ({654: "SAME"}, "INVALID LEGS"),
        ({623: 0}, "INVALID LEGS"),
        ({624: 5}, "INVALID LEGS"),
        ({623: 3, 44: "6.01"}, "INVALID LIMIT PRICE"),
        ({44: "-1"}, "LIMIT EXCEEDED"),
    ]
    for terms, text in cases:
        client.send("AB", changed("multileg", {11: new_id(), **terms}))

        assert answers(client, 150, 442, 58) == [("8", "8", "2", text)] * 2


def test_unknown_incomplete_or_absent_legs_get_a_business_reject(client):
    client.send("AB", changed("multileg", {612: 999}))
    client.send("AB", changed("multileg", {564: None}))
    client.send("AB", spread("S1", 1, "1", []))

    assert answers(client, 380) == [("j", "2"), ("j", "5"), ("j", "5")]


def test_bust_of_one_leg_is_reported_for_that_leg_alone(floor, client):
    client.send("AB", body("multileg"))
    fills = [client.expect("8", {150: 2}) for _ in range(2)]
    client.drain()

    floor.run(BustTrade(1))

    assert answers(client, 20, 19, 654) == [("8", "1", fills[0][17], "L1")]


def test_drop_copy_names_the_complex_order_behind_a_legging_order(floor, client):
    drop, other = floor.login("ABCDD1"), floor.login("WXYZ01")
    other.send("AB", changed("multileg", {44: "2.05", 439: 789}))
    other.sync()

    client.order(CALL, "sell", 1, "4.20")

    drop.expect("8", {150: 2, 31: "4.2", 9404: 0, 9439: 789})
