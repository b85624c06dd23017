"""Splitting and validating a framed message.

A client sends the same few shapes of message all day. The first messages of a shape are split and
checked field by field. A shape that keeps coming is compiled to one regular expression, built from
the same rules, that splits and checks in a single call; whatever it refuses goes the slow way,
which names the fault.
"""

import re
from functools import lru_cache
from typing import Any

from mockpit.protocols.fix.faults import Fault, Problem
from mockpit.protocols.fix.framing import ENCODING, SOH, Garbled
from mockpit.protocols.fix.shapes import ABSENT, Section, Selection, Shape, Values
from mockpit.protocols.fix.tags import Tag, label
from mockpit.protocols.fix.values import TEXT, check_value, valid_values

MAX_FIELDS = 512
MAX_SHAPES = 256
COMPILE_AFTER = 16  # uses: compiling costs about as much as checking this many the slow way
_LONGEST_TYPE = 8

_FIELD = re.compile("(?:^|(?<=\x01))(-?[0-9]{1,9})=([^\x01]*)\x01")


class Fields:
    """The fields of a message, or of one entry of a repeating group."""

    __slots__ = ("_section", "_values")

    def __init__(self, section: Section, values: Values) -> None:
        self._section = section
        self._values = values

    def get(self, tag: int) -> str | None:
        return self._values[self._section.positions.get(tag, ABSENT)]

    def __getitem__(self, tag: int) -> str:
        """The value of a field that is known to be present."""
        return self._values[self._section.positions[tag]] or ""

    def pick(self, selection: Selection) -> tuple[Any, ...]:
        """The selected values: each a string, or None if absent."""
        return self._section[selection](self._values)

    def present(self, selection: Selection) -> tuple[tuple[int, ...], tuple[Any, ...]]:
        """For a selection that is mostly absent: the tags that are here, and their values."""
        section = self._section
        tags, reader = section.narrowed.get(selection) or section.narrow(selection)
        return tags, reader(self._values)

    def group(self, count_tag: int) -> list["Fields"]:
        return [Fields(entry, self._values) for entry in self._section.groups.get(count_tag, ())]


class Message(Fields):
    """A split message. Unless it has a `fault`, every value has the syntax of its field."""

    __slots__ = ("fault", "ignored", "missing", "msg_type")

    def __init__(self, shape: Shape, values: Values, fault: Fault | None = None) -> None:
        self._section = shape.top
        self._values = values
        self.msg_type = shape.msg_type
        self.missing = shape.missing
        self.ignored = shape.ignored
        self.fault = fault


class _Form:
    """A shape, and its compiled pattern once it has been used often enough."""

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self.pattern: re.Pattern[str] | None = None
        self._uses = 0

    def check(self, values: tuple[str, ...]) -> Fault | None:
        shape = self.shape
        if shape.fault and shape.fault.problem is not Problem.MISSING_TAG:
            return shape.fault
        for tag, value in zip(shape.tags, values, strict=True):
            if (tag in shape.known or not value) and (fault := check_value(tag, value)):
                return fault
        for at, entries in shape.counts.items():
            if int(values[at]) != entries:
                reason = f"{label(shape.tags[at])} is {values[at]} but {entries} entries follow"
                return Fault(Problem.BAD_GROUP_COUNT, shape.tags[at], reason)
        self._uses += 1
        if self._uses == COMPILE_AFTER and not shape.fault:
            self.pattern = self._compile()
        return shape.fault

    def _compile(self) -> re.Pattern[str]:
        shape = self.shape
        rules = [valid_values(tag).pattern if tag in shape.known else TEXT for tag in shape.tags]
        rules[shape.top.positions[Tag.MsgType]] = re.escape(shape.msg_type)
        for at, entries in shape.counts.items():
            rules[at] = str(entries)
        fields = "".join(f"{tag}=({rule})\x01" for tag, rule in zip(shape.tags, rules, strict=True))
        return re.compile(fields + "(x){0}")  # the last group never matches: it is the None


@lru_cache(maxsize=MAX_SHAPES)
def _form(msg_type: str, tags: tuple[str, ...]) -> _Form:
    return _Form(Shape(msg_type, [int(tag) for tag in tags]))


class Parser:
    """Parses one connection's messages, trying the shapes it has lately seen first."""

    RECENT_SHAPES = 4

    def __init__(self) -> None:
        self._recent: list[tuple[re.Pattern[str], Shape]] = []

    def parse(self, data: bytes | Garbled) -> Message | Garbled:
        """Split what the Framer found. A tag that is not a number makes a message Garbled."""
        if not isinstance(data, bytes):
            return data
        text = data.decode(ENCODING)
        for pattern, shape in self._recent:
            if match := pattern.fullmatch(text):
                return Message(shape, match.groups())
        return self._split(text)

    def _split(self, text: str) -> Message | Garbled:
        count = text.count(SOH)
        if count > MAX_FIELDS:
            return Garbled(f"the message has {count} fields, over the limit of {MAX_FIELDS}")
        fields = _FIELD.findall(text)
        if len(fields) != count:
            at = next(n for n, field in enumerate(text.split(SOH)) if not _FIELD.match(field + SOH))
            return Garbled(f"field {at + 1} of the message does not start with a tag number and =")
        tags, values = zip(*fields, strict=True)
        form = _form(values[2][:_LONGEST_TYPE], tags)
        if form.pattern and (match := form.pattern.fullmatch(text)):
            self._recent = [(form.pattern, form.shape), *self._recent[: self.RECENT_SHAPES - 1]]
            return Message(form.shape, match.groups())
        return Message(form.shape, (*values, None), form.check(values))
