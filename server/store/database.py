"""The SQLite file. It is only read, and so left as it was, until `claim` is called."""

import os
import sqlite3
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Final

from mockpit.protocols.layout.fields import MalformedMessage
from mockpit.server.store.errors import StoreError
from mockpit.server.store.schema import APPLICATION_ID, SCHEMA, VERSION, Saved, read_all

FILE_NAME: Final = "state.sqlite3"
CHECKPOINT_PAGES: Final = 8_000
"""The write-ahead log is folded into the file, and both are synced, at about 32 MB."""

_IN_USE: Final = "is in use by another process"
_UNREADABLE: Final = frozenset({sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_PERM})
_NONSENSE: Final = (LookupError, ValueError, TypeError, AttributeError, MalformedMessage)


class Database:
    """Holds the directory's lock until it is closed."""

    def __init__(self, directory: Path) -> None:
        self.directory = directory
        self._path = directory / FILE_NAME
        self._connection: sqlite3.Connection
        self._held = ExitStack()
        with self.opening():
            directory.mkdir(parents=True, exist_ok=True)
            self._lock()

    def error(self, predicate: str) -> StoreError:
        return StoreError(f"the state in {self.directory} {predicate}")

    @contextmanager
    def opening(self) -> Iterator[None]:
        """Turn whatever goes wrong with the store or its contents into a StoreError."""
        try:
            yield
        except FileExistsError:
            raise self.error("cannot be opened: that is not a directory") from None
        except OSError as error:
            raise self.error(f"cannot be opened: {error.strerror}") from None
        except sqlite3.Error as error:
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF
            if code == sqlite3.SQLITE_BUSY:
                raise self.error(_IN_USE) from None
            unusable = code in {*_UNREADABLE, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_FULL}
            verdict = "cannot be opened" if unusable else "is damaged"
            raise self.error(f"{verdict}: {error}") from None
        except _NONSENSE as error:
            cause = error if type(error) is ValueError else repr(error)
            raise self.error(f"is damaged: {cause}") from None

    def read(self) -> Saved:
        """Everything that is stored, checked. Empty if nothing is."""
        log, index = self._beside("-wal"), self._beside("-shm")
        with self.opening(), ExitStack() as tidy:
            if not self._path.exists():
                if log.exists():
                    raise ValueError(f"{log.name} is there without {FILE_NAME}")
                return Saved()
            if not index.exists():
                tidy.callback(index.unlink, missing_ok=True)
            # Without a log to read, only `immutable` keeps SQLite from making one.
            mode = "mode=ro" if log.exists() else "immutable=1"
            address = f"{self._path.resolve().as_uri()}?{mode}"
            reader = tidy.enter_context(closing(sqlite3.connect(address, timeout=0, uri=True)))
            self._check(reader)
            return read_all(reader)

    def claim(self) -> None:
        """Open the file for writing, making it if need be."""
        if not self._path.exists():
            draft = self._beside(".new")
            draft.unlink(missing_ok=True)
            with closing(sqlite3.connect(draft)) as new:
                new.executescript(f"PRAGMA journal_mode = OFF; BEGIN; {SCHEMA} COMMIT;")
                new.execute("PRAGMA journal_mode = WAL")
            draft.replace(self._path)
        self._connection = sqlite3.connect(self._path, timeout=0, isolation_level=None)
        self._held.callback(self._connection.close)
        self._connection.executescript(
            "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL;"
            f"PRAGMA synchronous = NORMAL; PRAGMA wal_autocheckpoint = {CHECKPOINT_PAGES};"
            "PRAGMA temp_store = MEMORY; PRAGMA secure_delete = OFF; BEGIN EXCLUSIVE; COMMIT;"
        )

    @property
    def has_changes(self) -> bool:
        return self._connection.in_transaction

    def write(self, statement: str, *values: object) -> None:
        """The first write of a batch begins its transaction."""
        self.write_many(statement, (values,))

    def write_many(self, statement: str, rows: Iterable[Sequence[object]]) -> None:
        if not self._connection.in_transaction:
            self._connection.execute("BEGIN")
        self._connection.executemany(statement, rows)

    def commit(self) -> None:
        self._connection.commit()

    def close(self) -> None:
        """What has not been committed is dropped."""
        self._held.close()

    def _beside(self, suffix: str) -> Path:
        return self.directory / (FILE_NAME + suffix)

    def _lock(self) -> None:
        """Where a directory cannot be locked, SQLite's own lock on the file has to do."""
        if sys.platform != "win32":
            import fcntl

            descriptor = os.open(self.directory, os.O_RDONLY)
            self._held.callback(os.close, descriptor)
            with suppress(OSError):
                try:
                    fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    self.close()
                    raise self.error(_IN_USE) from None

    def _check(self, reader: sqlite3.Connection) -> None:
        def pragma(name: str) -> object:
            return reader.execute(f"PRAGMA {name}").fetchone()[0]

        if pragma("application_id") != APPLICATION_ID:
            raise ValueError(f"{FILE_NAME} is not a mockpit store")
        if (version := pragma("user_version")) != VERSION:
            reads = f"this mockpit reads version {VERSION}; use a newer mockpit"
            raise self.error(f"has format version {version}, and {reads}")
        if (verdict := pragma("integrity_check(1)")) != "ok":
            raise ValueError(str(verdict).splitlines()[-1])
