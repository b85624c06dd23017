"""The Trade feed. Expected bytes follow the field tables of version 2.1."""

from tests.server.wire import NOW, brief, wire
from tests.support import CALL

HEAD = bytes(2) + NOW + wire("I", 5)


def test_one_print_for_each_price_level_and_its_break(mrx):
    live = mrx.trades(sequence=0)
    live.expect("M")
    for size, price in [(2, "1.00"), (3, "1.00"), (4, "1.01")]:
        mrx.rest(CALL, "sell", size, price, capacity="customer")
    mrx.rest(CALL, "buy", 9, "1.01")
    assert [message.raw for message in mrx.heard(live)] == [
        b"R" + HEAD + wire("I c I I 16s", 1, "I", 10_000, 5, ""),
        b"R" + HEAD + wire("I c I I 16s", 2, "I", 10_100, 4, ""),
    ]
    for trade_id in (3, 1, 2):
        mrx.control.bust("MRX", trade_id)
    assert [message.raw for message in mrx.heard(live)] == [
        b"X" + HEAD + wire("I I I", 2, 10_100, 4),
        b"X" + HEAD + wire("I I I", 1, 10_000, 5),
        b"R" + HEAD + wire("I c I I 16s", 1, "I", 10_000, 3, ""),
        b"X" + HEAD + wire("I I I", 1, 10_000, 3),
    ]


def test_sweep_and_reopening_have_conditions_of_their_own(open_feeds):
    nom = open_feeds("NOM")
    live, maker = nom.trades(sequence=0), nom.quo()
    nom.rest(CALL, "sell", 5, "1.00")
    maker.order(CALL, "buy", 1, "1.00", time_in_force=0, iso="Y")
    nom.control.set_away(CALL, bid="0.95", bid_size=1, ask="1.05", ask_size=1)
    nom.control.halt("NOM", "AAPL")
    maker.order(CALL, "buy", 2, "1.00")
    nom.control.resume("NOM", "AAPL")
    nom.control.advance(1_000)
    prints = [message for message in nom.heard(live) if message.code == "R"]
    assert brief(prints, "trade_condition", "volume") == [("R", "S", 1), ("R", "J", 2)]
