"""From the fields of an OTTO request to the engine's orders. Each reader may raise Rejected.

A request here is a layout's unpacked row.
"""

from dataclasses import replace
from types import SimpleNamespace
from typing import Any, Final

from mockpit.engine.auctions.crossing import MAX_CONTRA_PERCENT
from mockpit.engine.events import AuctionKind
from mockpit.engine.instruments import Instrument, Strategy
from mockpit.engine.interest import Capacity, Side
from mockpit.engine.orders import PLAIN, Exposure, Order, Reserve, Response, TimeInForce
from mockpit.engine.participants import MAX_CLEARING_NUMBER, PostOnly
from mockpit.engine.rules import Port
from mockpit.server.gateways.otto import codes
from mockpit.server.gateways.soup.terms import (
    SIDE_CODES,
    SIDES,
    Rejected,
    Ticket,
    choose,
    ticket_of,
)

_MAX_DISCLOSURE_MASK: Final = 0b111111

_IS_LIMIT: Final = {"L": True, "M": False}
_POST_ONLY: Final = {"N": None, "Y": PostOnly.CANCEL}
_IS_ISO: Final = {"N": False, "I": True}
_IS_NATIONAL: Final = {"L": False, "N": True}
_WHEN_USED_UP: Final = {"I": False, "E": True}
_IS_RANDOM: Final = {"I": False, "R": True}
_RESPONSES: Final = {"P": AuctionKind.PIM, "E": AuctionKind.EXPOSURE}
_STOCK_CAPACITIES: Final = dict.fromkeys("PAR ")
_SESSIONS: Final = dict.fromkeys("RAE \0")
_NO_STOCK_LEG: Final = {"N": None}


def short_order(login: str, request: Any, instrument: Instrument) -> Order:
    return _order(login, request, instrument, (0, "", 0, ""), _instructions(request, instrument))


def long_order(login: str, request: Any, instrument: Instrument) -> Order:
    _check_long_form(request)
    choose(request, "session_eligibility", _SESSIONS, codes.BAD_SESSION)
    if request.min_qty not in (0, request.quantity):
        text = f"min_qty must be 0 or the whole quantity, {request.quantity}, not {request.min_qty}"
        raise Rejected(codes.BAD_MIN_QUANTITY, text)
    terms = _instructions(request, instrument, may_expose=True) | {
        "all_or_none": request.min_qty > 0,
        "reserve": _reserve(request),
        "preferred": request.preferred_party or None,
    }
    return _order(login, request, instrument, _clearing(request), terms)


def replacement(order: Order, request: Any) -> Order:
    """What the request has no field for carries over from the order."""
    instructions = order.instructions
    no_trade_through = _no_trade_through(request, order.instrument)
    if no_trade_through != instructions.no_trade_through:
        instructions = replace(instructions, no_trade_through=no_trade_through)
    ticket = ticket_of(order)._replace(
        cust_acct=request.cust_acct, price_protection=request.price_protection
    )
    return Order(
        order.login,
        order.port,
        order.firm,
        request.cl_ord_id,
        order.instrument,
        order.side,
        request.quantity,
        _limit(request),
        order.capacity,
        choose(request, "tif", codes.TIFS, codes.BAD_TIF),
        instructions,
        tuple(ticket),
    )


def cross(login: str, request: Any, instrument: Instrument) -> tuple[Order, Order]:
    """A PIM's agency and contra orders, both at the primary price.

    A contra priced at the market, or better than the primary, matches responses that far.
    """
    _check_cross(request)
    side = choose(request, "side", SIDES, codes.BAD_SIDE)
    primary = _party(request, "primary_", side, order_type="L")
    contra = _party(request, "contra_", side.opposite)
    terms: dict[str, Any] = {
        "iso": choose(request, "iso", _IS_ISO, codes.BAD_ISO),
        "no_trade_through": _no_trade_through(request, instrument),
    }
    agency = _order(login, primary, instrument, _clearing(primary), terms)
    reach = _limit(contra)
    if reach is not None and side * (contra.price - primary.price) > 0:
        raise Rejected(codes.BAD_PRICE, "contra_price does not reach primary_price")
    if reach != agency.limit:
        terms = terms | {"auto_match": True, "auto_match_limit": reach}
    contra.order_type, contra.price = "L", primary.price
    return agency, _order(login, contra, instrument, _clearing(contra), terms)


def _check_cross(request: Any) -> None:
    if request.cross_type != "A":
        text = f"cross_type {request.cross_type!r} is not offered: only 'A', an auction, is"
        raise Rejected(codes.BAD_CROSS_TYPE, text)
    if request.auction_type != "P":
        text = f"auction_type {request.auction_type!r} is not offered on a cross: only 'P', PIM, is"
        raise Rejected(codes.BAD_AUCTION_TYPE, text)
    if request.contra_cl_ord_id in ("", request.primary_cl_ord_id):
        raise Rejected(codes.BAD_CLIENT_ID, "each side of a cross needs an id of its own")
    if request.primary_quantity != request.contra_quantity:
        sizes = f"{request.primary_quantity} and {request.contra_quantity}"
        raise Rejected(codes.BAD_QUANTITY, f"the sides of a cross must be of one size, not {sizes}")
    if request.auction_alloc_pct > MAX_CONTRA_PERCENT:
        text = f"auction_alloc_pct {request.auction_alloc_pct} is over {MAX_CONTRA_PERCENT}"
        raise Rejected(codes.BAD_QUANTITY, text)


def _party(request: Any, prefix: str, side: Side, **implied: str) -> SimpleNamespace:
    """One side of a cross, under the field names of a single order."""
    fields = request._asdict()
    own = {name.removeprefix(prefix): fields[name] for name in fields if name.startswith(prefix)}
    common = {"side": SIDE_CODES[side], "tif": "D", "auction_id": 0}
    party = SimpleNamespace(**fields | own | common | implied)
    _check_long_form(party)
    return party


def _order(
    login: str,
    request: Any,
    instrument: Instrument,
    clearing: tuple[int, str, int, str],
    terms: dict[str, Any],
) -> Order:
    """`terms` are fields of Instructions. A market maker names its badge as clearing account."""
    choose(request, "stock_capacity", _STOCK_CAPACITIES, codes.BAD_CAPACITY)
    capacity = choose(request, "capacity", codes.CAPACITIES, codes.BAD_CAPACITY)
    ticket = Ticket(
        *clearing,
        request.position_effect_mask,
        request.price_protection,
        request.auction_type,
        request.auction_id,
        getattr(request, "disclosure_mask", 0),  # the short form has none
    )
    if capacity is Capacity.MARKET_MAKER and ticket.clearing_account:
        terms = terms | {"badge": ticket.clearing_account}
    is_plain = not any(terms.values())
    return Order(
        login,
        Port.OTTO,
        request.firm_id,
        request.cl_ord_id,
        instrument,
        choose(request, "side", SIDES, codes.BAD_SIDE),
        request.quantity,
        _limit(request),
        capacity,
        choose(request, "tif", codes.TIFS, codes.BAD_TIF),
        PLAIN if is_plain else replace(PLAIN, **terms),
        tuple(ticket),
    )


def _instructions(request: Any, instrument: Instrument, may_expose: bool = False) -> dict[str, Any]:
    terms: dict[str, Any] = {
        "post_only": choose(request, "alo_inst", _POST_ONLY, codes.BAD_ALO),
        "iso": choose(request, "iso", _IS_ISO, codes.BAD_ISO),
        "no_trade_through": _no_trade_through(request, instrument),
    }
    if request.auction_id:
        kind = choose(request, "auction_type", _RESPONSES, codes.BAD_AUCTION_TYPE)
        terms["response"] = Response(request.auction_id, kind)
    elif request.auction_type == "E" and may_expose and isinstance(instrument, Strategy):
        # OTTO has no code for Exposure Only. That it is exposure with IOC is a guess.
        only = codes.TIFS.get(request.tif) is TimeInForce.IOC
        terms["exposure"] = Exposure.ONLY if only else Exposure.THEN_BOOK
    elif request.auction_type != "N":
        raise Rejected(
            codes.BAD_AUCTION_TYPE,
            f"auction_type {request.auction_type!r} with no auction_id is not offered: an order "
            "can start only a complex exposure, 'E', and only in the long form",
        )
    return terms


def _limit(request: Any) -> int | None:
    if not choose(request, "order_type", _IS_LIMIT, codes.BAD_ORDER_TYPE):
        if request.price:
            raise Rejected(codes.BAD_PRICE, "the price of a market order must be 0")
        return None
    limit, rest = divmod(int(request.price), codes.PRICE_SCALE)
    if rest:
        text = f"price {request.price} has six decimal places, so it is not in whole cents"
        raise Rejected(codes.BAD_PRICE, f"{text} (Options 3 §3)")
    return limit


def _no_trade_through(request: Any, instrument: Instrument) -> bool:
    """The choice is a complex order's alone. A single order never trades through."""
    national = choose(request, "price_protection", _IS_NATIONAL, codes.BAD_PRICE_PROTECTION)
    return national and isinstance(instrument, Strategy)


def _reserve(request: Any) -> Reserve | None:
    bounds = request.display_low_qty, request.display_high_qty
    if not request.display_qty:
        if (request.display_when, request.display_method, bounds) != ("N", "N", (0, 0)):
            text = "with no display_qty, display_when and display_method must be 'N' and the"
            raise Rejected(codes.BAD_RESERVE, f"{text} display range 0")
        return None
    when_used_up = choose(request, "display_when", _WHEN_USED_UP, codes.BAD_RESERVE)
    is_random = choose(request, "display_method", _IS_RANDOM, codes.BAD_RESERVE)
    return Reserve(request.display_qty, when_used_up, bounds if is_random else None)


def _clearing(request: Any) -> tuple[int, str, int, str]:
    for field in ("cmta", "occ_account"):
        if (number := getattr(request, field)) > MAX_CLEARING_NUMBER:
            raise Rejected(codes.BAD_CLEARING, f"{field} {number} is over {MAX_CLEARING_NUMBER}")
    return request.cmta, request.clearing_account, request.occ_account, request.cust_acct


def _check_long_form(request: Any) -> None:
    choose(request, "stock_leg_short_sale", _NO_STOCK_LEG, codes.BAD_SHORT_SALE)
    if request.num_flex_legs:
        raise Rejected(codes.BAD_LEG_COUNT, "num_flex_legs must be 0: MRX has no Flex options")
    if request.auction_duration:
        text = "auction_duration must be 0: it is for Flex options, and MRX has none"
        raise Rejected(codes.BAD_AUCTION_DURATION, text)
    if request.disclosure_mask > _MAX_DISCLOSURE_MASK:
        text = f"disclosure_mask {request.disclosure_mask} sets a bit above the sixth"
        raise Rejected(codes.BAD_DISCLOSURE_MASK, text)
