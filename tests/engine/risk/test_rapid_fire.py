from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mockpit.engine.commands import EnterOrder, PurgeQuotes, Reenter, SetRapidFire
from mockpit.engine.eastern import MILLISECOND
from mockpit.engine.interest import BUY
from mockpit.engine.participants import RapidFireLimits
from mockpit.engine.reasons import PurgeReason, Reason
from mockpit.engine.risk.rapid_fire import Window
from mockpit.engine.rules import Port
from tests.engine.pit import CALL, CALL2, PUT, PUT2, listing
from tests.engine.risk.maker import MakerPit

BLOCKED = ["MM quote refused: re-entry needed"]


def test_percentage_accumulates_and_equal_is_not_enough():
    pit = MakerPit(percentage=50)
    pit.quotes(CALL, PUT, size=100)
    assert pit.sells(20) == []
    assert pit.sells(30) == []
    assert pit.seat("MM").window.percentage == 50
    assert pit.sells(1) == ["MM AAA purged: percentage"]
    assert pit.shown(CALL) == pit.shown(PUT) == ([], [])
    assert pit.quotes(CALL) == BLOCKED
    assert pit.run(Reenter("MM", "AAA")) == ["MM AAA re-entered"]
    assert pit.shown(PUT) == ([], [])
    assert pit.quotes(CALL) == []


def test_percentage_nets_within_calls_and_within_puts():
    pit = MakerPit(percentage=100)
    pit.quotes(CALL, CALL2, PUT, PUT2, size=100)
    window = pit.seat("MM").window
    assert (pit.buys(80, CALL), window.percentage) == ([], 80)
    assert (pit.sells(50, CALL2), window.percentage) == ([], 30)
    assert (pit.sells(60, PUT), window.percentage) == ([], 90)
    assert pit.sells(20, PUT2) == ["MM AAA purged: percentage"]
    assert "percentage 110% exceeds 100% within 1000 ms" in pit.explanations()[-1]


def test_a_refresh_does_not_clear_the_percentage():
    pit = MakerPit(percentage=80)
    pit.quotes(CALL, size=100)
    assert pit.sells(60) == []
    pit.quotes(CALL, size=100)
    assert (pit.sells(60), pit.seat("MM").window.percentage) == ([], 75)
    assert pit.sells(10) == ["MM AAA purged: percentage"]
    assert "81.25%" in pit.explanations()[-1]


def test_thirds_add_up_to_exactly_one_hundred_percent():
    pit = MakerPit(percentage=100)
    pit.quotes(CALL, CALL2, 5, size=3)
    assert pit.sells(1, CALL) == pit.sells(1, CALL2) == pit.sells(1, 5) == []
    assert pit.sells(1, CALL) == ["MM AAA purged: percentage"]


def test_volume_is_counted_over_a_sliding_window():
    pit = MakerPit(volume=250, period_ms=10_000)
    pit.quotes(CALL)
    assert pit.buys(100) == []
    pit.wait(6_000)
    assert pit.sells(100) == []
    pit.wait(5_000)
    assert (pit.buys(100), pit.seat("MM").window.volume) == ([], 200)
    pit.wait(4_000)
    assert pit.sells(60) == ["MM AAA purged: volume"]


@pytest.mark.parametrize(("wait_ms", "outcome"), [(999, ["MM AAA purged: volume"]), (1_000, [])])
def test_an_execution_counts_for_just_under_one_period(wait_ms, outcome):
    pit = MakerPit(volume=10)
    pit.quotes(CALL)
    pit.buys(10)
    pit.wait(wait_ms)
    assert pit.buys(1) == outcome


def test_delta_counts_contracts_by_direction():
    pit = MakerPit(delta=100)
    pit.quotes(CALL, PUT)
    assert pit.buys(60, CALL) == pit.sells(40, PUT) == pit.buys(30, PUT) == []
    assert pit.seat("MM").window.delta == 70
    assert pit.buys(31, CALL) == ["MM AAA purged: delta"]
    assert pit.explanations()[-1] == (
        "MM AAA purged: delta 101 exceeds 100 within 1000 ms (MRX Options 3 §15(a)(3)(B)(i)(c))"
    )


def test_vega_is_reset_by_a_requested_purge():
    pit = MakerPit(vega=100)
    pit.quotes(CALL, PUT)
    assert pit.buys(70, CALL) == pit.sells(20, PUT) == []
    assert pit.seat("MM").window.vega == 50
    assert pit.run(PurgeQuotes("MM", "AAA")) == ["MM AAA purged: requested"]
    assert pit.quotes(CALL) == BLOCKED
    pit.run(Reenter("MM", "AAA"))
    assert pit.quotes(CALL, PUT) == pit.buys(90, PUT) == []
    assert pit.buys(11, CALL) == ["MM AAA purged: vega"]


@pytest.mark.parametrize("name", ["percentage", "volume", "delta", "vega"])
def test_each_threshold_holds_at_its_limit_and_trips_one_past_it(name):
    pit = MakerPit(**{name: 40})
    pit.quotes(CALL, size=100)
    assert pit.sells(40) == []
    assert pit.sells(1) == [f"MM AAA purged: {name}"]


def test_thresholds_tripping_together_make_one_purge():
    pit = MakerPit(volume=10, vega=10)
    pit.quotes(CALL)
    assert pit.sells(11) == ["MM AAA purged: volume"]
    assert "volume 11 exceeds 10 and vega 11 exceeds 10" in pit.explanations()[-1]


def test_the_expiry_of_an_offsetting_trade_trips_nothing_by_itself():
    pit = MakerPit(vega=50)
    pit.quotes(CALL)
    pit.buys(50)
    pit.wait(500)
    assert pit.sells(100) == pit.wait(600) == []
    assert pit.buys(1) == ["MM AAA purged: vega"]


def test_interest_received_before_the_trigger_still_trades():
    pit = MakerPit(volume=10)
    pit.quotes(CALL, size=25)
    batch = [EnterOrder(pit.order(name, BUY, 11, "1.10", tif="ioc")) for name in "abc"]
    assert pit.run(*batch) == [
        *("a accepted", "a buys 11 at 1.10 from MM"),
        *("b accepted", "b buys 11 at 1.10 from MM"),
        *("c accepted", "c buys 3 at 1.10 from MM", "c canceled 8: immediate or cancel"),
        "MM AAA purged: volume",
    ]


def test_a_purge_touches_no_order_other_class_or_other_badge():
    pit = MakerPit(volume=10, symbols=("AAA", "BBB"))
    pit.quotes(CALL, 13)
    pit.quotes(PUT, badge="MM2")
    pit.buy("own", 5, "0.90", firm="MMAA", capacity="market-maker", badge="MM")
    assert pit.sells(11) == ["MM AAA purged: volume"]
    assert pit.shown(CALL) == (["5 at 0.90"], [])
    assert pit.shown(13) == pit.shown(PUT) == (["1000 at 1.00"], ["1000 at 1.10"])


def test_an_incoming_quote_counts_but_a_makers_order_does_not():
    pit = MakerPit(volume=10)
    pit.sell("rest", 40, "1.00")
    pit.buy("sweep", 20, "1.00", firm="MMAA", capacity="market-maker", badge="MM", port=Port.SQF)
    assert pit.seat("MM").window.volume == 0
    assert pit.quotes(CALL) == ["MM buys 20 at 1.00 from rest", "MM AAA purged: volume"]


def test_orders_sent_over_quo_count_as_quotes_and_are_purged_with_them():
    pit = MakerPit(volume=10)
    quo = {"firm": "MMAA", "capacity": "market-maker", "badge": "MM", "port": Port.QUO}
    pit.sell("q1", 30, "1.10", **quo)
    assert pit.sells(11) == ["MM AAA purged: volume", "q1 canceled 19: quote protection"]
    assert pit.sell("q2", 30, "1.10", **quo) == ["q2 rejected: re-entry needed"]


def test_the_indicator_on_a_quote_re_enters_that_series():
    pit = MakerPit(volume=10)
    pit.quotes(CALL, PUT)
    pit.sells(11)
    assert pit.quotes(CALL, reenter=True) == pit.quotes(CALL) == []
    assert pit.quotes(PUT) == BLOCKED
    assert pit.quote("MM", None, 0, None, 0, PUT) == []
    assert pit.sells(10) == []
    assert pit.sells(1) == ["MM AAA purged: volume"]
    assert pit.quotes(CALL) == BLOCKED


@pytest.mark.parametrize(
    ("limits", "reason"),
    [
        (RapidFireLimits(period_ms=100, percentage=1), None),
        (RapidFireLimits(period_ms=30_000), None),
        (RapidFireLimits(period_ms=99), Reason.BAD_PARAMETER),
        (RapidFireLimits(period_ms=30_001), Reason.BAD_PARAMETER),
        (RapidFireLimits(percentage=0), Reason.BAD_PARAMETER),
        (RapidFireLimits(vega=0), Reason.BAD_PARAMETER),
    ],
)
def test_limits_outside_the_rule_are_refused(limits, reason):
    pit = MakerPit()
    assert pit.refused(SetRapidFire("MM", "AAA", limits)) is reason
    assert (pit.seat("MM").limits == limits) is (reason is None)


def test_a_badge_that_gives_no_limits_gets_the_exchanges():
    pit = MakerPit()
    pit.quotes(CALL, size=5_000, badge="OTHER")
    assert pit.sells(1_000) == []
    assert pit.sells(1) == ["OTHER AAA purged: volume"]


SERIES = listing().series[:4]
EXECUTIONS = st.lists(
    st.tuples(
        st.sampled_from([0, 1, 40, 99, 100]),
        st.sampled_from(SERIES),
        st.sampled_from([1, -1]),
        st.integers(1, 6),
        st.integers(0, 6),
    ),
    max_size=30,
)


def recomputed(history):
    """The four measures, from the filing's words and the whole list of live executions."""
    net = {True: Fraction(0), False: Fraction(0)}
    for key in {(series, sign) for _, series, sign, _, _ in history}:
        *earlier, (_, series, sign, size, available) = [e for e in history if e[1:3] == key]
        before = sum(execution[3] for execution in earlier)
        net[series.is_call] += sign * Fraction(before + size, available + before)
    return {
        PurgeReason.PERCENTAGE: 100 * (abs(net[True]) + abs(net[False])),
        PurgeReason.VOLUME: sum(e[3] for e in history),
        PurgeReason.DELTA: abs(sum(e[2] * e[3] * (1 if e[1].is_call else -1) for e in history)),
        PurgeReason.VEGA: abs(sum(e[2] * e[3] for e in history)),
    }


@settings(derandomize=True, deadline=None, max_examples=150, database=None)
@given(EXECUTIONS, st.sampled_from([25, 50, 100, 150]), st.integers(1, 15))
def test_the_window_agrees_with_a_brute_force_recomputation(executions, percentage, limit):
    limits = RapidFireLimits(100, percentage, 2 * limit, limit, limit)
    window, history, now_ms = Window(), [], 0
    for gap_ms, series, sign, size, spare in executions:
        now_ms += gap_ms
        window.expire(now_ms * MILLISECOND, limits.period_ms)
        window.add(now_ms * MILLISECOND, series, sign, size, size + spare)
        history.append((now_ms, series, sign, size, size + spare))
        expected = recomputed([e for e in history if now_ms - e[0] < limits.period_ms])
        assert {name: getattr(window, name) for name in expected} == expected
        exceeded = [name for name, value in expected.items() if value > getattr(limits, name)]
        assert [breach.reason for breach in window.breaches(limits)] == exceeded
