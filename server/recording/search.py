"""Searching a tail. Decoding is slow, so do it off the event loop."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Final, NamedTuple

from mockpit.server.recording.reading import (
    HEARTBEATS,
    Record,
    direction_of,
    frames_of,
    message_record,
    note_record,
    summary,
)
from mockpit.server.recording.tail import Entry, Traffic

MAX_DECODED_BYTES: Final = 1024 * 1024
"""A search stops short once it has decoded this much."""


class Found(NamedTuple):
    records: list[Record]
    last: int
    """Where to carry on from."""
    cut_short: bool


@dataclass(frozen=True, slots=True)
class Query:
    """None lets anything through. `text` is looked for in every value, whatever its case."""

    venue: str | None = None
    login: str | None = None
    direction: str | None = None
    type: str | None = None
    text: str | None = None
    heartbeats: bool = True
    after: int | None = None
    limit: int = 100
    users: frozenset[str] = frozenset()
    """The login's badges and firms. Explanations about them count as the login's."""

    def run(self, entries: Sequence[Entry], end: int) -> Found:
        """The oldest matches past `after`, or else the newest. Either way, oldest first."""
        if self.after is None:
            found = self._collect(reversed(entries), end)
            return Found(found.records[::-1], end - 1, found.cut_short)
        start = max(bisect_right(entries, self.after, key=itemgetter(0)) - 1, 0)
        return self._collect(entries[start:], end)

    def _collect(self, entries: Iterable[Entry], end: int) -> Found:
        found, decoded = [], 0
        for record, size in self._candidates(entries):
            decoded += size
            if self.text is None or self.text.casefold() in _searched(record).casefold():
                found.append(record)
            if len(found) == self.limit or decoded >= MAX_DECODED_BYTES:
                return Found(found, record["id"], len(found) < self.limit)
        return Found(found, end - 1, False)

    def _candidates(self, entries: Iterable[Entry]) -> Iterator[tuple[Record, int]]:
        """What passes every filter but `text`, each with the bytes that were decoded for it."""
        verdicts: dict[object, bool] = {}
        for entry in entries:
            if len(entry) == 2:
                position, note = entry
                who = self.login if note.who in self.users else note.who
                wanted = self._admits(note.venue, who, "note") and self._is_type(note.topic)
                if wanted and position > (self.after or 0):
                    yield note_record(position, note), 0
            else:
                _, _, line, inbound, _ = entry
                if self._admits(line.venue, line.login, direction_of(inbound)):
                    yield from self._messages(entry, verdicts)

    def _messages(
        self, traffic: Traffic, verdicts: dict[object, bool]
    ) -> Iterator[tuple[Record, int]]:
        """Of the messages that begin alike, one is decoded to learn if their type is wanted."""
        _, _, line, inbound, _ = traffic
        frames = frames_of(traffic)
        for position, frame in reversed(frames) if self.after is None else frames:
            likeness = line.port, inbound, _type_bytes(line.port, frame)
            if position > (self.after or 0) and verdicts.get(likeness, True):
                record = message_record(position, traffic, frame)
                name = record["name"]
                wanted = self._is_type(record["type"], name)
                verdicts[likeness] = wanted and (self.heartbeats or name not in HEARTBEATS)
                if verdicts[likeness]:
                    yield record, len(frame)

    def _admits(self, venue: str, login: str | None, direction: str) -> bool:
        return (
            self.venue in (None, venue)
            and self.login in (None, login)
            and self.direction in (None, direction)
        )

    def _is_type(self, *names: str) -> bool:
        return self.type is None or self.type in names


def _type_bytes(port: str, frame: bytes) -> bytes:
    """What settles a message's type: FIX's MsgType(35), or a packet's length, kind and code."""
    if port == "fix":
        return frame.partition(b"\x0135=")[2].partition(b"\x01")[0]
    return frame[:5]


def _searched(record: Record) -> str:
    return summary(record) if "fields" in record else f"{record['type']} {record['text']}"
