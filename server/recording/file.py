"""`--record FILE`: every entry as JSON Lines, decoded and written on a thread."""

import asyncio
import contextlib
import json
import queue
import threading
from collections.abc import Iterator
from typing import Final

from mockpit.server.journal import Journal
from mockpit.server.recording.reading import records
from mockpit.server.recording.tail import Entry

MAX_WAITING_BYTES: Final = 2 * 1024 * 1024
"""Past this the exchange waits for the file, so that nothing is left out."""


class RecordFile:
    """Appends, so a restart adds to the same file. Use it on the event loop. Raises OSError."""

    def __init__(self, path: str, journal: Journal) -> None:
        self._file = open(path, "a", encoding="ascii")  # noqa: SIM115
        self._journal = journal
        self._loop = asyncio.get_running_loop()
        self._batch: list[Entry] = []
        self._batches: queue.SimpleQueue[list[Entry] | None] = queue.SimpleQueue()
        self._reached = journal.tail.end
        """The position of the latest entry that the thread has taken up."""
        self._last_handed_over = 0
        self._progress = threading.Condition()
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
        if entry[0] - self._reached > MAX_WAITING_BYTES:
            self._hand_over()
            with self._progress:
                self._progress.wait_for(lambda: entry[0] - self._reached <= MAX_WAITING_BYTES)

    def _hand_over(self) -> None:
        if self._batch:
            self._last_handed_over = self._batch[-1][0]
            self._batches.put(self._batch)
            self._batch = []

    def _entries(self) -> Iterator[Entry]:
        for batch in iter(self._batches.get, None):
            for entry in batch:
                with self._progress:
                    self._reached = entry[0]
                    self._progress.notify()
                yield entry

    def _write(self) -> None:
        entries = self._entries()
        try:
            for entry in entries:
                self._file.writelines(f"{json.dumps(record)}\n" for record in records(entry))
                if entry[0] == self._last_handed_over:
                    self._file.flush()
        except Exception as error:
            text = f"the recording to {self._file.name} has stopped: {error}"
            self._loop.call_soon_threadsafe(self._journal.warn, "record", text)
            for _ in entries:
                pass
        with contextlib.suppress(OSError):
            self._file.close()
