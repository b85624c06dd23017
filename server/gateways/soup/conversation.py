"""One SoupBinTCP connection: the login, then requests for its account."""

from __future__ import annotations

import hmac
from typing import TYPE_CHECKING, Any, Final

from mockpit.protocols.layout.fields import MalformedMessage
from mockpit.protocols.soup.packets import NOT_AUTHORIZED, SESSION_NOT_AVAILABLE, LoginRequest
from mockpit.protocols.soup.session import Cause, ServerSession
from mockpit.server.faults.kinds import Kind
from mockpit.server.gateways.base import Conversation, Link
from mockpit.server.gateways.soup.account import SoupAccount

if TYPE_CHECKING:
    from mockpit.server.gateways.soup.gateway import SoupGateway

_RULE: Final = "Options 3 §18"


class _LoginRefused(Exception):
    """Carries the reject code and the reason."""


def _same_password(given: str, expected: str) -> bool:
    """SoupBinTCP ignores case."""
    return hmac.compare_digest(given.encode().upper(), expected.strip(" ").encode().upper())


class SoupConversation(Conversation):
    def __init__(self, gateway: SoupGateway[Any], link: Link, now_ns: int) -> None:
        self.session = ServerSession(now_ns, link.record)
        self._gateway = gateway
        self._link = link
        self._account: SoupAccount | None = None

    def receive(self, data: bytes, now_ns: int) -> None:
        if self._account is not None:
            self._account.stir()
        try:
            for request in self.session.receive(data, now_ns):
                if isinstance(request, LoginRequest):
                    self._log_in(request)
                elif self._account is not None:
                    self._account.handle(request)
                    if self._link.turn_is_over():
                        break
        except MalformedMessage as error:
            self.session.close(Cause.VIOLATION, str(error))
        except _LoginRefused as refusal:
            code, reason = refusal.args
            self.session.reject(code, f"login rejected: {reason}")
        self._close_if_over()

    def _log_in(self, request: LoginRequest) -> None:
        account = self._authenticate(request)
        try:
            timeout_ms = account.choose_timeout(request.timeout_ms or None)
        except ValueError as error:
            reason = f"for {account.login.name}, {error} ({_RULE})"
            raise _LoginRefused(NOT_AUTHORIZED, reason) from None
        first = self.session.accept(account.stream, request.sequence, timeout_ms)
        self._account, account.session = account, self.session
        self._link.logged_in(account)
        terms = f"next message {first} of {account.stream.last} so far, timeout {timeout_ms} ms"
        if request.timeout_ms and request.timeout_ms != timeout_ms:
            terms += f" (another period needs cancel_on_disconnect: {_RULE})"
        account.explain("login", f"logged in from {self._link.peer}: {terms}")
        account.connected()
        if self._gateway.day_is_over:
            account.end_session("the trading day is over")

    def _authenticate(self, request: LoginRequest) -> SoupAccount:
        gateway = self._gateway
        account: SoupAccount | None = gateway.accounts.get(request.username.upper())
        if account is None:
            port = f"{gateway.market.name} {gateway.catalogue.title}"
            raise _LoginRefused(NOT_AUTHORIZED, f"{request.username!r} is not a login on {port}")
        name, session = account.login.name, account.stream.session
        self._link.claims(name)
        if not _same_password(request.password, account.login.password):
            raise _LoginRefused(NOT_AUTHORIZED, f"wrong password for {name}")
        if request.session not in ("", session):
            reason = f"{name} asked for session {request.session!r}, and today's is {session!r}"
            raise _LoginRefused(SESSION_NOT_AVAILABLE, reason)
        if account.link is not None:
            reason = f"{name} is already logged in from {account.link.peer}"
            raise _LoginRefused(SESSION_NOT_AVAILABLE, reason)
        if gateway.market.faults.spend(name, Kind.REFUSE_LOGINS):
            raise _LoginRefused(SESSION_NOT_AVAILABLE, f"{name} has the {Kind.REFUSE_LOGINS} fault")
        return account

    def _close_if_over(self) -> None:
        if closed := self.session.closed:
            cited = closed.cause is Cause.TIMEOUT and self._account is not None
            self._link.close(f"{closed.reason} ({_RULE})" if cited else closed.reason)

    def deadline_ns(self) -> int | None:
        return self.session.deadline_ns

    def heard(self, now_ns: int) -> None:
        self.session.heard(now_ns)

    def tick(self, now_ns: int) -> None:
        self.session.tick(now_ns)
        self._close_if_over()

    def output(self, now_ns: int) -> bytes:
        return self.session.pull(now_ns)

    def has_output(self) -> bool:
        return self.session.has_output

    def waiting_bytes(self) -> int:
        return self.session.live_bytes

    def time_out(self) -> None:
        reason = f"its timeout of {self.session.timeout_ms} ms was made to expire"
        self.session.close(Cause.TIMEOUT, reason)
        self._close_if_over()

    def shut_down(self, reason: str) -> None:
        self.session.end(reason)
        self._close_if_over()

    def ended(self) -> None:
        self.session.detach()
        if self._account is not None:
            self._account.session = None
            closed = self.session.closed
            self._account.disconnected(closed.cause if closed else None)

    def discard(self) -> None:
        del self.session
