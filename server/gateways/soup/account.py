"""A SoupBinTCP login: its stream for the day, and the session of its connection if it has one."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import ClassVar

from mockpit.config.settings import Login
from mockpit.protocols.soup.session import Cause, ServerSession
from mockpit.protocols.soup.stream import SharedRun, Stream
from mockpit.server.gateways.base import Account
from mockpit.server.market import Market


class SoupAccount(Account, ABC):
    letters: ClassVar[str] = ""
    """Every subscription letter of the protocol."""

    def __init__(self, login: Login, market: Market) -> None:
        super().__init__(login, market)
        self.session: ServerSession | None = None
        self.stream = Stream("")
        self.subscriptions = ""

    @abstractmethod
    def handle(self, message: bytes) -> None:
        """Act on one request. Raising MalformedMessage ends the connection with that reason."""

    @abstractmethod
    def disconnected(self, cause: Cause | None) -> None:
        """Cancel or purge as the rules say. None: the socket was closed, reset or dropped."""

    def connected(self) -> None:
        """The login has been accepted. What is sent now follows the replay."""
        return

    def begin_day(self, session_name: str) -> None:
        """Start a fresh stream, with the configured subscriptions."""
        self.stream = Stream(session_name)
        self.subscriptions = self.configured_subscriptions

    @property
    def configured_subscriptions(self) -> str:
        configured = self.login.subscriptions
        return self.letters if configured is None else configured

    def publish(self, message: bytes, letter: str = "") -> None:
        """Add a sequenced message, unless it needs a subscription letter that is not in force."""
        if letter in self.subscriptions:
            self.stream.append(message)
            self.stir()
            if self.link is not None:
                self.link.touch()

    def share(self, runs: Iterable[SharedRun], letter: str = "") -> None:
        """Like `publish`, for messages that are built lazily and held by many streams."""
        if letter in self.subscriptions:
            self.stream.share(runs)
            if self.link is not None:
                self.link.touch()

    def send(self, message: bytes, letter: str = "") -> None:
        """Like `publish`, for an unsequenced message. It is lost if the client is away."""
        if self.link is not None and self.session is not None and letter in self.subscriptions:
            self.session.send(message)
            self.link.touch()

    def end_session(self, reason: str) -> None:
        """Send End of Session after all that is owed, and hang up, if the client is connected."""
        if self.link is not None and self.session is not None:
            self.session.end(reason)
            self.link.close(reason)

    def explain(self, topic: str, text: str) -> None:
        """Log a sentence that begins with the login's name."""
        self.market.explain(topic, self.login.name, f"{self.login.name} {text}")
