"""A FIX login, whether or not it is connected."""

from __future__ import annotations

import time
from datetime import date
from typing import TYPE_CHECKING

from mockpit.config.settings import Login, Protocol
from mockpit.protocols.fix.encoding import Timestamp
from mockpit.protocols.fix.parsing import Message
from mockpit.protocols.fix.stream import Stream
from mockpit.server.gateways.base import Account
from mockpit.server.gateways.fix.notation import COMP_IDS
from mockpit.server.market import Market

if TYPE_CHECKING:
    from mockpit.server.gateways.fix.conversation import FixConversation


class FixAccount(Account):
    """Numbers and keeps what is sent to the login. By itself it takes no application message."""

    offered: frozenset[str] = frozenset()

    def __init__(self, login: Login, market: Market) -> None:
        super().__init__(login, market)
        wall = Timestamp(nanoseconds=login.nanoseconds)
        self.stream = Stream(COMP_IDS[market.name], login.name, wall)
        self.transact_time = Timestamp(nanoseconds=login.nanoseconds)
        self.conversation: FixConversation | None = None
        self.day: date | None = None
        self.receiving = False
        """The login's own input is being handled, so its clocks are set and its link is touched."""

    @property
    def checks_sending_time(self) -> bool:
        if self.login.check_sending_time is not None:
            return self.login.check_sending_time
        # Nasdaq's drop copy port never checks it.
        return self.market.clock.tells_real_time and self.login.protocol is Protocol.FIX

    def handle(self, message: Message) -> None:
        """Act on a valid message of one of the `offered` types."""

    def logged_on(self) -> None:
        """The Logon has been answered."""

    def lost(self) -> None:
        """A session has ended without an orderly Logout."""

    def end_day(self) -> None:
        """Ask the client to log out."""
        if self.conversation is not None:
            self.wake()
            session = self.conversation.session
            session.log_out("END OF DAY", "the trading day has ended", time.monotonic_ns())

    def start_day(self) -> None:
        """Close any session that is left, and number its messages from 1 again."""
        if self.conversation is not None:
            self.conversation.shut_down("a new trading day has begun")
        self.stream.reset()

    def set_clocks(self) -> None:
        """Set SendingTime(52) and TransactTime(60). Call it before sending or receiving."""
        self.stir()
        self.stream.wall.set(time.time_ns())
        self.transact_time.set(self.market.venue.now_ns)

    def wake(self) -> None:
        """Get ready to send something that the login's own input did not cause."""
        self.set_clocks()
        if self.link is not None:
            self.link.touch()

    def send(self, msg_type: str, fields: str) -> None:
        if not self.receiving:
            self.wake()
        self.stream.send(msg_type, fields)

    def send_report(self, fields: str) -> None:
        """Send an execution report, stamped with the market time."""
        if not self.receiving:
            self.wake()
        self.stream.send("8", f"{fields}60={self.transact_time.text}\x01")

    def explain(self, topic: str, text: str) -> None:
        self.market.explain(topic, self.login.name, f"{self.login.name}: {text}")
