"""How the clients write prices, sides, series and ids."""

import itertools
import re
import time
from decimal import Decimal
from typing import Any, Final, Literal

from mockpit.engine.prices import parse_price

Price = str | Decimal
"""In dollars, such as "1.25". Messages that arrive keep the wire's whole numbers."""
Side = Literal["buy", "sell"]

_OSI: Final = re.compile(r"(.+?) *(\d\d)(\d\d)(\d\d)([CP])(\d{8})")
_ids = itertools.count(time.time_ns() // 1_000)


def wire_price(price: Price) -> int:
    """In ten-thousandths of a dollar."""
    return parse_price(price if isinstance(price, str) else f"{price:f}")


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


def osi_in(entry: Any, strike_places: int) -> str:
    """The OSI symbol of the series in a directory message."""
    expiry = f"{entry.expiration_year:02}{entry.expiration_month:02}{entry.expiration_day:02}"
    strike = entry.strike_price // 10 ** (strike_places - 3)
    return f"{entry.security_symbol}{expiry}{entry.option_type}{strike:08}"


def new_id() -> str:
    """16 digits, unique across runs too, since the exchange drops an id that it has seen today."""
    return str(next(_ids))
