"""Records (runs of fields), layouts (records with a type code) and decoded messages."""

from collections.abc import Callable, Mapping
from enum import Enum
from functools import cached_property
from struct import Struct
from typing import TYPE_CHECKING, Any, NamedTuple

from mockpit.protocols.layout.fields import ENCODING, Field, MalformedMessage
from mockpit.protocols.layout.packing import packer, unpacker

if TYPE_CHECKING:
    from mockpit.protocols.layout.codec import Codec


class Flow(Enum):
    """Who sends a message, and in which kind of SoupBinTCP packet."""

    INBOUND = "client to exchange"
    SEQUENCED = "exchange to client, sequenced"
    UNSEQUENCED = "exchange to client, unsequenced"


class Record:
    """Fixed-width fields with no gaps: a group's entry, or the fixed part of a message."""

    def __init__(self, name: str, fields: tuple[Field, ...], prefix: bytes = b"") -> None:
        self.name = name
        self.fields = fields
        self.prefix = prefix
        self.names = tuple(field.name for field in fields if not field.reserved)
        self.size = len(prefix) + sum(field.size for field in fields)
        self.format = "".join(field.format for field in fields)

    def __str__(self) -> str:
        return self.name.replace("_", " ")

    @cached_property
    def struct(self) -> Struct:
        """The raw form: a message's code comes first, and text and reserved fields are bytes."""
        return Struct(f">{len(self.prefix)}s{self.format}" if self.prefix else f">{self.format}")

    @cached_property
    def pack(self) -> Callable[..., bytes]:
        """`pack(*fields, **fields)`: the record's bytes, fast. Omitted fields are blank or 0."""
        return packer(self.prefix, self.fields, self.struct)

    @cached_property
    def unpack(self) -> Callable[..., Any]:
        """`unpack(data, offset=0)`: the fields as a named tuple, fast. Check the length first.

        Raises MalformedMessage if a digits field holds anything else.
        """
        return unpacker(self.name, self.prefix, self.fields, self.struct)

    def format_of(self, *names: str) -> str:
        """A `struct` format that takes only these fields and steps over the others."""
        return "".join(f.format if f.name in names else f"{f.size}x" for f in self.fields)

    def capped(self, **values: int) -> dict[str, int]:
        """For figures that can outgrow their fields, such as sums: each as near as will fit."""
        fields = {field.name: field for field in self.fields}
        return {name: fields[name].nearest(value) for name, value in values.items()}

    def known(self, values: dict[str, Any]) -> dict[str, Any]:
        """Return `values`, or raise ValueError if one of them names no field."""
        if unknown := values.keys() - self.names:
            raise ValueError(
                f"{self} has no field {', '.join(sorted(unknown))}; it has {', '.join(self.names)}"
            )
        return values

    def show(self, values: Mapping[str, Any]) -> dict[str, Any]:
        return {f.name: f.show(values[f.name]) for f in self.fields if not f.reserved}


class Group(NamedTuple):
    """Entries that follow a message's fixed part, and the field that counts them."""

    name: str
    entry: Record
    counter: str


class Layout(Record):
    """One message type. `size`, `pack` and `unpack` cover the code and the fixed part."""

    def __init__(
        self, code: str, name: str, flow: Flow, fields: tuple[Field, ...], group: Group | None
    ) -> None:
        super().__init__(name, fields, code.encode(ENCODING))
        self.code = code
        self.flow = flow
        self.group = group

    def __str__(self) -> str:
        return f"{self.code} ({super().__str__()})"

    def checked(self, data: bytes) -> bytes:
        """The message, with an omitted last field filled in. Raises MalformedMessage on a length
        that does not agree with the layout and the message's own count of entries.
        """
        expected, last = self.size, self.fields[-1]
        entries = ""
        if self.group and len(data) >= expected:
            count = getattr(self.unpack(data), self.group.counter)
            expected += count * self.group.entry.size
            entries = f" with {self.group.counter} {count}"
        if len(data) == expected:
            return data
        if last.default and len(data) == expected - last.size:
            return data + last.to_bytes(last.default)
        raise MalformedMessage(f"{self}{entries} must be {expected} bytes long, not {len(data)}")

    @cached_property
    def _codec(self) -> "Codec":
        from mockpit.protocols.layout.codec import Codec

        return Codec(self)

    def build(self, **values: Any) -> bytes:
        """The whole message. A group is a list of mappings, and is counted for the caller.

        Omitted fields are blank or 0. Raises ValueError for an unknown field or an unfit value.
        """
        return self._codec.build(values)

    def parse(self, data: bytes) -> "Message":
        """Decode a whole message of this type, or raise MalformedMessage."""
        if not data.startswith(self.prefix):
            raise MalformedMessage(f"{data[: len(self.prefix)]!r} is not the code of {self}")
        return Message(self, self._codec.parse(self.checked(data)), data)

    def unpack_whole(self, data: bytes) -> "Message":
        """Like `parse` for a message with this code, by the fast codec: for traffic in bulk."""
        whole = self.checked(data)
        values = self.unpack(whole)._asdict()
        if self.group:
            name, entry, _ = self.group
            starts = range(self.size, len(whole), entry.size)
            values[name] = [Values(entry.unpack(whole, start)._asdict()) for start in starts]
        return Message(self, values, data)


class Values(dict[str, Any]):
    """Field values, readable as items or as attributes."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"no field {name!r} among {', '.join(self)}") from None


class Message(Values):
    """A decoded message: its field values, with its `code`, its `layout` and its `raw` bytes."""

    number: int | None = None
    """Its SoupBinTCP sequence number, where the reader knows one."""

    def __init__(self, layout: Layout, values: Mapping[str, Any], raw: bytes) -> None:
        super().__init__(values)
        self.layout = layout
        self.code = layout.code
        self.raw = raw

    def show(self) -> dict[str, Any]:
        """The fields for people and JSON: prices scaled, codes explained, opaque bytes in hex."""
        shown = self.layout.show(self)
        if group := self.layout.group:
            shown[group.name] = [group.entry.show(entry) for entry in self[group.name]]
        return shown

    def __repr__(self) -> str:
        return " ".join([str(self.layout), *(f"{k}={v}" for k, v in self.show().items())])
