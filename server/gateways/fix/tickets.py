"""What reports repeat of an order, rendered once when it arrives and kept as its ticket.

Nothing here checks anything, since a rejected order is echoed too.
"""

from collections.abc import Mapping, Sequence
from typing import Final

from mockpit.engine.orders import Order
from mockpit.protocols.fix.encoding import encode
from mockpit.protocols.fix.parsing import Fields
from mockpit.protocols.fix.tags import Tag

Given = Mapping[int, str]
"""An order's terms as the client wrote them, by tag."""
LegEcho = tuple[int, str, str | None, str]
"""The leg's place in the strategy, its LegRefID(654), its open or close code, and its echo."""
Ticket = tuple[str, str | Sequence[LegEcho], Sequence[tuple[int, str]]]
"""Header fields, the echo of a single order or of each leg, and the given terms as pairs."""

SERIES_TAGS: Final = (Tag.Symbol, Tag.MaturityDate, Tag.PutOrCall, Tag.StrikePrice)
_ECHOED: Final = (
    *(Tag.Side, Tag.OrdType, Tag.StopPx, Tag.TimeInForce, Tag.ExpireDate, Tag.ExecInst),
    *(Tag.OpenClose, Tag.CustomerOrFirm, Tag.Account, Tag.ExecBroker, Tag.ClearingFirm),
    *(Tag.ClearingAccount, Tag.MaxFloor, Tag.DisplayWhen, Tag.DisplayRange, Tag.CrossID),
    *(Tag.PriceProtectionScope, Tag.StepUpPriceType, Tag.StepUpPrice, Tag.AuctionType),
    *(Tag.AuctionID, Tag.SessionEligibility),
)
_PUT_OR_CALL: Final = {"OP": "0", "OC": "1"}


def given_of(order: Order) -> dict[int, str]:
    """The terms of an order that came by FIX."""
    _, _, given = order.ticket
    return dict(given)


def route(given: Given) -> str:
    """Reports return SenderSubID(50) in TargetSubID(57). The specification is silent: a guess."""
    return encode([(Tag.TargetSubID, given.get(Tag.SenderSubID))])


def terms_echo(given: Given) -> str:
    return encode((tag, given.get(tag)) for tag in _ECHOED)


def series_echo(name: Sequence[str | None], security_type: str = "OPT") -> str:
    return encode([(Tag.SecurityType, security_type), *zip(SERIES_TAGS, name, strict=True)])


def echo(instrument: str, quantity: str, price: str | None, terms: str) -> str:
    if price is None:
        return f"{instrument}38={quantity}\x01{terms}"
    return f"{instrument}38={quantity}\x0144={price}\x01{terms}"


def leg_name(entry: Fields) -> tuple[str | None, ...]:
    """A leg's series, as a single order would name it."""
    expiry, strike = entry.get(Tag.LegMaturityDate), entry.get(Tag.LegStrikePrice)
    return entry[Tag.LegSymbol], expiry, _PUT_OR_CALL.get(entry[Tag.LegCFICode]), strike


def leg_echo(
    index: int, entry: Fields, quantity: str, price: str | None, terms: str, mirrored: bool
) -> LegEcho:
    """`mirrored`: for the contra side of a cross, whose legs are given from the agency's view."""
    ratio = entry[Tag.LegRatioQty]
    if quantity.isdigit() and ratio.isdigit():
        quantity = str(int(quantity) * int(ratio))
    buys = (entry[Tag.LegSide] == "1") != mirrored
    open_close = entry.get(Tag.ContraLegPositionEffect if mirrored else Tag.LegPositionEffect)
    leg = series_echo(leg_name(entry), "MLEG") + encode(
        [
            (Tag.MultiLegReportingType, 2),
            (Tag.LegRefID, entry[Tag.LegRefID]),
            (Tag.Side, 1 if buys else 2),
            (Tag.OpenClose, open_close),
        ]
    )
    return index, entry[Tag.LegRefID], open_close, echo(leg, quantity, price, terms)
