import time

import pytest

from tests.protocols.fix.wire import EXAMPLES, body, sealed
from tests.server.fix.floor import DROP, answers, assert_like, rest
from tests.support import CALL


def timeout_ms(floor, name):
    return floor.read(lambda market: market.accounts[name].timeout_ms)


def test_example_bytes_trade_when_sent_one_at_a_time(floor):
    client = floor.connect("ABCD01", next_out=3)

    for byte in EXAMPLES["logon"] + b"noise" + EXAMPLES["order"]:
        client.send_bytes(bytes([byte]))

    assert_like(client.next(), "logon_reply")
    assert_like(client.next(), "accepted")
    assert floor.explained("ABCD01: garbled input discarded")


@pytest.mark.parametrize("name", ["NOBODY", "MM01A"])
def test_unknown_login_is_closed_without_a_word(floor, name):
    client = floor.connect(name)

    client.send("A", {98: 0, 108: 30})

    client.wait_closed()
    assert client.drain() == []
    assert floor.explained(f"'{name}' is no FIX login of MRX")


def test_stale_sending_time_is_refused_under_the_real_clock(open_floor):
    floor = open_floor(clock={"mode": "real", "start": None})
    client = floor.connect("ABCD01")

    client.send_bytes(sealed("35=A|34=1|49=ABCD01|56=MCRY|52=20200101-00:00:00|98=0|108=30|"))

    client.wait_closed()
    assert floor.explained("SendingTime(52)", "over 120 s")


def test_refused_second_connection_cancels_nothing(floor):
    first = floor.login("EFGH01")
    order = rest(first, CALL, "buy", 1, "1.00")
    second = floor.connect("EFGH01")

    second.send("A", {98: 0, 108: 1, 141: "Y"})

    second.wait_closed()
    assert answers(first) == []
    assert (floor.open_ids(), timeout_ms(floor, "EFGH01")) == ([order], 30_000)


def test_fill_while_away_arrives_by_resend(floor, client):
    client.send("D", body("order"))
    client.next()
    client.close()
    floor.await_logoff("ABCD01")
    rest(floor.login("WXYZ01"), CALL, "sell", 4, "4.20")

    fill = floor.resume(client).expect("8")

    assert_like(fill, "partly_filled", {43: "Y", 122: fill[122]})


@pytest.mark.parametrize("venue", ["MRX", "NOM"])
@pytest.mark.parametrize("reset", [False, True])
def test_lost_connection_cancels_only_the_orders_of_a_login_that_elected_it(
    open_floor, venue, reset
):
    floor = open_floor(venue, login=[{"name": "EFGH02", "protocol": "fix", "firm": "EFGH"}])
    elected, plain, same_firm = map(floor.login, ("EFGH01", "ABCD01", "EFGH02"))
    doomed = [rest(elected, CALL, "buy", 1, "1.00", {59: tif}) for tif in (0, 1)]
    spared = [rest(client, CALL, "buy", 1, "1.00") for client in (plain, same_firm)]

    elected.close(reset=reset)
    plain.close(reset=reset)

    floor.resume(plain)
    back = floor.resume(elected)
    for order in doomed:
        back.expect("8", {11: order, 150: 4, 43: "Y", 58: "DISCONNECT"})
    assert floor.open_ids() == spared
    rest(back, CALL, "buy", 1, "1.00")


def test_orderly_logout_cancels_nothing(floor):
    client = floor.login("EFGH01")
    order = rest(client, CALL, "buy", 1, "1.00")

    client.logout()

    assert answers(floor.resume(client)) == []
    assert floor.open_ids() == [order]


def test_silence_logs_off_at_the_timeout_and_cancels(open_floor):
    floor = open_floor("NOM")
    client = floor.login("EFGH01", heartbeat_s=1)
    client.heartbeats = False
    last_sent = time.monotonic()
    rest(client, CALL, "buy", 1, "1.00")

    client.expect("1")
    client.expect("5", {58: "HEARTBEAT TIMEOUT"})

    assert time.monotonic() - last_sent >= 1
    client.wait_closed()
    assert floor.open_ids() == []
    assert floor.explained("EFGH01 disconnected", "1000 ms", "§18(b)")


@pytest.mark.parametrize(
    ("name", "heartbeat_s", "expected_ms"),
    [("EFGH01", 1, 1_000), ("EFGH01", 31, 30_000), ("EFGH01", 0, 30_000), ("ABCD01", 1, 30_000)],
)
def test_heartbeat_interval_sets_the_timeout_only_with_the_election(
    floor, name, heartbeat_s, expected_ms
):
    floor.login(name, heartbeat_s=heartbeat_s)

    assert timeout_ms(floor, name) == expected_ms


def test_arranged_timeout_persists_until_a_logon_chooses_another(open_floor):
    floor = open_floor(login=[{"name": "EFGH01", "timeout_ms": 20_000}])
    periods = []
    for heartbeat_s in (60, 60, 10, 60):
        client = floor.login("EFGH01", heartbeat_s=heartbeat_s, reset=True)
        periods.append(timeout_ms(floor, "EFGH01"))
        client.logout()

    assert periods == [20_000, 20_000, 10_000, 30_000]


def test_nanosecond_timestamps(open_floor):
    client = open_floor(login=[{"name": "ABCD01", "nanoseconds": True}]).login("ABCD01")

    client.send("D", body("order"))

    report = client.next()
    assert (report[60], len(report[52])) == ("20270104-15:00:00.000000000", 27)


def test_messages_are_described_for_the_record(floor):
    gateway = floor.read(lambda market: market.gateways["fix"])

    (frame, _) = gateway.split(EXAMPLES["multileg"] + EXAMPLES["logout"])
    described = gateway.describe(frame, inbound=True)

    assert (described["type"], described["name"]) == ("AB", "NewOrderMultileg")
    assert described["fields"]["LegSide(624) #2"] == "2 (sell)"


def test_reset_of_the_exchange_logs_out_and_starts_afresh(floor, client):
    client.send("D", body("order"))
    client.next()

    floor.exchange.control.reset()

    client.expect("5", {58: "THE EXCHANGE WAS RESET"})
    client = floor.login("ABCD01")
    client.send("D", body("order"))
    client.expect("8", {34: 2, 150: 0})


def test_duplicate_first_sent_in_the_future_ends_an_order_session_on_any_clock(open_floor):
    floor = open_floor(login=[DROP])
    client, drop = floor.login("ABCD01"), floor.login("ABCDD1")

    for each in (client, drop):
        each.next_out -= 1
        each.send("0", {43: "Y", 122: "20990101-00:00:00"})

    assert (client.next()[373], client.next().type) == ("10", "5")
    assert answers(drop) == []
