"""The dialect as a QuickFIX data dictionary. The stock FIX 4.2 one refuses ordinary reports."""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from mockpit.protocols.fix.codes import CODES
from mockpit.protocols.fix.layouts import (
    DROP_COPY,
    HEADER,
    LAYOUTS,
    SESSION,
    TRAILER,
    Block,
    Presence,
)
from mockpit.protocols.fix.tags import TAGS, Tag


def quickfix_dictionary() -> str:
    """The XML of one dictionary that serves both order entry and drop copy sessions."""
    root = Element("fix", type="FIX", major="4", minor="2", servicepack="0")
    _add_block(SubElement(root, "header"), HEADER)
    messages = SubElement(root, "messages")
    for msg_type, layout in LAYOUTS.items():
        category = "admin" if msg_type in SESSION else "app"
        shared = msg_type == DROP_COPY.msg_type
        _add_block(
            SubElement(messages, "message", name=layout.name, msgtype=msg_type, msgcat=category),
            _either(layout.body, DROP_COPY.body) if shared else layout.body,
        )
    _add_block(SubElement(root, "trailer"), TRAILER)
    SubElement(root, "components")
    fields = SubElement(root, "fields")
    for tag in Tag:
        field = SubElement(fields, "field", number=str(tag), name=tag.name, type=tag.kind.name)
        for code, meaning in CODES.get(tag, {}).items():
            name = "_".join(re.findall(r"\w+", meaning.replace("'", ""))).upper()
            SubElement(field, "value", enum=code, description=name)
    indent(root)
    return tostring(root, encoding="unicode") + "\n"


def _either(one: Block, other: Block) -> Block:
    """A block that admits the messages of both."""
    required = set(one.required) & set(other.required)
    tags = sorted({*one.fields, *other.fields})
    return Block({tag: Presence.REQUIRED if tag in required else Presence.OPTIONAL for tag in tags})


def _add_block(parent: Element, block: Block) -> None:
    for tag, presence in block.fields.items():
        required = "Y" if presence is Presence.REQUIRED else "N"
        kind = "group" if tag in block.groups else "field"
        element = SubElement(parent, kind, name=TAGS[tag].name, required=required)
        if tag in block.groups:
            _add_block(element, block.groups[tag])
