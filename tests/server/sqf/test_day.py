"""The trading day, openings and halts, as SQF reports them."""

from datetime import datetime

import pytest

from mockpit.engine.commands import Halt, Resume, SetUnderlying
from mockpit.engine.interest import BUY, SELL
from mockpit.kit import LoginRejected
from tests.server.sqf.pit import CALL, market_in, settled, statuses, summary
from tests.support import advance_clock

MINUTE = 60_000
HOUR = 60 * MINUTE
UNDERLYING_OPENS = SetUnderlying("AAPL", 2_499_900, 2_500_100)


@pytest.fixture
def morning(open_pit):
    """Starts a venue that follows the clock, by default at 9:20."""

    def start(venue="MRX", at=datetime(2027, 1, 4, 9, 20)):
        return open_pit(venue, clock={"start": at}, venue={venue: {"schedule": "day"}})

    return start


def open_the_market(pit):
    advance_clock(pit.exchange, 5 * MINUTE)
    pit.run(UNDERLYING_OPENS)
    advance_clock(pit.exchange, MINUTE)


def test_a_day_ends_its_session_and_the_next_starts_afresh(morning, either_venue):
    pit = morning(either_venue, datetime(2027, 1, 14, 9, 20))
    maker = pit.login(sequence=1)
    advance_clock(pit.exchange, 14 * HOUR)
    maker.wait_closed()
    day = maker.drain()
    assert "".join(m.event_code for m in day if m.code == "AS") == "OSBQNLEC"
    assert (day[-1].event_code, maker.session_ended) == ("C", True)
    assert [m.seconds for m in day if m.get("event_code") in ("B", "Q", "N")] == [
        33_900,
        34_200,
        57_600,
    ]
    latecomer = pit.login(sequence=len(day))
    latecomer.wait_closed()
    assert (latecomer.drain(), latecomer.session_ended) == (day[-1:], True)
    advance_clock(pit.exchange, (10 + 4 * 24) * HOUR)
    with pytest.raises(LoginRejected, match="session not available"):
        pit.login(session=maker.session)
    maker = pit.login(sequence=1)
    assert maker.session == "2027-01-19"
    assert {symbol[:10] for symbol in maker.instruments} == {"AAPL270219"}


def test_quotes_are_taken_from_925_and_trade_in_the_opening(morning):
    pit = morning()
    maker = pit.login()
    assert statuses(maker.quote(market_in(CALL))) == "R"
    advance_clock(pit.exchange, 5 * MINUTE)
    assert statuses(maker.quote(market_in(CALL))) == " "
    pit.enter(CALL, BUY, 5, "1.10")
    open_the_market(pit)
    fill = maker.expect("NE")
    assert (fill.price, fill.contracts, fill.liquidity_indicator) == (11_000, 5, 6)


def test_a_sweep_waits_for_the_opening_and_the_rest_is_then_canceled(morning, either_venue):
    pit = morning(either_venue)
    maker = pit.login()
    advance_clock(pit.exchange, 5 * MINUTE)
    maker.quote(market_in(CALL))
    assert maker.sweep(CALL, "buy", 8, "1.05").code == "SA"
    pit.enter(CALL, SELL, 5, "1.05")
    assert "NS" not in [message.code for message in settled(maker)]
    open_the_market(pit)
    outcomes = [message for message in settled(maker) if message.code == "NS"]
    assert summary(outcomes, "notification_type", "contracts") == [("NS", "E", 5), ("NS", "C", 3)]


def test_an_opening_imbalance_is_announced_and_can_be_answered(morning):
    pit = morning()
    maker = pit.login()
    advance_clock(pit.exchange, 5 * MINUTE)
    maker.quote(market_in(CALL, size=10))
    pit.enter(CALL, BUY, 15, "1.20")
    advance_clock(pit.exchange, 5 * MINUTE)
    pit.run(UNDERLYING_OPENS)
    advance_clock(pit.exchange, 100)
    notice = maker.expect("NA", auction_type="O", auction_event="S", instrument_id=CALL)
    assert (notice.side, notice.matched_volume, notice.number) == ("B", 10, None)
    assert maker.sweep(CALL, "sell", 5, "1.10", auction_id=notice.auction_id).code == "SA"
    advance_clock(pit.exchange, MINUTE)
    assert maker.expect("NS", notification_type="E").contracts == 5


def test_a_halt_and_its_end_are_announced_for_each_series(open_pit, either_venue):
    pit = open_pit(either_venue)
    maker = pit.login()
    maker.quote(market_in(21))
    pit.run(Halt("SPY"))
    answer = maker.sweep(22, "buy", 1, "1.00")
    assert answer.get("status_code") == {"MRX": "P", "NOM": None}[either_venue]
    pit.run(Resume("SPY"))
    received = settled(maker)
    purges = [m for m in received if m.code in ("NU", "ND")]
    assert [(m.code, m.instrument_id, m.purge_reason) for m in purges] == [("ND", 21, "S")]
    actions = [message for message in received if message.code == "AH"]
    assert [m.trading_state for m in actions] == ["H"] * 6 + ["T"] * 6
    assert sorted(m.instrument_id for m in actions) == sorted([*range(21, 27)] * 2)
