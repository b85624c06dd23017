"""Prints the docs' message tables: `python -m mockpit.protocols.layout.tables docs/messages`."""

import sys
from collections.abc import Iterator
from pathlib import Path

from mockpit.protocols.catalogues import CATALOGUES
from mockpit.protocols.layout.catalogue import Catalogue
from mockpit.protocols.layout.fields import Field
from mockpit.protocols.layout.records import Layout, Record

_PREAMBLE = """\
Offsets count from the start of the message, after the SoupBinTCP header. `uint` and `int` are
big-endian, `alpha` is ASCII padded with spaces on the right, `digits` is ASCII padded with zeros on
the left, and `bytes` is opaque. Reserved fields are ignored on input.

Generated from the layouts by `python -m mockpit.protocols.layout.tables docs/messages`."""


def _notes(field: Field) -> str:
    notes = []
    if field.decimals:
        notes.append(f"{field.decimals} implied decimals")
    if field.codes:
        notes.append(f"[codes](#{field.table})")
    if field.default:
        notes.append(f"may be left off, meaning `{field.default}`")
    return "; ".join(notes)


def _field_table(record: Record) -> str:
    rows = ["| Offset | Size | Field | Type | Notes |", "|---|---|---|---|---|"]
    offset = len(record.prefix)
    if offset:
        rows.append(f"| 0 | {offset} | type | alpha | `{record.prefix.decode()}` |")
    for field in record.fields:
        rows.append(f"| {offset} | {field.size} | {field.name} | {field.kind} | {_notes(field)} |")
        offset += field.size
    return "\n".join(rows)


def _message(layout: Layout) -> Iterator[str]:
    yield f"### {layout}"
    yield f"{layout.size} bytes; {layout.flow.value}."
    yield _field_table(layout)
    if layout.group:
        name, entry, counter = layout.group
        yield f"Then `{name}`: `{counter}` entries of {entry.size} bytes."
        yield _field_table(entry)


def page(catalogue: Catalogue) -> str:
    """The Markdown page of one protocol."""
    parts = [f"# {catalogue.title} messages", catalogue.source, _PREAMBLE, "## Messages"]
    for layout in catalogue:
        parts += _message(layout)
    parts.append("## Codes")
    for name, codes in catalogue.tables.items():
        rows = [f"| {'space' if c == ' ' else f'`{c}`'} | {text} |" for c, text in codes.items()]
        parts += [f"### {name}", "\n".join(["| Code | Meaning |", "|---|---|", *rows])]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    for protocol, each in CATALOGUES.items():
        Path(sys.argv[1], f"{protocol}.md").write_text(page(each), encoding="utf-8")
