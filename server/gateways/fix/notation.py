"""The engine's values as FIX writes them, and back."""

import re
from datetime import date
from functools import lru_cache
from typing import Final

from mockpit.engine.interest import BUY, SELL, Capacity
from mockpit.engine.orders import TimeInForce
from mockpit.engine.prices import DOLLAR, parse_price
from mockpit.protocols.fix.tags import TAGS, Tag, label
from mockpit.protocols.fix.values import quoted
from mockpit.server.gateways.fix.rejections import (
    INVALID_PRICE,
    INVALID_STOP,
    INVALID_VOLUME,
    Rejection,
    invalid,
)

MAX_REMEMBERED: Final = 8_192
"""How many distinct values each cache of this gateway keeps."""
MAX_QUANTITY: Final = 999_999

COMP_IDS: Final = {"MRX": "MCRY", "NOM": "NSDQ"}
EXCHANGE_CODES: Final = {"MRX": "J", "NOM": "Q"}
SIDES: Final = {"1": BUY, "2": SELL}
PRICED_TYPES: Final = ("2", "4")
"""The values of OrdType(40) that have a limit."""
CAPACITIES: Final = {
    "0": Capacity.CUSTOMER,
    "1": Capacity.FIRM,
    "2": Capacity.BROKER_DEALER,
    "4": Capacity.AWAY_MARKET_MAKER,
    "5": Capacity.MARKET_MAKER,
    "7": Capacity.JOINT_BACK_OFFICE,
    "8": Capacity.PROFESSIONAL,
}
TIMES_IN_FORCE: Final = {
    "0": TimeInForce.DAY,
    "1": TimeInForce.GTC,
    "2": TimeInForce.OPG,
    "3": TimeInForce.IOC,
    "4": TimeInForce.FOK,
    "6": TimeInForce.GTD,
}
SIDE_CODES: Final = {side: code for code, side in SIDES.items()}
CAPACITY_CODES: Final = {capacity: code for code, capacity in CAPACITIES.items()}
TIME_IN_FORCE_CODES: Final = {tif: code for code, tif in TIMES_IN_FORCE.items()}

_WHOLE = re.compile("[0-9]{1,18}")


def read_whole(text: str, least: int, most: int) -> int | None:
    """A whole number without sign or point, or None if the text is not one within the bounds."""
    return int(text) if _WHOLE.fullmatch(text) and least <= int(text) <= most else None


@lru_cache(MAX_REMEMBERED)
def read_quantity(text: str, tag: int = Tag.OrderQty) -> int:
    if (quantity := read_whole(text, 1, MAX_QUANTITY)) is None:
        reason = f"{label(tag)} is {text} but must be a whole number from 1 to {MAX_QUANTITY}"
        raise Rejection(INVALID_VOLUME, reason)
    return quantity


@lru_cache(MAX_REMEMBERED)
def read_price(text: str, tag: int = Tag.Price) -> int:
    answer = INVALID_STOP if tag == Tag.StopPx else INVALID_PRICE
    if len(text) > (limit := TAGS[tag].max_length or len(text)):
        raise Rejection(answer, f"{label(tag)} {text} is longer than {limit} characters")
    try:
        return parse_price(text)
    except ValueError as error:
        raise Rejection(answer, f"{label(tag)} {error}") from None


def read_date(text: str) -> date | None:
    try:
        return date.fromisoformat(text)
    except ValueError:
        return None


def check_length(tag: Tag, text: str) -> None:
    if tag.max_length and len(text) > tag.max_length:
        raise invalid(tag, f"{quoted(text)} is longer than {tag.max_length} characters")


@lru_cache(MAX_REMEMBERED)
def price_text(price: int) -> str:
    """The shortest decimal for a price: 4.2, 250."""
    return average_text(price, 1)


def average_text(notional: int, size: int) -> str:
    """An average price, rounded to six places; 0 if nothing has traded."""
    return f"{notional / (size * DOLLAR):.6f}".rstrip("0").rstrip(".") if size else "0"
