"""Orders over QUO, and its day. Expected bytes are written out from the documented layouts."""

from datetime import datetime

import pytest

from tests.server.wire import brief
from tests.support import CALL, PUT

NOW = b"36000000"
T1, T2 = b"T1".ljust(20), b"T2".ljust(20)
TERMS = T1 + b"MMBB|B|000010|AAPL  |27|01|15|C|0002500000|0000012500|99998|Y|M|O|N|    |00000|00000"
TERMS = TERMS.replace(b"|", b"")


def test_an_orders_life(nom):
    client = nom.quo()
    client.send_message(b"O" + TERMS)
    assert client.next().raw == b"A" + NOW + TERMS + b"000000000001"
    nom.rest(CALL, "sell", 3, "1.25")
    ids = b"0000000001" * 2
    assert client.next().raw == b"E" + NOW + T1 + b"000003" + b"0000012500" + b"A" + ids
    client.send_message(b"U" + T1 + T2 + b"000012" + b"0000012600")
    assert client.next().raw == b"U" + NOW + T1 + T2 + b"000009" + b"0000012600" + b"000000000003"
    client.send_message(b"X" + T2 + b"000004")
    assert client.next().raw == b"C" + NOW + T2 + b"000005U"
    nom.control.bust("NOM", 1)
    assert client.next().raw == b"B" + NOW + T1 + ids + b"S"
    assert nom.depth(CALL, "bids") == [("1.26", 4)]
    client.send_message(b"X" + T2 + b"000000")
    assert client.next().raw == b"C" + NOW + T2 + b"000004U"
    client.send_message(b"U" + T2 + b"T3".ljust(20) + b"000012" + b"0000012600")
    assert client.next().raw == b"J" + NOW + b"T3".ljust(20) + b"N"


def test_cancel_that_removes_nothing_gets_no_reply(nom):
    client = nom.quo()
    token = client.order(CALL, "buy", 5, "1.00").token
    client.cancel(token, keep=5)
    client.cancel("UNKNOWN")
    client.order(CALL, "buy", 1, "1.00")
    assert nom.heard(client) == []
    assert nom.depth(CALL, "bids") == [("1.00", 6)]
    assert nom.explained("cancel of 'UNKNOWN' dropped without a reply")


def test_replace_to_the_filled_size_or_to_bad_terms_ends_the_order(nom):
    client = nom.quo()
    token = client.order(CALL, "buy", 10, "1.00").token
    nom.rest(CALL, "sell", 4, "1.00")
    assert brief([client.replace(token, 4, "1.00")], "decrement_contracts") == [("C", 6)]
    token = client.order(CALL, "buy", 10, "1.00").token
    assert client.replace(token, 10, "1.005").reject_reason == "X"
    assert client.expect("C", token=token).cancel_reason == "Z"
    assert nom.depth(CALL, "bids") == []


def test_order_types(nom):
    client = nom.quo()
    nom.rest(CALL, "sell", 10, "1.10")

    def outcome(size, price, **fields):
        assert client.order(CALL, "buy", size, price, **fields).code == "A"
        return brief(nom.heard(client), "executed_contracts", "liquidity_flag", "cancel_reason")

    assert outcome(1, "1.10", display="R") == [("C", "B")]
    assert outcome(1, "1.10", display="P") == []
    assert nom.depth(CALL, "bids") == [("1.09", 1)]
    assert outcome(2, "1.10", time_in_force=99_999) == [("E", 2, "R")]
    assert client.order(CALL, "sell", 1, "1.09").code == "A"
    assert brief(nom.heard(client), "cancel_reason") == [("C", "Q")]

    nom.rest(PUT, "sell", 10, "1.10")
    nom.control.set_away(PUT, bid="0.90", bid_size=1, ask="1.05", ask_size=1)
    client.order(PUT, "buy", 11, "1.10", time_in_force=0, iso="Y")
    assert brief(nom.heard(client), "executed_contracts", "cancel_reason") == [
        ("E", 10),
        ("C", "I"),
    ]
    client.order(PUT, "buy", 1, "1.08")
    assert nom.depth(PUT, "bids") == [("1.04", 1)]


def test_each_bad_field_has_its_reject_reason(open_nom):
    nom = open_nom(badge=[{"id": "MM02", "classes": ["AAPL"]}])
    client = nom.quo()
    cases = [
        ("L", {"firm": "MMAA"}),
        ("L", {"security_symbol": "SPY", "strike_price": 6_000_000}),
        ("O", {"token": ""}),
        ("O", {"iso": "I"}),
        ("S", {"expiration_month": 13}),
        ("S", {"option_type": "X"}),
        ("B", {"side": "X"}),
        ("Z", {"contracts": 0}),
        ("X", {"price": 0}),
        ("X", {"price": 9_999_999_900}),
        ("T", {"time_in_force": 60}),
        ("D", {"display": "N"}),
        ("A", {"capacity": "C"}),
        ("A", {"open_close": "X"}),
    ]
    replies = [client.order(CALL, "buy", 5, "1.00", **fields) for _, fields in cases]
    assert [reply.get("reject_reason") for reply in replies] == [code for code, _ in cases]
    nom.control.halt("NOM", "AAPL")
    assert client.order(CALL, "buy", 5, "1.00", display="P").reject_reason == "H"


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        (b"O" + TERMS[:-1], "must be 88 bytes long, not 87"),
        (b"Z", "'Z' is not a message"),
        (b"X" + T1 + b"   -10", "contracts must be 6 digits"),
        (b"X" + b"\x00" * 20 + b"000000", "QUO is printable ASCII"),
    ],
)
def test_malformed_message_ends_the_connection(nom, message, cause):
    client = nom.quo()
    client.send_message(message)
    client.wait_closed()
    assert nom.explained("MM02Q disconnected", cause)


def test_day_begins_with_the_directory(nom):
    messages = [message.raw for message in nom.heard(nom.quo(sequence=1))]
    assert [messages[0], *messages[27:]] == [b"S" + NOW + code for code in (b"O", b"S", b"Q")]
    assert messages[26] == b"D" + NOW + b"0000000026SPY   270115P0006025000SPY          NYE"


def test_ioc_waits_for_the_opening_cross_and_day_orders_end_at_the_close(open_nom):
    nom = open_nom({"schedule": "day"}, clock={"start": datetime(2027, 1, 4, 7)})
    client, other, control = nom.quo(sequence=1), nom.quo("MM01Q"), nom.control
    assert client.order(CALL, "buy", 10, "1.10").reject_reason == "C"
    control.next_phase()
    ioc = client.order(CALL, "buy", 10, "1.10", time_in_force=0).token
    other.order(CALL, "sell", 4, "1.10")
    day = other.order(CALL, "buy", 4, "0.90").token
    control.set_away(CALL, bid="1.00", bid_size=10, ask="1.20", ask_size=10)
    control.next_phase()
    control.advance(5_000)
    imbalance = client.expect("I").raw
    assert (
        imbalance[19:] == b"O" + b"0000000005" + b"000000004" + b"B" + b"0000011000" + b"000000006"
    )

    control.next_phase()
    control.set_underlying("AAPL", bid="249.99", ask="250.01")
    control.advance(1_000)
    assert client.expect("E", token=ioc, executed_contracts=4).liquidity_flag == "O"
    assert client.expect("C", token=ioc, decrement_contracts=6).cancel_reason == "I"

    control.halt("NOM", "AAPL")
    client.order(CALL, "buy", 1, "1.10")
    other.order(CALL, "sell", 2, "1.10")
    control.set_away(CALL, bid="1.20", bid_size=10, ask="1.00", ask_size=10)
    control.resume("NOM", "AAPL")
    control.advance(5_000)
    assert client.expect("I", auction_type="R").option_id == 5

    control.next_day()
    assert other.expect("C", token=day).cancel_reason == "T"
    client.wait_closed()
    assert "".join(m.event_code for m in client.drain() if m.code == "S") == "OSQNLEC"
