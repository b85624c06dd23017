import pytest

from mockpit.engine.commands import AllowReentry, KillSwitch
from tests.protocols.fix.wire import body
from tests.server.fix.floor import answers, assert_like, changed, rest
from tests.support import CALL

SECOND_PORT = {"name": "ABCD02", "protocol": "fix", "firm": "ABCD"}


@pytest.mark.parametrize("venue", ["MRX", "NOM"])
def test_request_is_answered_and_cancels_the_firms_orders_on_every_port(open_floor, venue):
    floor = open_floor(venue, login=[SECOND_PORT])
    client, second, sister = map(floor.login, ("ABCD01", "ABCD02", "EFGH01"))
    for port in (client, second):
        rest(port, CALL, "buy", 1, "1.00", {59: 1})
    spared = rest(sister, CALL, "buy", 1, "1.00")

    client.send("UDA", body("kill"))

    assert client.next().pairs[7:-1] == body("kill_response")
    for port in (client, second):
        assert_like(port.next(), "kill_notice")
        assert answers(port, 150, 58) == [("8", "4", "KILL SWITCH")]
    assert answers(sister) == []
    assert floor.open_ids() == [spared]


def test_block_survives_a_reconnect_until_staff_lift_it(floor, client):
    client.kill_switch("ABCD")
    client.logout()
    client = floor.resume(client, reset=True)
    client.order(CALL, "buy", 1, "1.00")
    assert answers(client, 150, 103, 58) == [("8", "8", "0", "KILL SWITCH IN EFFECT")]

    floor.run(AllowReentry(["ABCD"]))

    assert_like(client.next(), "kill_notice", {1324: "R"})
    rest(client, CALL, "buy", 1, "1.00")


@pytest.mark.parametrize(
    "terms", [{1691: "WXYZ"}, {1691: "ALPHA-DESK"}, {1691: "NONE"}, {1693: 55}, {1324: "R"}]
)
def test_request_for_a_stranger_a_group_a_port_or_a_reset_is_refused(floor, client, terms):
    orders = [rest(port, CALL, "buy", 1, "1.00") for port in (client, floor.login("WXYZ01"))]

    client.send("UDA", changed("kill", terms))

    assert answers(client, 1770, 1882, 1883, 1881) == [("UDB", "K1", "2", "2", "99")]
    assert floor.open_ids() == orders
    assert floor.explained("ABCD01: kill switch request 'K1' rejected")


def test_member_may_name_its_other_identifier(floor, client):
    sister = floor.login("EFGH01")

    client.kill_switch("EFGH")

    assert answers(client, 1882) == [("UDB", "0")]
    assert answers(sister, 1324, 1691) == [("UDC", "D", "EFGH")]


@pytest.mark.parametrize(("asked", "told"), [(True, [("UDC", "R", "ABCD")]), (False, [])])
def test_clearing_member_hears_only_of_reentry_and_only_if_it_asked(open_floor, asked, told):
    floor = open_floor(firm=[{"id": "ABCD", "clearing_firm": "WXYZ", "notify_clearing": asked}])
    clearing = floor.login("WXYZ01")

    floor.run(KillSwitch(["ABCD"]))
    floor.run(AllowReentry(["ABCD"]))

    assert answers(clearing, 1324, 1691) == told


def test_a_blocked_firm_is_told_so_when_it_cancels_or_replaces(client):
    client.send("D", body("order"))
    client.send("UDA", body("kill"))
    client.expect("8", {150: 4})
    client.drain()

    client.send("G", body("replace"))
    client.cancel("B1")

    assert answers(client, 39, 102, 58) == [("9", "4", "2", "KILL SWITCH IN EFFECT")] * 2
