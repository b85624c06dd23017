"""The files that a command keeps while its exchange runs."""

import json
import os
from collections.abc import Mapping
from contextlib import AbstractContextManager, closing, nullcontext
from pathlib import Path
from typing import Any

from mockpit.kit.cli.errors import BAD_INPUT, CommandError
from mockpit.server.journal import Journal
from mockpit.server.recording.file import RecordFile


def recording(path: str | None, journal: Journal) -> AbstractContextManager[object]:
    """What `--record` does. Call it on the event loop."""
    try:
        return nullcontext() if path is None else closing(RecordFile(path, journal))
    except OSError as error:
        raise CommandError(f"cannot record to {path}: {error.strerror}") from None


def remove_ready_file(path: Path | None) -> None:
    """One left by a killed process would point its reader at dead ports."""
    if path is not None:
        try:
            if path.is_symlink() or (path.exists() and not path.is_file()):
                raise CommandError(f"the ready file {path} must be an ordinary file", BAD_INPUT)
            path.unlink(missing_ok=True)
        except OSError as error:
            raise CommandError(f"cannot remove the ready file {path}: {error.strerror}") from None


def write_ready_file(path: Path | None, ports: Mapping[str, Any]) -> None:
    if path is not None:
        draft = path.with_name(f".{path.name}.{os.getpid()}")
        try:
            with draft.open("x") as file:
                print(json.dumps(ports), file=file)
            draft.replace(path)
        except OSError as error:
            raise CommandError(f"cannot write the ready file {path}: {error.strerror}") from None
