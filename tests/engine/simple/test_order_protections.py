import pytest

from mockpit.engine.commands import PublishTops
from mockpit.engine.events import TopChanged
from mockpit.engine.rules import Port, Rules
from tests.engine.pit import Pit, price

NARROW = Rules(trade_range_amount=price("0.05"), trade_range_rounds=3, posting_period_ms=500)


@pytest.mark.parametrize(
    ("offer", "highest", "too_high"),
    [("1.10", "1.65", "1.66"), ("1.00", "2.00", "2.01"), ("0.02", "0.07", "0.08")],
)
def test_order_price_protection_for_a_buy(offer, highest, too_high):
    pit = Pit()
    pit.away(None, offer)
    assert pit.buy("in", 1, too_high) == ["in rejected: price protection"]
    assert pit.buy("in", 1, highest) == ["in accepted"]


def test_order_price_protection_for_a_sell_spares_quotes_and_sweeps():
    pit = Pit()
    pit.buy("bid", 10, "2.00")
    assert pit.sell("in", 1, "0.99") == ["in rejected: price protection"]
    assert "0.99 is more than 1.00 through the best bid of 2.00" in pit.explanations()[-1]
    assert pit.sell("in", 1, "1.00")[0] == "in accepted"
    sweep = {"firm": "MMAA", "capacity": "market-maker", "badge": "PMM", "port": Port.SQF}
    assert pit.sell("sweep", 1, "0.10", tif="ioc", **sweep)[0] == "sweep accepted"
    assert pit.quote("PMM", "0.05", 1, "0.10", 1) == ["bid buys 1 at 2.00 from PMM"]


@pytest.mark.parametrize(
    ("bid", "ask", "accepted"),
    [("1.00", "6.00", True), ("1.00", "6.05", False), (None, "5.00", True), ("1.00", None, False)],
)
def test_market_order_spread_protection(bid, ask, accepted):
    pit = Pit()
    pit.quote("PMM", bid, 10 if bid else 0, ask, 10 if ask else 0)
    outcome = "in accepted" if accepted else "in rejected: market order spread protection"
    assert pit.buy("in", 1)[0] == outcome


@pytest.fixture
def ladder():
    pit = Pit(rules=NARROW)
    for at in ("1.00", "1.05", "1.08", "1.15", "1.16"):
        pit.sell(at, 1, at)
    return pit


def test_the_trade_range_pauses_at_each_edge_and_cancels_in_the_last(ladder):
    assert ladder.buy("in", 10, "1.40")[1:] == [
        "in buys 1 at 1.00 from 1.00",
        "in buys 1 at 1.05 from 1.05",
    ]
    assert ladder.shown()[0] == ["8 at 1.05"]
    assert ladder.wait(499) == []
    assert ladder.wait(1) == ["in buys 1 at 1.08 from 1.08"]
    assert ladder.shown()[0] == ["7 at 1.10"]
    assert ladder.wait(500) == [
        "in buys 1 at 1.15 from 1.15",
        "in canceled 6: acceptable trade range",
    ]


def test_an_order_whose_limit_comes_within_range_rests_there(ladder):
    ladder.buy("in", 10, "1.09")
    ladder.wait(5_000)
    assert ladder.shown()[0] == ["7 at 1.09"]


def test_a_quote_is_removed_after_the_last_range(ladder):
    ladder.quote("PMM", "1.40", 10, "1.50", 10)
    assert ladder.wait(1_000)[-1] == "PMM quote 1 removed: acceptable trade range"
    assert ladder.shown() == ([], ["1 at 1.16"])


def test_a_new_quote_or_a_cancel_ends_the_posting_period(ladder):
    ladder.quote("PMM", "1.40", 10, "1.50", 10)
    ladder.quote("PMM", "1.05", 5, "1.50", 10)
    ladder.buy("in", 10, "1.40")
    ladder.cancel("in")
    assert ladder.wait(5_000) == []
    assert ladder.shown()[0] == ["5 at 1.05"]


def test_all_or_none_is_exempt_from_the_trade_range(ladder):
    assert ladder.buy("in", 5, "1.40", tif="fok")[-1] == "in buys 1 at 1.16 from 1.16"


def test_the_other_side_is_not_firm_during_a_posting_period(ladder):
    ladder.run(PublishTops())
    ladder.buy("in", 10, "1.09")
    top = ladder.of_type(TopChanged)[-1]
    assert (top.bid.firm, top.ask.firm) == (True, False)
    ladder.wait(500)
    assert ladder.of_type(TopChanged)[-1].ask.firm


def test_the_default_range_is_three_times_the_table_amount():
    pit = Pit()
    pit.sell("rest", 1, "1.00")
    pit.buy("in", 2, "1.50")
    assert pit.shown()[0] == ["1 at 1.30"]
