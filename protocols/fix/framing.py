"""Where messages begin and end: BeginString(8), BodyLength(9) and CheckSum(10)."""

import re
from dataclasses import dataclass
from zlib import adler32

from mockpit.protocols.fix.layouts import BEGIN_STRING

SOH = "\x01"
ENCODING = "latin-1"
MAX_BODY_BYTES = 65_536

_SOH_BYTE = ord(SOH)
_START = b"8=FIX"
_HEAD = re.compile(rb"8=FIX[^\x01]{0,8}\x019=(\d{1,9})\x01(?=35=)")
_LONGEST_HEAD = 30
_TRAILER_TAG = b"\x0110="
_BOUNDARY = re.compile(rb"\x0110=\d{3}\x01|" + _HEAD.pattern)
_AFTER_TRAILER = re.compile(rb"(?<=\x0110=\d{3}\x01)")
_TRAILERS = [b"10=%03d\x01" % value for value in range(256)]
_TRAILER_BYTES = len(_TRAILERS[0])
# Adler-32's low half is the sum of the bytes modulo 65,521: the plain sum while it stays below.
_EXACT_ASCII_BYTES = 65_520 // 127


@dataclass(frozen=True, slots=True)
class Garbled:
    """Bytes that are not a FIX message. FIX discards them without a reply."""

    reason: str


def checksum(data: bytes) -> int:
    if len(data) <= _EXACT_ASCII_BYTES and data.isascii():
        return adler32(data, 0) & 0xFF
    return sum(data) & 0xFF


def frame(fields: str) -> bytes:
    """Make a whole message of `fields`, which start with MsgType(35) and each end with SOH."""
    data = f"8={BEGIN_STRING}\x019={len(fields)}\x01{fields}".encode(ENCODING)
    return data + _TRAILERS[checksum(data)]


def split(data: bytes) -> list[bytes]:
    """Cut after each CheckSum(10), checking nothing: for showing traffic, not for acting on it."""
    return [piece for piece in _AFTER_TRAILER.split(data) if piece]


def whole_length(data: bytes) -> int:
    """How many bytes of `data` there are up to the end of its last CheckSum(10)."""
    at = data.rfind(_TRAILER_TAG, 0, -len("000\x01"))
    return 0 if at < 0 else at + 1 + _TRAILER_BYTES


class Framer:
    """Cuts a byte stream into messages, however it was split across reads."""

    def __init__(self) -> None:
        self._buffer = b""
        self._position = 0

    def feed(self, data: bytes) -> list[bytes | Garbled]:
        """Each whole message, and one Garbled for each stretch that had to be skipped."""
        self._buffer = buffer = self._buffer[self._position :] + data
        self._position = 0
        found: list[bytes | Garbled] = []
        while (start := self._position) < len(buffer):
            if head := _HEAD.match(buffer, start):
                length = int(head[1])
                end = head.end() + length
                trailer = buffer[end : end + _TRAILER_BYTES]
                if trailer and length <= MAX_BODY_BYTES and buffer[end - 1] == _SOH_BYTE:
                    checked = buffer[start:end]
                    if trailer == _TRAILERS[checksum(checked)]:
                        self._position = end + _TRAILER_BYTES
                        found.append(checked + trailer)
                        continue
                garbled = self._skip_broken(head.end(), length)
            else:
                garbled = self._skip_noise()
            if garbled is None:
                break
            found.append(garbled)
        return found

    def _skip_broken(self, body: int, length: int) -> Garbled | None:
        """Pass over a message with a wrong length or checksum; None if it is only incomplete."""
        buffer, end = self._buffer, body + length
        if length > MAX_BODY_BYTES:
            self._position = self._next_start(self._position)
            return Garbled(f"BodyLength(9) is {length}, over the limit of {MAX_BODY_BYTES}")
        complete = len(buffer) >= end + _TRAILER_BYTES
        if complete and buffer.startswith(_TRAILER_TAG, end - 1):
            stated, correct = buffer[end + 3 : end + 6], checksum(buffer[self._position : end])
            self._position = self._next_start(end)
            return Garbled(
                f"CheckSum(10) is {stated.decode(ENCODING)!r} but should be {correct:03}"
            )
        # An overstated length shows as soon as this message ends or the next one begins.
        boundary = _BOUNDARY.search(buffer, body, end + _TRAILER_BYTES)
        if not (boundary or complete):
            return None
        self._position = self._next_start(self._position)
        if boundary and boundary[0].startswith(_TRAILER_TAG):
            actual = boundary.start() + 1 - body
            return Garbled(f"BodyLength(9) is {length} but the body has {actual} bytes")
        return Garbled(f"no CheckSum(10) follows the {length} bytes that BodyLength(9) states")

    def _skip_noise(self) -> Garbled | None:
        """Pass over bytes that start no message; None if they still may."""
        rest = self._buffer[self._position : self._position + _LONGEST_HEAD]
        if len(rest) < _LONGEST_HEAD and _START.startswith(rest[: len(_START)]):
            return None
        self._position = self._next_start(self._position)
        if rest.startswith(_START):
            return Garbled("a message must begin with tags 8, 9 and 35, in that order")
        return Garbled("the bytes do not begin with 8=FIX")

    def _next_start(self, past: int) -> int:
        """Where the next message begins, or may begin once more bytes have arrived."""
        buffer, after = self._buffer, past + 1
        if (found := buffer.find(_START, after)) >= 0:
            return found
        tail = range(max(after, len(buffer) - len(_START) + 1), len(buffer))
        return next((at for at in tail if _START.startswith(buffer[at:])), len(buffer))
