"""A built-in FIX login."""

import time

from mockpit.kit.clients.fix import order_fields
from mockpit.kit.soak.audit.streams import FixReader
from mockpit.kit.soak.clients.session import Session, Terms
from mockpit.protocols.fix.encoding import Timestamp, encode
from mockpit.protocols.fix.framing import frame
from mockpit.server.gateways.fix.notation import COMP_IDS, price_text


class FixSession(Session):
    """Its numbers run on across connections. Orders that were lost on the way are not resent."""

    reader_type = FixReader
    reader: FixReader
    _sent = 0
    _logon_number = 0

    def log_out(self) -> None:
        self._send("5", {})

    def _log_in(self) -> None:
        self.reader.on_resend_request = self._fill_gap
        self._send("A", {98: 0, 108: self.timeout_ms // 1_000})
        self._logon_number = self._sent

    def _logged_in(self) -> None:
        super()._logged_in()
        self._send("2", {7: self._resume_at, 16: 0})

    def _fill_gap(self, first: int) -> None:
        self._write("4", first, {43: "Y", 122: _now(), 123: "Y", 36: self._logon_number})

    def _ask(self, question: str) -> None:
        self._send("1", {112: question})

    def _order(self, order_id: str, terms: Terms) -> None:
        price = price_text(terms.price)
        order = order_fields(
            terms.series.symbol, "buy" if terms.buys else "sell", terms.size, price
        )
        self._send("D", {11: order_id, **order, 59: 3 if terms.immediate else 0, 60: _now()})

    def _cancel(self, order_id: str) -> None:
        self._send("F", {11: self.ledger.new_id(), 41: order_id, 60: _now()})

    def _send(self, kind: str, fields: dict[int, object]) -> None:
        self._sent += 1
        self._write(kind, self._sent, fields)

    def _write(self, kind: str, number: int, fields: dict[int, object]) -> None:
        header = {35: kind, 34: number, 49: self.login.name, 56: COMP_IDS[self.venue], 52: _now()}
        self.link.send(frame(encode((header | fields).items())))


def _now() -> str:
    return Timestamp(time.time_ns()).text
