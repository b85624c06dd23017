"""SoupBinTCP traffic as JSON values, for recordings and for people. Bad bytes never raise."""

from dataclasses import asdict

from mockpit.protocols.layout.catalogue import Catalogue
from mockpit.protocols.layout.fields import ENCODING, MalformedMessage
from mockpit.protocols.soup import packets
from mockpit.protocols.soup.packets import HEADER, LoginAccepted, LoginRequest

_NAMES = {
    packets.LOGIN_REQUEST: "login_request",
    packets.CLIENT_HEARTBEAT: "client_heartbeat",
    packets.LOGOUT_REQUEST: "logout_request",
    packets.LOGIN_ACCEPTED: "login_accepted",
    packets.LOGIN_REJECTED: "login_rejected",
    packets.SERVER_HEARTBEAT: "server_heartbeat",
    packets.END_OF_SESSION: "end_of_session",
    packets.DEBUG: "debug",
}


def split(data: bytes) -> list[bytes]:
    """Cut packets apart, headers included. The last may be incomplete."""
    frames, start = [], 0
    while start < len(data):
        end = start + 2 + int.from_bytes(data[start : start + 2])
        frames.append(data[start:end])
        start = end
    return frames


def describe(catalogue: Catalogue, frame: bytes, inbound: bool) -> dict[str, object]:
    """One packet's `type`, `name` and `fields`; for a data packet, those of its message."""
    kind, payload = frame[2 : HEADER.size], frame[HEADER.size :]
    try:
        length = int.from_bytes(frame[:2])
        if not kind or length != len(frame) - 2:
            raise MalformedMessage(f"a packet of {len(frame)} bytes gives its length as {length}")
        if kind in (packets.SEQUENCED_DATA, packets.UNSEQUENCED_DATA):
            message = catalogue.find(payload, inbound=inbound).unpack_whole(payload)
            return {"type": message.code, "name": message.layout.name, "fields": message.show()}
        if kind not in _NAMES:
            raise MalformedMessage(f"{kind.decode(ENCODING)!r} is not a SoupBinTCP packet type")
        name, fields = _NAMES[kind], _session_fields(kind, payload)
    except MalformedMessage as error:
        name, fields = "malformed", {"error": str(error)}
        if kind != packets.LOGIN_REQUEST:
            fields["hex"] = frame.hex()
    return {"type": kind.decode(ENCODING), "name": name, "fields": fields}


def _session_fields(kind: bytes, payload: bytes) -> dict[str, object]:
    if kind == packets.LOGIN_REQUEST:
        fields = asdict(LoginRequest.parse(payload))
        del fields["password"]
        return fields
    if kind == packets.LOGIN_ACCEPTED:
        return asdict(LoginAccepted.parse(payload))
    if kind == packets.LOGIN_REJECTED:
        return {"reason": packets.reject_reason(payload)}
    return {"text": payload.decode(ENCODING)} if payload else {}
