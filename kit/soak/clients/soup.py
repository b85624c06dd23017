"""The built-in SQF, OTTO and QUO logins."""

from abc import ABC
from typing import Final

from mockpit.config.logins import OTTO_SUBSCRIPTIONS
from mockpit.kit.clients.notation import split_osi
from mockpit.kit.soak.audit.reports import OTTO_PRICE_SCALE
from mockpit.kit.soak.audit.streams import SoupReader
from mockpit.kit.soak.audit.tape import Interest
from mockpit.kit.soak.clients.session import Session, Terms
from mockpit.protocols.otto import messages as otto
from mockpit.protocols.quo import messages as quo
from mockpit.protocols.soup import packets
from mockpit.protocols.sqf import messages as sqf

_SPREAD: Final = 2_000
"""From a quote's bid to its offer: 20 cents."""
_QUO_DAY: Final = 99_998


class SoupSession(Session, ABC):
    reader_type = SoupReader
    reader: SoupReader

    def log_out(self) -> None:
        self.link.send(packets.packet(packets.LOGOUT_REQUEST))

    def _log_in(self) -> None:
        self.reader.asked = first = self._resume_at
        name, password = self.login.name, self.login.password
        self.link.send(packets.LoginRequest(name, password, "", first, self.timeout_ms).to_packet())

    def _send(self, message: bytes) -> None:
        self.link.send(packets.packet(packets.UNSEQUENCED_DATA, message))


class SqfSession(SoupSession):
    def rest(self, terms: Terms) -> Interest:
        """A two-sided quote, with `terms` as one of its sides."""
        bid = terms.price if terms.buys else terms.price - _SPREAD
        quote = terms.series.id, bid, terms.size, bid + _SPREAD, terms.size, "N"
        block = self.ledger.quotes()
        header = sqf.SHORT_QUOTE_BLOCK.pack(self.login.badges[0], block.id.encode(), 0, 1)
        self._send(header + sqf.SHORT_QUOTE.pack(*quote))
        return block

    def _ask(self, question: str) -> None:
        """A sweep of no instrument. The other replies of SQF are not sequenced."""
        self._sweep(question, 0, 0, "B", 0)

    def _order(self, order_id: str, terms: Terms) -> None:
        side_hit = "S" if terms.buys else "B"
        self._sweep(order_id, terms.series.id, terms.price, side_hit, terms.size)

    def _cancel(self, order_id: str) -> None:
        """A sweep never rests, so there is nothing to cancel."""

    def _sweep(self, request: str, instrument: int, price: int, side: str, size: int) -> None:
        sender = self.login.badges[0], request.encode()
        self._send(sqf.SIMPLE_MSAR_REQUEST.pack(*sender, instrument, "M", 0, price, side, size))


class OttoSession(SoupSession):
    def _ask(self, question: str) -> None:
        firm = self.login.firms[0]
        self._send(otto.SUBSCRIPTION_REQUEST.pack(firm, question, OTTO_SUBSCRIPTIONS))

    def _order(self, order_id: str, terms: Terms) -> None:
        side, tif = "B" if terms.buys else "S", "I" if terms.immediate else "D"
        message = otto.NEW_ORDER_SHORT.pack(
            *(self.login.firms[0], terms.series.id, order_id, "N", "N", side, "L"),
            *(terms.price * OTTO_PRICE_SCALE, terms.size, tif, "F", "N"),
            price_protection="L",
        )
        self._send(message)

    def _cancel(self, order_id: str) -> None:
        self._send(otto.CANCEL_ORDER.pack(self.login.firms[0], order_id))


class QuoSession(SoupSession):
    def _ask(self, question: str) -> None:
        """A re-entry, when nothing is blocked."""
        self._send(quo.RISK_PROTECTION_CONTROL.pack(question, self.login.firms[0], "", "R"))

    def _order(self, order_id: str, terms: Terms) -> None:
        message = quo.ENTER_ORDER.pack(
            *(order_id, self.login.firms[0], "B" if terms.buys else "S", terms.size),
            *split_osi(terms.series.symbol),
            *(terms.price, 0 if terms.immediate else _QUO_DAY, "Y", "M", "O", "N"),
        )
        self._send(message)

    def _cancel(self, order_id: str) -> None:
        self._send(quo.CANCEL_ORDER.pack(order_id, 0))
