"""A login of the order entry port."""

from collections.abc import Callable
from functools import partial

from mockpit.config.settings import Login
from mockpit.engine.commands import CancelOrders
from mockpit.engine.reasons import CancelReason
from mockpit.protocols.fix.parsing import Message
from mockpit.protocols.fix.rejects import business_reject, message_name
from mockpit.server.gateways.fix.account import FixAccount
from mockpit.server.gateways.fix.building import OrderBuilder
from mockpit.server.gateways.fix.changes import OrderChanges
from mockpit.server.gateways.fix.entry import OrderEntry
from mockpit.server.gateways.fix.ignored import Ignored
from mockpit.server.gateways.fix.instruments import Directory
from mockpit.server.gateways.fix.kill_switch import request_kill
from mockpit.server.gateways.fix.ledger import Ledger
from mockpit.server.gateways.fix.rejections import BusinessRejection
from mockpit.server.gateways.fix.reporter import Reporter
from mockpit.server.gateways.fix.terms import TermsReader
from mockpit.server.market import Market


class OrderAccount(FixAccount):
    def __init__(self, login: Login, market: Market, directory: Directory) -> None:
        super().__init__(login, market)
        self.ledger = Ledger()
        self.reporter = Reporter(self, self.ledger)
        self._ignored = Ignored(self)
        self.terms = TermsReader(market.venue.profile, login.firms, self._ignored.note_terms)
        self.builder = OrderBuilder(login.name, directory)
        entry, changes = OrderEntry(self), OrderChanges(self)
        self._handlers: dict[str, Callable[[Message], None]] = {
            "D": entry.single,
            "F": changes.cancel,
            "G": changes.replace,
            "UDA": partial(request_kill, self, self.terms),
        }
        if market.venue.profile.auctions_and_complex:
            self._handlers.update(
                s=entry.cross, As=entry.cross, AB=entry.multileg, AC=changes.replace
            )
        self.offered = frozenset(self._handlers)
        market.own(login.name, self.reporter.handlers())

    def handle(self, message: Message) -> None:
        if message.ignored is not self._ignored.latest:
            self._ignored.note_tags(message)
        try:
            self._handlers[message.msg_type](message)
        except BusinessRejection as rejection:
            self.send("j", business_reject(message, rejection.code, rejection.text))
            self.explain("reject", f"{message_name(message)} rejected: {rejection.reason}")

    def logged_on(self) -> None:
        self.reporter.send_restatements()

    def lost(self) -> None:
        """Cancel this login's orders alone, if it so elected (NOM Options 3 §18(b), (g))."""
        if self.login.cancel_on_disconnect:
            self.market.run(CancelOrders(CancelReason.DISCONNECT, logins=[self.login.name]))

    def start_day(self) -> None:
        super().start_day()
        self.ledger.start_day()
        self.reporter.restatements.clear()
        self.reporter.reports.earlier_days.clear()
