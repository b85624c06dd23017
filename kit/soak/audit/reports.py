"""The messages of four protocols, as the few kinds of report that the auditor needs."""

from collections.abc import Callable, Mapping
from enum import StrEnum
from typing import Any, Final, NamedTuple

from mockpit.config.settings import Protocol
from mockpit.engine.prices import parse_price
from mockpit.protocols.layout.catalogue import Catalogue
from mockpit.protocols.layout.fields import ENCODING
from mockpit.protocols.otto.messages import OTTO
from mockpit.protocols.quo.messages import QUO
from mockpit.protocols.sqf.messages import SQF

OTTO_PRICE_SCALE: Final = 100


class Why(StrEnum):
    REQUESTED = "on request"
    IMMEDIATE = "as immediate-or-cancel"
    DISCONNECT = "for a disconnect"
    TRADING_RULE = "by a trading rule"
    OTHER = "for a reason that nothing in the run explains"


class Accepted(NamedTuple):
    id: str


class Answered(NamedTuple):
    """A reject, or the reply to a request that changes nothing."""

    id: str


class Canceled(NamedTuple):
    id: str
    why: Why


class Filled(NamedTuple):
    id: str
    match_id: int
    buys: bool | None
    """QUO does not say."""
    size: int
    price: int


Report = Accepted | Answered | Canceled | Filled

_WHY: Final = {
    **dict.fromkeys(["U", ""], Why.REQUESTED),
    **dict.fromkeys(["I", "IMMEDIATE OR CANCEL"], Why.IMMEDIATE),
    **dict.fromkeys(["C", "DISCONNECT"], Why.DISCONNECT),
    **dict.fromkeys(["Q", "ANTI-INTERNALIZATION"], Why.TRADING_RULE),
    **dict.fromkeys(["P", "ACCEPTABLE TRADE RANGE"], Why.TRADING_RULE),
    **dict.fromkeys(["D", "PRICE PROTECTION"], Why.TRADING_RULE),
}
"""By OTTO's and QUO's cancel reason, and by FIX's Text(58)."""


def _canceled(order_id: str, reason: str) -> Canceled:
    return Canceled(order_id, _WHY.get(reason, Why.OTHER))


def _sqf(code: str, m: Any) -> Report | None:
    if code not in ("QS", "SA", "SR", "NE", "NS"):
        return None
    request = m.message_id.decode(ENCODING)
    if code == "QS":
        return Accepted(request) if m.valid_quote_count else None
    if code in ("SA", "SR"):
        return Accepted(request) if code == "SA" else Answered(request)
    if code == "NS" and m.notification_type == "C":
        return Canceled(request, Why.IMMEDIATE)
    buying = "S" if code == "NS" else "B"  # a sweep's side is the side of the book that it hit
    return Filled(request, m.match_id, m.side == buying, m.contracts, m.price)


def _otto(code: str, m: Any) -> Report | None:
    match code:
        case "a" | "b":
            return Accepted(m.cl_ord_id)
        case "j" if m.reject_msg_type != "C":
            return Answered(m.cl_ord_id)
        case "f":
            return Answered(m.cl_request_id)
        case "c":
            return _canceled(m.cl_ord_id, m.cancel_reason)
        case "e" if m.ord_exec_type == "A":
            price = m.price // OTTO_PRICE_SCALE
            return Filled(m.cl_ord_id, m.match_id, m.side == "B", m.quantity, price)
    return None


def _quo(code: str, m: Any) -> Report | None:
    match code:
        case "A":
            return Accepted(m.token)
        case "J" | "P" | "N":
            return Answered(m.token)
        case "C":
            return _canceled(m.token, m.cancel_reason)
        case "E":
            return Filled(m.token, m.match_id, None, m.executed_contracts, m.execution_price)
    return None


_DIALECTS: Final[dict[Protocol, tuple[Catalogue, Callable[[str, Any], Report | None]]]] = {
    Protocol.SQF: (SQF, _sqf),
    Protocol.OTTO: (OTTO, _otto),
    Protocol.QUO: (QUO, _quo),
}


def soup_report(protocol: Protocol, message: bytes) -> Report | None:
    """None for what is not audited, such as a complex fill. Raises MalformedMessage."""
    catalogue, translate = _DIALECTS[protocol]
    layout = catalogue.find(message, inbound=False)
    return translate(layout.code, layout.unpack(layout.checked(message)))


def fix_report(fields: Mapping[str, str]) -> Report | None:
    """`fields` are by tag. The legs of a multileg order are not audited."""
    if fields["35"] == "0" and "112" in fields:
        return Answered(fields["112"])
    if fields["35"] != "8" or fields["20"] != "0" or "442" in fields:
        return None
    match fields["150"]:
        case "0" if "548" not in fields:  # no disconnect cancels the orders of a cross
            return Accepted(fields["11"])
        case "8":
            return Answered(fields["11"])
        case "4":
            return _canceled(fields["41"], fields.get("58", ""))
        case "1" | "2":
            terms = fields["54"] == "1", int(fields["32"]), parse_price(fields["31"])
            return Filled(fields["11"], int(fields["17"]), *terms)
    return None
