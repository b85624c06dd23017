import pytest

from mockpit.engine.interest import BUY, SELL
from mockpit.kit import Quote
from mockpit.protocols.sqf.messages import SHORT_QUOTE, SHORT_QUOTE_BLOCK
from tests.server.sqf.pit import (
    CALL,
    CALL_2,
    PUT,
    SPY_CALL,
    TEN_O_CLOCK,
    login_packet,
    market_in,
    settled,
    statuses,
    summary,
)
from tests.support import advance_clock

BLOCK = bytes.fromhex(
    "002e 55 5141 4d4d3031 0000000000000001 0000000000000000 0001"
    "00000007 000030d4 0000000a 000032c8 00000014 4e"
)
REPLY = bytes.fromhex(
    "0025 55 5153 4d4d3031 0000000000000001 0000000000000000 20 0001 0001 20 0000000000000001"
)


@pytest.mark.parametrize("step", [1, 1000])
def test_a_quote_and_its_reply_byte_for_byte(open_pit, either_venue, step):
    raw, reader = open_pit(either_venue).dial()
    data = login_packet() + BLOCK
    for start in range(0, len(data), step):
        raw.sendall(data[start : start + step])
    assert reader.read(33 + len(REPLY))[33:] == REPLY


@pytest.mark.parametrize("detailed", [False, True])
@pytest.mark.parametrize("quote_id", [None, b"\0quote\xff "])
def test_a_fill_reports_the_quote_id_or_the_blocks(open_pit, either_venue, detailed, quote_id):
    pit = open_pit(either_venue)
    maker = pit.login()
    other = market_in(PUT, quote_id=quote_id and b"other id")
    reply = maker.quote(other, market_in(CALL, quote_id=quote_id), detailed=detailed)
    assert (reply.code, statuses(reply)) == ("Qs" if detailed else "QS", "  ")
    advance_clock(pit.exchange, 1500)
    pit.enter(CALL, SELL, 7, "1.00")
    fill = maker.next()
    assert fill.code == "NE"
    assert fill == {
        "seconds": TEN_O_CLOCK + 1,
        "nanoseconds": 500_000_000,
        "badge": "MM01",
        "instrument_id": CALL,
        "message_id": quote_id or reply.message_id,
        "auction_id": 0,
        "price": 10_000,
        "side": "B",
        "contracts": 7,
        "liquidity_indicator": 1,
        "cross_id": 1,
        "match_id": fill.match_id,
    }


def test_the_reply_comes_before_the_fills_of_a_quote_that_takes(pit):
    raw_maker, other_port = pit.login(), pit.login("MM01B")
    pit.enter(CALL_2, BUY, 4, "1.30")
    raw_maker.send_bytes(BLOCK)
    assert summary(settled(raw_maker), "side", "liquidity_indicator") == [
        ("QS", None, None),
        ("NE", "S", 2),
    ]
    assert summary(settled(other_port), "contracts") == [("NE", 4)]


def test_quotes_succeed_or_fail_one_by_one(open_pit):
    pit = open_pit(badge=[{"id": "MM01", "classes": ["AAPL"]}])
    reply = pit.login().quote(
        market_in(CALL),
        market_in(999),
        market_in(SPY_CALL),
        market_in(1, size=10_001),
        Quote(2, "3.01", 1, "3.10", 1),
        Quote(3, "0", 1, "1.00", 1),
        Quote(4, "1.00", 1, "1.00", 1),
        Quote(PUT),
        Quote(CALL_2, ask="1.00", ask_size=1),
    )
    assert (reply.block_status_code, statuses(reply)) == (" ", " BCEFFG  ")
    assert (reply.quote_count, reply.valid_quote_count) == (9, 3)
    assert [response.sequence for response in reply.responses] == [1, 0, 0, 0, 0, 0, 0, 2, 3]
    assert pit.quoted() == [CALL, CALL_2]
    assert pit.explained("MM01", "3.01 is not a multiple of 0.05")


def test_a_bad_indicator_fails_its_own_quote_and_pulls_the_old_one(pit):
    maker = pit.login()
    maker.quote(market_in(CALL), market_in(PUT))
    entry = {"bid_price": 10_000, "bid_size": 1}
    reply = maker.request(
        "QA",
        quotes=[
            {**entry, "instrument_id": CALL, "reentry_indicator": "?"},
            {**entry, "instrument_id": PUT, "reentry_indicator": "R"},
        ],
    )
    assert (statuses(reply), pit.quoted()) == ("H ", [PUT])


def test_detailed_replies_number_each_side_that_rests(pit):
    maker = pit.login()
    one_sided = Quote(PUT, ask="1.00", ask_size=1)
    replies = [maker.quote(market_in(CALL), one_sided, market_in(999), detailed=True) for _ in "12"]
    numbers = [n for reply in replies for r in reply.responses for n in list(r.values())[2:]]
    assert [bool(number) for number in numbers] == [True, True, False, True, False, False] * 2
    assert len(set(numbers) - {0}) == 6


def test_sequence_orders_an_underlyings_quotes_and_purges_across_ports(pit):
    first, second = pit.login(), pit.login("MM02A")
    first.quote(market_in(CALL))
    reply = second.quote(market_in(CALL), market_in(SPY_CALL))
    assert [response.sequence for response in reply.responses] == [2, 1]
    assert first.purge("AAPL").sequence == first.expect("NU").sequence == 3


@pytest.mark.parametrize(
    ("claimed", "sent", "block_status", "responses"),
    [(200, 200, " ", 200), (201, 201, "Y", 0), (0, 0, "Y", 0), (2, 1, "Y", 2), (1, 2, "Y", 1)],
)
def test_a_block_holds_1_to_200_quotes(pit, claimed, sent, block_status, responses):
    maker = pit.login()
    entry = SHORT_QUOTE.pack(CALL, 10_000, 1, 11_000, 1, "N")
    maker.send_message(SHORT_QUOTE_BLOCK.pack("MM01", b"block id", 77, claimed) + entry * sent)
    reply = maker.expect("QS", message_id=b"block id", sent_timestamp=77)
    assert (reply.block_status_code, statuses(reply)) == (block_status, block_status * responses)
    assert pit.quoted() == ([CALL] if block_status == " " else [])


def test_another_logins_badge_fails_the_block(pit):
    reply = pit.login(badge="MM02").quote(market_in(CALL), market_in(PUT), detailed=True)
    assert (reply.block_status_code, statuses(reply), reply.valid_quote_count) == ("A", "AA", 0)
    assert pit.quoted("MM02") == []
    assert pit.explained("MM01A", "badge 'MM02' is not on this login")


def test_complex_quoting_is_not_permitted(open_pit, either_venue):
    maker = open_pit(either_venue).login()
    for code in ("QD", "Qd"):
        reply = maker.request(code, quotes=[{"instrument_id": 100}])
        assert (reply.block_status_code, statuses(reply)) == ("C", "C")
    for code in ("Pu", "RU", "AE"):
        assert maker.request(code, underlying="AAPL", instrument_type="C").status_code == "C"


def test_a_repriced_post_only_quote_rests_but_is_not_counted_valid(open_pit):
    pit = open_pit(badge=[{"id": "MM01", "post_only": "reprice"}])
    pit.enter(CALL, SELL, 1, "1.00")
    reply = pit.login().quote(market_in(CALL))
    assert (statuses(reply), reply.valid_quote_count, pit.quoted()) == ("S", 0, [CALL])
