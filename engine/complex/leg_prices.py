"""Splitting a net price into leg prices. Any split would do; this one keeps legs in proportion."""

from collections.abc import Iterable, Iterator, Sequence
from math import gcd
from typing import Final

from mockpit.engine.prices import CENT

MAX_TRIES: Final = 300
"""How many leg prices one search may try. Only outlandish ratios come near it."""

Range = tuple[int, int]
"""The lowest and the highest price allowed."""


def net_range(ratios: Sequence[int], ranges: Sequence[Range]) -> Range:
    """The lowest and highest net price that legs within their ranges can add up to."""
    ends = [sorted((r * low, r * high)) for r, (low, high) in zip(ratios, ranges, strict=True)]
    return sum(end[0] for end in ends), sum(end[1] for end in ends)


def split(
    net: int, ratios: Sequence[int], choices: Iterable[Sequence[Range]]
) -> tuple[int, ...] | None:
    """Leg prices in cents that add up to `net`, within the first choice of ranges that has any."""
    search = _Search(ratios)
    for ranges in choices:
        if all(low <= high for low, high in ranges) and (prices := search.within(net, ranges)):
            return prices
    return None


class _Search:
    """Starts each leg where the net price is lowest, and shares out the cents still to be added."""

    def __init__(self, ratios: Sequence[int]) -> None:
        self._ratios = ratios
        self._order = sorted(range(len(ratios)), key=lambda leg: -abs(ratios[leg]))
        self._tries = MAX_TRIES

    def within(self, net: int, ranges: Sequence[Range]) -> tuple[int, ...] | None:
        ratios = self._ratios
        legs = [(abs(ratios[n]), (ranges[n][1] - ranges[n][0]) // CENT) for n in self._order]
        moves = self._share((net - net_range(ratios, ranges)[0]) // CENT, legs)
        if moves is None:
            return None
        moved = dict(zip(self._order, moves, strict=True))
        return tuple(
            low + moved[leg] * CENT if ratios[leg] > 0 else high - moved[leg] * CENT
            for leg, (low, high) in enumerate(ranges)
        )

    def _share(self, cents: int, legs: Sequence[tuple[int, int]]) -> list[int] | None:
        """`legs` are weights and widths. Finds moves within the widths that weigh `cents`."""
        (weight, width), rest = legs[0], legs[1:]
        if not rest:
            move, odd = divmod(cents, weight)
            return [move] if not odd and 0 <= move <= width else None
        for move in _moves(cents, weight, width, rest):
            if not self._tries:
                break
            self._tries -= 1
            if (others := self._share(cents - move * weight, rest)) is not None:
                return [move, *others]
        return None


def _moves(cents: int, weight: int, width: int, rest: Sequence[tuple[int, int]]) -> Iterator[int]:
    """The moves that leave the other legs an amount they might make, the fairest first."""
    room = sum(other * span for other, span in rest)
    grain = gcd(*(other for other, _ in rest))
    common = gcd(weight, grain)
    if cents % common:
        return
    step = grain // common
    residue = cents // common * pow(weight // common, -1, step) % step
    least, most = max(0, -((room - cents) // weight)), min(width, cents // weight)
    allowed = range(least + (residue - least) % step, most + 1, step)
    fair = cents * width // max(room + weight * width, 1)
    start = min(max((fair - allowed.start) // step, 0), len(allowed) - 1)
    for distance in range(len(allowed)):
        for index in dict.fromkeys((start + distance, start - distance)):
            if 0 <= index < len(allowed):
                yield allowed[index]
