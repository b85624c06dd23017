"""`mockpit soak`."""

import asyncio
import contextlib
import json
import math
import secrets
import signal
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import Final

from mockpit.config.settings import LOOPBACK, Settings
from mockpit.kit.cli.errors import FAILED, INTERRUPTED, CommandError
from mockpit.kit.cli.files import recording, remove_ready_file, write_ready_file
from mockpit.kit.cli.output import printable, write_text
from mockpit.kit.soak.cast import soak_settings
from mockpit.kit.soak.run import Result, Soak
from mockpit.kit.soak.summary import progress, summary
from mockpit.server.exchange import StartError
from mockpit.server.loop import new_event_loop

_PROGRESS_IN_A_LOG_S: Final = 10


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--duration", metavar="SECONDS", type=_seconds, default=60, help="default: 60")
    add("--seed", metavar="N", type=int, help="default: a new one, which is printed")
    add("--config", metavar="FILE", type=Path, help="default: the built-in exchange, on free ports")
    add("--ready-file", metavar="FILE", type=Path, help="write the ports here once they listen")
    add(
        "--disturb",
        metavar="SECONDS",
        type=_seconds,
        default=10,
        help="cut your own client off about this often, or never with 0; default: 10",
    )
    add("--json", metavar="FILE", nargs="?", const="-", help="the result; default: standard output")
    add("--record", metavar="FILE", help="append every message and explanation, as JSON Lines")


def run(args: Namespace) -> int:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    remove_ready_file(args.ready_file)
    settings = soak_settings(args.config)
    if args.json:
        write_text(args.json, "", overwrite=True)
    with asyncio.Runner(loop_factory=new_event_loop) as runner:
        result = runner.run(_soak(settings, args))
    lines = map(printable, summary(result))
    print(*lines, sep="\n", file=sys.stderr if args.json == "-" else sys.stdout)
    if args.json:
        write_text(args.json, json.dumps(result, indent=2) + "\n", overwrite=True)
    return FAILED if not result["passed"] else INTERRUPTED if result["interrupted"] else 0


async def _soak(settings: Settings, args: Namespace) -> Result:
    seed = secrets.randbelow(10**6) if args.seed is None else args.seed
    soak = Soak(settings, seed)
    for number in (signal.SIGINT, signal.SIGTERM):
        with contextlib.suppress(NotImplementedError):  # Windows
            asyncio.get_running_loop().add_signal_handler(number, soak.interrupt)
    async with contextlib.AsyncExitStack() as running:
        running.enter_context(recording(args.record, soak.exchange.journal))
        try:
            await soak.exchange.start()
        except StartError as error:
            raise CommandError(str(error)) from None
        running.callback(remove_ready_file, args.ready_file)
        running.push_async_callback(soak.exchange.stop)
        _announce(soak, args.duration, seed)
        write_ready_file(args.ready_file, soak.exchange.ports)
        line = running.enter_context(contextlib.closing(_ProgressLine(soak, args.duration)))
        return await soak.run(args.duration, args.disturb, line.update)


def _announce(soak: Soak, duration_s: float, seed: int) -> None:
    print(f"Soaking for {duration_s:g} s with --seed {seed}, on {LOOPBACK}", file=sys.stderr)
    for venue in soak.venues:
        ports = ", ".join(f"{k} {v}" for k, v in soak.exchange.ports[venue.name].items())
        symbols = " ".join(series.symbol for series in venue.series)
        print(f"{venue.name}: {ports}\n  trading near $1.00 in {symbols}", file=sys.stderr)


class _ProgressLine:
    """Redrawn every second on a terminal. Elsewhere it is a new line now and then."""

    def __init__(self, soak: Soak, duration_s: float) -> None:
        self._soak = soak
        self._duration_s = duration_s
        self._redraws = sys.stderr.isatty()
        self._every_s = self._due_s = 1 if self._redraws else _PROGRESS_IN_A_LOG_S

    def update(self) -> None:
        if (elapsed_s := self._soak.elapsed_s) >= self._due_s:
            self._due_s = int(elapsed_s) + self._every_s
            text = progress(self._soak.result(), self._duration_s)
            sys.stderr.write(f"\r{text}" if self._redraws else f"{text}\n")
            sys.stderr.flush()

    def close(self) -> None:
        if self._redraws:
            print(file=sys.stderr)


def _seconds(text: str) -> float:
    with contextlib.suppress(ValueError):
        if 0 <= (seconds := float(text)) < math.inf:
            return seconds
    raise ArgumentTypeError("give a number of seconds, 0 or more")
