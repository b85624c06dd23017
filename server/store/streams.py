"""Sent messages, byte for byte. Each batch adds a row to each stream that has grown."""

from collections.abc import Iterator, Sequence
from weakref import WeakKeyDictionary
from zlib import crc32

from mockpit.protocols.fix.stream import Stream as FixStream
from mockpit.protocols.soup.stream import SharedRun, Stream
from mockpit.server.store.database import Database
from mockpit.server.store.schema import Piece


class Messages:
    """The two tables. A run that several streams hold, such as a directory, is stored once."""

    def __init__(self, database: Database, shared: dict[int, SharedRun]) -> None:
        self._database = database
        self._ids = WeakKeyDictionary({run: number for number, run in shared.items()})
        self._last_id = max(shared, default=0)
        self._may_have_orphans = False

    def add(self, key: tuple[str, str], last: int, messages: bytes | SharedRun) -> None:
        """`key` is the venue and the stream."""
        shared, data = (
            (None, messages) if isinstance(messages, bytes) else (self._id(messages), b"")
        )
        statement = "INSERT INTO messages VALUES (?, ?, ?, ?, ?, ?)"
        self._database.write(statement, *key, last, shared, data, crc32(data))

    def drop(self, key: tuple[str, str]) -> None:
        self._database.write("DELETE FROM messages WHERE (venue, stream) = (?, ?)", *key)

    def drop_before(self, key: tuple[str, str], first: int) -> None:
        statement = "DELETE FROM messages WHERE (venue, stream) = (?, ?) AND last < ?"
        self._database.write(statement, *key, first)

    def sweep(self) -> None:
        """Once a new day's shared runs are in, delete those that no stream holds any more."""
        if self._may_have_orphans:
            self._may_have_orphans = False
            self._database.write(
                "DELETE FROM shared_messages WHERE id NOT IN"
                " (SELECT shared FROM messages WHERE shared IS NOT NULL)"
            )

    def _id(self, run: SharedRun) -> int:
        if run not in self._ids:
            self._ids[run] = self._last_id = self._last_id + 1
            self._may_have_orphans = True
            row = self._last_id, run.packets, crc32(run.packets)
            self._database.write("INSERT INTO shared_messages VALUES (?, ?, ?)", *row)
        return self._ids[run]


class FixMessages:
    def __init__(self, messages: Messages, key: tuple[str, str], stream: FixStream) -> None:
        self._messages, self._key, self._stream = messages, key, stream
        self._resets = self._saved = 0

    def save(self) -> None:
        stream = self._stream
        if stream.resets != self._resets:
            self._resets, self._saved = stream.resets, 0
            self._messages.drop(self._key)
        if len(stream.sent) > self._saved:
            self._messages.add(self._key, len(stream.sent), b"".join(stream.sent[self._saved :]))
            self._saved = len(stream.sent)

    def restore(self, pieces: Sequence[Piece], last: int) -> None:
        """The stream's `resets` has been put back already."""
        sent = self._stream.sent
        for piece in pieces:
            sent += _fix_messages(piece.messages) if isinstance(piece.messages, bytes) else ()
        _check_count(self._key, len(sent), last)
        self._resets, self._saved = self._stream.resets, last


class SoupMessages:
    """Follows whichever Stream it is given, since each day has a new one."""

    def __init__(self, messages: Messages, key: tuple[str, str]) -> None:
        self._messages, self._key = messages, key
        self._stream: Stream | None = None
        self._first, self._saved = 1, 0

    def save(self, stream: Stream) -> None:
        if stream is not self._stream:
            self._stream, self._first, self._saved = stream, 1, 0
            self._messages.drop(self._key)
        if stream.first > self._first:
            self._first = stream.first
            self._saved = max(self._saved, stream.first - 1)
            self._messages.drop_before(self._key, stream.first)
        for piece in stream.pieces_after(self._saved):
            self._saved += _count(piece)
            self._messages.add(self._key, self._saved, piece)

    def restore(self, session: str, pieces: Sequence[Piece], last: int, whole: bool) -> Stream:
        """A stream that need not be `whole` may have forgotten its oldest messages."""
        stream = Stream(session)
        if pieces and not whole:
            stream.last = pieces[0].last - _count(pieces[0].messages)
        for piece in pieces:
            stream.restore(piece.messages)
        _check_count(self._key, stream.last, last)
        self._stream, self._first, self._saved = stream, stream.first, last
        return stream


def _fix_messages(data: bytes) -> Iterator[bytes]:
    """Cut by BodyLength(9), since an echoed value may look like the end of a message."""
    start = 0
    while start < len(data):
        digits = data.index(b"\x019=", start) + len(b"\x019=")
        body = data.index(b"\x01", digits) + 1
        end = body + int(data[digits : body - 1]) + len(b"10=000\x01")
        yield data[start:end]
        start = end


def _count(packets: bytes | SharedRun) -> int:
    """Each packet starts with the length of the rest of it."""
    if isinstance(packets, SharedRun):
        return packets.count
    count = place = 0
    while place < len(packets):
        place += 2 + (packets[place] << 8 | packets[place + 1])
        count += 1
    return count


def _check_count(key: tuple[str, str], found: int, expected: int) -> None:
    if found != expected:
        raise ValueError(f"the stream of {' '.join(key)} has {found} of its {expected} messages")
