"""A SoupBinTCP port: its logins, and the course of their day."""

from abc import abstractmethod
from collections.abc import Iterable
from datetime import date
from typing import Final, Generic, TypeVar

from mockpit.engine.eastern import since_midnight_ns
from mockpit.engine.events import Phase, PhaseChanged
from mockpit.protocols.layout.catalogue import Catalogue
from mockpit.protocols.soup.describe import describe, split
from mockpit.server.gateways.base import Conversation, Gateway, Link
from mockpit.server.gateways.soup.account import SoupAccount
from mockpit.server.gateways.soup.conversation import SoupConversation
from mockpit.server.market import Market

A = TypeVar("A", bound=SoupAccount)

EVENT_CODES: Final = {
    Phase.START_OF_DAY: "O",
    Phase.PRE_OPEN: "S",
    Phase.TRADING: "Q",
    Phase.NORMAL_CLOSE: "N",
    Phase.LATE_CLOSE: "L",
    Phase.SYSTEM_CLOSE: "E",
    Phase.END_OF_DAY: "C",
}
"""The system event that announces each phase, on every protocol."""


class SoupGateway(Gateway, Generic[A]):
    """A subclass calls `serve` with its accounts, and listens for the events that it reports."""

    def __init__(self, market: Market, catalogue: Catalogue) -> None:
        super().__init__(market)
        self.catalogue = catalogue
        self.accounts: dict[str, A] = {}
        """By login name in upper case."""
        self.day = date.min
        self.day_is_over = False
        self._stamped = (0, 0)
        market.listen({PhaseChanged: self._phase_changed})

    def serve(self, accounts: Iterable[A]) -> None:
        self.accounts = {account.login.name.upper(): account for account in accounts}

    @abstractmethod
    def announce(self, phase: Phase) -> None:
        """Publish a phase's messages. At START_OF_DAY the streams are new and empty."""

    @property
    def timestamp_ns(self) -> int:
        """The market time of the events being handled, since midnight US Eastern."""
        now_ns = self.market.now_ns
        if self._stamped[0] != now_ns:
            self._stamped = now_ns, since_midnight_ns(now_ns)
        return self._stamped[1]

    def broadcast(self, message: bytes, letter: str = "") -> None:
        """Publish a sequenced message to every login, or to those with the subscription letter."""
        for account in self.accounts.values():
            account.publish(message, letter)

    def _phase_changed(self, event: PhaseChanged) -> None:
        self.day = event.day
        if event.phase is Phase.START_OF_DAY:
            for account in self.accounts.values():
                account.end_session("a new trading day has begun")
                account.begin_day(event.day.isoformat())
        self.announce(event.phase)
        self.day_is_over = event.phase is Phase.END_OF_DAY
        if self.day_is_over:
            for account in self.accounts.values():
                account.end_session("the trading day is over")

    def connect(self, link: Link, now_ns: int) -> Conversation:
        return SoupConversation(self, link, now_ns)

    def split(self, frames: bytes) -> list[bytes]:
        return split(frames)

    def describe(self, frame: bytes, inbound: bool) -> dict[str, object]:
        return describe(self.catalogue, frame, inbound)
