"""Rapid Fire's rolling counters for one badge and class (MRX Options 3 §15(a)(3)(B)(i)).

Every execution starts a period of its own, which comes to one window that looks back from now.
Each execution is added once and taken off once, so its cost does not depend on how many there are.
"""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Final, TypeVar

from mockpit.engine.eastern import MILLISECOND
from mockpit.engine.instruments import Series
from mockpit.engine.participants import RapidFireLimits
from mockpit.engine.reasons import PurgeReason

N = TypeVar("N", int, Fraction)

_SCALE: Final = 1 << 48


@dataclass(slots=True)
class _Position:
    """What one side of one series has executed in the window.

    Its Series Percentage is (P + q) / (A + P), where q is the latest execution, A the quote's size
    just before that, and P the earlier ones. Here P + q is `executed` and A - q is `left`.
    """

    series: Series
    sign: int
    executed: int = 0
    left: int = 0
    scaled: int = 0
    """The Series Percentage as a fraction of _SCALE, rounded down."""


@dataclass(frozen=True, slots=True)
class Breach:
    reason: PurgeReason
    figure: str
    limit: str
    paragraph: str


class Window:
    __slots__ = ("_executions", "_net_calls", "_net_puts", "_positions", "_scaled", "volume")

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self.volume = 0
        self._net_calls = self._net_puts = 0
        self._scaled = [0, 0]
        """The net of the puts' and of the calls' `scaled`."""
        self._executions: deque[tuple[int, _Position, int]] | None = None
        self._positions: dict[tuple[int, int], _Position] = {}

    @property
    def delta(self) -> int:
        return abs(self._net_calls - self._net_puts)

    @property
    def vega(self) -> int:
        return abs(self._net_calls + self._net_puts)

    @property
    def percentage(self) -> Fraction:
        """The Issue Percentage, exactly. Longs offset shorts within calls and within puts."""
        net = [Fraction(0), Fraction(0)]
        for held in self._positions.values():
            share = Fraction(held.executed, held.executed + held.left)
            net[held.series.is_call] += held.sign * share
        return 100 * _gross(net)

    def add(self, now_ns: int, series: Series, sign: int, size: int, available: int) -> None:
        """Count a purchase (sign 1) or a sale from a quote that showed `available` contracts."""
        position = self._positions.setdefault((series.id, sign), _Position(series, sign))
        position.left = available - size
        if self._executions is None:
            self._executions = deque()
        self._executions.append((now_ns, position, size))
        self._count(position, size)

    def expire(self, now_ns: int, period_ms: int) -> None:
        """An execution counts while it is less than one period old."""
        oldest_ns = now_ns - period_ms * MILLISECOND
        while self._executions and self._executions[0][0] <= oldest_ns:
            _, position, size = self._executions.popleft()
            self._count(position, -size)
            if not position.executed:
                del self._positions[position.series.id, position.sign]

    def breaches(self, limits: RapidFireLimits) -> list[Breach]:
        """The Thresholds that are exceeded. Being equal to one is not enough."""
        found = []
        if limits.percentage is not None and self._percentage_exceeds(limits.percentage):
            figure = f"{float(self.percentage):.6g}%"
            found.append(Breach(PurgeReason.PERCENTAGE, figure, f"{limits.percentage}%", "a"))
        for reason, count, limit, paragraph in (
            (PurgeReason.VOLUME, self.volume, limits.volume, "b"),
            (PurgeReason.DELTA, self.delta, limits.delta, "c"),
            (PurgeReason.VEGA, self.vega, limits.vega, "d"),
        ):
            if limit is not None and count > limit:
                found.append(Breach(reason, str(count), str(limit), paragraph))
        return found

    def _percentage_exceeds(self, limit: int) -> bool:
        """Fractions are summed only when the rounded running total is too close to call."""
        excess = 100 * _gross(self._scaled) - limit * _SCALE
        if abs(excess) > 100 * len(self._positions):
            return excess > 0
        return self.percentage > limit

    def _count(self, position: _Position, size: int) -> None:
        is_call, sign = position.series.is_call, position.sign
        self.volume += size
        if is_call:
            self._net_calls += sign * size
        else:
            self._net_puts += sign * size
        position.executed = executed = position.executed + size
        scaled = executed * _SCALE // (executed + position.left) if executed else 0
        self._scaled[is_call] += sign * (scaled - position.scaled)
        position.scaled = scaled


def _gross(nets: Iterable[N]) -> N:
    puts, calls = nets
    return abs(puts) + abs(calls)
