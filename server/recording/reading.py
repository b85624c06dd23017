"""A tail's entries as JSON values."""

from __future__ import annotations

from datetime import UTC, datetime
from itertools import accumulate
from typing import Any, Final

from mockpit.server.recording.tail import Entry, Note, Traffic

DIRECTIONS: Final = ("in", "out", "note")
HEARTBEATS: Final = frozenset({"Heartbeat", "client_heartbeat", "server_heartbeat"})

Record = dict[str, Any]


def records(entry: Entry) -> list[Record]:
    """One for each message or explanation."""
    if len(entry) == 2:
        return [note_record(*entry)]
    return [message_record(position, entry, frame) for position, frame in frames_of(entry)]


def frames_of(traffic: Traffic) -> list[tuple[int, bytes]]:
    """Each message, with its id."""
    position, _, line, _, data = traffic
    frames = line.gateway().split(data)
    return list(zip(accumulate(map(len, frames), initial=position), frames, strict=False))


def summary(record: Record) -> str:
    """A message's name and fields on one line."""
    return " ".join([record["name"], *(f"{k}={v}" for k, v in record["fields"].items())])


def direction_of(inbound: bool) -> str:
    return "in" if inbound else "out"


def _heading(position: int, wall_ns: int, venue: str, login: str | None) -> Record:
    seconds, fraction_ns = divmod(wall_ns, 10**9)
    time = f"{datetime.fromtimestamp(seconds, UTC):%Y-%m-%dT%H:%M:%S}.{fraction_ns // 1000:06}Z"
    return {"id": position, "time": time, "venue": venue, "login": login}


def note_record(position: int, note: Note) -> Record:
    heading = _heading(position, note.wall_ns, note.venue, note.who)
    return heading | {"direction": "note", "type": note.topic, "text": note.text}


def message_record(position: int, traffic: Traffic, frame: bytes) -> Record:
    _, wall_ns, line, inbound, _ = traffic
    return {
        **_heading(position, wall_ns, line.venue, line.login),
        "direction": direction_of(inbound),
        "port": line.port,
        "peer": line.peer,
        **line.gateway().describe(frame, inbound),
    }
