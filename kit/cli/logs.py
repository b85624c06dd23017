"""The exchange's log, on standard error."""

import contextlib
import sys
from typing import Final

import structlog
from structlog.typing import EventDict, FilteringBoundLogger, Processor

from mockpit.kit.cli.output import printable

LEVELS: Final = {"debug": 10, "info": 20, "warning": 30, "error": 40}
FORMATS: Final = ("console", "json")


class _StandardError:
    def msg(self, line: str) -> None:
        """A log that nobody reads any more, such as a closed pipe, must not stop the exchange."""
        with contextlib.suppress(OSError):
            sys.stderr.write(f"{line}\n")

    debug = info = warning = error = critical = msg


def make_log(log_format: str, level: str) -> FilteringBoundLogger:
    """A logger of its own, which leaves structlog's global configuration alone."""
    as_json = log_format == "json"
    processors: list[Processor] = [
        structlog.processors.add_log_level,
        structlog.processors.TimeStamper("iso" if as_json else "%H:%M:%S.%f", utc=as_json),
        structlog.processors.format_exc_info,
        structlog.processors.JSONRenderer() if as_json else _console_line,
    ]
    wrapper = structlog.make_filtering_bound_logger(LEVELS[level])
    log: FilteringBoundLogger = structlog.wrap_logger(_StandardError(), processors, wrapper).bind()
    return log


def _console_line(_logger: object, _method: str, entry: EventDict) -> str:
    time, level = entry["timestamp"][:-3], entry["level"]
    label = entry.get("topic", "") if level == "info" else level.upper()
    line = printable(f"{time} {entry.get('venue', ''):3} {label:12} {entry['event']}")
    traceback = entry.get("exception", "").splitlines()
    return "\n".join([line, *(f"    {printable(each)}" for each in traceback)])
