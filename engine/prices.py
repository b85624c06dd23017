"""Prices are integers in ten-thousandths of a dollar, so no arithmetic on them is rounded."""

import re
from dataclasses import dataclass
from typing import Final

DOLLAR: Final = 10_000
CENT: Final = 100

MAX_PRICE: Final = 200_000 * DOLLAR
"""The highest price accepted: it fits the signed 32 bits that SQF has for one."""

UNBOUNDED: Final = 1 << 40
"""Beyond every real price. A market buy ranks as a bid at this, a market sell at its negative."""

WIDE_FROM: Final = 3 * DOLLAR

_DECIMAL = re.compile(r"(-?)(?=\.?[0-9])([0-9]{0,12})(?:\.([0-9]{0,4})0*)?")


def parse_price(text: str) -> int:
    """Read a plain decimal such as "1.25". Raises ValueError for anything else."""
    match = _DECIMAL.fullmatch(text)
    if match is None:
        raise ValueError(f"{text!r} is not a price: use a plain decimal with at most 4 places")
    sign, whole, fraction = match.groups("")
    amount = int(whole or 0) * DOLLAR + int(fraction.ljust(4, "0"))
    return -amount if sign else amount


def format_price(price: int) -> str:
    """Write a price with two decimal places, or with more where it has them."""
    whole, fraction = divmod(abs(price), DOLLAR)
    places = f"{fraction:04d}".rstrip("0").ljust(2, "0")
    return f"{'-' if price < 0 else ''}{whole}.{places}"


@dataclass(frozen=True, slots=True)
class Increments:
    """A schedule of minimum increments (Options 3 §3): one below $3.00, one from there up."""

    name: str
    narrow: int
    wide: int

    def at(self, price: int) -> int:
        return self.narrow if price < WIDE_FROM else self.wide

    def allows(self, price: int) -> bool:
        return not price % (self.narrow if price < WIDE_FROM else self.wide)

    def round_down(self, price: int) -> int:
        return self.passive(price, 1)

    def round_up(self, price: int) -> int:
        return self.passive(price, -1)

    def passive(self, price: int, side: int) -> int:
        """Round a bid (side 1) down, or an offer (side -1) up, to the schedule."""
        return price - side * (side * price % (self.narrow if price < WIDE_FROM else self.wide))

    def behind(self, price: int, side: int) -> int:
        """The next valid price below this one for a bid (side 1), above it for an offer."""
        return self.passive(price - side, side)


STANDARD: Final = Increments("standard", 5 * CENT, 10 * CENT)
PENNY: Final = Increments("penny", CENT, 5 * CENT)
ALL_PENNY: Final = Increments("all-penny", CENT, CENT)
SCHEDULES: Final = {schedule.name: schedule for schedule in (STANDARD, PENNY, ALL_PENNY)}
