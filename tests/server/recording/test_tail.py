import json

import pytest

from mockpit.kit import ControlError, LoginRejected, SqfClient
from mockpit.server.recording import search, tail
from tests.support import CALL


@pytest.fixture
def client(exchange):
    client = exchange.fix("ABCD01")
    client.order(CALL, "buy", 1, "1.001", {11: "Odd"})
    client.expect("8")
    return client


def outline(records):
    return [(record["direction"], record["type"]) for record in records]


def test_messages_and_explanations_are_interleaved_and_decoded(exchange, client):
    found = exchange.control.messages(login="ABCD01")

    assert outline(found[:1] + found[-4:]) == [
        *[("in", "A"), ("out", "A")],
        *[("in", "D"), ("note", "reject"), ("out", "8")],
    ]
    order = found[-3]
    assert (order["venue"], order["port"], order["fields"]["ClOrdID(11)"]) == ("MRX", "fix", "Odd")
    assert "is not a multiple of 0.01" in found[-2]["text"]


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ({"direction": "in"}, [("in", "A"), ("in", "D")]),
        ({"type": "8"}, [("out", "8")]),
        ({"type": "Logon"}, [("in", "A"), ("out", "A")]),
        ({"text": "oDD"}, [("in", "D"), ("note", "reject"), ("out", "8")]),
        ({"limit": 2}, [("note", "reject"), ("out", "8")]),
        ({"venue": "NOM", "direction": "in"}, []),
        ({"login": "WXYZ01"}, []),
    ],
)
def test_filters(exchange, client, filters, expected):
    assert outline(exchange.control.messages(**filters)) == expected


def test_heartbeats_can_be_left_out(exchange, client):
    client.sync()

    assert len(exchange.control.messages(type="0")) == 1
    assert exchange.control.messages(type="0", heartbeats=False) == []


def test_paging_gives_each_message_once_though_many_share_a_write(exchange):
    exchange.sqf("MM01A").logout()
    everything = exchange.control.messages(limit=1000)

    paged, last = [], 0
    while (page := exchange.control.request("GET", "/messages", after=last, limit=7))["messages"]:
        paged, last = paged + page["messages"], page["last"]

    assert paged == everything
    assert sum(record["type"] == "AD" for record in paged) == 26


def test_a_long_search_stops_short_and_can_be_carried_on(exchange, client, monkeypatch):
    monkeypatch.setattr(search, "MAX_DECODED_BYTES", 1)

    pages = [{"last": 0, "cut_short": True, "messages": []}]
    while pages[-1]["cut_short"]:
        pages.append(
            exchange.control.request("GET", "/messages", after=pages[-1]["last"], text="Odd")
        )

    assert len(pages) == 6
    assert [record["type"] for page in pages for record in page["messages"]] == ["D", "reject", "8"]
    assert outline(exchange.control.messages(type="D")) == [("in", "D")]


def test_the_oldest_go_once_the_bound_is_reached(exchange, client, monkeypatch):
    monkeypatch.setattr(tail, "MAX_TAIL_BYTES", 2_000)

    for _ in range(20):
        client.sync()

    assert outline(exchange.control.messages()) == [("in", "1"), ("out", "0")] * 3


def test_traffic_from_before_a_reset_can_still_be_read(exchange, client):
    exchange.control.reset()

    assert outline(exchange.control.messages(direction="out")[1:]) == [("out", "8"), ("out", "5")]


def test_passwords_are_not_kept(exchange, client):
    exchange.sqf("MM01A")
    with pytest.raises(LoginRejected):
        SqfClient(exchange.ports["MRX"]["sqf"], "MM02A", "hunter2", badge="MM02")
    client.send("0", {554: "hunter2"})
    client.sync()

    kept = json.dumps(exchange.control.messages(limit=1000)) + repr(exchange._journal.tail.entries)

    assert len(exchange.control.messages(type="login_request")) == 2
    assert "554=***" in kept
    assert "hunter2" not in kept
    assert "secret" not in kept


@pytest.mark.parametrize("filters", [{"venue": "ISE"}, {"direction": "up"}, {"limit": 1001}])
def test_a_bad_filter_is_refused(exchange, filters):
    with pytest.raises(ControlError, match=next(iter(filters))):
        exchange.control.messages(**filters)


def test_a_login_finds_its_badges_purges_and_its_refused_logins(exchange):
    exchange.sqf("MM02A").purge("AAPL")
    exchange.sqf("MM01A").purge("AAPL")
    with pytest.raises(LoginRejected):
        SqfClient(exchange.ports["MRX"]["sqf"], "MM01A", "wrong", badge="MM01")

    notes = exchange.control.messages(login="MM01A", direction="note")

    assert [note["type"] for note in notes] == ["login", "purge", "disconnect"]
    assert notes[1]["text"].startswith("MM01 AAPL purged")
    assert "wrong password" in notes[2]["text"]
