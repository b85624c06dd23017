"""Price bands that widen with the price: the opening's, and the Acceptable Trade Range's."""

from bisect import bisect_left
from typing import Final

from mockpit.engine.prices import ALL_PENNY, CENT, PENNY, STANDARD, UNBOUNDED, Increments
from mockpit.engine.rules import Rules

_COLUMNS: Final = {STANDARD.name: 1, PENNY.name: 2, ALL_PENNY.name: 3}

# In cents: the highest price of the row, then an amount for each column. These are the Quality
# Opening Market amounts in Nasdaq's "ISE INET System Settings" (2017).
_AMOUNTS: Final = (
    (40, 15, 10, 6),
    (100, 15, 10, 10),
    (200, 22, 10, 12),
    (300, 30, 14, 14),
    (500, 45, 20, 18),
    (700, 60, 30, 24),
    (1000, 75, 40, 40),
    (1500, 90, 60, 60),
    (2000, 90, 80, 80),
    (3000, 120, 120, 100),
    (4000, 150, 160, 120),
    (UNBOUNDED, 225, 200, 160),
)
_CEILINGS: Final = [row[0] * CENT for row in _AMOUNTS]


def table_amount(increments: Increments, price: int) -> int:
    return _AMOUNTS[bisect_left(_CEILINGS, price)][_COLUMNS[increments.name]] * CENT


def trade_range_threshold(rules: Rules, increments: Increments, sign: int, reference: int) -> int:
    """The far edge of the range for a buyer (sign 1) or a seller, as a valid price.

    Nasdaq's amounts were not available: three times the table amount is our choice.
    """
    amount = rules.trade_range_amount or 3 * table_amount(increments, reference)
    return max(increments.passive(reference + sign * amount, -sign), increments.narrow)
