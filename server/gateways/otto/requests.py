"""Requests that have a request id and a response of their own.

Each handler may raise Rejected, or a Refusal that nobody has explained yet.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Final, NamedTuple

from mockpit.engine.commands import CancelOrders, DefineStrategy, KillSwitch
from mockpit.engine.instruments import Leg, OptionClass, Series
from mockpit.engine.reasons import CancelReason, Refusal
from mockpit.protocols.layout.records import Layout
from mockpit.protocols.otto import messages
from mockpit.server.gateways.otto import codes
from mockpit.server.gateways.soup.terms import SIDES, Rejected, choose

if TYPE_CHECKING:
    from mockpit.server.gateways.otto.account import OttoAccount

_IS_COMPLEX: Final = {"A": None, "O": False, "C": True, "S": True}
_UNUSED_IN_SCOPE: Final = {
    "F": ("product_id", "underlying_symbol", "instrument_id"),
    "P": ("instrument_id",),
    "I": ("product_id",),
}


class KillRequest(NamedTuple):
    """Who asked for a kill switch. It comes back on the engine's event."""

    login: str
    firm_id: str
    cl_request_id: str


def mass_cancel(account: OttoAccount, request: Any) -> None:
    """Reaches the firm's orders on all of its OTTO logins. Each cancel goes to its owner."""
    gateway = account.gateway
    account.market.venue.kill_switch.check_firm(request.firm_id)
    for field in choose(request, "scope", _UNUSED_IN_SCOPE, codes.BAD_SCOPE):
        if getattr(request, field):
            raise Rejected(codes.BAD_SCOPE, f"{field} must be unset with scope {request.scope!r}")
    logins = [each.login.name for each in gateway.accounts.values()]
    command = CancelOrders(CancelReason.REQUESTED, logins, request.firm_id)
    if request.scope == "I":
        command.instrument = gateway.instrument(request.instrument_id)
    else:
        command.complex = choose(request, "instrument_type", _IS_COMPLEX, codes.BAD_INSTRUMENT_TYPE)
    if request.scope == "P":
        command.underlying = _product(account, request.product_id, request.underlying_symbol).symbol
    with_stock = request.scope != "I" and request.instrument_type == "S"
    count = 0 if with_stock else account.market.run(command)
    _respond(account, messages.MASS_CANCEL_RESPONSE, num_canceled=count)


def add_complex_instrument(account: OttoAccount, request: Any) -> None:
    """The response precedes the directory message, which a known strategy does not get again."""
    account.market.venue.kill_switch.check_firm(request.firm_id)
    product = _product(account, request.product_id, request.product_name)
    legs = [_leg(account, product, leg) for leg in request.legs]
    with account.market.request(DefineStrategy(legs, request.firm_id)) as known:
        if isinstance(known, Refusal):
            account.reject("S", request.cl_request_id, account.reject_code(known))
        else:
            layout = messages.ADD_COMPLEX_INSTRUMENT_RESPONSE
            _respond(account, layout, instrument_id=known.strategy.id)


def modify_trade(account: OttoAccount, request: Any) -> None:
    raise Rejected(codes.NOT_ALLOWED, "modifying a trade is not offered")


def kill_switch(account: OttoAccount, request: Any) -> None:
    """Orders only, at user level, within the asker's own member (MRX Options 3 §17(a)(1))."""
    if request.kill_action != "A":
        raise Rejected(
            codes.BAD_KILL_ACTION,
            f"kill_action must be 'A', not {request.kill_action!r}; only exchange staff can enable "
            "re-entry (MRX Options 3 §17(a)(3))",
        )
    member = account.market.venue.firms[request.firm_id].member
    asker = KillRequest(account.login.name, request.firm_id, request.cl_request_id)
    answer = account.market.run(KillSwitch([request.target_firm_id], member=member, request=asker))
    if isinstance(answer, Refusal):
        raise answer


def subscribe(account: OttoAccount, request: Any) -> None:
    """The letters replace those in force, and bring back no earlier message."""
    letters = request.subscription.replace(" ", "")
    if unknown := "".join(sorted(set(letters) - set(account.letters))):
        text = f"a subscription takes letters among {account.letters}, not {unknown!r}"
        raise Rejected(codes.BAD_FORMAT, text)
    account.subscriptions = letters
    _respond(account, messages.SUBSCRIPTION_RESPONSE)


def _respond(account: OttoAccount, layout: Layout, **fields: object) -> None:
    request, now = account.request, account.gateway.timestamp_ns
    account.publish(layout.pack(now, request.firm_id, request.cl_request_id, **fields))


def _product(account: OttoAccount, product_id: int, symbol: str) -> OptionClass:
    """The class named by its id, its symbol, or both if they agree."""
    by_symbol = account.market.venue.classes.get(symbol)
    product = account.gateway.products.get(product_id) if product_id else by_symbol
    if product is None or (symbol and product is not by_symbol):
        raise Rejected(codes.BAD_PRODUCT, f"id {product_id} and symbol {symbol!r} name no product")
    return product


def _leg(account: OttoAccount, product: OptionClass, leg: Any) -> Leg:
    if leg.leg_type == "S":
        raise Rejected(codes.STOCK_LEG_NOT_ALLOWED, "a stock leg is not offered")
    choose(leg, "leg_type", {"O": None}, codes.BAD_LEG_TYPE)
    series = account.gateway.instrument(leg.leg_instrument_id)
    if not isinstance(series, Series) or series.option_class is not product:
        text = f"instrument {leg.leg_instrument_id} is not an option on {product.symbol}"
        raise Rejected(codes.BAD_INSTRUMENT, text)
    return Leg(series, choose(leg, "leg_side", SIDES, codes.BAD_SIDE) * leg.leg_ratio)
