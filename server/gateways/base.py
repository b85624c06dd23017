"""What every gateway is made of. All of it runs inside the engine task.

A Gateway is one port of one venue. An Account is a login, and outlives its connections. A
Conversation is the protocol's side of one connection, and a Link is the socket's side.
Here `now_ns` is the monotonic wall clock; market time is `market.now_ns`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Protocol

from mockpit.config.settings import TIMEOUTS, Login

if TYPE_CHECKING:
    from mockpit.server.market import Market


class Link(Protocol):
    peer: str
    """The client's address and port."""
    record: Callable[[bytes], None]
    """Put whole inbound messages on the record, with any password blanked."""
    turn_is_over: Callable[[], bool]
    """Ask after each request. If it is, keep the rest of the input for the next `receive`."""

    def touch(self) -> None:
        """There is output or a new deadline. Both are collected at the end of the batch."""

    def claims(self, login_name: str) -> None:
        """The client has named this login. If it is refused, the reason is filed under that."""

    def logged_in(self, account: Account) -> None:
        """Bind the connection to a login, and set `account.link` until it ends."""

    def close(self, reason: str) -> None:
        """Send what is waiting and hang up. The reason is logged for you."""


class Conversation(ABC):
    @abstractmethod
    def receive(self, data: bytes, now_ns: int) -> None:
        """Handle the next bytes from the client. The link is touched afterwards."""

    @abstractmethod
    def deadline_ns(self) -> int | None:
        """When `tick` next has something to do."""

    @abstractmethod
    def heard(self, now_ns: int) -> None:
        """Input is waiting unread, so the client has not been silent."""

    @abstractmethod
    def tick(self, now_ns: int) -> None:
        """Send heartbeats and enforce timeouts that are due."""

    @abstractmethod
    def output(self, now_ns: int) -> bytes:
        """The next whole messages to write; of a long replay, only a slice."""

    @abstractmethod
    def has_output(self) -> bool:
        """Whether `output` has more."""

    @abstractmethod
    def waiting_bytes(self) -> int:
        """How much is being held in memory for this connection alone."""

    @abstractmethod
    def time_out(self) -> None:
        """Log the client off now, just as if its silence had reached the timeout."""

    @abstractmethod
    def shut_down(self, reason: str) -> None:
        """The exchange is stopping or resetting: end the session properly and close the link."""

    def break_off(self, reason: str) -> None:
        """The exchange is stopping, but its sessions will go on: a loss of communication."""
        return

    @abstractmethod
    def ended(self) -> None:
        """The connection is over, for whatever reason: cancel or purge as the rules say.

        Called once, after `account.link` has been cleared. From then on `output` gives only what
        was owed before.
        """

    @abstractmethod
    def discard(self) -> None:
        """The socket is gone. Free its buffers now: a full garbage collection may be days away."""


class Account:
    """A login on one venue."""

    def __init__(self, login: Login, market: Market) -> None:
        self.login = login
        self.market = market
        self.link: Link | None = None
        self.arranged_timeout_ms = login.timeout_ms
        """The period arranged with exchange operations, for connections yet to come."""
        self.timeout_ms = TIMEOUTS[login.protocol].default_ms
        """The period in force on the present connection."""
        self.stir = partial(market.stirred.add, login.name)
        """Call it in any batch that changes the login's stream, ids, settings or connection."""
        market.accounts[login.name] = self

    def choose_timeout(self, requested_ms: int | None) -> int:
        """Settle "nn" for a new connection (NOM Options 3 §18(d) to (f)).

        A period sent at login lasts for that connection, and ends the one arranged with
        operations. It is passed over if the login needed to elect cancellation and has not.
        Raises ValueError if it is out of range.
        """
        rule = TIMEOUTS[self.login.protocol]
        if requested_ms is None or (rule.needs_election and not self.login.cancel_on_disconnect):
            self.timeout_ms = self.arranged_timeout_ms or rule.default_ms
        else:
            self._check_range(requested_ms)
            self.timeout_ms = requested_ms
            self.arranged_timeout_ms = None
        return self.timeout_ms

    def arrange_timeout(self, timeout_ms: int | None) -> None:
        """Set or clear the persistent period. Raises ValueError if the rule does not allow it."""
        if timeout_ms is not None:
            self._check_range(timeout_ms)
            if TIMEOUTS[self.login.protocol].needs_election and not self.login.cancel_on_disconnect:
                raise ValueError(f"{self.login.name} has not elected cancel_on_disconnect")
        self.arranged_timeout_ms = timeout_ms
        self.stir()

    def _check_range(self, timeout_ms: int) -> None:
        allowed = TIMEOUTS[self.login.protocol].allowed_ms
        if timeout_ms not in allowed:
            raise ValueError(
                f"a timeout of {timeout_ms} ms is outside {allowed[0]} to {allowed[-1]} ms"
            )


class Gateway(ABC):
    """Built before `market.start()`, so the day's first messages come from PhaseChanged events."""

    def __init__(self, market: Market) -> None:
        self.market = market

    def logins(self, protocol: str) -> list[Login]:
        return [login for login in self.market.settings.logins if login.protocol == protocol]

    @abstractmethod
    def connect(self, link: Link, now_ns: int) -> Conversation:
        """Begin a conversation with a client that has just connected."""

    @abstractmethod
    def split(self, frames: bytes) -> list[bytes]:
        """Cut whole messages, as recorded or as written, apart."""

    @abstractmethod
    def describe(self, frame: bytes, inbound: bool) -> dict[str, object]:
        """One message as JSON values: `type`, `name` and `fields`. Never raises on bad bytes."""
