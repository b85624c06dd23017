"""All the layouts of one protocol, found by type code."""

from collections.abc import Iterator, Mapping

from mockpit.protocols.layout.fields import ENCODING, CodeTable, MalformedMessage, parse_fields
from mockpit.protocols.layout.records import Flow, Group, Layout, Message, Record


class Catalogue:
    """Declares a protocol's layouts and decodes its messages. Codes are unique per direction."""

    def __init__(self, title: str, source: str, tables: Mapping[str, CodeTable]) -> None:
        self.title = title
        self.source = source
        self.tables = tables
        self.requests: dict[bytes, Layout] = {}
        self.responses: dict[bytes, Layout] = {}
        self.code_size = 0

    def __iter__(self) -> Iterator[Layout]:
        yield from self.requests.values()
        yield from self.responses.values()

    def entry(self, name: str, fields: str) -> Record:
        """Declare the entry of a repeating group."""
        return Record(name, parse_fields(fields, self.tables))

    def inbound(self, code: str, name: str, fields: str, **group: Record) -> Layout:
        """Declare a client's message. A keyword names its repeating group and gives the entry."""
        return self._declare(code, name, Flow.INBOUND, fields, group)

    def sequenced(self, code: str, name: str, fields: str, **group: Record) -> Layout:
        return self._declare(code, name, Flow.SEQUENCED, fields, group)

    def unsequenced(self, code: str, name: str, fields: str, **group: Record) -> Layout:
        return self._declare(code, name, Flow.UNSEQUENCED, fields, group)

    def _declare(
        self, code: str, name: str, flow: Flow, fields: str, group: dict[str, Record]
    ) -> Layout:
        parsed = parse_fields(fields, self.tables)
        counters = (field.name for field in parsed if field.counts)
        repeats = Group(*group.popitem(), next(counters)) if group else None
        layout = Layout(code, name, flow, parsed, repeats)
        (self.requests if flow is Flow.INBOUND else self.responses)[layout.prefix] = layout
        self.code_size = len(code)
        return layout

    def find(self, data: bytes, *, inbound: bool) -> Layout:
        """The layout whose code opens `data`. Raises MalformedMessage if there is none."""
        code = data[: self.code_size]
        layout = (self.requests if inbound else self.responses).get(code)
        if layout is None:
            sender = "a client" if inbound else "the exchange"
            raise MalformedMessage(
                f"{code.decode(ENCODING)!r} is not a message that {sender} sends in {self.title}"
            )
        return layout

    def decode(self, data: bytes, *, inbound: bool) -> Message:
        """Decode one message, without its SoupBinTCP header, or raise MalformedMessage."""
        return self.find(data, inbound=inbound).parse(data)
