"""How the clients write prices, sides, series and ids."""

import itertools
import re
import time
from decimal import Decimal
from typing import Final, Literal

from mockpit.engine.prices import parse_price

Price = str | Decimal | int | float
"""In dollars, such as "1.25". Messages that arrive keep the wire's whole numbers."""
Side = Literal["buy", "sell"]
Instrument = str | int
"""An OSI symbol such as AAPL270115C00250000, or the instrument id of a series or a strategy."""

_OSI: Final = re.compile(r"(.+?) *(\d\d)(\d\d)(\d\d)([CP])(\d{8})")
_ids = itertools.count(time.time_ns() // 1_000)


def dollars(price: Price | None) -> str | None:
    """As text. A float loses its binary noise, so 0.1 + 0.2 is "0.3"."""
    if isinstance(price, float):
        return f"{price:.9f}".rstrip("0").rstrip(".")
    return price if price is None or isinstance(price, str) else f"{Decimal(price):f}"


def wire_price(price: Price) -> int:
    """In ten-thousandths of a dollar."""
    return parse_price(dollars(price) or "")


def side_code(side: str) -> str:
    if side not in ("buy", "sell"):
        raise ValueError(f"side must be 'buy' or 'sell', not {side!r}")
    return side[0].upper()


def split_osi(series: str) -> tuple[str, int, int, int, str, int]:
    """Root, year in the century, month, day, "C" or "P", and the strike in ten-thousandths."""
    if (osi := _OSI.fullmatch(series)) is None:
        raise ValueError(f"{series!r} is not an OSI symbol such as AAPL270115C00250000")
    root, year, month, day, kind, strike = osi.groups()
    return root, int(year), int(month), int(day), kind, int(strike) * 10


def new_id() -> str:
    """16 digits, unique across runs too, since the exchange drops an id that it has seen today."""
    return str(next(_ids))
