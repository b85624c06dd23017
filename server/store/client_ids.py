"""The ids that a login has used today. Each batch adds a row with those that are new or ended."""

from collections.abc import Iterable
from datetime import date
from itertools import islice
from typing import Any

from mockpit.server.gateways.fix.ledger import NO_ORDER
from mockpit.server.store.database import Database
from mockpit.server.store.schema import Json, sealed


class ClientIds:
    """It is given FIX's ledger, or the used ids of OTTO or QUO. Within a day either only grows."""

    def __init__(self, database: Database, key: tuple[str, str]) -> None:
        self._database, self._key = database, key
        self._day: date | None = None
        self._saved = self._parts = 0

    def save(self, day: date, ids: dict[str, Any], touched: Iterable[str] = ()) -> None:
        """`touched` are the ids of the orders that may have ended."""
        if day != self._day:
            self._day, self._saved, self._parts = day, 0, 0
            self._database.write("DELETE FROM client_ids WHERE (venue, login) = (?, ?)", *self._key)
        filled, canceled = dict[str, int](), dict[str, int]()
        for client_id in touched:
            if isinstance(entry := ids.get(client_id), int) and entry != NO_ORDER:
                (filled if entry > 0 else canceled)[client_id] = abs(entry)
        new = islice(reversed(ids), len(ids) - self._saved)
        used = [each for each in new if each not in filled and each not in canceled]
        self._saved = len(ids)
        parts = {"used": used[::-1], "filled": filled, "canceled": canceled}
        if value := {name: part for name, part in parts.items() if part}:
            self._parts += 1
            row = *self._key, self._parts, *sealed(value)
            self._database.write("INSERT INTO client_ids VALUES (?, ?, ?, ?, ?)", *row)

    def restore(self, day: date, parts: list[Json]) -> dict[str, int]:
        """Each id with its entry in FIX's ledger, as if no order were open."""
        ids: dict[str, int] = {}
        for part in parts:
            ids |= dict.fromkeys(part.get("used", ()), NO_ORDER)
            ids |= part.get("filled", {})
            ids |= {client_id: -number for client_id, number in part.get("canceled", {}).items()}
        self._day, self._saved, self._parts = day, len(ids), len(parts)
        return ids
