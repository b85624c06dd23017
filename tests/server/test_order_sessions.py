"""What OTTO and QUO promise alike: replay, duplicate ids, loss of communication, robustness."""

from random import Random

import pytest

from mockpit.kit import LoginRejected
from tests.support import CALL, PUT

OTHER = {"name": "MM02R", "password": "secret", "firm": "MMBB", "cancel_on_disconnect": True}


class Port:
    """An OTTO or a QUO port, with two logins of one firm: MM02Q and MM02R."""

    def __init__(self, open_floor, protocol, **login):
        self.is_otto = protocol == "otto"
        logins = [OTHER | {"protocol": protocol}, {"name": "MM02Q", "protocol": protocol, **login}]
        self.floor = open_floor("MRX" if self.is_otto else "NOM", login=logins)
        self.id_field = "cl_ord_id" if self.is_otto else "token"

    def login(self, name="MM02Q", **options):
        if self.is_otto:
            return self.floor.otto(name, firm="MMBB", **options)
        return self.floor.quo(name, **options)

    def buy(self, client, client_id, price="1.00"):
        return client.order(
            5 if self.is_otto else CALL, "buy", 5, price, **{self.id_field: client_id}
        )

    def open_logins(self):
        return [order["login"] for order in self.floor.control.orders(self.floor.venue)]


@pytest.fixture(params=["otto", "quo"])
def open_port(request, open_floor):
    return lambda **login: Port(open_floor, request.param, **login)


def sent_by(client, request):
    """The bytes that a request method writes."""
    written, send = [], client.send_bytes
    client.send_bytes = lambda data: (written.append(data), send(data))
    request()
    client.send_bytes = send
    return next(data for data in written if data[2:3] == b"U")


def test_replay_is_byte_identical_and_includes_what_happened_meanwhile(open_port):
    port = open_port(cancel_on_disconnect=False)
    floor, client = port.floor, port.login(sequence=1)
    live = [port.buy(client, "GOOD"), port.buy(client, "BAD", "0.001")]
    floor.control.advance(1_234)
    floor.rest(CALL, "sell", 1, "1.00")
    live = sorted([*live, *floor.heard(client)], key=lambda message: message.number)
    client.close()
    floor.await_logoff("MM02Q")
    floor.control.advance(1_234)
    floor.rest(CALL, "sell", 1, "1.00")

    resumed = port.login(session=client.session, sequence=client.next_sequence)
    missed = floor.heard(resumed)
    assert missed[0].code.upper() == "E"
    resumed.logout()
    replay = floor.heard(port.login(sequence=1))
    assert [(m.number, m.raw) for m in replay] == [(m.number, m.raw) for m in live + missed]


def test_resent_requests_are_dropped_without_a_reply(open_port):
    port = open_port(cancel_on_disconnect=False)
    floor, client = port.floor, port.login()
    requests = [
        sent_by(client, lambda: port.buy(client, "FILLS", "1.01")),
        sent_by(client, lambda: port.buy(client, "RESTS")),
        sent_by(client, lambda: port.buy(client, "REJECTED", "0.001")),
        sent_by(client, lambda: client.replace("RESTS", 7, "1.00")),
        sent_by(client, lambda: client.mass_cancel("SPY") if port.is_otto else client.purge("SPY")),
    ]
    floor.rest(CALL, "sell", 5, "1.01")
    client.close()
    floor.await_logoff("MM02Q")

    client = port.login()
    client.send_bytes(b"".join(requests))
    port.buy(client, "NEW", "0.90")
    assert floor.heard(client) == []
    assert floor.depth(CALL, "bids") == [("1.00", 7), ("0.90", 5)]
    assert floor.explained("MM02Q request 'FILLS' dropped without a reply")
    assert port.buy(port.login("MM02R"), "FILLS").code in "bA"


@pytest.mark.parametrize("ending", ["close", "reset", "silence", "violation"])
def test_loss_of_communication_cancels_only_that_logins_orders(open_port, ending):
    port = open_port()
    port.buy(port.login("MM02R"), "STAYS")
    client = port.login()
    port.buy(client, "GOES")
    if ending == "silence":
        client.logout()
        client = port.login(sequence=0, timeout_ms=100)
        client.heartbeats = False
        client.wait_closed()
        assert port.floor.explained("MM02Q disconnected", "the timeout is 100 ms")
    elif ending == "violation":
        client.send_bytes(b"\x00\x01?")
    else:
        client.close(reset=ending == "reset")
    port.floor.await_logoff("MM02Q")
    assert port.open_logins() == ["MM02R"]
    cancel = port.login(sequence=client.next_sequence).next()
    assert (cancel[port.id_field], cancel.cancel_reason) == ("GOES", "C")


def test_orderly_logout_cancels_nothing(open_port):
    port = open_port()
    client = port.login()
    port.buy(client, "STAYS")
    client.logout()
    assert port.open_logins() == ["MM02Q"]


def test_without_the_election_orders_stay_and_the_timeout_is_the_default(open_port):
    port = open_port(cancel_on_disconnect=False)
    control, venue = port.floor.control, port.floor.venue
    client = port.login(timeout_ms=100)
    port.buy(client, "STAYS")
    assert control.logins(venue)["MM02Q"]["connections"][0]["timeout_ms"] == 15_000
    control.inject(venue, "MM02Q", "heartbeat-timeout")
    client.wait_closed()
    assert port.open_logins() == ["MM02Q"]


def test_timeout_sent_at_login_has_a_range_and_lasts_one_connection(open_port):
    port = open_port(timeout_ms=60_000)
    with pytest.raises(LoginRejected):
        port.login(timeout_ms=99)
    periods = []
    for asked in (None, None, 99_999, None):
        client = port.login(timeout_ms=asked)
        status = port.floor.control.logins(port.floor.venue)["MM02Q"]
        periods.append(status["connections"][0]["timeout_ms"])
        client.logout()
    assert periods == [60_000, 60_000, 99_999, 15_000]


def test_finished_orders_leave_only_their_ids(open_port):
    port = open_port()
    client = port.login()
    port.buy(client, "FILLED", "1.01")
    port.buy(client, "REPLACED")
    client.replace("REPLACED", 9, "1.00", **{port.id_field: "OPEN"})
    port.floor.rest(CALL, "sell", 5, "1.01")
    account = port.floor.read(lambda market: market.accounts["MM02Q"])
    assert list(account.used_ids) == ["FILLED", "REPLACED", "OPEN"]
    assert list(account.open_orders) == ["OPEN"]


def otto_requests(client):
    reserve = {"display_qty": 2, "display_when": "I", "display_method": "I"}
    return [
        lambda: client.order(5, "buy", 5, "1.00"),
        lambda: client.order(5, "sell", 5, "1.02", **reserve),
        lambda: client.order(27, "sell", 5, "1.00", auction_type="E", cmta=1),
        lambda: client.order(5, "sell", 5, "1.01", auction_type="P", auction_id=1),
        lambda: client.pim(5, "buy", 5, "1.01"),
        lambda: client.pim(27, "buy", 5, "0.50"),
        lambda: client.replace("?" * 16, 5, "1.00"),
        lambda: client.cancel("?" * 16),
        lambda: client.add_strategy("AAPL", [(5, 1), (7, -1)]),
        lambda: client.mass_cancel(scope="I", instrument_id=5),
        lambda: client.subscribe("SsHAT"),
        lambda: client.kill_switch("WXYZ"),
    ]


def quo_requests(client):
    return [
        lambda: client.order(CALL, "buy", 5, "1.00"),
        lambda: client.order(CALL, "sell", 5, "1.02", display="P"),
        lambda: client.replace("?" * 20, 5, "1.00"),
        lambda: client.cancel("?" * 20, keep=1),
        lambda: client.set_rapid_fire("AAPL", period_ms=1_000, volume=10),
        lambda: client.purge("SPY"),
        lambda: client.reenter(),
    ]


def mutant(random, layout, message, number, keeps_form):
    """The message under a new id, aimed at a recent order, and with up to two fields changed."""
    data, offset, spans = bytearray(message), 1, []
    for field in layout.fields:
        span = slice(offset, offset + field.size)
        offset += field.size
        if data[span].startswith(b"??"):
            data[span] = b"%-*d" % (field.size, number - random.randint(1, 8))
        elif field.name.endswith(("token", "cl_ord_id", "cl_request_id")):
            name = b"C%d" if field.name.startswith("contra") else b"%d"
            data[span] = (name % number).ljust(field.size)
        else:
            spans.append((span, field))
    for span, field in random.choices(spans, k=random.randint(0, 2)):
        if field.kind == "digits":
            value = b"%0*d" % (field.size, random.randrange(10 ** random.randint(0, field.size)))
        elif field.kind == "alpha" and (keeps_form or random.random() < 0.8):
            value = random.choice([*(field.codes or ()), *" AZ"]).encode().ljust(field.size)
        else:
            value = random.randbytes(random.randint(0, field.size)).rjust(field.size, b"\0")
        data[span] = value
    if not keeps_form and random.random() < 0.05:
        return bytes(data[: random.randrange(len(data))]) + random.randbytes(random.randrange(4))
    return bytes(data)


def test_random_requests_cause_no_fault_and_harm_no_other_connection(open_port):
    port, random = open_port(), Random(4)
    floor, client = port.floor, port.login()
    bystander = floor.exchange.fix("ABCD01")
    resting = bystander.order(PUT, "buy", 1, "0.01", {541: "20270219"})
    requests = otto_requests(client) if port.is_otto else quo_requests(client)
    seeds = [sent_by(client, request)[3:] for request in requests]
    for number in range(2_000):
        seed = random.choice(seeds)
        layout = client._catalogue.find(seed, inbound=True)
        client.send_message(mutant(random, layout, seed, number, keeps_form=not port.is_otto))
        if number % 100 == 99:
            client.subscribe("") if port.is_otto else client.reenter()
            floor.rest(CALL, random.choice(["buy", "sell"]), 20, "1.01", firm="WXYZ", tif="ioc")
            floor.control.advance(60)
    replies = {message.code for message in floor.heard(client)}
    assert replies >= set("abrcejdu" if port.is_otto else "AUCEJPNTR")
    client.logout()

    for _ in range(30):
        client = port.login(sequence=0)
        client.send_message(random.choice(seeds)[:1] + random.randbytes(random.randrange(120)))
        client.close()
        floor.await_logoff("MM02Q")
    bystander.cancel(resting)
    assert bystander.expect("8", {41: resting, 150: 4})[14] == "0"
