"""An SQF load generator that shares no code with the product, and what it measures."""

import struct
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from random import Random

from benchmarks.processes import configuration, connect, mockpit

BLOCK = 200
QUOTE = struct.Struct(">IiIiIc")
HEADER = struct.Struct(">Hc2s4s8sQH")
STATUSES_AT = 28
"""Where a reply's first quote status lies, after the packet's length."""
CENT = 100


def blocks(badge: str, series: int, bids: Sequence[int], width: int) -> list[bytes]:
    """One quote for each series, with its bid from `bids`, in cents."""
    quotes = [
        QUOTE.pack(n + 1, bids[n] * CENT, 10, (bids[n] + width) * CENT, 10, b"N")
        for n in range(series)
    ]
    length = HEADER.size - 2 + BLOCK * QUOTE.size
    header = HEADER.pack(length, b"U", b"QA", badge.encode(), bytes(8), 0, BLOCK)
    return [header + b"".join(quotes[n : n + BLOCK]) for n in range(0, series, BLOCK)]


def moving_blocks(series: int, quotes: int) -> list[bytes]:
    """MM01's traffic: every quote moves both prices, up to 4 cents, and trades with nothing."""
    random = Random(1)
    offsets, passes = [0] * series, []
    for _ in range(3):
        offsets = [(old + random.randint(1, 2)) % 5 for old in offsets]
        passes.append(offsets)
    # A fourth pass differs from both its neighbours, so that the cycle can repeat.
    passes.append([min({0, 1, 2} - {a, b}) for a, b in zip(passes[0], passes[2], strict=True)])
    cycle = [b for each in passes for b in blocks("MM01", series, [100 + n for n in each], 10)]
    return cycle * max(quotes // (len(cycle) * BLOCK), 1)


class Session:
    def __init__(self, port: int, name: str) -> None:
        self.socket = connect(port)
        self._input = self.socket.makefile("rb", 1 << 20)
        login = b"L" + name.encode().ljust(26) + b"0".rjust(20)
        self.socket.sendall(struct.pack(">H", len(login)) + login)
        self.expect(b"A")

    def expect(self, start: bytes) -> bytes:
        while True:
            header = self._input.read(2)
            if not header:
                raise SystemExit(f"disconnected while waiting for {start!r}")
            packet = self._input.read(int.from_bytes(header, "big"))
            if packet.startswith(start):
                return packet

    def drain(self) -> None:
        """Read and discard everything, until the exchange goes away."""
        with suppress(ConnectionError):
            while self._input.read1(1 << 20):
                pass

    def close(self) -> None:
        self._input.close()
        self.socket.close()


class Maker(Session):
    def quote(self, traffic: Sequence[bytes]) -> float:
        """Seconds until every block is answered. Every quote must be accepted."""
        data = b"".join(traffic)
        started = time.perf_counter()
        threading.Thread(target=self.socket.sendall, args=(data,), daemon=True).start()
        for _ in traffic:
            if self.expect(b"UQS")[STATUSES_AT::9] != b" " * BLOCK:
                raise SystemExit("a quote was refused")
        return time.perf_counter() - started


def bare_loop(traffic: Sequence[bytes]) -> float:
    """Quotes a second for the least that Python can do: unpack, store, and pack a reply."""
    reply, book, sequence = struct.Struct(">" + "cQ" * BLOCK), {}, 0
    started = time.perf_counter()
    for block in traffic:
        answers: list[bytes | int] = []
        for quote in QUOTE.iter_unpack(block[HEADER.size :]):
            book[quote[0]] = quote
            sequence += 1
            answers += b" ", sequence
        reply.pack(*answers)
    return sequence / (time.perf_counter() - started)


@dataclass
class QuoteRun:
    ready_s: float
    ready_mb: float
    quotes_per_s: float
    quoted_mb: float
    growth_mb: float
    """Over the timed quotes."""
    purge_ms: float


def run(series: int, traffic: Sequence[bytes], options: Sequence[str] = ()) -> QuoteRun:
    """Two makers quote every series, the first sends `traffic`, and then it disconnects."""
    second_port = '\n[[login]]\nname = "WATCH"\nprotocol = "sqf"\nbadges = ["MM01"]'
    with mockpit(configuration(series) + second_port + "\ntimeout_ms = 99999", options) as server:
        ready_mb = server.resident_mb()
        first, second, watcher = (Maker(server.ports["sqf"], n) for n in ("MM01", "MM02", "WATCH"))
        second.quote(blocks("MM02", series, [101] * series, 12))
        first.quote(traffic[: max(len(traffic) // 2, series // BLOCK)])
        quoted_mb = server.resident_mb()
        seconds = first.quote(traffic)
        growth_mb = server.resident_mb() - quoted_mb
        started = time.perf_counter()
        first.close()
        watcher.expect(b"UNU")
        purge_ms = (time.perf_counter() - started) * 1e3
    rate = len(traffic) * BLOCK / seconds
    return QuoteRun(server.ready_s, ready_mb, rate, quoted_mb, growth_mb, purge_ms)


def rate_with_feed(series: int, traffic: Sequence[bytes]) -> float:
    """Quotes a second while a client reads Top of Market. Each quote changes the BBO."""
    with mockpit(configuration(series, feed=True)) as server:
        reader = threading.Thread(target=Session(server.ports["top"], "FEED").drain, daemon=True)
        reader.start()
        first, second = (Maker(server.ports["sqf"], name) for name in ("MM01", "MM02"))
        second.quote(blocks("MM02", series, [99] * series, 16))
        first.quote(traffic[: 4 * series // BLOCK])
        seconds = first.quote(traffic)
        if not reader.is_alive():
            raise SystemExit("the feed's reader was disconnected")
    return len(traffic) * BLOCK / seconds
