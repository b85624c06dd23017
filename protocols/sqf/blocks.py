"""Quote blocks and their replies, a column at a time.

Quotes are nearly all of the traffic, so nothing here runs Python code once per quote: `struct`
and slices with a step do the looping. The formats derive from the declared layouts.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from operator import mul
from struct import Struct
from typing import Any, Final

from mockpit.protocols.layout.records import Layout, Record
from mockpit.protocols.sqf import messages

MAX_QUOTES: Final = 200
VALID: Final = " "


@cache
def _columns(entry: Record, count: int, *names: str) -> Struct:
    """These fields of `count` entries. At most MAX_QUOTES counts reach the cache."""
    return Struct(">" + entry.format_of(*names) * count)


def _entry(layout: Layout) -> Record:
    if layout.group is None:
        raise ValueError(f"{layout} has no repeating group")
    return layout.group.entry


class BlockFormat:
    """One kind of quote block. `body` is the entries of a block whose length has been checked."""

    def __init__(self, request: Layout, reply: Layout) -> None:
        self.request = request
        self.reply = reply
        self._quote = _entry(request)
        self._response = _entry(reply)
        self._row = _columns(
            self._quote, 1, "instrument_id", "bid_price", "bid_size", "ask_price", "ask_size"
        )

    def rows(self, body: bytes) -> Iterator[tuple[Any, ...]]:
        """Each quote's instrument id, bid, bid size, ask and ask size."""
        return self._row.iter_unpack(body)

    def indicators(self, body: bytes) -> bytes:
        """Each quote's re-entry indicator, which is its last byte."""
        return body[self._quote.size - 1 :: self._quote.size]

    def quote_ids(self, body: bytes, count: int, message_id: bytes) -> Sequence[bytes]:
        """What each quote's fills report: its own id, or in the short form the block's."""
        if self._quote is messages.SHORT_QUOTE:
            return (message_id,) * count
        return _columns(self._quote, count, "quote_id").unpack(body)

    def responses(
        self, body: bytes, statuses: bytes | bytearray, sequences: Sequence[int], reference: int
    ) -> bytearray:
        """The reply's entries. `reference` is the first bid's order reference number.

        Each side takes the next number, and an empty side or a refused quote shows 0.
        """
        count = len(statuses)
        values = sequences
        if self._response is messages.DETAILED_QUOTE_RESPONSE:
            sizes = _columns(self._quote, count, "bid_size", "ask_size").unpack(body)
            values = detailed = [0] * (3 * count)
            detailed[::3] = sequences
            for side in (0, 1):
                numbers: Iterable[int] = range(reference + side, reference + 2 * count, 2)
                if not (all(sizes[side::2]) and all(sequences)):
                    numbers = map(mul, numbers, map(bool, map(mul, sizes[side::2], sequences)))
                detailed[1 + side :: 3] = numbers
        entries = bytearray(
            _columns(self._response, count, *self._response.names[1:]).pack(*values)
        )
        entries[:: self._response.size] = statuses
        return entries

    def refusals(self, status: str, count: int) -> bytes:
        """The reply's entries when the whole block fails."""
        return self._response.pack(status) * count


SIMPLE_BLOCKS: Final = (
    BlockFormat(messages.SHORT_QUOTE_BLOCK, messages.QUOTE_BLOCK_REPLY),
    BlockFormat(messages.SHORT_QUOTE_BLOCK_DETAILED, messages.DETAILED_QUOTE_BLOCK_REPLY),
    BlockFormat(messages.LONG_QUOTE_BLOCK, messages.QUOTE_BLOCK_REPLY),
    BlockFormat(messages.LONG_QUOTE_BLOCK_DETAILED, messages.DETAILED_QUOTE_BLOCK_REPLY),
)
COMPLEX_BLOCKS: Final = (
    BlockFormat(messages.COMPLEX_QUOTE_BLOCK, messages.QUOTE_BLOCK_REPLY),
    BlockFormat(messages.COMPLEX_QUOTE_BLOCK_DETAILED, messages.DETAILED_QUOTE_BLOCK_REPLY),
)
