"""An OTTO login: each request goes to its handler, and a failure comes back as a reject."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Final

from mockpit.config.logins import OTTO_SUBSCRIPTIONS
from mockpit.config.settings import Login
from mockpit.engine.events import OrderFilled, Phase
from mockpit.engine.reasons import Reason, Refusal
from mockpit.protocols.layout.fields import ENCODING, MalformedMessage
from mockpit.protocols.layout.records import Layout
from mockpit.protocols.otto import messages
from mockpit.server.gateways.otto import codes, orders, requests
from mockpit.server.gateways.otto.reports import Reports
from mockpit.server.gateways.soup.orders import OrderAccount
from mockpit.server.gateways.soup.terms import Rejected

if TYPE_CHECKING:
    from mockpit.server.gateways.otto.gateway import OttoGateway

_Handler = Callable[["OttoAccount", Any], None]

_HANDLERS: Final[dict[Layout, tuple[_Handler, tuple[str, ...]]]] = {
    messages.NEW_ORDER_LONG: (orders.enter_long, ("cl_ord_id",)),
    messages.NEW_ORDER_SHORT: (orders.enter_short, ("cl_ord_id",)),
    messages.REPLACE_ORDER: (orders.replace, ("cl_ord_id",)),
    messages.CANCEL_ORDER: (orders.cancel, ("cl_ord_id",)),
    messages.NEW_CROSS_ORDER: (orders.cross, ("primary_cl_ord_id", "contra_cl_ord_id")),
    messages.MASS_CANCEL: (requests.mass_cancel, ("cl_request_id",)),
    messages.ADD_COMPLEX_INSTRUMENT: (requests.add_complex_instrument, ("cl_request_id",)),
    messages.MODIFY_TRADE: (requests.modify_trade, ("cl_request_id",)),
    messages.KILL_SWITCH_REQUEST: (requests.kill_switch, ("cl_request_id",)),
    messages.SUBSCRIPTION_REQUEST: (requests.subscribe, ("cl_request_id",)),
}
"""Each request's handler and id fields. A reject carries the first of the ids."""

_OUTSIDE_SYSTEM_HOURS: Final = frozenset({Phase.START_OF_DAY, Phase.SYSTEM_CLOSE, Phase.END_OF_DAY})


class OttoAccount(OrderAccount):
    letters = OTTO_SUBSCRIPTIONS

    def __init__(self, login: Login, gateway: OttoGateway) -> None:
        super().__init__(login, gateway.market)
        self.gateway = gateway
        self.layout = messages.NEW_ORDER_SHORT
        """The type of the request in hand, or of the last one."""
        self.request: Any = None
        """Its fields, for the reply to repeat."""
        self._reports = Reports(self)

    def handle(self, message: bytes) -> None:
        try:
            layout = messages.OTTO.find(message, inbound=True)
        except MalformedMessage as error:
            self.reject(message[:1].decode(ENCODING), "", codes.BAD_MESSAGE_TYPE, str(error))
            return
        handler, id_fields = _HANDLERS[layout]
        request = layout.unpack(message.ljust(layout.size))
        ids = [getattr(request, field) for field in id_fields]
        try:
            layout.checked(message)
        except MalformedMessage as error:
            self.reject(layout.code, ids[0], codes.BAD_FORMAT, str(error))
            return
        # A cancel's id is its order's.
        if layout is not messages.CANCEL_ORDER and not self.claim(*ids):
            return
        if layout is messages.ADD_COMPLEX_INSTRUMENT:
            request = layout.parse(message)
        self.layout, self.request = layout, request
        try:
            self._check_sender(request.firm_id, ids[0])
            handler(self, request)
        except Rejected as rejection:
            self.reject(layout.code, ids[0], rejection.code, rejection.text)
        except Refusal as refusal:
            self.reject(layout.code, ids[0], self.reject_code(refusal), refusal.text)

    def reject(self, kind: str, client_id: str, code: int | str, why: str = "") -> None:
        """Send a reject. `why` goes to the log, and is left out where the engine has explained."""
        self.publish(messages.REJECT.pack(self.gateway.timestamp_ns, kind, client_id, code))
        if why:
            self.explain("reject", f"{kind!r} request {client_id!r} rejected with {code}: {why}")

    def reject_code(self, refusal: Refusal) -> int:
        if refusal.reason is Reason.CLOSED and self.market.venue.day.phase in _OUTSIDE_SYSTEM_HOURS:
            return codes.SYSTEM_CLOSED
        return codes.REJECT_CODES.get(refusal.reason, codes.NOT_ALLOWED)

    def busted(self, fill: OrderFilled) -> None:
        self._reports.busted(fill)

    def _check_sender(self, firm: str, client_id: str) -> None:
        if firm not in self.login.firms:
            firms = ", ".join(self.login.firms)
            raise Rejected(codes.BAD_FIRM, f"firm {firm!r} is not on this login, which has {firms}")
        if not client_id:
            raise Rejected(codes.BAD_CLIENT_ID, "its id is blank")
