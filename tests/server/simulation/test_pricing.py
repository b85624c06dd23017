from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mockpit.engine.eastern import SECOND, from_eastern
from mockpit.engine.instruments import OptionClass, Series
from mockpit.engine.prices import DOLLAR, SCHEDULES
from mockpit.server.simulation.pricing import fair_value, ladder, underlying_price

quick = settings(derandomize=True, deadline=None, max_examples=200)


@pytest.mark.parametrize(("is_call", "dollars"), [(True, 6.1904), (False, 16.1904)])
def test_values_are_black_scholes(is_call, dollars):
    """A year, 100 against a strike of 110: 100 N(-0.25624) - 110 N(-0.50624) for the call."""
    series = Series(1, OptionClass(1, "F"), date(2028, 1, 4), 110 * DOLLAR, is_call)

    value = fair_value(series, 100 * DOLLAR, from_eastern(datetime(2027, 1, 4, 16)))

    assert value / DOLLAR == pytest.approx(dollars, abs=0.001)


@quick
@given(st.integers(0, 2**63), st.integers(0, 10**9 * SECOND))
def test_an_underlying_starts_at_its_price_and_stays_near_it(seed, elapsed_ns):
    assert underlying_price(seed, "F", 100 * DOLLAR, 0) == 100 * DOLLAR
    assert 95 * DOLLAR <= underlying_price(seed, "F", 100 * DOLLAR, elapsed_ns) <= 105 * DOLLAR


@quick
@given(
    st.integers(0, 4 * DOLLAR) | st.integers(0, 1_000 * DOLLAR),
    st.sampled_from(list(SCHEDULES.values())),
)
def test_quotes_are_valid_and_leave_three_prices_inside(value, increments):
    prices = ladder(value, increments, 9)

    bid, ask = prices[0]
    assert sum(increments.allows(price) for price in range(bid + 100, ask, 100)) >= 3
    assert value < ask
    assert bid < value or bid == increments.narrow
    for bid, ask in prices:
        assert 0 < bid < ask <= bid + 5 * DOLLAR
        assert increments.allows(bid) and increments.allows(ask)
