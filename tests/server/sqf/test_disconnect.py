"""Detection of loss of communication (NOM Options 3 §18)."""

import time

import pytest

from tests.server.sqf.pit import (
    CALL,
    PUT,
    SPY_CALL,
    login_packet,
    market_in,
    settled,
    statuses,
    summary,
)

ENDINGS = {
    "close": lambda pit, client: client.close(),
    "reset": lambda pit, client: client.close(reset=True),
    "logout": lambda pit, client: client.logout(),
    "violation": lambda pit, client: client.send_bytes(b"\0\0"),
    "fault": lambda pit, client: pit.read(
        lambda market: market.accounts["MM01A"].link.conversation.time_out()
    ),
}


def timeout_in_force(pit, name="MM01B", **options):
    client = pit.login(name, **options)
    timeout_ms = pit.read(lambda market: market.accounts[name].session.timeout_ms)
    client.logout()
    return timeout_ms


@pytest.mark.parametrize("ending", ENDINGS)
def test_any_end_purges_the_makers_quotes_on_all_its_ports(open_pit, either_venue, ending):
    pit = open_pit(either_venue)
    lost, other_port, stranger = pit.login(), pit.login("MM01B"), pit.login("MM02A")
    lost.quote(market_in(CALL))
    other_port.quote(market_in(PUT), market_in(SPY_CALL))
    stranger.quote(market_in(CALL))
    ENDINGS[ending](pit, lost)
    assert summary([other_port.next(), other_port.next()], "underlying", "purge_reason") == [
        ("NU", "AAPL", "P"),
        ("NU", "SPY", "P"),
    ]
    assert (pit.quoted(), pit.quoted("MM02"), settled(stranger)) == ([], [CALL], [])
    assert pit.explained("MM01 every class purged", "§18(a)")
    assert statuses(pit.login().quote(market_in(CALL))) == " "


def test_silence_logs_off_no_earlier_than_the_timeout(open_pit, either_venue):
    pit = open_pit(either_venue)
    other_port = pit.login("MM01B")
    other_port.quote(market_in(CALL))
    raw, reader = pit.dial()
    started = time.monotonic()
    raw.sendall(login_packet(timeout_ms="00100"))
    assert reader.read()[2:3] == b"A"
    assert time.monotonic() - started >= 0.1
    assert (other_port.expect("NU").purge_reason, pit.quoted()) == ("P", [])
    assert pit.explained("MM01A disconnected: nothing received for", "timeout is 100 ms")


def test_a_client_is_not_dropped_for_the_time_the_exchange_was_busy(pit):
    raw, reader = pit.dial()
    raw.sendall(login_packet(timeout_ms="00400"))
    reader.read(33)

    def stall(_):
        time.sleep(0.45)
        raw.sendall(b"\x00\x01R")

    pit.read(stall)
    raw.sendall(b"\x00\x01O")
    reader.read()
    assert pit.explained("MM01A disconnected: the client logged out")


def test_only_the_underlyings_that_the_port_serves_are_purged(open_pit):
    pit = open_pit(login=[{"name": "MM01A", "underlyings": ["SPY"]}])
    pit.login("MM01B").quote(market_in(CALL), market_in(SPY_CALL))
    pit.login().logout()
    assert pit.quoted() == [CALL]


def test_a_timeout_sent_at_login_lasts_one_connection(pit):
    assert timeout_in_force(pit, "MM01A") == 15_000
    assert timeout_in_force(pit, "MM01A", timeout_ms=99_999) == 99_999
    assert timeout_in_force(pit, "MM01A") == 15_000


def test_an_arranged_timeout_persists_until_the_client_sends_another(pit):
    assert [timeout_in_force(pit), timeout_in_force(pit, timeout_ms=0)] == [60_000, 60_000]
    assert timeout_in_force(pit, timeout_ms=20_000) == 20_000
    assert timeout_in_force(pit) == 15_000
    pit.read(lambda market: market.accounts["MM01B"].arrange_timeout(30_000))
    assert [timeout_in_force(pit), timeout_in_force(pit)] == [30_000, 30_000]


def test_a_port_cannot_quote_where_its_disconnect_would_not_purge(open_pit):
    pit = open_pit(login=[{"name": "MM01A", "underlyings": ["SPY"]}])
    pit.login("MM01B").quote(market_in(CALL))
    narrow = pit.login(sequence=1)

    day = [m for m in settled(narrow) if m.code in ("AP", "AM")]
    reply = narrow.quote(market_in(CALL), market_in(CALL + 1), market_in(SPY_CALL), market_in(999))

    assert summary(day, "underlying", "permitted") == [
        ("AP", "AAPL", "N"),
        ("AP", "SPY", "Y"),
        ("AM", "SPY", None),
    ]
    assert statuses(reply) == "CC B"
    assert narrow.sweep(CALL, "buy", 1, "1.10").status_code == "C"
    assert pit.quoted() == [CALL, SPY_CALL]
    assert pit.explained("rejected: the underlyings of login MM01A are SPY")
