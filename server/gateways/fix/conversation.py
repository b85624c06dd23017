"""One connection to the FIX port: joins its session to the socket and to a login."""

from collections.abc import Mapping

from mockpit.config.settings import TIMEOUTS, Protocol
from mockpit.engine.eastern import MILLISECOND
from mockpit.protocols.fix.describe import masked
from mockpit.protocols.fix.framing import MAX_BODY_BYTES, whole_length
from mockpit.protocols.fix.port import Ending, Login, LogonRefused
from mockpit.protocols.fix.session import Session
from mockpit.protocols.fix.values import quoted
from mockpit.server.faults.kinds import Kind
from mockpit.server.gateways.base import Conversation, Link
from mockpit.server.gateways.fix.account import FixAccount
from mockpit.server.market import Market


class FixConversation(Conversation):
    def __init__(
        self, market: Market, accounts: Mapping[str, FixAccount], link: Link, now_ns: int
    ) -> None:
        self.session = Session(self, now_ns)
        self._market = market
        self._accounts = accounts
        self._link = link
        self._account: FixAccount | None = None
        self._unrecorded = b""

    # For the connection

    def receive(self, data: bytes, now_ns: int) -> None:
        self._record(data)
        self._set_clocks()
        try:
            for message in self.session.receive(data, now_ns):
                account = self._account
                assert account is not None
                account.receiving = True
                account.handle(message)
                if self._link.turn_is_over():
                    break
        finally:
            if self._account is not None:
                self._account.receiving = False
        self._close_if_over()

    def deadline_ns(self) -> int | None:
        return self.session.deadline_ns

    def heard(self, now_ns: int) -> None:
        self.session.heard(now_ns)

    def tick(self, now_ns: int) -> None:
        self._set_clocks()
        self.session.tick(now_ns)
        self._close_if_over()

    def output(self, now_ns: int) -> bytes:
        if self.session.outbox.resends:
            self._set_clocks()
        return self.session.pull(now_ns)

    def has_output(self) -> bool:
        return self.session.outbox.waiting

    def waiting_bytes(self) -> int:
        return self.session.outbox.live_bytes

    def time_out(self) -> None:
        self._set_clocks()
        self.session.time_out()
        self._close_if_over()

    def shut_down(self, reason: str) -> None:
        self._set_clocks()
        self.session.close(Ending(reason, orderly=True), reason.upper())
        self._close_if_over()

    def break_off(self, reason: str) -> None:
        self._set_clocks()
        self.session.close(Ending(reason), reason.upper())

    def ended(self) -> None:
        session = self.session
        session.close(Ending("the connection ended"))
        if (account := self._account) and account.conversation is self:
            account.conversation = None
            if not (session.ending and session.ending.orderly):
                account.lost()

    def discard(self) -> None:
        del self.session

    # For the session

    def find_login(self, comp_id: str) -> Login:
        if (account := self._accounts.get(comp_id)) is None:
            venue = self._market.name
            raise LogonRefused(f"SenderCompID(49) {quoted(comp_id)} is no FIX login of {venue}")
        self._link.claims(comp_id)
        if self._market.faults.spend(comp_id, Kind.REFUSE_LOGINS):
            raise LogonRefused(f"{comp_id} has the {Kind.REFUSE_LOGINS} fault")
        self._account = account
        account.set_clocks()
        return Login(
            account.stream,
            account.offered,
            check_sending_time=account.checks_sending_time,
            allow_reset=account.login.allow_reset,
            check_original_time=account.login.protocol is Protocol.FIX,  # a drop port does not
        )

    def logged_on(self, heartbeat_s: int) -> int:
        """A HeartBtInt(108) within the rule's range is the client's own choice of "nn"."""
        account, asked_ms = self._account, heartbeat_s * 1_000
        assert account is not None
        allowed = asked_ms in TIMEOUTS[Protocol.FIX].allowed_ms
        timeout_ms = account.choose_timeout(asked_ms if allowed else None)
        self._link.logged_in(account)
        name, terms = account.login.name, f"heartbeat {heartbeat_s} s, timeout {timeout_ms} ms"
        self._market.explain("login", name, f"{name} logged on from {self._link.peer}: {terms}")
        account.conversation = self
        account.logged_on()
        return timeout_ms * MILLISECOND

    def explain(self, reason: str) -> None:
        if self._account is not None:
            self._account.explain("reject", reason)

    def _set_clocks(self) -> None:
        if self._account is not None:
            self._account.set_clocks()

    def _close_if_over(self) -> None:
        if ending := self.session.ending:
            self._link.close(ending.reason)

    def _record(self, data: bytes) -> None:
        """Put input on the record as it came, garbled or not, cut at the end of a message."""
        data = self._unrecorded + data
        end = whole_length(data)
        self._unrecorded = data[end:] if len(data) - end <= MAX_BODY_BYTES else b""
        if end:
            self._link.record(masked(data[:end]))
