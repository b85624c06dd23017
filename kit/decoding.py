"""Pasted traffic in words, with the protocol and the sender worked out if they are not given."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Final

from mockpit.protocols.catalogues import CATALOGUES
from mockpit.protocols.fix import describe as fix
from mockpit.protocols.fix.framing import ENCODING, SOH, Framer, Garbled
from mockpit.protocols.fix.parsing import Parser
from mockpit.protocols.fix.tags import label
from mockpit.protocols.layout.catalogue import Catalogue
from mockpit.protocols.soup import describe as soup
from mockpit.protocols.soup import packets

PROTOCOLS: Final = ("fix", *CATALOGUES)
SAMPLE_PACKETS: Final = 50
"""How many packets the choice of a protocol rests on."""

_SEPARATOR: Final = re.compile(r"\x01|\^A|\\x01|\\u0001|<SOH>|\|")
_FIX_START: Final = re.compile(r"(?<![0-9])(?=8=FIX)")
_FIX_END: Final = re.compile(r"\x0110=[0-9]{3}")
_HEX_DRESSING: Final = re.compile(r"0x|\\x|[\s|,:-]", re.IGNORECASE)


class Unreadable(ValueError):
    """The text is neither hex nor FIX."""


@dataclass(slots=True)
class Decoded:
    title: str
    rows: list[tuple[str, str]] = field(default_factory=list)
    problem: str | None = None


def decode(text: str, protocol: str | None, sender: str | None) -> list[Decoded]:
    """Hex may hold SoupBinTCP packets, one bare message, or FIX. Passwords are not shown."""
    if "=" in text and protocol in (None, "fix"):
        return _decode_fix(text)
    data = _read_hex(text)
    if protocol == "fix" or (protocol is None and data.startswith(b"8=FIX")):
        return _decode_fix(data.decode(ENCODING))
    frames = soup.split(data)
    if len(frames[0]) != 2 + int.from_bytes(data[:2]) and data[0]:
        frames = [packets.packet(packets.UNSEQUENCED_DATA, data[: packets.MAX_PAYLOAD_BYTES])]
    names = [protocol] if protocol else list(CATALOGUES)
    best = min(names, key=lambda name: _misfit(CATALOGUES[name], frames, sender))
    return [_decode_packet(CATALOGUES[best], frame, sender) for frame in frames]


def _read_hex(text: str) -> bytes:
    digits = _HEX_DRESSING.sub("", text)
    if not digits:
        raise Unreadable("there is nothing to decode; give hex or FIX text")
    if stray := re.search("[^0-9a-fA-F]", digits):
        raise Unreadable(f"{stray[0]!r} is not a hex digit; give hex, or FIX text as tag=value")
    if len(digits) % 2:
        raise Unreadable(
            f"there are {len(digits)} hex digits, which is not a whole number of bytes"
        )
    return bytes.fromhex(digits)


def _decode_fix(text: str) -> list[Decoded]:
    """What a log puts before or after a message is passed over."""
    pieces = _FIX_START.split(text)
    return [_decode_fix_message(piece) for piece in pieces[1:] or pieces]


def _decode_fix_message(text: str) -> Decoded:
    # Only the first separator counts as one, so a value may hold the others.
    if separator := _SEPARATOR.search(text):
        text = text.replace(separator[0], SOH)
    end = _FIX_END.search(text)
    data = ((text[: end.end()] if end else text.strip().removesuffix(SOH)) + SOH).encode(ENCODING)
    description = fix.describe(data)
    rows = [each.row for each in description.fields]
    return Decoded(f"FIX {description.name}", rows, fix_problem(data))


def fix_problem(data: bytes) -> str | None:
    """What is wrong with one FIX message's framing or fields, if anything is."""
    if not (framed := Framer().feed(data)):
        return "the message is incomplete"
    message = Parser().parse(framed[0])
    if isinstance(message, Garbled):
        return message.reason
    if message.fault:
        return message.fault.reason
    return f"{label(message.missing)} is missing" if message.missing else None


def _misfit(catalogue: Catalogue, frames: list[bytes], sender: str | None) -> int:
    """A known type of the wrong length fits better than an unknown one."""
    problems = [_decode_packet(catalogue, f, sender).problem for f in frames[:SAMPLE_PACKETS]]
    return sum(1 + ("is not a" in problem) for problem in problems if problem)


def _decode_packet(catalogue: Catalogue, frame: bytes, sender: str | None) -> Decoded:
    kind, payload = frame[2 : packets.HEADER.size], frame[packets.HEADER.size :]
    if kind not in (packets.SEQUENCED_DATA, packets.UNSEQUENCED_DATA):
        return _decoded("SoupBinTCP", "", soup.describe(catalogue, frame, True))
    code = payload[: catalogue.code_size]
    tables = {"client": catalogue.requests, "exchange": catalogue.responses}
    likely = ["exchange"] if kind == packets.SEQUENCED_DATA else list(tables)
    senders = [sender] if sender else [each for each in likely if code in tables[each]] or likely
    readings = [
        _decoded(
            catalogue.title, f", from the {each}", soup.describe(catalogue, frame, each == "client")
        )
        for each in senders
    ]
    return min(readings, key=lambda reading: reading.problem is not None)


def _decoded(protocol: str, origin: str, description: Mapping[str, Any]) -> Decoded:
    if description["name"] == "malformed":
        return Decoded(f"{protocol} malformed message", [], description["fields"]["error"])
    title = f"{protocol} {description['name']} ({description['type']}){origin}"
    return Decoded(title, list(_rows(description["fields"])))


def _rows(fields: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in fields.items():
        if isinstance(value, list):
            for position, entry in enumerate(value):
                yield from _rows(entry, f"{name}[{position}].")
        else:
            yield prefix + name, str(value)
