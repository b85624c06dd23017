"""`mockpit serve`."""

from __future__ import annotations

import asyncio
import contextlib
import gc
import signal
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final

from mockpit.config.loader import first_day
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
from mockpit.server.store.errors import StoreError

if TYPE_CHECKING:
    from mockpit.server.store.store import Store

GC_THRESHOLDS: Final = (100_000, 50, 100)
"""Resting orders make no garbage, and a full collection over a million of them is a long pause."""
OPEN_FILES_WANTED: Final = (65_536, 10_240)
"""The second is the most that macOS grants."""


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--config", metavar="FILE", help="default: the built-in exchange")
    add("--ready-file", metavar="FILE", type=Path, help="write the ports here once they listen")
    add("--state-dir", metavar="DIR", type=Path, help="keep the state here, and restart from it")
    add("--record", metavar="FILE", help="append every message and explanation, as JSON Lines")
    add("--host", metavar="ADDRESS", help="where every port listens; default: 127.0.0.1")
    add("--log-format", choices=FORMATS, default="console", help="default: console")
    add("--log-level", choices=LEVELS, default="info", type=str.lower, help="default: info")


def run(args: Namespace) -> int:
    # Until the loop takes the signals over there are no sessions to end.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with contextlib.suppress(KeyboardInterrupt), contextlib.ExitStack() as held:
        gc.disable()
        remove_ready_file(args.ready_file)
        store = None if args.state_dir is None else _open_store(args.state_dir, held)
        settings = load_settings(args.config, args.host, store.listed_on if store else None)
        if store is not None:
            store.listed_on = store.listed_on or first_day(settings.clock)
        _raise_open_file_limit()
        with (
            open_log(args.log_format, args.log_level) as log,
            asyncio.Runner(loop_factory=new_event_loop) as runner,
        ):
            runner.run(_serve_on_record(settings, Journal(log), store, args))
    return 0


def _open_store(directory: Path, held: contextlib.ExitStack) -> Store:
    from mockpit.server.store.store import Store

    try:
        return held.enter_context(contextlib.closing(Store(directory)))
    except StoreError as error:
        raise CommandError(str(error), BAD_INPUT) from None


async def _serve_on_record(
    settings: Settings, journal: Journal, store: Store | None, args: Namespace
) -> None:
    with recording(args.record, journal):
        await _serve(settings, journal, store, args)


async def _serve(
    settings: Settings, journal: Journal, store: Store | None, args: Namespace
) -> None:
    stopping = _stop_signal()
    service = Service(settings, journal, store)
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
        # With these thresholds, dozens of old markets would pile up before the collector looked.
        service.exchange.after_reset.append(gc.collect)
        print(banner(settings, service.ports, args.config), flush=True)
        write_ready_file(args.ready_file, service.ports)
        await asyncio.wait([stopping, fault], return_when=asyncio.FIRST_COMPLETED)
    finally:
        await service.stop()
        remove_ready_file(args.ready_file)
    if fault.done():
        if isinstance(fault.result(), StoreError):
            raise CommandError(f"stopped, with nothing sent that is not kept: {fault.result()}")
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
