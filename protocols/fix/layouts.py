"""Which fields each message has. The order of fields on the wire is free."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum


class Presence(Enum):
    REQUIRED = "required"
    CONDITIONAL = "conditional"
    OPTIONAL = "optional"


@dataclass(frozen=True, slots=True)
class Block:
    """The fields of a message, or of one entry of a repeating group.

    `groups` maps a counting tag to its entries' block. An entry starts with its block's first
    field, or, with `any_leads`, with whichever of its fields follows the count.
    """

    fields: Mapping[int, Presence]
    groups: Mapping[int, "Block"] = field(default_factory=dict)
    any_leads: bool = False

    @property
    def required(self) -> Iterable[int]:
        return (tag for tag, presence in self.fields.items() if presence is Presence.REQUIRED)


@dataclass(frozen=True, slots=True)
class Layout:
    msg_type: str
    name: str
    body: Block


def _block(
    required: str = "",
    conditional: str = "",
    optional: str = "",
    groups: Mapping[int, Block] | None = None,
    any_leads: bool = False,
) -> Block:
    lists = zip(Presence, (required, conditional, optional), strict=True)
    fields = {int(tag): presence for presence, tags in lists for tag in tags.split()}
    return Block(fields, groups or {}, any_leads)


def _table(*layouts: Layout) -> dict[str, Layout]:
    return {layout.msg_type: layout for layout in layouts}


BEGIN_STRING = "FIX.4.2"
HEADER = _block("8 9 35 34 49 56 52", "43 122", "50 57 97 115 116 128 129 142 143 144 145 369")
TRAILER = _block("10")

SESSION = _table(
    # FIX 4.2 requires EncryptMethod(98), but Nasdaq's table leaves it out.
    Layout("A", "Logon", _block("108", optional="98 141")),
    Layout("0", "Heartbeat", _block(conditional="112")),
    Layout("1", "TestRequest", _block("112")),
    Layout("2", "ResendRequest", _block("7 16")),
    Layout("3", "Reject", _block("45", optional="58 371 372 373")),
    Layout("4", "SequenceReset", _block("36", optional="123")),
    Layout("5", "Logout", _block(optional="58")),
)

_LEGS = _block("654 600 608 623 624", "564 611 612", "566 9564 9624")
_CROSS_LEGS = _block("654 600 608 623 624", "564 611 612 9564", "566 9624")
_CANCEL_LEGS = _block("654 600 608 624", "611 612", "564 566 623 9564 9624")
# Version 13.4 lists ClOrdID(11) first in a side and version 12.1 lists Side(54): take either.
_SIDES = _block("11 54 77 204", "440", "1 58 76 79 207 439", any_leads=True)
_MULTILEG_SIDES = _block("11 204", "440", "1 47 58 76 207 439 9076", any_leads=True)
_PARTIES = {1671: _block("1691 1693")}
_ENTITLEMENTS = {1772: _block("1324 1671", groups=_PARTIES)}

INBOUND = _table(
    Layout(
        "D",
        "NewOrderSingle",
        _block(
            "11 38 40 54 55 60 77 201 202 204 541",
            "44 99 432 440 1083 9043 9044 9370 9373",
            "1 18 58 59 76 79 111 207 439 847 8020 9203 9204 9210 9211 9379 9380",
        ),
    ),
    Layout(
        "F",
        "OrderCancelRequest",
        _block("11 41 60", "55 201 202 541", "38 54 555", {555: _CANCEL_LEGS}),
    ),
    Layout(
        "G",
        "OrderCancelReplaceRequest",
        _block(
            "11 38 40 41 54 55 60 77 201 202 204 541",
            "44 99 432 440 1083 9043 9044",
            "1 18 37 58 59 76 79 110 111 207 439 8020",
        ),
    ),
    Layout(
        "s",
        "NewOrderCross",
        _block(
            "38 40 44 55 60 201 202 541 548 552 9373",
            "9043 9044",
            "18 59 9204 9379 9811",
            {552: _SIDES},
        ),
    ),
    Layout(
        "AB",
        "NewOrderMultileg",
        _block(
            "11 38 40 60 204 555",
            "44 432 440 9370 9373",
            "1 18 47 58 59 76 79 207 439 1092 9076 9202 9203 9379 9380",
            {555: _LEGS},
        ),
    ),
    Layout(
        "AC",
        "MultilegOrderCancelReplace",
        _block(
            "11 38 40 41 60 204 555",
            "44 432 440 9043 9044",
            "1 18 58 59 76 79 207 439 1092",
            {555: _LEGS},
        ),
    ),
    Layout(
        "As",
        "NewOrderCrossMultileg",
        _block(
            "38 40 44 60 548 552 555 9373",
            "9043 9044",
            "59 810 879 9204 9379 9811",
            {552: _MULTILEG_SIDES, 555: _CROSS_LEGS},
        ),
    ),
    Layout("UDA", "MemberKillSwitch", _block("1770 1772", groups=_ENTITLEMENTS)),
    Layout(
        "J",
        "Allocation",
        _block(
            "11 53 54 60 70 71 78 124",
            "48 55 201 202 541",
            groups={124: _block("17"), 78: _block("80 76", "77 440", "1 47 58 204 439 9076")},
        ),
    ),
)

OUTBOUND = _table(
    Layout(
        "8",
        "ExecutionReport",
        _block(
            "6 14 17 20 31 32 37 38 39 54 55 60 150 151 167 204",
            "19 30 41 47 77 201 202 378 424 425 426 432 541 548 9730",
            "1 11 18 40 44 58 59 76 99 103 111 439 440 442 636 654 810 879 1083 1092 8020"
            " 9043 9044 9076 9210 9370 9373 9380",
        ),
    ),
    Layout("9", "OrderCancelReject", _block("11 37 39 41 434", optional="58 102")),
    Layout("j", "BusinessMessageReject", _block("45 372 380", optional="58 379")),
    Layout(
        "UDB",
        "MemberKillSwitchResponse",
        _block(
            "1770 1772 1882", "58 1881", groups={1772: _block("1324 1671 1883", groups=_PARTIES)}
        ),
    ),
    Layout("UDC", "MemberKillSwitchTriggerReset", _block("60 1772", groups=_ENTITLEMENTS)),
    Layout("P", "AllocationAck", _block("60 70 87", "88", "58")),
)

DROP_COPY = Layout(
    "8",
    "ExecutionReport",
    _block(
        "17 20 37 38 60 150 151 167 204",
        "19 30 39 77 201 202 424 425 426 541",
        "1 6 11 14 18 31 32 40 41 44 47 54 55 58 59 76 99 111 117 432 439 440 442 548 654 810"
        " 847 879 1083 1092 5333 7300 8020 9043 9044 9076 9176 9370 9373 9404 9405 9439 9730 9811",
    ),
)

LAYOUTS = SESSION | INBOUND | OUTBOUND

# Types that exist, whether or not a port takes them: those of FIX 4.2, the mass cancel of the
# previous NOM dialect (q, r) and the PRISM notice of other Nasdaq venues.
VALID_TYPES = frozenset([*LAYOUTS, *"67BCEHKLMNQRSTVWXYZabcdefghiklm", "q", "r", "DSN"])
