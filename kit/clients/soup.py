"""The SoupBinTCP client under the SQF, OTTO, QUO and feed clients."""

import contextlib
from collections.abc import Iterator
from typing import Any, ClassVar, Final

from mockpit.config.settings import LOOPBACK
from mockpit.kit.clients.base import Client, LoginRejected
from mockpit.protocols.layout.catalogue import Catalogue
from mockpit.protocols.layout.records import Message
from mockpit.protocols.soup import packets
from mockpit.protocols.soup.packets import Framer, LoginAccepted, LoginRequest, packet

_HEARTBEAT_S: Final = 1.0


class SoupClient(Client[Message]):
    """Connects and logs in. A message's fields are attributes, under the specification's names.

    `sequence` is the first sequenced message wanted, or 0 for no replay; to resume, pass an
    earlier client's `session` and `next_sequence`. `timeout_ms` asks the exchange for that period
    of silence before a logoff, and `timeout` is how many seconds each wait here lasts.
    """

    _catalogue: ClassVar[Catalogue]

    def __init__(
        self,
        port: int,
        login: str,
        password: str = "",
        *,
        host: str = LOOPBACK,
        session: str = "",
        sequence: int = 1,
        timeout_ms: int | None = None,
        timeout: float = 5.0,
    ) -> None:
        request = LoginRequest(login, password, session, sequence, timeout_ms).to_packet()
        super().__init__(host, port, timeout)
        self.session = ""
        self.next_sequence = 0
        """The number of the next sequenced message to arrive; 0 until the login is accepted."""
        self.session_ended = False
        """The exchange has sent End of Session."""
        self._heartbeat_s = min(_HEARTBEAT_S, timeout_ms / 4000) if timeout_ms else _HEARTBEAT_S
        self._first_sequence = 0
        self._caught_up = False
        """The exchange has been idle, so the replay is over."""
        self._framer = Framer()
        self._rejection: bytes | None = None
        try:
            self.send_bytes(request)
            self._start()
            self._await_login(login)
        except BaseException:
            self.close()
            raise

    def _await_login(self, login: str) -> None:
        self._wait_until(lambda: self.next_sequence or self._rejection, "the answer to the login")
        if code := self._rejection:
            raise LoginRejected(login, packets.reject_reason(code), code.decode())

    def encode(self, code: str, /, **fields: Any) -> bytes:
        """A request as a packet, for `send_bytes`. Omitted fields are blank or 0."""
        layout = self._catalogue.find(code.encode(), inbound=True)
        return packet(packets.UNSEQUENCED_DATA, layout.build(**fields))

    def send(self, code: str, /, **fields: Any) -> None:
        """Send any request of the protocol, with its fields as they go on the wire."""
        self.send_bytes(self.encode(code, **fields))

    def send_message(self, message: bytes) -> None:
        """Send these bytes, well formed or not, as one request."""
        self.send_bytes(packet(packets.UNSEQUENCED_DATA, message))

    def expect(self, code: str, /, *, timeout: float | None = None, **fields: Any) -> Message:
        """Take the oldest unread message of this type that has these field values."""
        __tracebackhide__ = True
        layout = self._catalogue.find(code.encode(), inbound=False)
        layout.known({k: v for k, v in fields.items() if not layout.group or k != layout.group[0]})
        return self.wait_for(
            lambda message: message.code == code and all(message[k] == fields[k] for k in fields),
            f"{layout} with {fields}" if fields else str(layout),
            timeout=timeout,
        )

    def logout(self) -> None:
        """Send a Logout Request, and wait for the exchange to hang up."""
        self.heartbeats = False
        with contextlib.closing(self):
            self.send_bytes(packet(packets.LOGOUT_REQUEST))
            self.wait_closed()

    def _parse(self, data: bytes) -> Iterator[Message]:
        self._framer.feed(data)
        for kind, payload in self._framer:
            if kind in (packets.SEQUENCED_DATA, packets.UNSEQUENCED_DATA):
                message = self._decode(payload)
                if kind == packets.SEQUENCED_DATA:
                    self._count(message)
                yield message
            elif kind == packets.SERVER_HEARTBEAT:
                with self._arrival:
                    self._caught_up = True
                    self._arrival.notify_all()
            elif kind == packets.END_OF_SESSION:
                self.session_ended = True
            elif kind in (packets.LOGIN_ACCEPTED, packets.LOGIN_REJECTED):
                self._answered(kind, payload)

    def _decode(self, payload: bytes) -> Message:
        return self._catalogue.decode(payload, inbound=False)

    def _count(self, message: Message) -> None:
        message.number = self.next_sequence
        self.next_sequence += 1

    def _answered(self, kind: bytes, payload: bytes) -> None:
        with self._arrival:
            if kind == packets.LOGIN_ACCEPTED:
                accepted = LoginAccepted.parse(payload)
                self.session, self.next_sequence = accepted.session, accepted.sequence
                self._first_sequence = accepted.sequence
            else:
                self._rejection = payload
            self._arrival.notify_all()

    def _idle(self, quiet_s: float) -> None:
        if self.next_sequence and quiet_s >= self._heartbeat_s:
            self.send_bytes(packet(packets.CLIENT_HEARTBEAT))
