"""The general codec, on construct. Importing it is slow, so layouts do that on first use."""

from typing import Any

import construct

from mockpit.protocols.layout.fields import Field
from mockpit.protocols.layout.records import Layout, Record, Values


def _field(field: Field) -> Any:
    if field.reserved:
        return construct.Padding(field.size, field.to_bytes(field.blank)[:1])
    if field.kind in ("int", "uint"):
        wire = construct.BytesInteger(field.size, signed=field.kind == "int")
    else:
        wire = construct.ExprAdapter(
            construct.Bytes(field.size),
            lambda raw, _: field.from_bytes(raw),
            lambda value, _: field.to_bytes(value),
        )
    return field.name / construct.Default(wire, field.blank)


def _members(record: Record) -> list[Any]:
    return [_field(field) for field in record.fields]


class Codec:
    """Converts a whole message, repeating group included, to and from a dictionary."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        members = [construct.Const(layout.prefix), *_members(layout)]
        if layout.group:
            name, entry, counter = layout.group
            count = construct.this[counter]
            members.append(name / construct.Array(count, construct.Struct(*_members(entry))))
        self._construct = construct.Struct(*members)

    def build(self, values: dict[str, Any]) -> bytes:
        layout = self._layout
        if layout.group:
            name, entry, counter = layout.group
            entries = [entry.known(dict(each)) for each in values.pop(name, ())]
            values = {**layout.known(values), counter: len(entries), name: entries}
        else:
            layout.known(values)
        try:
            return bytes(self._construct.build(values))
        except construct.ConstructError as error:
            raise ValueError(f"cannot build {layout}: {error}") from None

    def parse(self, data: bytes) -> dict[str, Any]:
        parsed = self._construct.parse(data)
        values = {name: parsed[name] for name in self._layout.names}
        if self._layout.group:
            name, entry, _ = self._layout.group
            values[name] = [Values((key, row[key]) for key in entry.names) for row in parsed[name]]
        return values
