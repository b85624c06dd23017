"""`mockpit serve`."""

import asyncio
import contextlib
import gc
import signal
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any, Final

from mockpit.config.builtin import PASSWORD
from mockpit.config.settings import Settings
from mockpit.kit.cli.banner import banner
from mockpit.kit.cli.configuration import load_settings
from mockpit.kit.cli.errors import BAD_INPUT, FAILED, CommandError
from mockpit.kit.cli.files import recording, remove_ready_file, write_ready_file
from mockpit.kit.cli.logs import FORMATS, LEVELS, open_log
from mockpit.server.exchange import StartError
from mockpit.server.journal import Journal
from mockpit.server.loop import new_event_loop
from mockpit.server.service import Service

GC_THRESHOLDS: Final = (100_000, 50, 100)
"""Resting orders make no garbage, and a full collection over a million of them is a long pause."""
OPEN_FILES_WANTED: Final = (65_536, 10_240)
"""The second is the most that macOS grants."""


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--config", metavar="FILE", help="default: the built-in exchange")
    add("--ready-file", metavar="FILE", type=Path, help="write the ports here once they listen")
    add("--record", metavar="FILE", help="append every message and explanation, as JSON Lines")
    add("--host", metavar="ADDRESS", help="where every port listens; default: 127.0.0.1")
    add("--log-format", choices=FORMATS, default="console", help="default: console")
    add("--log-level", choices=LEVELS, default="info", type=str.lower, help="default: info")


def run(args: Namespace) -> int:
    # Until the loop takes the signals over there are no sessions to end.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with contextlib.suppress(KeyboardInterrupt):
        gc.disable()
        remove_ready_file(args.ready_file)
        settings = load_settings(args.config, args.host)
        _raise_open_file_limit()
        with (
            open_log(args.log_format, args.log_level) as log,
            asyncio.Runner(loop_factory=new_event_loop) as runner,
        ):
            runner.run(_serve_on_record(settings, Journal(log), args))
    return 0


async def _serve_on_record(settings: Settings, journal: Journal, args: Namespace) -> None:
    with recording(args.record, journal):
        await _serve(settings, journal, args)


async def _serve(settings: Settings, journal: Journal, args: Namespace) -> None:
    stopping = _stop_signal()
    service = Service(settings, journal)
    try:
        await service.start()
    except StartError as error:
        refused_by_system = isinstance(error.__cause__, OSError)
        raise CommandError(str(error), FAILED if refused_by_system else BAD_INPUT) from None
    fault = service.exchange.fault
    try:
        gc.freeze()
        gc.set_threshold(*GC_THRESHOLDS)
        gc.enable()
        password = PASSWORD if args.config is None else None
        print(banner(settings, service.ports, password), flush=True)
        write_ready_file(args.ready_file, service.ports)
        await asyncio.wait([stopping, fault], return_when=asyncio.FIRST_COMPLETED)
    finally:
        await service.stop()
        remove_ready_file(args.ready_file)
    if fault.done():
        cause = fault.result().__cause__ or fault.result()
        raise CommandError(f"stopped by a fault in mockpit itself: {cause!r}")


def _stop_signal() -> asyncio.Future[Any]:
    loop = asyncio.get_running_loop()
    stopping = loop.create_future()
    for number in (signal.SIGINT, signal.SIGTERM):
        # Windows has no such handlers, and there Ctrl-C cancels the task.
        with contextlib.suppress(NotImplementedError):
            loop.add_signal_handler(number, stopping.cancel)
    return stopping


def _raise_open_file_limit() -> None:
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        for wanted in OPEN_FILES_WANTED:
            limit = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
            with contextlib.suppress(ValueError, OSError):
                if 0 <= soft < limit:
                    resource.setrlimit(resource.RLIMIT_NOFILE, (limit, hard))
                return
