import pytest

from mockpit.engine.commands import (
    AllowReentry,
    DecrementCounter,
    PurgeOnDisconnect,
    PurgeQuotes,
    Reenter,
    SetContractLimit,
    SetRapidFire,
)
from mockpit.engine.participants import (
    Badge,
    Protection,
    RapidFireLimits,
    SelfTradeScope,
    SpeedBumpLimits,
)
from mockpit.engine.reasons import Reason
from mockpit.engine.rules import Port
from tests.engine.pit import CALL, PUT, Pit
from tests.engine.risk.maker import MakerPit

ACTIVE = {"protection": Protection.ACTIVE_QUOTE}
NEEDS_DECREMENT = ["MM quote refused: full decrement needed"]
AAA, BBB, CCC, DDD = 1, 13, 25, 37
CLASSES = ("AAA", "BBB", "CCC", "DDD")
QUOTED = (["1000 at 1.00"], ["1000 at 1.10"])


def test_active_quote_protection_counts_all_day_and_needs_a_full_decrement():
    pit = MakerPit(ACTIVE)
    seat = pit.seat("MM")
    pit.quotes(CALL)
    assert pit.buys(40) == []
    pit.wait(3_600_000)
    assert (pit.sells(60), seat.counter) == ([], 100)
    pit.run(DecrementCounter("MM", "AAA", 30))
    assert seat.counter == 70
    pit.quotes(CALL, size=80)
    assert (pit.sells(50), seat.counter) == (["MM AAA purged: contract limit"], 120)

    assert pit.refused(Reenter("MM", "AAA")) is Reason.REPLENISH_NEEDED
    assert pit.quotes(CALL, reenter=True) == NEEDS_DECREMENT
    assert pit.refused(DecrementCounter("MM", "AAA", 50)) is Reason.COUNTER_EXCEEDED
    assert (pit.quotes(CALL), seat.counter) == (NEEDS_DECREMENT, 120)
    assert pit.run(DecrementCounter("MM", "AAA", 0)) == ["MM AAA re-entered"]
    assert (pit.quotes(CALL), seat.counter) == ([], 0)


def test_the_contract_limit_holds_at_its_value_and_trips_one_past_it():
    pit = MakerPit(ACTIVE)
    pit.run(SetContractLimit("MM", "AAA", 7))
    pit.quotes(CALL)
    assert pit.sells(7) == []
    assert pit.buys(1) == ["MM AAA purged: contract limit"]
    assert "Limit Counter 8 exceeds the Contract Limit of 7" in pit.explanations()[-1]


def test_a_decrement_gives_no_credit_and_a_requested_purge_keeps_the_counter():
    pit = MakerPit(ACTIVE)
    pit.quotes(CALL)
    pit.sells(10)
    pit.run(DecrementCounter("MM", "AAA", 500))
    pit.sells(60)
    pit.run(PurgeQuotes("MM", "AAA"))
    assert pit.seat("MM").counter == 60
    assert pit.quotes(CALL, reenter=True) == NEEDS_DECREMENT


def test_a_badge_has_one_protection_or_the_other():
    pit = MakerPit(ACTIVE)
    assert pit.refused(SetRapidFire("MM", "AAA", RapidFireLimits())) is Reason.NOT_PERMITTED
    assert pit.refused(SetContractLimit("OTHER", "AAA", 5)) is Reason.NOT_PERMITTED
    assert pit.refused(DecrementCounter("OTHER", "AAA", 0)) is Reason.NOT_PERMITTED


def test_the_speed_bump_counts_automatic_purges_and_only_operations_lift_it():
    pit = MakerPit(volume=10, bump=SpeedBumpLimits(2, 20_000), symbols=CLASSES)
    pit.quotes(AAA, BBB, CCC, DDD)
    pit.quotes(DDD + 1, badge="MM2")
    pit.quotes(DDD + 2, badge="OTHER")
    assert pit.sells(11, AAA) == ["MM AAA purged: volume"]
    pit.wait(5_000)
    assert pit.sells(11, BBB) == ["MM BBB purged: volume"]
    pit.wait(1_000)
    assert pit.run(PurgeQuotes("MM", "CCC")) == ["MM CCC purged: requested"]
    pit.run(Reenter("MM", "AAA"))
    pit.quotes(AAA)
    pit.wait(6_000)
    assert pit.sells(11, AAA) == [
        "MM AAA purged: volume",
        *(f"{badge} {name} purged: speed bump" for badge in ("MM", "MM2") for name in CLASSES),
    ]
    assert pit.shown(DDD) == pit.shown(DDD + 1) == ([], [])
    assert pit.shown(DDD + 2) == QUOTED
    assert pit.refused(Reenter("MM", "DDD")) is Reason.SPEED_BUMP
    assert pit.quotes(DDD, reenter=True) == ["MM quote refused: speed bump"]

    assert "MM DDD re-entered" in pit.run(AllowReentry(["MM"]))
    assert pit.quotes(DDD) == []
    assert pit.quotes(AAA) == ["MM quote refused: re-entry needed"]
    assert pit.sells(11, DDD) == ["MM DDD purged: volume"]


def test_purges_older_than_the_speed_bumps_period_do_not_count():
    pit = MakerPit(ACTIVE, bump=SpeedBumpLimits(1, 40_000), symbols=CLASSES)
    pit.quotes(AAA, BBB, CCC)
    pit.sells(101, AAA)
    pit.wait(40_000)
    assert pit.sells(101, BBB) == ["MM BBB purged: contract limit"]
    pit.wait(39_999)
    assert "MM DDD purged: speed bump" in pit.sells(101, CCC)


def test_a_disconnect_purges_its_badges_underlyings_and_blocks_nothing():
    pit = MakerPit(symbols=CLASSES)
    pit.quotes(AAA, BBB)
    pit.quotes(PUT, badge="MM2")
    pit.buy("quo", 5, "0.90", firm="MMAA", capacity="market-maker", badge="MM", port=Port.QUO)
    assert pit.run(PurgeOnDisconnect(["MM"], {"AAA"})) == ["MM AAA purged: disconnect"]
    assert pit.shown(AAA) == (["5 at 0.90"], [])
    assert pit.shown(BBB) == pit.shown(PUT) == QUOTED
    assert pit.quotes(AAA) == []


def test_anti_internalization_cancels_the_resting_quote_and_the_order_carries_on():
    pit = MakerPit()
    pit.quotes(CALL)
    pit.sell("rest", 5, "1.11")
    assert pit.buy("own", 5, "1.11", firm="MMAA", capacity="market-maker", badge="MM") == [
        "own accepted",
        "MM quote 1 removed: anti-internalization",
        "own buys 5 at 1.11 from rest",
    ]
    assert pit.shown() == ([], [])


def test_anti_internalization_cancels_a_resting_order_that_a_quote_reaches():
    pit = MakerPit()
    pit.sell("own", 5, "1.00", firm="MMAA", capacity="market-maker", badge="MM")
    assert pit.quotes(CALL) == ["own canceled 5: anti-internalization"]
    assert pit.shown() == QUOTED


@pytest.mark.parametrize(
    ("scope", "outcome"),
    [
        (SelfTradeScope.BADGE, "MM2 buys 5 at 1.10 from MM"),
        (SelfTradeScope.FIRM, "MM quote 1 removed: anti-internalization"),
    ],
)
def test_own_is_judged_by_badge_or_by_firm(scope, outcome):
    pit = MakerPit({"self_trade": scope})
    pit.quotes(CALL)
    assert pit.quote("MM2", "1.10", 5, "1.20", 5) == [outcome]


@pytest.mark.parametrize(
    ("scope", "outcome"),
    [
        (SelfTradeScope.FIRM, "B buys 5 at 1.10 from A"),
        (SelfTradeScope.MEMBER, "A quote 1 removed: anti-internalization"),
    ],
)
def test_own_may_be_judged_by_member(scope, outcome):
    pit = Pit(badges=(Badge("A", "ABCD"), Badge("B", "EFGH", self_trade=scope)))
    pit.quote("A", "1.00", 5, "1.10", 5)
    assert pit.quote("B", "1.10", 5, "1.20", 5) == [outcome]
