"""The two rejects that refer to a message by its number: Reject (3) and business reject (j)."""

from enum import IntEnum

from mockpit.protocols.fix.encoding import encode
from mockpit.protocols.fix.faults import Fault
from mockpit.protocols.fix.layouts import LAYOUTS
from mockpit.protocols.fix.parsing import Message
from mockpit.protocols.fix.tags import Tag
from mockpit.protocols.fix.values import quoted

_ROUTING = {
    Tag.OnBehalfOfCompID: Tag.DeliverToCompID,
    Tag.OnBehalfOfSubID: Tag.DeliverToSubID,
    Tag.OnBehalfOfLocationID: Tag.DeliverToLocationID,
}
_MIRRORED = _ROUTING | {back: forth for forth, back in _ROUTING.items()}


class BusinessReason(IntEnum):
    """BusinessRejectReason(380)."""

    UNKNOWN_SECURITY = 2
    UNSUPPORTED_TYPE = 3
    MISSING_TAG = 5


def session_reject(message: Message, fault: Fault) -> str:
    return encode(
        [
            *((mirror, message.get(tag)) for tag, mirror in _MIRRORED.items()),
            (Tag.RefSeqNum, int(message[Tag.MsgSeqNum])),
            (Tag.RefTagID, fault.tag),
            (Tag.RefMsgType, message.msg_type),
            (Tag.SessionRejectReason, fault.problem.code),
            (Tag.Text, fault.problem.text),
        ]
    )


def business_reject(message: Message, reason: BusinessReason, text: str) -> str:
    ids = (message.get(tag) for tag in (Tag.ClOrdID, Tag.CrossID, Tag.EntitlementRequestID))
    return encode(
        [
            (Tag.RefSeqNum, int(message[Tag.MsgSeqNum])),
            (Tag.RefMsgType, message.msg_type),
            (Tag.BusinessRejectRefID, next(filter(None, ids), None)),
            (Tag.BusinessRejectReason, reason),
            (Tag.Text, text),
        ]
    )


def message_name(message: Message) -> str:
    """How the log refers to a rejected message."""
    layout = LAYOUTS.get(message.msg_type)
    kind = layout.name if layout else f"type {quoted(message.msg_type)}"
    return f"message {message[Tag.MsgSeqNum]} ({kind})"
