"""The programs under test, each in a process of its own."""

import json
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

START_TIMEOUT_S = 60
EXPIRIES = "[2027-01-15, 2027-02-19, 2027-03-19, 2027-04-16, 2027-05-21]"
SERIES_PER_CLASS = 1_000


def configuration(series: int = SERIES_PER_CLASS, fix_logins: int = 0, feed: bool = False) -> str:
    """Both venues with default rules: AAPL and further classes, two makers, and FIX logins."""
    parts = [
        "[control]\nport = 0",
        f"[venue.MRX]\nports = {{ sqf = 0, fix = 0, otto = 0{', top = 0' if feed else ''} }}",
        "[venue.NOM]\nports = { sqf = 0, fix = 0, quo = 0 }",
        '[[firm]]\nid = "ABCD"',
        '[[login]]\nname = "ABCD01"\nprotocol = "fix"\nfirm = "ABCD"',
    ]
    for n in range(series // SERIES_PER_CLASS):
        parts.append(
            f'[[class]]\nsymbol = "{f"C{n}" if n else "AAPL"}"\nexpiries = {EXPIRIES}\n'
            "strikes = { from = 201, to = 300, step = 1 }"
        )
    for n in (1, 2):
        parts += [
            f'[[firm]]\nid = "FRM{n}"',
            f'[[badge]]\nid = "MM0{n}"\nfirm = "FRM{n}"',
            f'[[login]]\nname = "MM0{n}"\nprotocol = "sqf"\nbadges = ["MM0{n}"]',
            "timeout_ms = 99999",
        ]
    if feed:
        parts.append('[[login]]\nname = "FEED"\nprotocol = "feed"\ntimeout_ms = 99999')
    for n in range(fix_logins):
        parts.append(
            f'[[login]]\nname = "L{n:04}"\nprotocol = "fix"\nfirm = "ABCD"\n'
            "cancel_on_disconnect = true"
        )
    return "\n".join(parts)


@dataclass
class Server:
    pid: int
    ports: dict[str, int]
    """MRX's."""
    ready_s: float

    def resident_mb(self) -> float:
        kilobytes = subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.pid)])
        return int(kilobytes) * 1024 / 1e6


@contextmanager
def mockpit(config: str | None, options: Sequence[str] = ()) -> Iterator[Server]:
    """Run `mockpit serve` in a scratch folder. With no configuration, the built-in exchange."""
    with tempfile.TemporaryDirectory() as folder:
        ready = Path(folder, "ready.json")
        command = [sys.executable, "-m", "mockpit.kit", "serve", "--ready-file", str(ready)]
        if config is not None:
            Path(folder, "exchange.toml").write_text(config)
            command += ["--config", "exchange.toml"]
        log = Path(folder, "log")
        started = time.perf_counter()
        with log.open("w") as output:
            process = subprocess.Popen(
                [*command, *options], cwd=folder, stdout=output, stderr=output
            )
        try:
            while not ready.exists():
                if process.poll() is not None or time.perf_counter() - started > START_TIMEOUT_S:
                    raise SystemExit(f"mockpit did not start:\n{log.read_text()}")
                time.sleep(0.002)
            ready_s = time.perf_counter() - started
            yield Server(process.pid, json.loads(ready.read_text())["MRX"], ready_s)
        finally:
            process.kill()
            process.wait()


@contextmanager
def peer(program: Path) -> Iterator[int]:
    """Run `program PORT`: a FIX acceptor, MCRY to ABCD01, that stops when its input closes."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    process = subprocess.Popen([program, str(port)], stdin=subprocess.PIPE)
    try:
        deadline = time.monotonic() + START_TIMEOUT_S
        while not _listening(port):
            if process.poll() is not None or time.monotonic() > deadline:
                raise SystemExit(f"{program} did not start")
            time.sleep(0.01)
        yield port
    finally:
        process.kill()
        process.wait()


def _listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def connect(port: int) -> socket.socket:
    connection = socket.create_connection(("127.0.0.1", port), timeout=60)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return connection
