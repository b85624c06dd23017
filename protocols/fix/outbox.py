"""What one connection has yet to write: live messages, and the resends queued among them."""

import re
from collections import deque
from collections.abc import Iterator

from mockpit.protocols.fix.framing import ENCODING
from mockpit.protocols.fix.layouts import SESSION
from mockpit.protocols.fix.stream import Stream

SLICE_BYTES = 256 * 1024

_SENT = re.compile("\x0135=([^\x01]+)\x01.*?\x0152=([^\x01]+)\x01(.*)10=...\x01", re.DOTALL)


class Outbox:
    """Follows a Stream from the point where the connection joined it.

    A resend is produced only as it is pulled, so a whole day's costs no memory and little time
    at once. Messages sent after it was requested wait behind it.
    """

    def __init__(self) -> None:
        self.resends = 0
        self._sent: list[bytes] = []
        self._taken = 0
        self._queue: deque[bytes | Iterator[bytes]] = deque()
        self._queued_bytes = 0

    def follow(self, stream: Stream | None) -> None:
        """Deliver what `stream` sends from now on; with None, only what is already waiting."""
        self._take_live()
        self._sent = stream.sent if stream else []
        self._taken = len(self._sent)

    def resend(self, stream: Stream, first: int, last: int) -> None:
        self._take_live()
        self._queue.append(_replay(stream, stream.sent, first, last))
        self.resends += 1

    @property
    def waiting(self) -> bool:
        return len(self._sent) > self._taken or bool(self._queue)

    @property
    def live_bytes(self) -> int:
        """The size of the waiting messages, apart from resends."""
        self._take_live()
        return self._queued_bytes

    def pull(self) -> bytes:
        """Whole messages: all the live ones that are due, or about SLICE_BYTES of a resend."""
        if not self._queue:
            return self._live()
        self._take_live()
        queue, parts, size = self._queue, list[bytes](), 0
        while queue and size < SLICE_BYTES:
            if isinstance(head := queue[0], bytes):
                queue.popleft()
                self._queued_bytes -= len(head)
                parts.append(head)
            elif message := next(head, None):
                size += len(message)
                parts.append(message)
            else:
                queue.popleft()
                self.resends -= 1
        return b"".join(parts)

    def _take_live(self) -> None:
        if data := self._live():
            self._queue.append(data)
            self._queued_bytes += len(data)

    def _live(self) -> bytes:
        taken, self._taken = self._taken, len(self._sent)
        return b"".join(self._sent[taken:])


def _replay(stream: Stream, sent: list[bytes], first: int, last: int) -> Iterator[bytes]:
    """Resend application messages, and cover each run of session messages with one gap fill."""
    run: tuple[int, str] | None = None
    for number in range(first, last + 1):
        match = _SENT.search(sent[number - 1].decode(ENCODING))
        assert match is not None
        msg_type, first_sent, fields = match.groups()
        if msg_type in SESSION:
            run = run or (number, first_sent)
            continue
        if run:
            yield _gap_fill(stream, *run, number)
            run = None
        yield stream.duplicate(msg_type, number, first_sent, fields)
    if run:
        yield _gap_fill(stream, *run, last + 1)


def _gap_fill(stream: Stream, number: int, first_sent: str, next_number: int) -> bytes:
    return stream.duplicate("4", number, first_sent, f"123=Y\x0136={next_number}\x01")
