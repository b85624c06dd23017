import pytest

from mockpit.engine.interest import BUY
from tests.server.sqf.pit import CALL, market_in, settled, summary

SWEEP = {"instrument_id": CALL, "msar_type": "M", "price": 10_000, "side": "B", "contracts": 5}


def test_a_sweep_with_side_b_sells_and_its_remainder_is_canceled(open_pit, either_venue):
    pit = open_pit(either_venue)
    buyer, seller, other_port = pit.login("MM02A"), pit.login(), pit.login("MM01B")
    buyer.quote(market_in(CALL, size=3))
    seller.send("SB", badge="MM01", message_id=b"sweep id", **SWEEP)
    accept, fill, cancel = received = settled(seller)
    assert (accept.code, accept) == (
        "SA",
        {"badge": "MM01", "message_id": b"sweep id", "auction_id": 0, **SWEEP},
    )
    fields = ("notification_type", "message_id", "side", "price", "contracts")
    assert summary([fill, cancel], *fields, "liquidity_indicator", "cross_id") == [
        ("NS", "E", b"sweep id", "B", 10_000, 3, 2, 1),
        ("NS", "C", b"sweep id", "B", 0, 2, 0, 0),
    ]
    assert None not in [message.number for message in received]
    assert settled(other_port) == [fill, cancel]
    bought = buyer.expect("NE", side="B", cross_id=1)
    assert bought.match_id != fill.match_id


def test_a_sweep_does_not_count_toward_the_quote_protections(pit):
    maker = pit.login("MM03A")
    pit.enter(CALL, BUY, 500, "1.00")
    maker.sweep(CALL, "sell", 500, "1.00")
    assert summary(settled(maker), "contracts") == [("NS", 500)]


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({"badge": "MM02"}, "A"),
        ({"instrument_id": 999}, "B"),
        ({"side": "T"}, "D"),
        ({"contracts": 0}, "E"),
        ({"contracts": 10_001}, "E"),
        ({"price": 10_050}, "F"),
        ({"price": -100}, "F"),
        ({"msar_type": "?"}, "H"),
        ({"auction_id": 1}, "Q"),
        ({"msar_type": "A", "auction_id": 1, "contracts": 0}, "Q"),
    ],
)
def test_a_bad_sweep_gets_a_sequenced_reject(pit, change, status):
    reject = pit.login().request("SB", **SWEEP | change)
    assert (reject.code, reject.status_code) == ("SR", status)
    assert reject.number is not None
    assert pit.explained("MM01A", "rejected")


def test_nom_has_no_complex_instruments(open_pit):
    maker = open_pit("NOM").login()
    assert maker.add_strategy("AAPL", [(5, 1), (7, -1)]).status_code == "C"
    assert summary([maker.sweep(27, "buy", 1, "1", complex=True)], "status_code") == [("SN", "C")]
