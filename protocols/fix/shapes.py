"""A message's shape: its type and its sequence of tags.

Everything that does not depend on the values is decided here, once for each shape: where each
field is, how groups nest, and which tags are missing, repeated or misplaced.
"""

from collections.abc import Callable, Iterator, Sequence
from operator import itemgetter

from mockpit.protocols.fix.faults import Fault, Problem
from mockpit.protocols.fix.layouts import HEADER, LAYOUTS, SESSION, VALID_TYPES, Block
from mockpit.protocols.fix.tags import TAGS, Tag, label
from mockpit.protocols.fix.values import quoted

Values = Sequence[str | None]
"""A message's values in wire order, then one None, which stands for every absent field."""
ABSENT = -1
Reader = Callable[[Values], tuple[str | None, ...]]


class Selection:
    """Two or more tags that are read together, in one step. Make each one once."""

    __slots__ = ("tags",)

    def __init__(self, *tags: int) -> None:
        self.tags = tags


class Section(dict[Selection, Reader]):
    """Where the fields of a message or group entry are. Maps a Selection to its reader."""

    __slots__ = ("groups", "narrowed", "positions")

    def __init__(self) -> None:
        self.positions: dict[int, int] = {}
        self.groups: dict[int, list[Section]] = {}
        self.narrowed: dict[Selection, tuple[tuple[int, ...], Reader]] = {}

    def __missing__(self, selection: Selection) -> Reader:
        reader = itemgetter(*(self.positions.get(tag, ABSENT) for tag in selection.tags))
        self[selection] = reader
        return reader

    def narrow(self, selection: Selection) -> tuple[tuple[int, ...], Reader]:
        """Note in `narrowed` the selected tags that are here, and a reader of only those."""
        tags = tuple(int(tag) for tag in selection.tags if tag in self.positions)
        # Given fewer than two positions, itemgetter would not make a tuple.
        positions = [self.positions[tag] for tag in tags] + [ABSENT] * (2 - len(tags))
        self.narrowed[selection] = narrowed = tags, itemgetter(*positions)
        return narrowed


class Shape:
    """`fault` is the first structural fault, `missing` the first required body tag left out.

    `counts` maps the position of each group's count to the number of entries that follow it.
    `known` holds the tags that this type of message can have, and `ignored` the others.
    Nasdaq does not say what it does with tags it does not know. We ignore them, as FIX engines
    add some unasked, except in session messages after the Logon.
    """

    def __init__(self, msg_type: str, tags: Sequence[int]) -> None:
        self.msg_type = msg_type
        self.tags = tags
        self.top = Section()
        self.counts: dict[int, int] = {}
        self.fault: Fault | None = None
        self.missing: int | None = None
        self.ignored: tuple[int, ...] = ()
        self._body = LAYOUTS[msg_type].body if msg_type in LAYOUTS else Block({})
        self.known = {*HEADER.fields, *_all_tags(self._body)}
        if msg_type not in VALID_TYPES:
            self._fail(Problem.INVALID_TYPE, None, f"MsgType(35) {quoted(msg_type)} does not exist")
        self._read_message()
        self._check_required()
        if msg_type not in LAYOUTS and Tag.ClOrdID in tags:
            self.top.positions[Tag.ClOrdID] = tags.index(Tag.ClOrdID)  # for the reject to quote

    def _read_message(self) -> None:
        at, in_body = 0, False
        while at < len(self.tags) - 1:
            tag = self.tags[at]
            if tag in HEADER.fields:
                if in_body and tag not in self.top.positions:
                    self._fail(Problem.OUT_OF_ORDER, tag, f"header {label(tag)} is in the body")
                at = self._place(at, HEADER, self.top)
            elif tag in self._body.fields:
                at, in_body = self._place(at, self._body, self.top), True
            else:
                self._pass_over(tag)
                at += 1

    def _place(self, at: int, block: Block, section: Section) -> int:
        """Note the field at `at`, and its entries if it is a count. Returns the next position."""
        tag = self.tags[at]
        if section.positions.setdefault(tag, at) != at:
            self._fail(Problem.REPEATED_TAG, tag, f"{label(tag)} appears more than once")
        if tag not in block.groups:
            return at + 1
        entries = section.groups[tag] = []
        end = self._read_entries(at + 1, block.groups[tag], entries)
        self.counts[at] = len(entries)
        return end

    def _read_entries(self, at: int, block: Block, entries: list[Section]) -> int:
        leader = self.tags[at] if block.any_leads else next(iter(block.fields))
        while at < len(self.tags) - 1:
            tag = self.tags[at]
            if tag not in self.known:
                self._pass_over(tag)
                at += 1
                continue
            if tag not in block.fields or not (entries or tag == leader):
                break
            if tag == leader:
                entries.append(Section())
            at = self._place(at, block, entries[-1])
        return at

    def _pass_over(self, tag: int) -> None:
        strict = self.msg_type in SESSION and self.msg_type != "A"
        if tag <= 0 or (strict and tag not in TAGS):
            self._fail(Problem.INVALID_TAG, tag, f"tag {tag} does not exist")
        elif tag == Tag.CheckSum:
            self._fail(Problem.REPEATED_TAG, tag, f"{label(tag)} appears more than once")
        elif strict:
            name = SESSION[self.msg_type].name
            self._fail(Problem.FOREIGN_TAG, tag, f"{label(tag)} is not part of a {name}")
        else:
            self.ignored += (tag,)

    def _check_required(self) -> None:
        self.missing = next(_missing(self._body, self.top), None)
        # Nasdaq answers an incomplete order with a business reject, so that is not a fault here.
        tag = next(_missing(HEADER, self.top), self.missing if self.msg_type in SESSION else None)
        if tag is not None:
            self._fail(Problem.MISSING_TAG, tag, f"{label(tag)} is missing")

    def _fail(self, problem: Problem, tag: int | None, reason: str) -> None:
        self.fault = self.fault or Fault(problem, tag, reason)


def _all_tags(block: Block) -> Iterator[int]:
    yield from block.fields
    for group in block.groups.values():
        yield from _all_tags(group)


def _missing(block: Block, section: Section) -> Iterator[int]:
    yield from (tag for tag in block.required if tag not in section.positions)
    for tag, group in block.groups.items():
        for entry in section.groups.get(tag, ()):
            yield from _missing(group, entry)
