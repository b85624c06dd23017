"""Writing fields and timestamps."""

from collections.abc import Iterable
from datetime import UTC, datetime

from mockpit.protocols.fix.framing import ENCODING


def encode(fields: Iterable[tuple[int, object]]) -> str:
    """Render fields in the order given, leaving out those that are None or empty."""
    return "".join(f"{tag}={value}\x01" for tag, value in fields if value not in (None, ""))


def plain(text: str) -> str:
    """Text from outside FIX, made safe for a field: what FIX cannot carry becomes `?`."""
    return text.replace("\x01", "?").encode(ENCODING, "replace").decode(ENCODING)


class Timestamp:
    """A time as a UTCTimestamp, formatted once however many messages carry it."""

    __slots__ = ("_digits", "_second", "_second_text", "_ticks", "_unit_ns", "ns", "text")

    def __init__(self, epoch_ns: int = 0, nanoseconds: bool = False) -> None:
        self._unit_ns, self._digits = (1, "09") if nanoseconds else (10**6, "03")
        self._ticks = self._second = -1
        self._second_text = self.text = ""
        self.set(epoch_ns)

    def set(self, epoch_ns: int) -> None:
        self.ns = epoch_ns
        if (ticks := epoch_ns // self._unit_ns) == self._ticks:
            return
        self._ticks = ticks
        second, fraction_ns = divmod(epoch_ns, 10**9)
        if second != self._second:
            self._second = second
            self._second_text = f"{datetime.fromtimestamp(second, UTC):%Y%m%d-%H:%M:%S}"
        self.text = f"{self._second_text}.{fraction_ns // self._unit_ns:{self._digits}}"
