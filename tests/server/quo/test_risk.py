"""QUO's risk control, the quote protections behind it, and the kill switch."""

from mockpit.kit import Quote
from tests.server.wire import brief
from tests.support import CALL, PUT, SPY_CALL

NOW = b"36000000"
RISK = "underlying_symbol", "trigger_type", "reset_type", "cancel_reason"


def test_volume_limit_purges_one_past_it_until_reentry(nom):
    client = nom.quo()
    control = b"SET".ljust(20) + b"MMBBAAPL         S" + b"01000" + b"00000" + b"000000010"
    client.send_message(b"P" + control)
    assert client.next().raw == b"P" + NOW + control
    for series in (CALL, PUT, SPY_CALL):
        client.order(series, "buy", 20, "1.00", token=series)
    nom.rest(CALL, "sell", 10, "1.00")
    assert brief(nom.heard(client)) == [("E",)]

    nom.rest(PUT, "sell", 1, "1.00")
    assert [message.raw for message in nom.heard(client)[1:]] == [
        b"T" + NOW + b"MMBBAAPL         V",
        b"C" + NOW + CALL.encode().ljust(20) + b"000010R",
        b"C" + NOW + PUT.encode().ljust(20) + b"000019R",
    ]
    assert nom.depth(SPY_CALL, "bids") == [("1.00", 20)]
    assert client.order(CALL, "buy", 1, "1.00").reject_reason == "R"
    assert nom.explained("MM02 AAPL purged: volume 11 exceeds 10 within 1000 ms")

    acknowledged = client.reenter("AAPL")
    reset = client.next()
    assert (reset.raw, reset.number) == (
        b"R" + NOW + b"MMBBAAPL         N",
        acknowledged.number + 1,
    )
    assert client.order(CALL, "buy", 1, "1.00").code == "A"


def test_percentage_limit_counts_within_the_interval(nom):
    client = nom.quo()
    client.set_rapid_fire(period_ms=500, percentage=100)
    for series in (CALL, PUT):
        client.order(series, "buy", 10, "1.00")
    nom.rest(CALL, "sell", 6, "1.00")
    nom.control.advance(501)
    nom.rest(PUT, "sell", 6, "1.00")
    assert brief(nom.heard(client)) == [("E",), ("E",)]
    nom.rest(CALL, "sell", 2, "1.00")
    assert brief(nom.heard(client), *RISK) == [("E",), ("T", "AAPL", "P"), ("C", "R"), ("C", "R")]


def test_limits_of_zero_are_off(nom):
    client = nom.quo()
    client.set_rapid_fire("AAPL", period_ms=1_000)
    client.order(CALL, "buy", 5_000, "1.00")
    nom.rest(CALL, "sell", 4_000, "1.00")
    assert brief(nom.heard(client)) == [("E",)]


def test_orders_and_sqf_quotes_of_a_badge_share_one_protection(open_nom):
    nom = open_nom(badge=[{"id": "MM02", "rapid_fire": {"volume": 10}}])
    client, colleague, stranger = nom.quo(), nom.quo("MM02R"), nom.quo("MM01Q")
    nom.exchange.sqf("MM02A").quote(Quote(6, "1.00", 20, "1.10", 20))
    client.order(CALL, "buy", 20, "1.00")
    nom.rest(CALL, "sell", 6, "1.00")
    nom.rest(PUT, "sell", 5, "1.00")
    assert brief(nom.heard(client), *RISK) == [("E",), ("T", "AAPL", "V"), ("C", "R")]
    assert brief(nom.heard(colleague), *RISK) == [("T", "AAPL", "V")]
    assert nom.heard(stranger) == nom.depth(PUT, "asks") == []


def test_purge_on_request_in_every_class(nom):
    client = nom.quo()
    client.order(SPY_CALL, "buy", 1, "1.00")
    acknowledged = client.purge()
    after = nom.heard(client)
    assert brief(after, *RISK) == [("T", "AAPL", "U"), ("T", "SPY", "U"), ("C", "R")]
    assert after[0].number == acknowledged.number + 1
    client.reenter()
    assert brief(nom.heard(client), *RISK) == [("R", "AAPL", "N"), ("R", "SPY", "N")]


def test_active_quote_protection_reenters_by_clearing_the_counter(nom):
    client = nom.quo("MM03Q")
    assert client.set_rapid_fire(period_ms=1_000, volume=5).control_reject_reason == "L"
    client.order(CALL, "buy", 200, "1.00")
    nom.rest(CALL, "sell", 101, "1.00")
    assert client.order(CALL, "buy", 200, "1.00").reject_reason == "R"
    client.reenter()
    assert brief(nom.heard(client), *RISK)[1:] == [
        *(("T", "AAPL", "V"), ("C", "R")),
        *(("R", "AAPL", "N"), ("R", "SPY", "N")),
    ]
    client.order(CALL, "buy", 200, "1.00")
    nom.rest(CALL, "sell", 100, "1.00")
    assert brief(nom.heard(client)) == [("E",)]


def test_control_rejects(nom):
    client = nom.quo()
    for number, (named, limits, reason) in enumerate(
        [
            (b"MMAAAAPL         S", b"01000", b"L"),
            (b"MMBBNONE         S", b"01000", b"S"),
            (b"MMBBAAPL         X", b"01000", b"A"),
            (b"MMBBAAPL         S", b"00099", b"P"),
            (b"MMBBAAPL         S", b"30001", b"P"),
        ]
    ):
        head = b"%-20d" % number + named
        client.send_message(b"P" + head + limits + b"0" * 14)
        assert client.next().raw == b"N" + NOW + head + reason


def test_kill_switch_blocks_orders_and_controls_until_it_is_lifted(nom):
    client = nom.quo()
    for who, orders, quotes in [("MMBB", True, False), ("MM02", False, True), ("MM02", True, True)]:
        client.order(CALL, "buy", 1, "1.00")
        nom.control.kill_switch("NOM", who, orders=orders, quotes=quotes)
        assert client.next().raw == b"T" + NOW + b"MMBB" + b" " * 13 + b"M"
        assert client.next().cancel_reason == "K"
        assert client.order(CALL, "buy", 1, "1.00").reject_reason == "K"
        assert client.reenter().control_reject_reason == "K"
        nom.control.allow_reentry("NOM", who)
        assert [m.raw for m in nom.heard(client)] == [b"R" + NOW + b"MMBB" + b" " * 13 + b"K"]


def test_lifting_is_announced_once_no_block_remains_and_to_the_clearing_firm(open_nom):
    nom = open_nom(firm=[{"id": "MMBB", "clearing_firm": "MMAA", "notify_clearing": True}])
    client, clearer = nom.quo(), nom.quo("MM01Q")
    nom.control.kill_switch("NOM", "MMBB", "MM02")
    nom.control.allow_reentry("NOM", "MM02")
    assert brief(nom.heard(client)) == [("T",), ("T",)]
    assert brief(nom.heard(clearer), "firm", "reset_type") == [("R", "MMBB", "K")]
    nom.control.allow_reentry("NOM", "MMBB")
    assert brief(nom.heard(client), *RISK) == [("R", "", "K")]


def test_speed_bump_is_the_automatic_kill_switch(open_nom):
    nom = open_nom(firm=[{"id": "MMBB", "speed_bump": {"purges": 1}}])
    client = nom.quo()
    client.set_rapid_fire(period_ms=1_000, volume=1)
    for series in (CALL, SPY_CALL):
        client.order(series, "buy", 2, "1.00")
        nom.rest(series, "sell", 2, "1.00")
    triggers = [message for message in nom.heard(client) if message.code == "T"]
    assert brief(triggers, *RISK) == [("T", "AAPL", "V"), ("T", "SPY", "V"), ("T", "", "K")]
    assert client.reenter().control_reject_reason == "K"
    nom.control.allow_reentry("NOM", "MMBB")
    assert brief(nom.heard(client), *RISK) == [("R", "", "K")]
    assert client.reenter().code == "P"


def test_sqf_disconnect_and_halt_leave_quo_orders_alone(nom):
    client, maker = nom.quo(), nom.exchange.sqf("MM02A")
    client.order(CALL, "buy", 1, "1.00")
    maker.quote(Quote(6, "1.00", 20, "1.10", 20))
    nom.control.halt("NOM", "AAPL")
    maker.logout()
    assert nom.heard(client) == []
    assert len(nom.control.orders("NOM")) == 1
