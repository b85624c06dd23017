"""What the auditor has checked and found."""

from dataclasses import dataclass
from enum import StrEnum
from itertools import count
from typing import Final

MAX_VIOLATIONS: Final = 20


class Invariant(StrEnum):
    QUOTES = "quotes"
    ELECTED = "elected_orders"
    KEPT = "other_orders"
    FILLS = "fills"
    STREAMS = "streams"


@dataclass(frozen=True, slots=True)
class Violation:
    invariant: Invariant
    venue: str
    text: str


class Findings:
    def __init__(self) -> None:
        self.checks = dict.fromkeys(Invariant, 0)
        self.violations: list[Violation] = []
        self.tick = count(1).__next__
        """The next moment, on a clock that only puts what the clients do and see in order."""

    def violated(self, invariant: Invariant, venue: str, text: str) -> None:
        if len(self.violations) < MAX_VIOLATIONS:
            self.violations.append(Violation(invariant, venue, text))
