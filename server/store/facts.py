"""One venue's rows in the table `facts`: small JSON objects, each with a kind and a name."""

from mockpit.server.store.database import Database
from mockpit.server.store.schema import Json, SavedVenue, sealed


class Facts:
    """Remembers what is stored, so that a fact which has not changed costs no write."""

    def __init__(self, database: Database, venue: str, saved: SavedVenue) -> None:
        self._database = database
        self._venue = venue
        self._stored = saved.facts

    def of(self, kind: str) -> dict[str, Json]:
        """By name."""
        return self._stored[kind]

    def one(self, kind: str) -> Json:
        """The fact of a kind that has only one."""
        return self._stored[kind][""]

    def put(self, kind: str, name: object, value: Json | None) -> None:
        """None deletes the fact. A value is kept, so it must not change afterwards."""
        stored, name = self._stored[kind], str(name)
        if stored.get(name) == value:
            return
        key = self._venue, kind, name
        if value is None:
            del stored[name]
            self._database.write("DELETE FROM facts WHERE (venue, kind, name) = (?, ?, ?)", *key)
        else:
            stored[name] = value
            self._database.write("REPLACE INTO facts VALUES (?, ?, ?, ?, ?)", *key, *sealed(value))
