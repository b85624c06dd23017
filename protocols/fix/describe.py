"""Messages in words, for people: field names and the meanings of codes."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache

from mockpit.protocols.fix.codes import CODES, DROP_LIQUIDITY
from mockpit.protocols.fix.framing import ENCODING, SOH
from mockpit.protocols.fix.layouts import LAYOUTS
from mockpit.protocols.fix.tags import TAGS, Kind, Tag, label

DROP_SUB_ID = "INET"
_MAX_REMEMBERED = 4_096
_LONGEST_REMEMBERED = 64
# The dialect has no password, but clients written for other venues send one, in SecureData(91),
# RawData(96), Password(554) or NewPassword(925).
_SECRETS = re.compile(rb"\x01(91|96|554|925)=[^\x01]*")


@dataclass(frozen=True)
class FieldDescription:
    """`tag` is None for text that is not a field, `name` for a tag outside the dialect."""

    tag: int | None
    name: str | None
    value: str
    meaning: str | None = None

    @cached_property
    def row(self) -> tuple[str, str]:
        """A heading and a value, such as `Side(54)` and `1 (buy)`."""
        heading = "unreadable" if self.tag is None else label(self.tag)
        return heading, f"{self.value} ({self.meaning})" if self.meaning else self.value


@dataclass(frozen=True, slots=True)
class Description:
    name: str
    fields: list[FieldDescription]


def masked(data: bytes) -> bytes:
    """The same messages with any password replaced by stars."""
    if _SECRETS.search(data) is None:
        return data
    return _SECRETS.sub(lambda secret: b"\x01%s=***" % secret[1], data)


def describe(data: bytes) -> Description:
    """Describe one message, however malformed, field by field. Passwords are masked."""
    texts = masked(data).decode(ENCODING).split(SOH)
    drop_copy = f"{Tag.SenderSubID:d}={DROP_SUB_ID}" in texts
    fields = [
        (_remembered if len(text) <= _LONGEST_REMEMBERED else _field)(text, drop_copy)
        for text in texts
        if text
    ]
    name = next((field.meaning for field in fields if field.tag == Tag.MsgType), None)
    return Description(name or "Unknown", fields)


def _split(field: str) -> tuple[int | None, str]:
    tag, equals, value = field.partition("=")
    is_field = equals and tag.isascii() and tag.isdigit() and len(tag) <= 9
    return (int(tag), value) if is_field else (None, field)


def _field(text: str, drop_copy: bool) -> FieldDescription:
    tag, value = _split(text)
    if tag not in TAGS:
        return FieldDescription(tag, None, value)
    return FieldDescription(tag, TAGS[tag].name, value, _meaning(TAGS[tag], value, drop_copy))


_remembered = lru_cache(_MAX_REMEMBERED)(_field)


def _meaning(tag: Tag, value: str, drop_copy: bool) -> str | None:
    if tag in (Tag.MsgType, Tag.RefMsgType):
        return LAYOUTS[value].name if value in LAYOUTS else None
    codes = CODES.get(tag, {})
    if drop_copy and tag is Tag.LiquidityIndicator:
        codes = codes | DROP_LIQUIDITY
    values = value.split(" ") if tag.kind is Kind.MULTIPLEVALUESTRING else [value]
    return ", ".join(codes[code] for code in values) if codes.keys() >= set(values) else None
