"""SoupBinTCP packets: a 2-byte big-endian length, a type letter and a payload.

Follows Nasdaq's SoupBinTCP 3.00, with what 4.10 adds: a heartbeat timeout in the login, and
unsequenced data from the server.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from struct import Struct

from mockpit.protocols.layout.fields import ENCODING, MalformedMessage, parse_fields
from mockpit.protocols.layout.records import Record

LOGIN_REQUEST = b"L"
UNSEQUENCED_DATA = b"U"
CLIENT_HEARTBEAT = b"R"
LOGOUT_REQUEST = b"O"
LOGIN_ACCEPTED = b"A"
LOGIN_REJECTED = b"J"
SEQUENCED_DATA = b"S"
SERVER_HEARTBEAT = b"H"
END_OF_SESSION = b"Z"
DEBUG = b"+"

NOT_AUTHORIZED = b"A"
SESSION_NOT_AVAILABLE = b"S"

HEADER = Struct(">Hc")
MAX_PAYLOAD_BYTES = 0xFFFF - 1

_LOGIN_FIELDS = "username:alpha6 password:alpha10 session:alpha10 sequence:alpha20"
_LOGIN = Record("login", parse_fields(_LOGIN_FIELDS, {}))
_TIMED_LOGIN = Record("login", parse_fields(f"{_LOGIN_FIELDS} timeout_ms:alpha5", {}))
_ACCEPTED = Record("accepted", parse_fields("session:alpha10 sequence:alpha20", {}))
LOGIN_SIZES = (_LOGIN.size, _TIMED_LOGIN.size)


def packet(kind: bytes, payload: bytes = b"") -> bytes:
    return HEADER.pack(len(payload) + 1, kind) + payload


def reject_reason(code: bytes) -> str:
    meanings = {NOT_AUTHORIZED: "not authorized", SESSION_NOT_AVAILABLE: "session not available"}
    return f"{code.decode(ENCODING)!r} ({meanings.get(code, 'not a known code')})"


def without_password(kind: bytes, payload: bytes) -> bytes:
    """A packet fit for a recording. In a login of the wrong size the password could be anywhere."""
    if kind != LOGIN_REQUEST:
        return packet(kind, payload)
    if len(payload) not in LOGIN_SIZES:
        return packet(kind, b"*" * len(payload))
    return packet(kind, payload[:6] + b"*" * 10 + payload[16:])


def _number(name: str, text: str) -> int:
    """Clients pad numbers on either side, and leave them blank for 0."""
    digits = text.strip(" ") or "0"
    if not (digits.isascii() and digits.isdigit()):
        # The text is not quoted: in a misaligned login it could be part of the password.
        raise MalformedMessage(f"the login's {name} is not a decimal number")
    return int(digits)


@dataclass(frozen=True, slots=True)
class LoginRequest:
    """`session` is blank for the current one, and `sequence` is 0 for no replay.

    `timeout_ms` is None in the 3.00 form, and 0 in a 4.10 form that leaves it to the exchange.
    """

    username: str
    password: str = field(repr=False)
    session: str = ""
    sequence: int = 1
    timeout_ms: int | None = None

    @classmethod
    def parse(cls, payload: bytes) -> "LoginRequest":
        """Read either form, or raise MalformedMessage."""
        if len(payload) not in LOGIN_SIZES:
            raise MalformedMessage(f"a login request has 46 or 51 bytes, not {len(payload)}")
        record = _LOGIN if len(payload) == _LOGIN.size else _TIMED_LOGIN
        username, password, session, sequence, *timeout = record.unpack(payload)
        return cls(
            username.strip(" "),
            password.strip(" "),
            session.strip(" "),
            _number("requested sequence number", sequence),
            _number("heartbeat timeout", timeout[0]) if timeout else None,
        )

    def to_packet(self) -> bytes:
        values = (self.username, self.password, self.session.rjust(10), f"{self.sequence:20}")
        if self.timeout_ms is None:
            return packet(LOGIN_REQUEST, _LOGIN.pack(*values))
        return packet(LOGIN_REQUEST, _TIMED_LOGIN.pack(*values, f"{self.timeout_ms:5}"))


@dataclass(frozen=True, slots=True)
class LoginAccepted:
    """`sequence` is the number of the next sequenced message."""

    session: str
    sequence: int

    @classmethod
    def parse(cls, payload: bytes) -> "LoginAccepted":
        if len(payload) != _ACCEPTED.size:
            raise MalformedMessage(f"a login acceptance has 30 bytes, not {len(payload)}")
        session, sequence = _ACCEPTED.unpack(payload)
        return cls(session.strip(" "), _number("sequence number", sequence))

    def to_packet(self) -> bytes:
        return packet(LOGIN_ACCEPTED, _ACCEPTED.pack(self.session.rjust(10), f"{self.sequence:20}"))


class Framer:
    """Cuts a byte stream into packets. Once drained it holds less than one packet, 64 KB."""

    def __init__(self) -> None:
        self._buffer = b""
        self._start = 0

    def feed(self, data: bytes) -> None:
        self._buffer = self._buffer[self._start :] + data
        self._start = 0

    def __iter__(self) -> Iterator[tuple[bytes, bytes]]:
        """Yield each whole packet's type and payload. Raises MalformedMessage on length 0."""
        while len(buffer := self._buffer) - (start := self._start) >= 2:
            end = start + 2 + (buffer[start] << 8 | buffer[start + 1])
            if end == start + 2:
                raise MalformedMessage("a packet has length 0, which leaves no room for its type")
            if end > len(buffer):
                return
            self._start = end
            yield buffer[start + 2 : start + 3], buffer[start + 3 : end]

    def unfinished(self) -> tuple[bytes, int] | None:
        """The type and payload size of the packet that is arriving, once its header is in."""
        if len(self._buffer) - self._start < HEADER.size:
            return None
        length, kind = HEADER.unpack_from(self._buffer, self._start)
        return kind, length - 1
