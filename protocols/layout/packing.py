"""The fast codec: a function around one `struct` call, written out for each layout.

The functions are compiled from source, as `namedtuple` and `dataclass` do, because a loop over
the fields at run time would cost several times the `struct` call itself.
"""

from collections import namedtuple
from collections.abc import Callable, Sequence
from struct import Struct
from typing import Any

from mockpit.protocols.layout.fields import ENCODING, Field


def packer(code: bytes, fields: Sequence[Field], struct: Struct) -> Callable[..., bytes]:
    """A function of the fields, by position or by name, that returns the code and the fields."""
    scope: dict[str, Any] = {"_pack": struct.pack}
    parameters = []
    arguments = [repr(code)] if code else []
    for field in fields:
        if field.reserved:
            arguments.append(repr(field.to_bytes(field.blank)))
            continue
        parameters.append(f"{field.name}={field.blank!r}")
        if field.kind in ("int", "uint"):
            arguments.append(field.name)
        elif field.kind == "alpha" and field.size == 1:
            arguments.append(f"{field.name}.encode({ENCODING!r}) or b' '")
        else:
            scope[f"_{field.name}"] = field.to_bytes
            arguments.append(f"_{field.name}({field.name})")
    pack: Callable[..., bytes] = eval(
        f"lambda {', '.join(parameters)}: _pack({', '.join(arguments)})", scope
    )
    return pack


def unpacker(name: str, code: bytes, fields: Sequence[Field], struct: Struct) -> Callable[..., Any]:
    """A function of bytes and an optional offset that returns the fields as a named tuple."""
    row = namedtuple(name, [field.name for field in fields if not field.reserved])  # type: ignore[misc]
    scope: dict[str, Any] = {"_unpack": struct.unpack_from, "_new": tuple.__new__, "_row": row}
    values = []
    for position, field in enumerate(fields, 1 if code else 0):
        raw = f"raw[{position}]"
        if field.reserved:
            continue
        if field.kind == "alpha":
            trim = "" if field.size == 1 else ".rstrip(b' ')"
            values.append(f"{raw}{trim}.decode({ENCODING!r}),")
        elif field.kind == "digits":
            scope[f"_{field.name}"] = field.from_bytes
            values.append(f"_{field.name}({raw}),")
        else:
            values.append(f"{raw},")
    exec(
        "def unpack(data, offset=0):\n"
        "    raw = _unpack(data, offset)\n"
        f"    return _new(_row, ({' '.join(values)}))",
        scope,
    )
    unpack: Callable[..., Any] = scope["unpack"]
    return unpack
