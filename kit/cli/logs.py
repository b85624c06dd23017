"""The exchange's log, on standard error."""

import contextlib
import os
from collections.abc import Iterator
from queue import SimpleQueue
from threading import Thread
from typing import Final

import structlog
from structlog.typing import EventDict, FilteringBoundLogger, Processor

from mockpit.kit.cli.output import printable

LEVELS: Final = {"debug": 10, "info": 20, "warning": 30, "error": 40}
FORMATS: Final = ("console", "json")
MAX_WAITING_LINES: Final = 10_000
LAST_LINES_S: Final = 1.0
"""How long the end of the process waits for the log's reader."""


class _Lines:
    """Writes on a thread of its own, so that a pipe which nobody reads cannot stop the exchange."""

    def __init__(self, descriptor: int) -> None:
        self.dropped = 0
        self._descriptor = descriptor
        self._waiting: SimpleQueue[str | None] = SimpleQueue()
        self._thread = Thread(target=self._write, name="mockpit-log", daemon=True)
        self._thread.start()

    def msg(self, line: str) -> None:
        if self._waiting.qsize() < MAX_WAITING_LINES:
            self.dropped = 0
            self._waiting.put(line)
        else:
            self.dropped += 1

    debug = info = warning = error = critical = msg

    def close(self) -> None:
        self._waiting.put(None)
        self._thread.join(LAST_LINES_S)

    def _write(self) -> None:
        while (line := self._waiting.get()) is not None:
            data = f"{line}\n".encode()
            with contextlib.suppress(OSError):
                while data:
                    data = data[os.write(self._descriptor, data) :]


@contextlib.contextmanager
def open_log(log_format: str, level: str, descriptor: int = 2) -> Iterator[FilteringBoundLogger]:
    """A logger of its own, which leaves structlog's global configuration alone."""
    as_json = log_format == "json"
    processors: list[Processor] = [
        _count_dropped,
        structlog.processors.add_log_level,
        structlog.processors.TimeStamper("iso" if as_json else "%H:%M:%S.%f", utc=as_json),
        structlog.processors.format_exc_info,
        structlog.processors.JSONRenderer() if as_json else _console_line,
    ]
    wrapper = structlog.make_filtering_bound_logger(LEVELS[level])
    with contextlib.closing(_Lines(descriptor)) as lines:
        yield structlog.wrap_logger(lines, processors, wrapper).bind()


def _count_dropped(lines: _Lines, _method: str, entry: EventDict) -> EventDict:
    if lines.dropped:
        entry["event"] += f" ({lines.dropped} earlier lines were dropped: the log was not read)"
    return entry


def _console_line(_logger: object, _method: str, entry: EventDict) -> str:
    time, level = entry["timestamp"][:-3], entry["level"]
    label = entry.get("topic", "") if level == "info" else level.upper()
    line = printable(f"{time} {entry.get('venue', ''):3} {label:12} {entry['event']}")
    traceback = entry.get("exception", "").splitlines()
    return "\n".join([line, *(f"    {printable(each)}" for each in traceback)])
