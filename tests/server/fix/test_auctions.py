import pytest

from mockpit.engine.events import AuctionNotice
from tests.protocols.fix.wire import body
from tests.server.fix.floor import answers, assert_like, changed
from tests.support import CALL, HIGHER_CALL, advance_clock


@pytest.fixture
def floor(floor):
    floor.quote({CALL: ("4.10", "4.25"), HIGHER_CALL: ("2.10", "2.25")})
    floor.notices = []
    floor.read(lambda market: market.listen({AuctionNotice: floor.notices.append}))
    return floor


def start(floor, client, kind="s", fields=None):
    """Start a PIM, and return its auction id."""
    client.send(kind, fields or body("cross"))
    client.sync()
    return floor.notices[0].auction.id


def respond(floor, auction_id, changes=None):
    responder = floor.login("WXYZ01")
    responder.send("D", changed("response", {9370: auction_id, **(changes or {})}))
    responder.expect("8", {150: 0})
    return responder


def test_pim_matches_the_examples(floor, client):
    auction_id = start(floor, client)
    assert_like(agency := client.next(), "cross_accepted")
    assert_like(contra := client.next(), "cross_accepted", {11: "X1C", 54: 2, 204: 1})
    responder = respond(floor, auction_id)

    advance_clock(floor.exchange, 100)

    assert agency[37] != contra[37]
    assert_like(responder.next(), "response_filled", {9370: auction_id})
    assert sorted(answers(client, 11, 150, 32, 31, 548)) == [
        ("8", "X1A", "1", "5", "4.21", "X1"),
        ("8", "X1A", "2", "15", "4.22", "X1"),
        ("8", "X1C", "1", "15", "4.22", "X1"),
        ("8", "X1C", "4", "0", "0", "X1"),
    ]


def test_contra_may_improve_but_the_agency_side_cannot_be_canceled(floor, client):
    start(floor, client)
    client.drain()

    client.cancel("X1A")
    client.replace("X1C", CALL, "sell", 20, "4.20", {11: "BETTER", 204: 1})
    assert answers(client, 41, 150, 548) == [("9", "X1A", None, None), ("8", "X1C", "5", "X1")]
    advance_clock(floor.exchange, 100)

    client.expect("8", {11: "BETTER", 150: 2, 32: 20, 31: "4.2", 9730: 37})


def test_contra_follows_better_prices_when_it_asks_to(floor, client):
    respond(floor, start(floor, client, fields=changed("cross", {9043: 2, 9044: "4.2"})))

    advance_clock(floor.exchange, 100)

    client.expect("8", {11: "X1C", 32: 5, 31: "4.21", 9043: 2})


def test_late_response_is_rejected(floor, client):
    auction_id = start(floor, client)
    advance_clock(floor.exchange, 100)

    client.send("D", changed("response", {9370: auction_id}))

    client.expect("8", {11: "R1", 150: 8, 103: 4, 58: "AUCTION NOT FOUND"})


@pytest.mark.parametrize(
    ("terms", "text"),
    [
        *(({9373: kind}, "FEATURE NOT SUPPORTED") for kind in "FSCQ"),
        ({54: 1}, "INVALID TAG 54"),
        ({40: 1}, "INVALID TAG 40"),
        ({9204: 41}, "INVALID TAG 9204"),
        ({9043: 1, 9044: "4.2"}, "INVALID TAG 9044"),
        ({44: "4.30"}, "INVALID LIMIT PRICE"),
    ],
)
def test_faulty_cross_rejects_both_sides(client, terms, text):
    client.send("s", changed("cross", terms))

    assert answers(client, 11, 150, 58) == [("8", side, "8", text) for side in ("X1A", "X1C")]


def test_multileg_pim_reports_each_leg_of_each_side(floor, client):
    start(floor, client, "As", body("multileg_cross"))
    sides = [("X2A", "L1", "1"), ("X2A", "L2", "2"), ("X2C", "L1", "2"), ("X2C", "L2", "1")]
    assert answers(client, 150, 11, 654, 54) == [("8", "0", *side) for side in sides]

    advance_clock(floor.exchange, 100)

    fills = sorted(answers(client, 150, 11, 654, 54, 31))
    assert [fill[:-1] for fill in fills] == [("8", "2", *side) for side in sides]
    assert round(float(fills[0][-1]) - float(fills[1][-1]), 2) == 2.08


@pytest.mark.parametrize("tif", [0, 3])
def test_exposed_order_trades_with_a_response(floor, client, tif):
    auction_id = start(floor, client, "AB", changed("multileg", {9202: "A", 59: tif}))
    responder = floor.login("WXYZ01")
    response = changed("multileg", {9373: "E", 9370: auction_id, 44: "-2.1"})
    responder.send("AB", [(t, {"1": 2, "2": 1}[v] if t == 624 else v) for t, v in response])
    responder.expect("8", {150: 0})

    advance_clock(floor.exchange, 100)

    responder.expect("8", {150: 2, 654: "L1", 54: 2, 44: "-2.1", 9730: 14})
    client.expect("8", {150: 2, 654: "L1", 54: 1})


@pytest.mark.parametrize("cause", ["KILL SWITCH", "DISCONNECT"])
def test_kill_switch_and_disconnect_reach_responses_and_multileg_orders(floor, client, cause):
    auction_id, other = start(floor, client), floor.login("EFGH01")
    other.send("D", changed("response", {9370: auction_id}))
    other.send("AB", changed("multileg", {44: "1.9"}))
    other.sync()

    if cause == "KILL SWITCH":
        other.kill_switch("EFGH")
    else:
        other.close()
        other = floor.resume(other)

    for client_id in ("R1", "S1", "S1"):
        other.expect("8", {11: client_id, 150: 4, 58: cause})


@pytest.mark.parametrize(
    ("flags", "shown"),
    [(None, ("", 0, 0)), ("E", ("ABCD", 77, 88)), ("C M", ("ABCD", 0, 88)), ("G", ("", 77, 0))],
)
def test_an_exposure_shows_as_much_of_its_sender_as_it_chose(floor, client, flags, shown):
    listener = floor.exchange.sqf("MM02A", sequence=0)

    client.send("AB", changed("multileg", {9202: "A", 9203: flags, 76: 77, 439: 88}))

    notice = listener.expect("NA", auction_event="S")
    assert (notice.firm_id, notice.occ_account, notice.cmta) == shown


def test_show_everything_stands_alone(client):
    client.send("AB", changed("multileg", {9202: "A", 9203: "E C"}))

    assert answers(client, 150, 58) == [("8", "8", "INVALID TAG 9203")] * 2


@pytest.mark.parametrize("tied", [{608: "ES"}, {810: "250"}, {879: 100}, {9811: "0.5"}])
def test_a_cross_tied_to_stock_is_not_offered(client, tied):
    client.send("As", changed("multileg_cross", tied))

    assert answers(client, 150, 103) == [("8", "8", "11")] * 4
