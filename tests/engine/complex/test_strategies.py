from datetime import datetime

import pytest

from mockpit.engine import events
from mockpit.engine.commands import DefineStrategy
from mockpit.engine.complex import strategies
from mockpit.engine.eastern import from_eastern
from mockpit.engine.instruments import Leg
from mockpit.engine.reasons import Reason
from mockpit.engine.rules import NOM, Schedule
from tests.engine.complex.floor import CALENDAR, A, B, Floor
from tests.engine.pit import CALL2, PUT


def definition(floor, *legs):
    return DefineStrategy([Leg(floor.venue.series[n], ratio) for n, ratio in legs], "ABCD")


def test_a_strategy_its_mirror_and_its_multiples_are_listed_once():
    floor = Floor()
    assert floor.run(definition(floor, (B, -1), (A, 1))) == ["StrategyListed"]
    strategy = floor.answer.strategy
    assert (strategy.id, floor.answer.multiple) == (13, 1)
    assert [(leg.series.id, leg.ratio) for leg in strategy.legs] == [(A, 1), (B, -1)]
    assert floor.run(definition(floor, (B, 4), (A, -4))) == []
    assert (floor.answer.strategy, floor.answer.multiple) == (strategy, -4)


@pytest.mark.parametrize(
    ("legs", "reason"),
    [
        ([(1, 1)], Reason.BAD_LEG_COUNT),
        ([(n, 1) for n in range(1, 12)], Reason.BAD_LEG_COUNT),
        ([(n, 1) for n in range(1, 11)], None),
        ([(1, 1), (1, -1)], Reason.BAD_LEGS),
        ([(1, 1), (13, -1)], Reason.BAD_LEGS),
        ([(1, 0), (2, 0)], Reason.BAD_LEG_RATIO),
        ([(1, 2), (2, -7)], Reason.BAD_LEG_RATIO),
        ([(1, 2), (2, -6)], None),
    ],
)
def test_what_makes_a_strategy(legs, reason):
    floor = Floor(symbols=("AAA", "BBB"))
    assert floor.refused(definition(floor, *legs)) is reason


def test_the_number_of_strategies_is_bounded(monkeypatch):
    monkeypatch.setattr(strategies, "MAX_STRATEGIES", 1)
    floor = Floor()
    floor.define(CALENDAR)
    assert floor.refused(definition(floor, (1, 1), (2, 1))) is Reason.NOT_PERMITTED
    assert floor.refused(definition(floor, *CALENDAR.items())) is None


def test_nom_has_no_strategies():
    floor = Floor(profile=NOM)
    assert floor.refused(definition(floor, *CALENDAR.items())) is Reason.NOT_OFFERED


def test_only_the_legs_of_a_strategy_are_watched():
    floor = Floor()
    floor.buy("C", 1, "1.00", series=floor.calendar())
    floor.quote("CMM1", "1.00", 5, "1.10", 5, PUT)
    assert {n for n, book in floor.venue.books.items() if book.watchers} == {A, B}


def test_a_strategy_outlives_the_day_only_while_orders_rest_in_it():
    floor = Floor(schedule=Schedule.DAY, start=datetime(2027, 1, 4, 9))
    kept, dropped = floor.define(CALENDAR), floor.define({PUT: 1, CALL2: 1})
    floor.buy("gtc", 1, "1.00", series=kept, tif="gtc")
    floor.buy("day", 1, "1.00", series=dropped)
    assert "day canceled 1: expired" in floor.wait_until(from_eastern(datetime(2027, 1, 5, 9)))
    assert list(floor.venue.strategies.values()) == [kept]
    assert floor.venue.state_of(kept) is events.BookState.PRE_OPEN
    assert floor.resting(kept) == (["1 at 1.00"], [])
