"""Reading the terms of OTTO and QUO orders, and keeping what the engine has no field for."""

from collections.abc import Mapping
from typing import Any, Final, NamedTuple, TypeVar

from mockpit.engine.interest import BUY, SELL
from mockpit.engine.orders import Order

T = TypeVar("T")

SIDES: Final = {"B": BUY, "S": SELL}
SIDE_CODES: Final = {side: code for code, side in SIDES.items()}


class Rejected(Exception):
    """A request fails before it reaches the engine. `code` is the protocol's own."""

    def __init__(self, code: int | str, text: str) -> None:
        super().__init__(text)
        self.code = code
        self.text = text


def choose(request: Any, field: str, choices: Mapping[Any, T], code: int | str) -> T:
    """The meaning of a coded field. Raises Rejected with `code` if it has none."""
    value = getattr(request, field)
    if value not in choices:
        allowed = " or ".join(map(repr, choices))
        raise Rejected(code, f"{field} must be {allowed}, not {value!r}")
    return choices[value]


class Ticket(NamedTuple):
    """An order's `ticket` is these values, as any sequence. The last four are OTTO's alone."""

    cmta: int = 0
    clearing_account: str = ""
    occ_account: int = 0
    cust_acct: str = ""
    position_effect_mask: int | None = None
    """Bit n is set if leg n opens a position. None where the order does not say."""
    price_protection: str = " "
    auction_type: str = "N"
    auction_id: int = 0
    disclosure_mask: int = 0

    def open_close(self, leg: int = 0) -> str:
        if self.position_effect_mask is None:
            return " "
        return "O" if self.position_effect_mask >> leg & 1 else "C"


def ticket_of(order: Order) -> Ticket:
    return Ticket._make(order.ticket)
