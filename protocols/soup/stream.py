"""A login's sequenced messages for one session. The stream outlives the login's connections.

Messages are kept as ready-made packets, end to end in runs, so that a replay is a slice and a
message costs 7 bytes more than its own length. Messages that are the same for every login, such as
the directory, sit in shared runs: each is built when somebody first reads it, and kept once.
"""

from array import array
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import accumulate
from typing import TypeVar

from mockpit.protocols.soup.packets import HEADER, SEQUENCED_DATA, Framer, packet

RUN_BYTES = 64 * 1024
SHARED_RUN_MESSAGES = 1000

T = TypeVar("T")


def messages_in(packets: bytes) -> list[bytes]:
    """The payloads of whole packets laid end to end."""
    framer = Framer()
    framer.feed(packets)
    return [payload for _, payload in framer]


class SharedRun:
    """`count` messages that several streams hold. `build` is called at most once."""

    def __init__(self, count: int, build: Callable[[], Iterable[bytes]]) -> None:
        self.count = count
        self._build = build

    @classmethod
    def restore(cls, packets: bytes) -> "SharedRun":
        """The run whose `packets` were saved."""
        messages = messages_in(packets)
        return cls(len(messages), partial(messages_in, packets))

    @cached_property
    def _built(self) -> tuple[bytes, Sequence[int]]:
        packets = [packet(SEQUENCED_DATA, message) for message in self._build()]
        return b"".join(packets), array("I", accumulate(map(len, packets), initial=0))

    @property
    def packets(self) -> bytes:
        return self._built[0]

    @property
    def offsets(self) -> Sequence[int]:
        return self._built[1]


def shared_runs(items: Sequence[T], encode: Callable[[T], bytes]) -> list[SharedRun]:
    """One message for each item, in runs short enough that building one delays nobody.

    Nothing is encoded yet, so `encode` must give the same bytes whenever it is called.
    """
    parts = (items[i : i + SHARED_RUN_MESSAGES] for i in range(0, len(items), SHARED_RUN_MESSAGES))
    return [SharedRun(len(part), partial(map, encode, part)) for part in parts]


class _OwnRun:
    __slots__ = ("offsets", "packets")

    def __init__(self) -> None:
        self.packets = bytearray()
        self.offsets = array("I", [0])


class Stream:
    """Messages are numbered from 1, and `last` is the newest. Only a feed ever forgets any."""

    def __init__(self, session: str) -> None:
        self.session = session
        self.last = 0
        self._runs: list[_OwnRun | SharedRun] = []
        self._messages_before: list[int] = []
        self._own_bytes_before: list[int] = []
        self._own_bytes = 0
        self._tail: _OwnRun | None = None

    def append(self, message: bytes) -> None:
        tail = self._tail
        if tail is None or len(tail.packets) >= RUN_BYTES:
            tail = self._tail = _OwnRun()
            self._start(tail)
        tail.packets += HEADER.pack(len(message) + 1, SEQUENCED_DATA) + message
        tail.offsets.append(len(tail.packets))
        self._own_bytes += HEADER.size + len(message)
        self.last += 1

    def share(self, runs: Iterable[SharedRun]) -> None:
        """Append messages without building or copying them."""
        for run in runs:
            self._start(run)
            self._tail = None
            self.last += run.count

    def _start(self, run: _OwnRun | SharedRun) -> None:
        self._runs.append(run)
        self._messages_before.append(self.last)
        self._own_bytes_before.append(self._own_bytes)

    @property
    def first(self) -> int:
        """The number of the oldest message that is still kept."""
        return self._messages_before[0] + 1 if self._runs else 1

    def forget(self, through: int, keep_bytes: int) -> None:
        """Drop the oldest runs, but no message after `through` nor the latest `keep_bytes`."""
        while (
            len(self._runs) > 1
            and self._messages_before[1] <= through
            and self._own_bytes - self._own_bytes_before[1] >= keep_bytes
        ):
            del self._runs[0], self._messages_before[0], self._own_bytes_before[0]

    def _locate(self, after: int) -> tuple[int, int]:
        """The run that holds message `after + 1`, and that message's place in it."""
        index = bisect_right(self._messages_before, after) - 1
        return index, after - self._messages_before[index]

    def read(self, after: int, through: int) -> tuple[bytes, int]:
        """Packets from number `after + 1`, to `through` or the end of a run, and how many."""
        index, place = self._locate(after)
        run = self._runs[index]
        offsets = run.offsets
        count = min(through - after, len(offsets) - 1 - place)
        return bytes(run.packets[offsets[place] : offsets[place + count]]), count

    def own_bytes_after(self, after: int) -> int:
        """The size of the packets after that number, leaving out shared runs."""
        if after >= self.last:
            return 0
        index, place = self._locate(after)
        run = self._runs[index]
        within = run.offsets[place] if isinstance(run, _OwnRun) else 0
        return self._own_bytes - self._own_bytes_before[index] - within

    def pieces_after(self, after: int) -> Iterator[bytes | SharedRun]:
        """What a store must add when it has saved `after` messages, an earlier value of `last`.

        A piece is either packets or a shared run, whose `packets` need saving only once however
        many streams hold it.
        """
        while after < self.last:
            run = self._runs[self._locate(after)[0]]
            if isinstance(run, SharedRun):
                after += run.count
                yield run
            else:
                packets, count = self.read(after, self.last)
                after += count
                yield packets

    def restore(self, piece: bytes | SharedRun) -> None:
        """Append a piece that `pieces_after` gave."""
        if isinstance(piece, SharedRun):
            self.share([piece])
        else:
            for message in messages_in(piece):
                self.append(message)
