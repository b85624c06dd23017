"""Who gets how many contracts at one price. Allocation reads a book and changes nothing."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING

from mockpit.engine.book import BookSide
from mockpit.engine.interest import Interest

if TYPE_CHECKING:
    from mockpit.engine.makers import Maker

Shares = list[tuple[Interest, int]]
"""In the order to execute them. A reserve order may appear twice: displayed, then hidden."""


@dataclass(slots=True)
class Claim:
    """What decides a market maker's entitlement, where one applies."""

    incoming_size: int | None
    """The original size; None where the small-order entitlement does not apply."""
    preferred: Collection[Maker] = ()


Allocate = Callable[[BookSide, int, int, Claim | None], Shares]
"""Takes the side, the price, the number of contracts, and the claim."""


def ceil_div(numerator: int, denominator: int) -> int:
    return -(-numerator // denominator)
