"""The quote protections as a market maker meets them (MRX Options 3 §15(a)(3)(B) and §17)."""

import pytest

from mockpit.engine.commands import AllowReentry, KillSwitch
from mockpit.engine.interest import BUY, SELL
from mockpit.kit import Quote
from tests.server.sqf.pit import CALL, PUT, SPY_CALL, market_in, settled, statuses, summary
from tests.support import advance_clock

WIDE = {"period_ms": 10_000, "percentage": 9999, "volume": 9999, "delta": 9999, "vega": 9999}


def purges(client):
    return [(m.underlying, m.purge_reason) for m in settled(client) if m.code == "NU"]


def status_of_a_quote(maker, instrument=CALL, **options):
    return statuses(maker.quote(market_in(instrument, **options)))


@pytest.mark.parametrize("threshold", ["percentage", "volume", "delta", "vega"])
def test_rapid_fire_purges_one_past_each_threshold(open_pit, either_venue, threshold):
    pit = open_pit(either_venue)
    maker, taker = pit.login(), pit.login("MM02A")
    assert maker.set_rapid_fire("AAPL", **WIDE | {threshold: 50}).status_code == " "
    maker.quote(market_in(CALL), market_in(PUT), market_in(SPY_CALL))
    taker.sweep(CALL, "buy", 50, "1.10")
    assert summary(settled(maker), "contracts") == [("AJ", None), ("NE", 50)]
    taker.sweep(CALL, "buy", 1, "1.10")
    assert summary(settled(maker), "purge_reason", "message_id")[1:] == [("NU", "S", b" " * 8)]
    assert pit.quoted() == [SPY_CALL]
    assert pit.explained(f"MM01 AAPL purged: {threshold} 51", "exceeds 50")
    assert status_of_a_quote(maker) == "I"
    reply = maker.reenter("AAPL")
    assert summary([maker.next()], "reentry_scope", "message_id") == [("NR", "N", reply.message_id)]
    assert status_of_a_quote(maker) == " "


def test_the_rapid_fire_period_rolls(pit):
    maker = pit.login()
    maker.set_rapid_fire("AAPL", **WIDE | {"volume": 250})
    maker.quote(market_in(CALL, size=1000))
    for wait_ms, side, price in [(0, SELL, "1.00"), (6000, BUY, "1.10"), (5000, SELL, "1.00")]:
        advance_clock(pit.exchange, wait_ms)
        pit.enter(CALL, side, 100, price)
    assert purges(maker) == []
    advance_clock(pit.exchange, 4000)
    pit.enter(CALL, BUY, 60, "1.10")
    assert purges(maker) == [("AAPL", "S")]


def test_interest_received_before_the_trigger_still_trades(pit):
    maker, taker = pit.login(), pit.login("MM02A")
    maker.set_rapid_fire("AAPL", **WIDE | {"volume": 10})
    maker.quote(market_in(CALL))
    sweep = taker.encode(
        "SB", badge="MM02", instrument_id=CALL, msar_type="M", price=11_000, side="S", contracts=20
    )
    taker.send_bytes(sweep * 3)
    taker.expect("NS")
    taker.send_bytes(sweep)
    taker.expect("NS", notification_type="C", contracts=20)
    assert [message.code for message in settled(maker)] == ["AJ", "NE", "NE", "NE", "NU"]


def test_a_requested_purge_blocks_and_the_indicator_reenters_one_instrument(pit):
    maker = pit.login()
    maker.quote(market_in(CALL), market_in(SPY_CALL))
    maker.send_message(b"PuMM01purge id" + bytes(8) + b"AAPL".ljust(13))
    assert summary(settled(maker), "message_id", "purge_reason") == [
        ("Pr", b"purge id", None),
        ("NU", b"purge id", "U"),
    ]
    reply = maker.quote(market_in(CALL, reenter=True), market_in(PUT), Quote(PUT), market_in(CALL))
    assert (statuses(reply), pit.quoted()) == (" I  ", [CALL, SPY_CALL])


def test_a_star_purges_and_reenters_every_underlying(pit):
    maker = pit.login()
    assert maker.purge("*").sequence == 0
    maker.reenter("*")
    assert summary(settled(maker), "underlying") == [
        ("NU", "AAPL"),
        ("NU", "SPY"),
        ("NR", "AAPL"),
        ("NR", "SPY"),
    ]


def test_settings_are_confirmed_on_every_port_of_the_badge(pit):
    maker, other_port, stranger = pit.login(), pit.login("MM01B"), pit.login("MM02A")
    maker.set_rapid_fire("SPY", period_ms=30_000, percentage=2, volume=3, delta=4, vega=5)
    assert list(other_port.expect("AJ").values())[2:] == ["MM01", "S", "SPY", 30_000, 2, 3, 4, 5]
    assert settled(stranger) == []


def test_bad_risk_requests_get_their_status(pit):
    maker, active = pit.login(), pit.login("MM03A")
    replies = [
        maker.set_rapid_fire("AAPL", **WIDE | {"period_ms": 30_001}),
        maker.set_rapid_fire("AAPL", **WIDE | {"period_ms": 99}),
        maker.set_rapid_fire("AAPL", **WIDE | {"vega": 0}),
        active.set_contract_limit("AAPL", 0),
        maker.request("Pu", underlying="AAPL", instrument_type="S"),
        maker.set_rapid_fire("MSFT", **WIDE),
        maker.purge("MSFT"),
        maker.reenter(""),
        active.replenish("MSFT"),
        active.set_rapid_fire("AAPL", **WIDE),
        maker.set_contract_limit("AAPL", 5),
        maker.replenish("AAPL"),
        maker.request("Pu", badge="MM03", underlying="*"),
    ]
    assert "".join(reply.status_code for reply in replies) == "HHHHHBBBBCCCA"
    assert settled(maker) == settled(active) == []


def test_the_older_rapid_fire_request_is_noms_and_keeps_delta(open_pit):
    request = b"AFMM01" + b"AAPL".ljust(13) + bytes.fromhex("03e7 07d0 00000063")
    on_mrx, pit = open_pit().login(), open_pit("NOM")
    on_mrx.send_message(request)
    assert on_mrx.expect("AA").status_code == "C"
    maker = pit.login()
    maker.set_rapid_fire("AAPL", **WIDE | {"delta": 5})
    maker.send_message(request)
    assert summary(settled(maker), "status_code", "percentage", "interval", "volume")[1:] == [
        ("AA", " ", None, None, None),
        ("Af", None, 999, 2000, 99),
    ]
    maker.quote(market_in(CALL))
    pit.enter(CALL, BUY, 6, "1.10")
    assert purges(maker) == [("AAPL", "S")]


def test_active_quote_protection_needs_a_full_decrement(open_pit, either_venue):
    pit = open_pit(either_venue)
    maker = pit.login("MM03A")

    def decrement(contracts):
        return tuple(maker.replenish("AAPL", contracts).values())[3:]

    assert maker.set_contract_limit("AAPL", 101).set_value == 101
    assert maker.expect("AK").set_contract_limit == 101
    maker.quote(market_in(CALL, size=200))
    pit.enter(CALL, SELL, 41, "1.00")
    advance_clock(pit.exchange, 3_600_000)
    pit.enter(CALL, BUY, 60, "1.10")
    assert purges(maker) == []
    assert decrement(30) == (" ", 30, 71, 101)
    pit.enter(CALL, BUY, 31, "1.10")
    assert purges(maker) == [("AAPL", "S")]
    assert (status_of_a_quote(maker, reenter=True), maker.reenter("AAPL").status_code) == ("L", "L")
    assert decrement(50) == ("M", 50, 102, 101)
    assert decrement(0) == (" ", 0, 0, 101)
    assert maker.next().code == "NR"
    assert status_of_a_quote(maker) == " "


def test_only_staff_lift_the_speed_bump(open_pit, either_venue):
    pit = open_pit(
        either_venue,
        firm=[{"id": "MMAA", "speed_bump": {"purges": 1, "period_ms": 20_000}}],
        badge=[{"id": "MM01", "rapid_fire": {"volume": 1}}],
    )
    maker = pit.login()
    for expected in ([], [("AAPL", "K"), ("SPY", "K")]):
        maker.quote(market_in(CALL, reenter=True), market_in(SPY_CALL))
        pit.enter(CALL, BUY, 2, "1.10")
        assert purges(maker) == [("AAPL", "S"), *expected]
    assert pit.quoted() == []
    assert (status_of_a_quote(maker, reenter=True), maker.reenter().status_code) == ("K", "K")
    pit.run(AllowReentry(["MM01"]))
    assert summary(settled(maker), "reentry_scope") == [("NR", "K")] * 2
    assert (status_of_a_quote(maker, SPY_CALL), status_of_a_quote(maker)) == (" ", "I")


def test_a_kill_switch_on_quotes_survives_a_reconnect(open_pit, either_venue):
    pit = open_pit(either_venue)
    maker = pit.login()
    maker.quote(market_in(CALL))
    pit.run(KillSwitch(["MM01"], orders=False, quotes=True))
    assert (purges(maker), pit.quoted()) == ([("AAPL", "M"), ("SPY", "M")], [])
    maker.logout()
    maker = pit.login()
    assert status_of_a_quote(maker, reenter=True) == "K"
    pit.run(AllowReentry(["MM01"]))
    assert maker.expect("NR", underlying="AAPL").reentry_scope == "K"
    assert status_of_a_quote(maker) == " "


def test_a_kill_switch_on_orders_stops_sweeps_and_leaves_quotes(pit):
    maker = pit.login()
    pit.run(KillSwitch(["MM01"]))
    assert (maker.sweep(PUT, "buy", 1, "1.00").status_code, status_of_a_quote(maker)) == ("K", " ")


def test_anti_internalization_pulls_the_resting_quote(open_pit, either_venue):
    pit = open_pit(either_venue)
    maker = pit.login()
    maker.quote(market_in(CALL), market_in(PUT))
    maker.sweep(CALL, "buy", 5, "1.10")
    assert summary(settled(maker), "instrument_id", "purge_reason", "notification_type") == [
        ("ND", CALL, "Q", None),
        ("NS", CALL, None, "C"),
    ]
    assert (pit.quoted(), status_of_a_quote(maker)) == ([PUT], " ")
