import pytest

from mockpit.kit.clients.notation import new_id
from tests.protocols.fix.wire import body
from tests.server.fix.floor import answers, changed, rest
from tests.support import CALL


@pytest.fixture
def client(client):
    """Has the example's order, B1, resting: buy 10 at 4.20."""
    client.send("D", body("order"))
    client.next()
    return client


@pytest.mark.parametrize(("size", "first"), [(9, "B2"), (11, "LATER")])
def test_only_a_smaller_size_keeps_priority(floor, client, size, first):
    rest(client, CALL, "buy", 1, "4.20", {11: "LATER"})
    client.replace("B1", CALL, "buy", size, "4.20", {11: "B2"})
    client.expect("8", {150: 5, 39: 5, 11: "B2", 41: "B1", 151: size})

    floor.login("WXYZ01").order(CALL, "sell", 1, "4.20")

    assert client.expect("8", {32: 1})[11] == first


def test_replace_down_to_what_has_filled_cancels(floor, client):
    floor.login("WXYZ01").order(CALL, "sell", 4, "4.20")
    client.expect("8", {150: 1})

    client.send("G", changed("replace", {38: 4}))

    assert answers(client, 150, 11, 41, 14) == [("8", "4", "B2", "B1", "4")]


def test_some_omitted_terms_are_kept_and_others_lost(client):
    terms = {1: "ACCT", 59: 1, 76: 123, 439: 456, 111: 2, 1083: 1}
    order = rest(client, CALL, "buy", 10, "1.00", terms)

    client.replace(order, CALL, "buy", 10, "1.01", {77: "C"})

    assert answers(client, *terms, 77) == [("8", "ACCT", "1", "123", None, None, None, "C")]


def test_refused_request_leaves_the_order_alone(floor, client):
    cases = [
        ("G", {54: 2}, "TAG 54 MISMATCH"),
        ("G", {204: 1}, "TAG 204 MISMATCH"),
        ("G", {55: "SPY"}, "TAG 55 MISMATCH"),
        ("G", {541: "20270219"}, "TAG 541 MISMATCH"),
        ("G", {201: 0}, "TAG 201 MISMATCH"),
        ("G", {202: 255}, "TAG 202 MISMATCH"),
        ("G", {59: 4}, "TAG 59 MISMATCH"),
        ("G", {38: 0}, "INVALID VOLUME"),
        ("G", {11: "B1"}, "DUPLICATE CLORDID"),
        ("G", {110: 2}, "FEATURE NOT SUPPORTED"),
        ("F", {202: 255}, "TAG 202 MISMATCH"),
        ("F", {50: "WXYZ"}, "INVALID FIRM"),
    ]
    for kind, terms, text in cases:
        client.send(kind, changed("replace", {11: new_id(), **terms}))

        request = "2" if kind == "G" else "1"
        assert answers(client, 41, 39, 102, 434, 58) == [("9", "B1", "0", "2", request, text)]
        assert floor.open_ids() == ["B1"]
        assert floor.explained("ABCD01", "rejected: ")


def test_replacement_that_fails_an_entry_check_takes_the_original_with_it(client):
    client.send("G", changed("replace", {44: "4.21"}))

    assert answers(client, 11, 39, 58) == [
        ("9", "B2", "0", "INVALID LIMIT PRICE"),
        ("8", "B1", "4", "REPLACEMENT REJECTED"),
    ]


def test_cancel_names_all_of_the_series_or_none(client):
    client.cancel("B1", {55: "AAPL"})
    client.cancel("B1", {55: "AAPL", 541: "20270115", 201: 1, 202: "250.0", 54: 2})

    assert answers(client, 380, 150) == [("j", "5", None), ("8", None, "4")]


def test_late_cancels_say_what_became_of_the_order(floor, client):
    client.send("G", body("replace"))
    order_id = client.next()[37]
    floor.login("WXYZ01").order(CALL, "sell", 12, "4.25")
    client.expect("8", {150: 2})
    canceled = rest(client, CALL, "buy", 1, "1.00")
    client.cancel(canceled)
    canceled_id = client.next()[37]

    for target in ("B1", "B2", canceled):
        client.cancel(target)

    assert answers(client, 37, 39, 102, 58) == [
        ("9", "Unknown", "8", "1", "TARGET NOT FOUND"),
        ("9", order_id, "2", "0", "TARGET FILLED"),
        ("9", canceled_id, "4", "0", "TARGET CANCELLED"),
    ]


def test_another_login_cannot_cancel_the_order(floor, client):
    other = floor.login("WXYZ01")

    other.cancel("B1")

    assert answers(other, 102) == [("9", "1")]


def test_resent_request_with_a_known_id_is_ignored(client):
    for _ in range(2):
        client.send("G", changed("replace", {97: "Y"}))

    assert answers(client, 150) == [("8", "5")]
