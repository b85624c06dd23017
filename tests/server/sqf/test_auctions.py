"""MRX auctions and complex instruments over SQF."""

import pytest

from mockpit.engine.commands import EnterCross, Halt
from mockpit.engine.events import AuctionKind
from mockpit.engine.interest import BUY, SELL, Capacity
from mockpit.engine.orders import Exposure, Instructions
from mockpit.kit import Quote
from tests.server.sqf.pit import (
    CALL,
    CALL_2,
    PUT_2,
    SPY_CALL,
    TEN_O_CLOCK,
    settled,
    summary,
)
from tests.support import advance_clock

SPREAD = [(CALL, 1), (CALL_2, -1)]


def outcomes(client, *fields):
    found = [message for message in settled(client) if message.code in ("NS", "NL", "NX")]
    return summary(found, "notification_type", *fields)


def start_pim(pit, instrument, price):
    contra = pit.order(instrument, SELL, 10, price)
    contra.capacity = Capacity.FIRM
    pit.run(EnterCross(AuctionKind.PIM, pit.order(instrument, BUY, 10, price), contra))


@pytest.fixture
def responder(pit):
    """MM02, with MM01 quoting the legs so that the spread is 0.30 to 0.70."""
    pit.login().quote(Quote(CALL, "1.50", 50, "1.70", 50), Quote(CALL_2, "1.00", 50, "1.20", 50))
    return pit.login("MM02A")


@pytest.fixture
def spread(responder):
    responder.add_strategy("AAPL", SPREAD)
    return responder.expect("AR").instrument_id


def test_a_pim_is_announced_and_a_response_trades(pit, responder):
    start_pim(pit, CALL, "1.60")
    notice = responder.expect("NA")
    assert {name: value for name, value in notice.items() if value not in (0, "", [])} == {
        "seconds": TEN_O_CLOCK,
        "instrument_type": "S",
        "instrument_id": CALL,
        "auction_id": notice.auction_id,
        "order_type": "L",
        "side": "B",
        "price": 16_000,
        "volume": 10,
        "exec_flag": "0",
        "order_capacity": "C",
        "auction_event": "S",
        "auction_type": "P",
        "auction_duration": 100,
    }
    auction = notice.auction_id
    assert responder.sweep(CALL, "sell", 4, "1.58", auction_id=auction).code == "SA"
    assert responder.sweep(CALL, "sell", 4, "1.58", auction_id=999).status_code == "Q"
    advance_clock(pit.exchange, 100)
    end = responder.expect("NA", auction_event="E", auction_id=auction)
    assert (end.side, end.price, end.volume, end.auction_type) == (" ", 0, 0, " ")
    assert outcomes(responder, "auction_id", "price", "contracts", "liquidity_indicator") == [
        ("NS", "E", auction, 15_800, 4, 38)
    ]
    assert responder.sweep(CALL, "sell", 4, "1.58", auction_id=auction).status_code == "N"


def test_a_response_is_replaced_at_its_price_and_canceled_by_size_0(pit, responder):
    start_pim(pit, CALL, "1.60")
    auction = responder.expect("NA").auction_id
    for size, price in [(4, "1.58"), (3, "1.58"), (2, "1.57"), (0, "1.57")]:
        assert responder.sweep(CALL, "sell", size, price, auction_id=auction).code == "SA"
    advance_clock(pit.exchange, 100)
    assert outcomes(responder, "contracts") == [("NS", "C", 4), ("NS", "C", 2), ("NS", "E", 3)]


def test_a_disconnect_cancels_the_logins_responses(pit, responder):
    start_pim(pit, CALL, "1.60")
    responder.sweep(CALL, "sell", 4, "1.58", auction_id=responder.expect("NA").auction_id)
    responder.logout()
    advance_clock(pit.exchange, 100)
    back = pit.login("MM02A", sequence=responder.next_sequence)
    assert outcomes(back, "contracts") == [("NS", "C", 4)]


def test_a_strategy_is_announced_once_to_everyone_after_the_reply(pit):
    maker, stranger = pit.login(), pit.login("MM02A")
    legs = bytes.fromhex("02 00000005 42 00000001 00000007 53 00000001")
    for _ in range(2):
        maker.send_message(b"ACMM01message." + b"AAPL".ljust(13) + legs)
    assert summary(settled(maker), "status_code") == [("Ac", " "), ("AR", None), ("Ac", " ")]
    (listed,) = settled(stranger)
    assert listed.raw[14:] == b"AAPL".ljust(13) + b"\0" + legs
    pit.run(Halt("AAPL"))
    assert stranger.expect("AI", instrument_id=listed.instrument_id).trading_state == "H"


@pytest.mark.parametrize(
    ("legs", "status"),
    [
        ([], "H"),
        ([(CALL, 1)], "H"),
        ([(CALL, 1), (CALL_2, 0)], "H"),
        ([(CALL, 1), (SPY_CALL, 1)], "B"),
        ([(CALL, 1), (CALL, -1)], "B"),
        ([(CALL, 1), (0, 100)], "C"),
    ],
)
def test_a_bad_strategy_gets_its_status(pit, legs, status):
    assert pit.login().add_strategy("AAPL", legs).status_code == status


def test_a_complex_sweep_reports_its_legs_and_then_the_whole(pit, responder, spread):
    other_port = pit.login("MM01B")
    accept = responder.sweep(spread, "buy", 60, "0.70", complex=True)
    assert (accept.code, accept.side, accept.price) == ("SY", "S", 7000)
    fields = ("leg_id", "leg_instrument_id", "side", "leg_side", "contracts", "price", "price6")
    assert outcomes(responder, *fields) == [
        ("NL", "E", 0, CALL, "S", "S", 50, 17_000, 1_700_000),
        ("NL", "E", 1, CALL_2, "S", "B", 50, 10_000, 1_000_000),
        ("NX", "E", None, None, "S", None, 50, 7000, 700_000),
        ("NX", "C", None, None, "S", None, 10, 0, 0),
    ]
    assert summary(settled(other_port), "side", "liquidity_indicator") == [
        ("NE", "S", 19),
        ("NE", "B", 19),
    ]


def test_a_credit_is_a_negative_net_price(pit, responder):
    responder.quote(Quote(PUT_2, "1.50", 5, "1.60", 5))
    taker = pit.login("MM03A")
    taker.add_strategy("AAPL", [(CALL_2, 1), (PUT_2, -1)])
    strategy = taker.expect("AR").instrument_id
    assert taker.sweep(strategy, "buy", 1, "-0.30", complex=True).price == 3000
    assert taker.expect("NX", notification_type="E").price6 == -300_000


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({"instrument_id": CALL}, "B"),
        ({"side": "T"}, "D"),
        ({"price": -100}, "F"),
        ({"debit_credit": " "}, "F"),
        ({"debit_credit": "?"}, "H"),
        ({"price_protection": "?"}, "H"),
    ],
)
def test_a_bad_complex_sweep_gets_its_status(responder, spread, change, status):
    sweep = {"instrument_id": spread, "msar_type": "M", "price": 100, "side": "S", "contracts": 1}
    reject = responder.request(
        "SX", **sweep | {"debit_credit": "D", "price_protection": "L"} | change
    )
    assert (reject.code, reject.status_code) == ("SN", status)


@pytest.mark.parametrize(("auction_type", "liquidity"), [("P", 46), ("C", 14)])
def test_a_complex_auction_is_answered(pit, responder, spread, auction_type, liquidity):
    if auction_type == "P":
        start_pim(pit, spread, "0.50")
    else:
        pit.enter(spread, BUY, 10, "0.50", instructions=Instructions(exposure=Exposure.ONLY))
    auction = responder.expect("NA", instrument_type="C", auction_type=auction_type).auction_id
    assert responder.sweep(spread, "sell", 4, "0.48", auction_id=auction, complex=True).code == "SY"
    advance_clock(pit.exchange, 100)
    first, second = responder.expect("NL"), responder.expect("NL")
    whole = responder.expect("NX", auction_id=auction, side="B", contracts=4)
    assert (first.price - second.price, whole.price) == (4800, 4800)
    assert whole.liquidity_indicator == liquidity
