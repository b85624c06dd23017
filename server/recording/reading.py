"""Entries as JSON values, and the search of a tail. It is slow, so keep it off the event loop."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import accumulate, islice
from operator import itemgetter
from typing import Any, Final

from mockpit.server.recording.tail import Entry, Note, Traffic

DIRECTIONS: Final = ("in", "out", "note")
HEARTBEATS: Final = frozenset({"Heartbeat", "client_heartbeat", "server_heartbeat"})

Record = dict[str, Any]


def records(entry: Entry, after: int = 0, backwards: bool = False) -> Iterator[Record]:
    """One for each message or explanation whose id is over `after`."""
    if len(entry) == 2:
        if entry[0] > after:
            yield _note(*entry)
        return
    frames = entry[2].gateway().split(entry[4])
    placed = list(zip(accumulate(map(len, frames), initial=entry[0]), frames, strict=False))
    for position, frame in reversed(placed) if backwards else placed:
        if position > after:
            yield _message(position, entry, frame)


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

    def run(self, entries: Sequence[Entry], end: int) -> tuple[list[Record], int]:
        """The oldest matches past `after`, or else the newest, and where to carry on from."""
        if self.after is None:
            return list(islice(self._matches(entries[::-1]), self.limit))[::-1], end - 1
        start = max(bisect_right(entries, self.after, key=itemgetter(0)) - 1, 0)
        found = list(islice(self._matches(entries[start:]), self.limit))
        return found, found[-1]["id"] if len(found) == self.limit else end - 1

    def _matches(self, entries: Sequence[Entry]) -> Iterator[Record]:
        for entry in filter(self._may_match, entries):
            yield from filter(self._wants, records(entry, self.after or 0, self.after is None))

    def _may_match(self, entry: Entry) -> bool:
        """What can be told without decoding."""
        login: str | None
        if len(entry) == 2:
            venue, login, direction = entry[1].venue, entry[1].who, "note"
        else:
            venue, login, direction = entry[2].venue, entry[2].login, _direction(entry)
        return (
            self.venue in (None, venue)
            and self.login in (None, login)
            and self.direction in (None, direction)
        )

    def _wants(self, record: Record) -> bool:
        name = record.get("name")
        return (
            (self.heartbeats or name not in HEARTBEATS)
            and (self.type is None or self.type in (record["type"], name))
            and (self.text is None or self.text.casefold() in _searched(record).casefold())
        )


def _searched(record: Record) -> str:
    return summary(record) if "fields" in record else f"{record['type']} {record['text']}"


def summary(record: Record) -> str:
    """A message's name and fields on one line."""
    return " ".join([record["name"], *(f"{k}={v}" for k, v in record["fields"].items())])


def _direction(traffic: Traffic) -> str:
    return "in" if traffic[3] else "out"


def _heading(position: int, wall_ns: int, venue: str, login: str | None) -> Record:
    seconds, fraction_ns = divmod(wall_ns, 10**9)
    time = f"{datetime.fromtimestamp(seconds, UTC):%Y-%m-%dT%H:%M:%S}.{fraction_ns // 1000:06}Z"
    return {"id": position, "time": time, "venue": venue, "login": login}


def _note(position: int, note: Note) -> Record:
    heading = _heading(position, note.wall_ns, note.venue, note.who)
    return heading | {"direction": "note", "type": note.topic, "text": note.text}


def _message(position: int, traffic: Traffic, frame: bytes) -> Record:
    _, wall_ns, line, inbound, _ = traffic
    return {
        **_heading(position, wall_ns, line.venue, line.login),
        "direction": _direction(traffic),
        "port": line.port,
        "peer": line.peer,
        **line.gateway().describe(frame, inbound),
    }
