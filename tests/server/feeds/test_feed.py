"""What the two feeds share: the day, replay, and a bounded memory."""

from datetime import datetime
from decimal import Decimal

import pytest

from mockpit.engine.commands import EnterQuotes
from mockpit.kit import Quote
from mockpit.server.gateways.feeds import feed
from tests.server.wire import NOW, wire
from tests.support import CALL, PUT

STAMP = bytes(2) + NOW


@pytest.mark.parametrize("port", ["top", "trades"])
def test_replay_of_the_day_so_far_ends_with_the_next_number(mrx, port):
    client = getattr(mrx, port)()
    end = client.expect("M")
    messages = [message.raw for message in client.drain()]
    assert [messages[0], *messages[53:]] == [b"S" + STAMP + code for code in (b"O", b"S", b"Q")]
    assert messages[26] == (
        b"m" + STAMP + wire("I 8s B B B I c 13s", 26, "SPY", 27, 1, 15, 6_025_000, "P", "SPY")
        + b"NYE" + b" " * 16
    )  # fmt: skip
    assert messages[27:53] == [b"H" + STAMP + wire("I c", n, "T") for n in range(1, 27)]
    assert (end.raw, client.next_sequence) == (b"M" + b"56".rjust(20), 56)


def test_logins_share_one_numbering_and_resume_where_they_left(mrx):
    first, second, trades = mrx.top(), mrx.top("FEED02", sequence=0), mrx.trades()
    first.expect("M")
    first.logout()
    mrx.rest(CALL, "buy", 1, "1.00")
    mrx.rest(CALL, "sell", 1, "1.00")
    resumed = mrx.top(sequence=first.next_sequence)
    assert resumed.expect("M").sequence_number.strip() == "58"
    live = [second.expect("b"), second.expect("b")]
    assert [(m.number, m.raw) for m in resumed.drain()] == [(m.number, m.raw) for m in live]
    assert trades.expect("R").number == 56


def test_a_request_ends_the_connection(mrx):
    client = mrx.top()
    client.send_message(b"?")
    client.wait_closed()
    assert mrx.explained("FEED01 disconnected", "takes no requests")


def test_arranged_timeout_holds_on_both_feeds(mrx):
    mrx.control.set_timeout("MRX", "FEED01", 20_000)
    mrx.top(), mrx.trades()
    connections = mrx.control.logins("MRX")["FEED01"]["connections"]
    assert [connection["timeout_ms"] for connection in connections] == [20_000, 20_000]


def test_no_bbo_is_worked_out_without_a_top_port(open_floor):
    floor = open_floor("MRX", {"ports": {"trades": 0}})
    floor.rest(CALL, "buy", 1, "1.00")
    assert not floor.read(lambda market: market.venue.books[5].watchers)


def test_states_and_events_through_a_day_and_into_the_next(open_feeds):
    mrx = open_feeds(settings={"schedule": "day"}, clock={"start": datetime(2027, 1, 15, 9, 26)})
    client, control = mrx.top(), mrx.control
    maker = mrx.exchange.sqf("MM01A")
    maker.quote(Quote(5, "1.00", 10, "1.10", 10))
    control.next_phase()
    control.set_underlying("AAPL", bid="249.99", ask="250.01")
    control.advance(1_000)
    control.halt("MRX", "AAPL")
    control.resume("MRX", "AAPL")
    maker.quote(Quote(5, "1.00", 10, "1.10", 10))
    control.advance(1_000)
    control.next_day()
    client.wait_closed()
    story = [
        message.get("event_code") or message.get("trading_state") or message.get("bid_size")
        for message in client.drain()
        if message.code in "SHq" and message.get("instrument_id", 5) == 5
    ]
    assert story == [*"OISQOT", 10, "H", 0, *"RT", 10, *"NX", 0, *"LEC"]

    client = mrx.top()
    assert client.expect("M").sequence_number.strip() == "22"
    assert client.session == "2027-01-18"


def test_client_that_asks_for_forgotten_messages_gets_a_snapshot(mrx, monkeypatch):
    monkeypatch.setattr(feed, "RETAINED_BYTES", 10_000)
    live = mrx.top("FEED02", sequence=0)
    mrx.rest(PUT, "sell", 7, "2.00")
    mrx.control.halt("MRX", "SPY")

    def requote(market, start):
        for size in range(start, start + 1_000):
            market.run(EnterQuotes("MM01", [(5, 10_000, size, 11_000, size)], [b""]))

    for start in range(1, 6_000, 1_000):
        mrx.read(lambda market, start=start: requote(market, start))
    sizes = [message.bid_size for message in mrx.heard(live) if message.code == "q"]
    assert sizes == list(range(1, 6_001))
    first, last = mrx.read(
        lambda m: (m.gateways["top"].stream.first, m.gateways["top"].stream.last)
    )
    assert 3_000 < first < last - 250

    client = mrx.top(sequence=first - 1)
    client.expect("M")
    snapshot = client.drain()
    assert "".join(m.code for m in snapshot) == "S" + "m" * 26 + "SS" + "H" * 26 + "qq"
    assert "".join(m.trading_state for m in snapshot if m.code == "H") == "T" * 20 + "H" * 6
    assert client.bbo(CALL) == (Decimal("1.00"), 6_000, Decimal("1.10"), 6_000)
    assert client.bbo(PUT) == (0, 0, Decimal("2.00"), 7)
    mrx.rest(PUT, "sell", 1, "2.00")
    assert client.next().number == live.next().number == last + 1
    assert mrx.explained("FEED01 gets a snapshot in place of a replay")

    client.logout()
    oldest = mrx.top(sequence=first).next()
    assert (oldest.number, oldest.bid_size) == (first, 6_000 - (last - first))
