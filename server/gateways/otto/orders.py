"""Requests about one order or one cross. Their replies come from the engine's events.

Each handler may raise Rejected, or a Refusal that nobody has explained yet.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from mockpit.engine.commands import CancelOrder, EnterCross, EnterOrder, ReplaceOrder
from mockpit.engine.events import AuctionKind
from mockpit.engine.orders import Order
from mockpit.engine.reasons import CancelReason
from mockpit.server.gateways.otto import codes, terms
from mockpit.server.gateways.soup.terms import Rejected

if TYPE_CHECKING:
    from mockpit.server.gateways.otto.account import OttoAccount


def enter_short(account: OttoAccount, request: Any) -> None:
    instrument = account.gateway.instrument(request.instrument_id)
    account.market.run(EnterOrder(terms.short_order(account.login.name, request, instrument)))


def enter_long(account: OttoAccount, request: Any) -> None:
    instrument = account.gateway.instrument(request.instrument_id)
    account.market.run(EnterOrder(terms.long_order(account.login.name, request, instrument)))


def cross(account: OttoAccount, request: Any) -> None:
    instrument = account.gateway.instrument(request.instrument_id)
    agency, contra = terms.cross(account.login.name, request, instrument)
    account.market.run(EnterCross(AuctionKind.PIM, agency, contra, request.auction_alloc_pct))


def cancel(account: OttoAccount, request: Any) -> None:
    order = _open_order(account, request.firm_id, request.cl_ord_id)
    account.market.run(CancelOrder(order, request))


def replace(account: OttoAccount, request: Any) -> None:
    order = _open_order(account, request.firm_id, request.orig_cl_ord_id)
    try:
        replacement = terms.replacement(order, request)
    except Rejected as rejection:
        account.reject("R", request.cl_ord_id, rejection.code, rejection.text)
        _take_down(account, order)
    else:
        account.market.run(ReplaceOrder(order, replacement))


def _take_down(account: OttoAccount, order: Order) -> None:
    """Cancel an order whose replacement's terms could not be read, as the engine would."""
    can_go = order.desk is not None and not order.desk.holds_fast(order)
    if can_go and account.market.venue.rules.failed_replace_cancels:
        account.market.run(CancelOrder(order, reason=CancelReason.REPLACE_REJECTED))
        why = "its replacement was rejected (Options 3 §7, Cancel and Replace)"
        account.explain("cancel", f"{order} canceled: {why}")


def _open_order(account: OttoAccount, firm: str, client_id: str) -> Order:
    account.market.venue.kill_switch.check_firm(firm)
    order = account.open_orders.get(client_id)
    if order is None or order.firm != firm:
        raise Rejected(codes.NO_SUCH_ORDER, f"{firm} has no open order {client_id!r} on this login")
    return order
