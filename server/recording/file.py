"""`--record FILE`: every entry as JSON Lines, decoded and written on a thread."""

import asyncio
import contextlib
import json
import queue
import threading
from typing import Final

from mockpit.server.journal import Journal
from mockpit.server.recording.reading import records
from mockpit.server.recording.tail import Entry

MAX_WAITING_BATCHES: Final = 256
"""Past this the exchange waits for the file, so that nothing is left out."""


class RecordFile:
    """Appends, so a restart adds to the same file. Use it on the event loop. Raises OSError."""

    def __init__(self, path: str, journal: Journal) -> None:
        self._file = open(path, "a", encoding="ascii")  # noqa: SIM115
        self._journal = journal
        self._loop = asyncio.get_running_loop()
        self._batch: list[Entry] = []
        self._batches: queue.Queue[list[Entry] | None] = queue.Queue(MAX_WAITING_BATCHES)
        self._thread = threading.Thread(target=self._write, name="mockpit-record", daemon=True)
        self._thread.start()
        journal.tail.watchers.append(self._watch)

    def close(self) -> None:
        """Returns once everything so far has been written."""
        self._journal.tail.watchers.remove(self._watch)
        self._hand_over()
        self._batches.put(None)
        self._thread.join()

    def _watch(self, entry: Entry) -> None:
        # Held until the engine's batch is over, by when a login request has its login.
        if not self._batch:
            self._loop.call_soon(self._hand_over)
        self._batch.append(entry)

    def _hand_over(self) -> None:
        if self._batch:
            self._batches.put(self._batch)
            self._batch = []

    def _write(self) -> None:
        batches = iter(self._batches.get, None)
        try:
            for batch in batches:
                self._file.writelines(f"{json.dumps(r)}\n" for e in batch for r in records(e))
                self._file.flush()
        except Exception as error:
            text = f"the recording to {self._file.name} has stopped: {error}"
            self._loop.call_soon_threadsafe(self._journal.warn, "record", text)
            for _ in batches:
                pass
        with contextlib.suppress(OSError):
            self._file.close()
