"""Altered copies of single messages."""

from mockpit.protocols.fix.framing import ENCODING, SOH, frame
from mockpit.protocols.soup.packets import HEADER


def garbled_fix(message: bytes) -> bytes:
    """With a wrong CheckSum(10), so that the client must discard it and notice the gap."""
    return b"%b%03d\x01" % (message[:-4], (int(message[-4:-1]) + 1) % 256)


def garbled_packet(packet: bytes) -> bytes:
    """With a type that does not exist. Its length and its place in the numbering are unchanged."""
    at = min(HEADER.size, len(packet) - 1)
    return packet[:at] + b"?" + packet[at + 1 :]


def possible_duplicate(message: bytes) -> bytes:
    """A FIX message as it would be resent, with PossDupFlag(43) and OrigSendingTime(122)."""
    fields = message.decode(ENCODING).split(SOH)[2:-2]
    if "43=Y" not in fields:
        at = next(n for n, field in enumerate(fields) if field.startswith("52="))
        fields[at + 1 : at + 1] = "43=Y", f"122={fields[at].removeprefix('52=')}"
    return frame(SOH.join(fields) + SOH)
