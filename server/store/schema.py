"""The tables, and what they hold once read. Each row's `crc` is the CRC-32 of its payload."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Final, NamedTuple
from zlib import crc32

from mockpit.protocols.soup.stream import SharedRun

APPLICATION_ID: Final = int.from_bytes(b"MPIT")
VERSION: Final = 1
EXCHANGE: Final = ""
"""The venue of the facts that belong to no venue."""

SCHEMA: Final = f"""
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {VERSION};
CREATE TABLE facts (
    venue TEXT, kind TEXT, name TEXT, value TEXT NOT NULL, crc INTEGER NOT NULL,
    PRIMARY KEY (venue, kind, name)) WITHOUT ROWID;
CREATE TABLE orders (
    venue TEXT, id INTEGER, value TEXT NOT NULL, crc INTEGER NOT NULL,
    PRIMARY KEY (venue, id)) WITHOUT ROWID;
CREATE TABLE client_ids (
    venue TEXT, login TEXT, part INTEGER, value TEXT NOT NULL, crc INTEGER NOT NULL,
    PRIMARY KEY (venue, login, part));
CREATE TABLE messages (
    venue TEXT, stream TEXT, last INTEGER, shared INTEGER, data BLOB NOT NULL, crc INTEGER NOT NULL,
    PRIMARY KEY (venue, stream, last));
CREATE TABLE shared_messages (id INTEGER PRIMARY KEY, data BLOB NOT NULL, crc INTEGER NOT NULL);
"""
TABLES: Final = ("facts", "orders", "client_ids", "messages", "shared_messages")

Json = dict[str, Any]

_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


def sealed(value: Json) -> tuple[str, int]:
    """The `value` and `crc` columns."""
    text = _encode(value)
    return text, crc32(text.encode())


class Piece(NamedTuple):
    """Consecutive messages of a stream, and the number of the last of them."""

    last: int
    messages: bytes | SharedRun


@dataclass(slots=True)
class SavedVenue:
    facts: defaultdict[str, dict[str, Json]] = field(default_factory=lambda: defaultdict(dict))
    """By kind, then by name."""
    orders: dict[int, Json] = field(default_factory=dict)
    """By id, oldest first."""
    client_ids: defaultdict[str, list[Json]] = field(default_factory=lambda: defaultdict(list))
    streams: defaultdict[str, list[Piece]] = field(default_factory=lambda: defaultdict(list))


@dataclass(slots=True)
class Saved:
    venues: defaultdict[str, SavedVenue] = field(default_factory=lambda: defaultdict(SavedVenue))
    shared: dict[int, SharedRun] = field(default_factory=dict)


def read_all(connection: sqlite3.Connection) -> Saved:
    """Raises ValueError or KeyError for a row that is not as it was written."""

    def rows(table: str, columns: str, order: str) -> Iterator[Any]:
        for *row, crc in connection.execute(f"SELECT {columns}, crc FROM {table} ORDER BY {order}"):
            if crc32(row[-1].encode() if isinstance(row[-1], str) else row[-1]) != crc:
                raise ValueError(f"a row of the table {table} fails its checksum")
            yield row

    saved = Saved()
    venues = saved.venues
    for venue, kind, name, value in rows("facts", "venue, kind, name, value", "1, 2, 3"):
        venues[venue].facts[kind][name] = json.loads(value)
    for venue, number, value in rows("orders", "venue, id, value", "1, 2"):
        venues[venue].orders[number] = json.loads(value)
    for venue, login, _, value in rows("client_ids", "venue, login, part, value", "1, 2, 3"):
        venues[venue].client_ids[login].append(json.loads(value))
    for number, data in rows("shared_messages", "id, data", "1"):
        saved.shared[number] = SharedRun.restore(data)
    columns = "venue, stream, last, shared, data"
    for venue, stream, last, shared, data in rows("messages", columns, "1, 2, 3"):
        messages = data if shared is None else saved.shared[shared]
        venues[venue].streams[stream].append(Piece(last, messages))
    return saved
