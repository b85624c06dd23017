"""Where an underlying is, what an option is worth, and how the house quotes around that."""

from datetime import date, time
from functools import lru_cache
from hashlib import blake2b
from math import erf, exp, log, sqrt
from typing import Final

from mockpit.engine.eastern import SECOND, on_day
from mockpit.engine.instruments import Series
from mockpit.engine.prices import CENT, DOLLAR, MAX_PRICE, Increments

VOLATILITY: Final = 0.25
MAX_HALF_SPREAD: Final = 50 * CENT

_YEAR_NS: Final = 365 * 86_400 * SECOND
_LEAST_LIFE_NS: Final = 3_600 * SECOND
"""Where the day never ends, a series outlives its expiry. It keeps an hour's time value."""
_HIGHEST: Final = MAX_PRICE - 10 * DOLLAR
_WAVES: Final = [
    (period_ns, VOLATILITY * sqrt(period_ns / _YEAR_NS))
    for period_ns in (SECOND * 4**octave for octave in range(9))
]
"""From a second to 18 hours, each as tall as a random walk would stray in its period."""


def underlying_price(seed: int, symbol: str, start_price: int, elapsed_ns: int) -> int:
    """A sum of seeded noise waves, in whole cents.

    Unlike a random walk it depends on the time alone, so both venues see one price and a jump of
    the clock costs nothing; and it stays within 5% of its start, so among the listed strikes.
    """
    drift = 0.0
    for period_ns, height in _WAVES:
        knot, past_ns = divmod(elapsed_ns, period_ns)
        before, after = (_noise(f"{seed} {symbol} {period_ns}", at) for at in (knot, knot + 1))
        drift += height * (before + (after - before) * past_ns / period_ns)
    return min(max(round(start_price * exp(drift) / CENT) * CENT, 2 * CENT), _HIGHEST)


def _noise(wave: str, knot: int) -> float:
    """From -1 to 1. Every wave starts at 0."""
    digest = blake2b(f"{wave} {knot}".encode(), digest_size=4).digest()
    return int.from_bytes(digest, signed=True) / 2**31 if knot else 0.0


def fair_value(series: Series, underlying: int, now_ns: int) -> int:
    """Black-Scholes, with one volatility and neither interest nor dividends."""
    life_ns = max(_expires_ns(series.expiry) - now_ns, _LEAST_LIFE_NS)
    deviation = VOLATILITY * sqrt(life_ns / _YEAR_NS)
    d1 = log(underlying / series.strike) / deviation + deviation / 2
    call = underlying * _normal(d1) - series.strike * _normal(d1 - deviation)
    return round(call if series.is_call else call - underlying + series.strike)


def _normal(deviations: float) -> float:
    return (1 + erf(deviations / sqrt(2))) / 2


@lru_cache(maxsize=1_024)
def _expires_ns(expiry: date) -> int:
    return on_day(expiry, time(16))


def ladder(value: int, increments: Increments, rungs: int) -> list[tuple[int, int]]:
    """Bids and offers around a value, tightest first, each one increment wider on both sides.

    At least three prices lie between the tightest pair, so a user can quote both sides inside it.
    There is always a bid, since only a two-sided quote can open a series.
    """
    lowest = increments.narrow
    value = max(value, 3 * lowest)
    half = max(2 * increments.at(value + 2 * lowest), min(value // 50, MAX_HALF_SPREAD))
    prices = [(increments.round_down(value - half), increments.round_up(value + half))]
    while len(prices) < rungs:
        bid, ask = prices[-1]
        prices.append((max(increments.behind(bid, 1), lowest), increments.behind(ask, -1)))
    return prices
