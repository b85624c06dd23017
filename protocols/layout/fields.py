"""The notation in which layouts are declared.

Fields are listed in wire order, as `name:<kind><bytes>[.<decimals>][=<table>][?<default>]`:

    badge:alpha4  price:int4.4  side:alpha1=sweep_side  instrument_type:alpha1?O

A field takes the code table of its own name unless it names another. A default marks a last
field that the sender may leave off, and a final `*` the field that counts a repeating group.
Fields called `reserved` are filled on output and skipped on input.
Values are `str` for alpha, `bytes` for bytes, and otherwise `int`, prices unscaled.
"""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

CodeTable = Mapping[Any, str]

# Every byte is a character in Latin-1, so a client's text is echoed exactly as it came.
ENCODING = "latin-1"

_FIELD = re.compile(r"(\w+):(alpha|bytes|digits|u?int)(\d+)(?:\.(\d))?(?:=(\w+))?(?:\?(\w))?(\*)?")
_SIGNED_FORMATS = {1: "b", 2: "h", 4: "i", 8: "q"}


class MalformedMessage(ValueError):
    """Bytes that fit no layout. The text says why, in plain words."""


class Field(NamedTuple):
    """One field. Integers are big-endian; alpha is padded with spaces, digits with zeros."""

    name: str
    kind: str
    size: int
    decimals: int
    table: str
    codes: CodeTable | None
    default: str | None
    counts: bool

    @property
    def reserved(self) -> bool:
        return self.name == "reserved"

    @property
    def format(self) -> str:
        """The field in the notation of `struct`."""
        if self.kind == "int":
            return _SIGNED_FORMATS[self.size]
        if self.kind == "uint":
            return _SIGNED_FORMATS[self.size].upper()
        return "c" if self.size == 1 else f"{self.size}s"

    @property
    def blank(self) -> str | bytes | int:
        """The value of the field when the sender gives none."""
        if self.kind == "alpha":
            return self.default or " "
        return bytes(self.size) if self.kind == "bytes" else 0

    def nearest(self, value: int) -> int:
        """The closest number that the field can hold."""
        span: int = (10 if self.kind == "digits" else 256) ** self.size
        low = -span // 2 if self.kind == "int" else 0
        return min(max(value, low), low + span - 1)

    def to_bytes(self, value: Any) -> bytes:
        """An alpha, bytes or digits value at full width. Raises ValueError if it does not fit."""
        raw: bytes = value
        if self.kind == "alpha":
            raw = value.encode(ENCODING).ljust(self.size)
        elif self.kind == "digits":
            raw = b"%0*d" % (self.size, value) if value >= 0 else b""
        if len(raw) != self.size:
            raise ValueError(f"{self.name} is {self.kind}{self.size} and cannot hold {value!r}")
        return raw

    def from_bytes(self, raw: bytes) -> str | bytes | int:
        """The reverse of `to_bytes`. A one-letter field keeps a space, which may be a code."""
        if self.kind == "alpha":
            return (raw if self.size == 1 else raw.rstrip(b" ")).decode(ENCODING)
        if self.kind == "bytes":
            return raw
        if not raw.isdigit():
            raise MalformedMessage(f"{self.name} must be {self.size} digits, not {raw!r}")
        return int(raw)

    def show(self, value: Any) -> str | int:
        """The value for people and JSON: prices scaled, codes explained, opaque bytes in hex."""
        if self.codes is not None:
            return f"{value!r} ({self.codes.get(value, 'not a known code')})"
        if self.decimals:
            whole, fraction = divmod(abs(value), 10**self.decimals)
            return f"{'-' if value < 0 else ''}{whole}.{fraction:0{self.decimals}d}"
        shown: str | int = value.hex() if self.kind == "bytes" else value
        return shown


def parse_fields(declaration: str, tables: Mapping[str, CodeTable]) -> tuple[Field, ...]:
    fields = []
    for word in declaration.split():
        match = _FIELD.fullmatch(word)
        if match is None:
            raise ValueError(f"cannot read the field declaration {word!r}")
        name, kind, size, decimals, table, default, star = match.groups()
        codes = tables[table] if table else tables.get(name)
        fields.append(
            Field(
                name, kind, int(size), int(decimals or 0), table or name, codes, default, bool(star)
            )
        )
    return tuple(fields)
