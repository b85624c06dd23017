"""An order's terms: all that it says apart from its id, instrument, quantity and price.

A client uses few combinations of them, so each is checked and translated only once.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Final

from mockpit.engine.events import AuctionKind
from mockpit.engine.interest import BUY, Capacity, Side
from mockpit.engine.orders import PLAIN, Exposure, Instructions, Reserve, Response, TimeInForce
from mockpit.engine.participants import MAX_CLEARING_NUMBER, PostOnly
from mockpit.engine.rules import Profile
from mockpit.protocols.fix.codes import CODES
from mockpit.protocols.fix.parsing import Fields
from mockpit.protocols.fix.shapes import Selection
from mockpit.protocols.fix.tags import Tag, label
from mockpit.protocols.fix.values import quoted
from mockpit.server.gateways.fix import notation, rejections, tickets
from mockpit.server.gateways.fix.rejections import Rejection, invalid, missing, not_offered
from mockpit.server.gateways.fix.tickets import Given

TERMS: Final = Selection(
    *(Tag.SenderSubID, Tag.Side, Tag.OrdType, Tag.TimeInForce, Tag.OpenClose, Tag.CustomerOrFirm),
    *(Tag.Account, Tag.Text, Tag.ExecBroker, Tag.ClearingFirm, Tag.ClearingAccount),
    *(Tag.ExecInst, Tag.StopPx, Tag.ExpireDate, Tag.AllocAccount, Tag.RoutingStrategy),
    *(Tag.MaxFloor, Tag.DisplayWhen, Tag.DisplayRange, Tag.MinQty, Tag.SecurityExchange),
    *(Tag.CrossID, Tag.AuctionType, Tag.AuctionID, Tag.StepUpPriceType, Tag.StepUpPrice),
    *(Tag.SpecialOrdType, Tag.PriceProtectionScope, Tag.ExposureFlag, Tag.SessionEligibility),
    *(Tag.AuctionDuration, Tag.RFPID, Tag.RFPInstr, Tag.PriceDelta),
    *(Tag.UnderlyingPx, Tag.UnderlyingQty),
)
MAX_TERMS_REMEMBERED: Final = 256
CLEARING_TEXT_LENGTH: Final = 13
_NOT_OFFERED: Final = (
    *(Tag.MinQty, Tag.AuctionDuration, Tag.RFPID, Tag.RFPInstr),
    *(Tag.PriceDelta, Tag.UnderlyingPx, Tag.UnderlyingQty),  # of a cross tied to stock
)
_AUCTIONS: Final = {"P": AuctionKind.PIM, "E": AuctionKind.EXPOSURE}


@dataclass(frozen=True, slots=True)
class Terms:
    """`side` is BUY on a multileg order, which has none: it buys its legs as it gives them."""

    firm: str
    side: Side
    capacity: Capacity
    tif: TimeInForce
    instructions: Instructions
    priced: bool
    route: str
    echo: str
    given: tuple[tuple[int, str], ...]


def given_in(*parts: Fields) -> dict[int, str]:
    """The terms found in a message, or in a cross and one of its sides."""
    return {tag: value for part in parts for tag, value in _pairs(*part.present(TERMS))}


def _pairs(tags: tuple[int, ...], values: tuple[str, ...]) -> Iterable[tuple[int, str]]:
    return zip(tags, values, strict=False)


class TermsReader:
    """Reads terms for one login. `remembered` takes what `Fields.present(TERMS)` gives."""

    def __init__(
        self, profile: Profile, firms: tuple[str, ...], on_read: Callable[[Given], None]
    ) -> None:
        self._on_read = on_read
        self._profile = profile
        self._firms = firms
        self.remembered = lru_cache(MAX_TERMS_REMEMBERED)(self._read_present)

    def firm(self, sub_id: str | None) -> str:
        """The firm that SenderSubID(50) picks, or the login's default."""
        if sub_id is not None and sub_id not in self._firms:
            reason = f"SenderSubID(50) is {quoted(sub_id)}, not one of {', '.join(self._firms)}"
            raise Rejection(rejections.INVALID_FIRM, reason)
        return sub_id or self._firms[0]

    def read(self, given: Given) -> Terms:
        """Raises Rejection or BusinessRejection for terms that no order can have."""
        firm = self.firm(given.get(Tag.SenderSubID))
        self._check_venue(given)
        _check_clearing(given)
        kept = {int(Tag.TimeInForce): "0", **given}
        if Tag.Text in given:
            kept[Tag.Text] = given[Tag.Text][:CLEARING_TEXT_LENGTH]
        instructions = _instructions(kept)
        self._on_read(kept)
        return Terms(
            firm=firm,
            side=notation.SIDES.get(given.get(Tag.Side, ""), BUY),
            capacity=notation.CAPACITIES[given[Tag.CustomerOrFirm]],
            tif=notation.TIMES_IN_FORCE[kept[Tag.TimeInForce]],
            instructions=PLAIN if instructions == PLAIN else instructions,
            priced=given[Tag.OrdType] in notation.PRICED_TYPES,
            route=tickets.route(given),
            echo=tickets.terms_echo(kept),
            given=tuple(kept.items()),
        )

    def _read_present(self, tags: tuple[int, ...], values: tuple[str, ...]) -> Terms:
        return self.read(dict(_pairs(tags, values)))

    def _check_venue(self, given: Given) -> None:
        venue = self._profile.name
        code = notation.EXCHANGE_CODES[venue]
        if given.get(Tag.SecurityExchange, code) != code:
            raise invalid(Tag.SecurityExchange, f"must be {code} on {venue}")
        for tag in _NOT_OFFERED:
            if tag in given:
                raise not_offered(label(tag))
        if self._profile.auctions_and_complex:
            if given[Tag.CustomerOrFirm] == "7":
                raise not_offered(f"on {venue}, the joint back office capacity")
            flags = set(given.get(Tag.ExposureFlag, "").split())
            if not flags <= set("CGME"):
                raise not_offered("ExposureFlag(9203) for a block order")
            if "E" in flags and len(flags) > 1:
                raise invalid(Tag.ExposureFlag, "cannot have another code beside E")
        elif Tag.AuctionType in given or Tag.AuctionID in given:
            raise not_offered(f"on {venue}, an auction")
        elif given.get(Tag.SessionEligibility, "R") != "R":
            raise not_offered(f"on {venue}, a session other than the regular one")


def _instructions(given: Given) -> Instructions:
    execution = given.get(Tag.ExecInst, "")
    if " " in execution:
        raise invalid(Tag.ExecInst, "takes one instruction only")
    return Instructions(
        stop=_stop(given),
        expires=_expiry(given),
        all_or_none=execution == "G",
        iso=execution == "f",
        # FIX has no field for choosing to be re-priced instead, so this is a guess.
        post_only=PostOnly.CANCEL if given.get(Tag.RoutingStrategy) == "POST" else None,
        reserve=_reserve(given),
        preferred=given.get(Tag.AllocAccount),
        badge=given[Tag.ClearingAccount] if given[Tag.CustomerOrFirm] == "5" else None,
        response=_response(given),
        exposure=_exposure(given),
        no_trade_through=given.get(Tag.PriceProtectionScope) == "2",
        auto_match=Tag.StepUpPriceType in given,
        auto_match_limit=_auto_match_limit(given),
    )


def check_market_maker_account(given: Given) -> None:
    if given[Tag.CustomerOrFirm] in ("4", "5") and Tag.ClearingAccount not in given:
        raise missing(Tag.ClearingAccount, "when CustomerOrFirm(204) is 4 or 5")


def _check_clearing(given: Given) -> None:
    check_market_maker_account(given)
    for tag in (Tag.Account, Tag.AllocAccount, Tag.ClearingAccount, Tag.CrossID):
        notation.check_length(tag, given.get(tag, ""))
    for tag in (Tag.ExecBroker, Tag.ClearingFirm):
        if tag in given and notation.read_whole(given[tag], 1, MAX_CLEARING_NUMBER) is None:
            raise invalid(tag, f"must be a clearing number from 1 to {MAX_CLEARING_NUMBER}")


def _stop(given: Given) -> int | None:
    if given[Tag.OrdType] in ("3", "4"):
        if Tag.StopPx not in given:
            raise missing(Tag.StopPx, "on a stop order")
        return notation.read_price(given[Tag.StopPx], Tag.StopPx)
    if Tag.StopPx in given:
        raise Rejection(rejections.INVALID_STOP, "StopPx(99) is only for OrdType(40) 3 and 4")
    return None


def _expiry(given: Given) -> date | None:
    if given[Tag.TimeInForce] != "6":
        return None
    if Tag.ExpireDate not in given:
        raise missing(Tag.ExpireDate, "on a good-till-date order")
    if (expires := notation.read_date(given[Tag.ExpireDate])) is None:
        raise invalid(Tag.ExpireDate, f"{given[Tag.ExpireDate]} is not in the calendar")
    return expires


def _reserve(given: Given) -> Reserve | None:
    if Tag.MaxFloor not in given:
        if Tag.DisplayRange in given:
            raise missing(Tag.MaxFloor, "with DisplayRange(8020)")
        return None
    if Tag.DisplayWhen not in given:
        raise missing(Tag.DisplayWhen, "on a reserve order")
    size = notation.read_quantity(given[Tag.MaxFloor], Tag.MaxFloor)
    bounds = None
    if given.get(Tag.DisplayRange, "0") != "0":
        spread = notation.read_quantity(given[Tag.DisplayRange], Tag.DisplayRange)
        bounds = max(size - spread, 1), size + spread  # a guess at what the range means
    return Reserve(size, when_used_up=given[Tag.DisplayWhen] == "2", random_range=bounds)


def _response(given: Given) -> Response | None:
    code = given.get(Tag.AuctionType)
    if code is None:
        if Tag.AuctionID in given:
            raise missing(Tag.AuctionType, "with AuctionID(9370)")
        return None
    is_cross = Tag.CrossID in given
    if code not in _AUCTIONS or (is_cross and code != "P"):
        raise not_offered(f"AuctionType(9373) {code}, {CODES[Tag.AuctionType][code]},")
    if is_cross:
        return None
    if Tag.AuctionID not in given:
        raise missing(Tag.AuctionID, "on an auction response")
    return Response(int(given[Tag.AuctionID]), _AUCTIONS[code])


def _exposure(given: Given) -> Exposure | None:
    if given.get(Tag.SpecialOrdType) != "A":
        return None
    # The dialect has no code for Exposure Only. That it is exposure with IOC is a guess.
    return Exposure.ONLY if given[Tag.TimeInForce] == "3" else Exposure.THEN_BOOK


def _auto_match_limit(given: Given) -> int | None:
    kind, limit = given.get(Tag.StepUpPriceType), given.get(Tag.StepUpPrice)
    if kind is None and limit is None:
        return None
    if Tag.CrossID not in given:
        raise invalid(Tag.StepUpPriceType, "and StepUpPrice(9044) are only for a cross")
    if kind is None:
        raise missing(Tag.StepUpPriceType, "with StepUpPrice(9044)")
    if limit is None:
        if kind == "2":
            raise missing(Tag.StepUpPrice, "when StepUpPriceType(9043) is 2")
        return None
    if kind == "1":
        raise invalid(Tag.StepUpPrice, "cannot be sent when StepUpPriceType(9043) is 1")
    return notation.read_price(limit, Tag.StepUpPrice)
