"""Login, the start of the day, replay and subscriptions."""

import pytest

from mockpit.engine.interest import BUY
from mockpit.kit import ExpectationFailed, LoginRejected
from tests.server.sqf.pit import CALL, login_packet, market_in, settled, summary
from tests.server.sqf.test_quotes import BLOCK, REPLY


def codes(messages):
    return [message.code + message.get("event_code", "") for message in messages]


@pytest.mark.parametrize(
    ("venue", "name", "settings"),
    [
        ("MRX", "MM01A", ["AJ", "AJ"]),
        ("NOM", "MM01A", ["AJ", "AJ", "Af", "Af"]),
        ("MRX", "MM03A", ["AK", "AK"]),
    ],
)
def test_the_day_starts_with_the_directory_and_the_settings(open_pit, venue, name, settings):
    day = settled(open_pit(venue).login(name, sequence=1))
    opening = ["ASO", *["AD"] * 26, "AP", "AP", "AM", "AM"]
    assert codes(day) == [*opening, *settings, "ASS", "ASB", "ASQ"]
    assert [message.number for message in day] == list(range(1, len(day) + 1))


@pytest.mark.parametrize("timeout_ms", ["", "  500", "     "])
def test_the_first_bytes_after_either_form_of_login(pit, timeout_ms):
    raw, reader = pit.dial()
    raw.sendall(login_packet("mm01a", "SECRET", 1, timeout_ms))
    assert reader.read(33) == b"\x00\x1fA2027-01-04" + b"1".rjust(20)
    ten_o_clock = bytes.fromhex("00008ca0 00000000")
    assert reader.read(16) == b"\x00\x0eSAS" + ten_o_clock + b"O\x09\x00"
    assert reader.read(64) == (
        b"\x00\x3eSAD"
        + ten_o_clock
        + b"\0\0\0\1AAPL    "
        + bytes.fromhex("362f 00249f00")
        + b"CAAPL         NYP"
        + b" " * 16
    )


def test_permissions_and_settings_follow_the_configuration(open_pit):
    limits = {"period_ms": 200, "percentage": 3, "volume": 4, "delta": 5, "vega": 6}
    pit = open_pit(badge=[{"id": "MM02", "classes": ["SPY"], "rapid_fire": limits}])
    maker = pit.login("MM02A", sequence=1)
    day = settled(maker)
    assert [(m.underlying, m.permitted) for m in day if m.code == "AP"] == [
        ("AAPL", "N"),
        ("SPY", "Y"),
    ]
    assert [list(m.values())[2:] for m in day if m.code == "AJ"] == [
        ["MM02", "S", "SPY", 200, 3, 4, 5, 6]
    ]


def test_the_client_reads_instrument_ids_from_the_directory(pit):
    instruments = pit.login(sequence=1).instruments
    assert (len(instruments), instruments["AAPL270115C00250000"]) == (26, CALL)
    assert instruments["SPY270115P00602500"] == 26


@pytest.mark.parametrize(
    ("login", "code", "why"),
    [
        ({"name": "NOBODY"}, "A", "'NOBODY' is not a login on MRX SQF"),
        ({"name": "WXYZ02"}, "A", "'WXYZ02' is not a login on MRX SQF"),
        ({"password": "hunter2"}, "A", "wrong password for MM01A"),
        ({"session": "2027-01-01"}, "S", "today's is '2027-01-04'"),
        ({"timeout_ms": 99}, "A", "99 ms is outside 100 to 99999"),
    ],
)
def test_a_refused_login_is_explained(pit, login, code, why):
    with pytest.raises(LoginRejected) as rejected:
        pit.login(**login)
    assert rejected.value.code == code
    assert pit.explained(why)
    assert not pit.explained("hunter2")
    assert not pit.explained("secret")


def test_a_second_login_is_refused_and_leaves_the_first_alone(pit):
    maker = pit.login()
    maker.quote(market_in(CALL))
    with pytest.raises(LoginRejected, match="session not available"):
        pit.login()
    assert settled(maker) == []
    assert pit.quoted() == [CALL]


def test_a_stream_grows_while_its_client_is_away_and_replays_byte_for_byte(pit):
    first = pit.login("MM01A", sequence=1)
    seen = settled(first)
    first.logout()
    other_port = pit.login("MM01B")
    other_port.quote(market_in(CALL))
    pit.enter(CALL, BUY, 3, "1.10")
    other_port.purge("AAPL")
    resumed = pit.login(session=first.session, sequence=first.next_sequence)
    missed = settled(resumed)
    assert summary(missed, "contracts") == [("NE", 3)]
    resumed.logout()
    assert [m.raw for m in settled(pit.login(sequence=1))] == [m.raw for m in seen + missed]


def test_a_subscription_replaces_the_set_and_filters_before_numbering(pit):
    maker = pit.login()
    first_number = maker.next_sequence
    maker.quote(market_in(CALL))
    assert maker.subscribe("Z").status_code == " "
    pit.enter(CALL, BUY, 1, "1.10")
    assert maker.subscribe("Q?").status_code == "H"
    pit.enter(CALL, BUY, 2, "1.10")
    assert maker.subscribe("Q E").status_code == " "
    pit.enter(CALL, BUY, 3, "1.10")
    maker.purge("AAPL")
    maker.reenter("AAPL")
    received = settled(maker)
    assert summary(received, "contracts") == [("NE", 3), ("NR", None)]
    assert received[0].number == first_number


def test_configured_subscriptions_apply_from_the_start_of_the_day(open_pit):
    pit = open_pit(login=[{"name": "MM01A", "subscriptions": "M"}])
    assert set(codes(settled(pit.login(sequence=1)))) == {"ASO", "AD", "AM", "ASS", "ASB", "ASQ"}


def test_an_idle_server_sends_heartbeats(pit):
    raw, reader = pit.dial()
    raw.sendall(login_packet())
    assert reader.read(36)[33:] == b"\x00\x01H"


def test_a_reset_ends_the_session(pit):
    maker = pit.login()
    pit.exchange._await(pit.exchange._exchange.reset())
    maker.wait_closed()
    assert maker.session_ended


def test_a_wait_that_fails_shows_what_did_arrive(pit):
    maker = pit.login()
    maker.purge("AAPL")
    settled_purge = maker.expect("NU")
    with pytest.raises(ExpectationFailed) as failure:
        maker.expect("NE", timeout=0.01, contracts=1)
    assert repr(settled_purge) in str(failure.value)
    assert "purge_reason='U' (requested, simple)" in str(failure.value)


def test_a_reply_waits_behind_a_replay_of_many_slices(open_pit):
    pit = open_pit(venue={"NOM": None}, class_=[{"symbol": "AAPL", "strikes": [*range(1, 2501)]}])
    raw, reader = pit.dial()
    raw.sendall(login_packet(sequence=1) + BLOCK)
    kinds = []
    while (packet := reader.read(int.from_bytes(reader.read(2)))) != REPLY[2:]:
        kinds.append(packet[:3])
    assert (kinds.count(b"SAD"), kinds[-3:]) == (10_006, [b"SAS"] * 3)
