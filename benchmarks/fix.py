"""A FIX load generator that shares no code with the product, and what it measures."""

import json
import selectors
import statistics
import subprocess
import sys
import threading
import time
from pathlib import Path

from benchmarks.processes import configuration, connect, mockpit

TRAILER = b"\x0110="
SERIES = "55=AAPL|541=20270115|201=1|202={strike}"


class Trader:
    def __init__(self, port: int, name: str = "ABCD01", heartbeat_s: int = 30) -> None:
        self.socket = connect(port)
        self._name = name
        self._sent = 0
        self._tail = b""
        self.exchange(self.message("A", f"98=0|108={heartbeat_s}|141=Y|"), 1)

    def message(self, kind: str, body: str = "") -> bytes:
        self._sent += 1
        now = time.strftime("%Y%m%d-%H:%M:%S.000", time.gmtime())
        fields = f"35={kind}|49={self._name}|56=MCRY|34={self._sent}|52={now}|{body}"
        fields = fields.replace("@", now)
        text = f"8=FIX.4.2|9={len(fields)}|{fields}".replace("|", "\x01").encode()
        return text + f"10={sum(text) % 256:03}\x01".encode()

    def order(self, buy: bool, price: str = "5.00", strike: int = 250, capacity: int = 0) -> bytes:
        terms = f"38=1|40=2|44={price}|54={1 if buy else 2}|59=0|60=@|77=O|204={capacity}"
        return self.message("D", f"11=O{self._sent}|21=1|{terms}|{SERIES.format(strike=strike)}|")

    def crossing(self, count: int, price: str = "5.00") -> bytes:
        """Buys and sells in turn, so that each earns an acknowledgement and a fill."""
        return b"".join(self.order(n % 2 == 0, price) for n in range(count))

    def exchange(self, request: bytes, replies: int) -> bytes:
        """Send, and read until that many messages have come back."""
        if len(request) > 16_384:
            threading.Thread(target=self.socket.sendall, args=(request,), daemon=True).start()
        else:
            self.socket.sendall(request)
        chunks = []
        while replies > 0:
            chunks.append(self.socket.recv(1 << 20))
            if not chunks[-1]:
                raise SystemExit(f"disconnected with {replies} replies to come")
            replies -= self.count(chunks[-1])
        return b"".join(chunks)

    def count(self, chunk: bytes) -> int:
        """The messages whose trailer begins in this chunk of input."""
        window = self._tail + chunk
        self._tail = window[1 - len(TRAILER) :]
        return window.count(TRAILER)

    def timed(self, request: bytes, replies: int, marker: bytes, marked: int) -> float:
        """Seconds for an exchange whose replies must hold `marker` exactly `marked` times."""
        started = time.perf_counter()
        answer = self.exchange(request, replies)
        seconds = time.perf_counter() - started
        if answer.count(marker) != marked:
            raise SystemExit(f"expected {marker!r} {marked} times, not {answer.count(marker)}")
        return seconds

    def cross(self, count: int) -> float:
        return self.timed(self.crossing(count), 2 * count, b"\x0139=2\x01", count)


def throughput(port: int, load: Path | None, orders: int) -> tuple[float, float]:
    """Orders a second when pipelined, and the median round trip in µs one at a time.

    `load` is another generator to use: `load PORT --orders N` prints the two figures as JSON.
    """
    if load is not None:
        command = [sys.executable, str(load), str(port), "--orders", str(orders)]
        figures = json.loads(subprocess.check_output(command))
        return figures["orders_per_s"], figures["p50_us"]
    trader = Trader(port)
    trips = [
        trader.timed(trader.order(n % 2 == 0), 1 + n % 2 * 2, b"\x0139=0\x01", 1)
        for n in range(orders // 50 * 2)
    ]
    return orders / trader.cross(orders), statistics.median(trips) * 1e6


def cost_with_resting(resting: int, sample: int) -> tuple[float, float]:
    """µs for an order that rests, and for one that trades, with that many orders on the book.

    They lie on 100 prices in each of 10 series, half Priority Customer and half sharing pro-rata.
    """

    def bids(count: int) -> bytes:
        return b"".join(
            trader.order(True, f"1.{n % 100:02}", 250 + n // 100 % 10, n // 1_000 % 2)
            for n in range(count)
        )

    with mockpit(configuration()) as server:
        trader = Trader(server.ports["fix"])
        for done in range(0, resting, sample):
            count = min(sample, resting - done)
            trader.timed(bids(count), count, b"\x0139=0\x01", count)
        rest_s = trader.timed(bids(sample), sample, b"\x0139=0\x01", sample)
        sells = b"".join(trader.order(False, "1.00", 250 + n % 10) for n in range(sample))
        trade_s = trader.timed(sells, 3 * sample, b"\x0139=2\x01", 2 * sample)
    return rest_s / sample * 1e6, trade_s / sample * 1e6


def cost_with_connections(connections: int, orders: int) -> tuple[float, int]:
    """µs an order over that many busy connections, and how many were wrongly logged off.

    Each has HeartBtInt=1 and cancellation elected, so a second's silence would end it.
    """
    per_write, selector = 10, selectors.DefaultSelector()
    with mockpit(configuration(fix_logins=connections)) as server:
        traders = [Trader(server.ports["fix"], f"L{n:04}", 1) for n in range(connections)]
        for trader in traders:
            selector.register(trader.socket, selectors.EVENT_READ, trader)
        rounds, busy_s, dropped = orders // connections // per_write, 0.0, 0
        for _ in range(rounds):
            writes = [trader.crossing(per_write) for trader in traders]
            started, fills = time.perf_counter(), connections * per_write
            for trader, data in zip(traders, writes, strict=True):
                trader.socket.sendall(data)
            while fills and not dropped:
                for key, _ in selector.select(60):
                    chunk = key.data.socket.recv(1 << 20)
                    fills -= chunk.count(b"\x0139=2\x01")
                    dropped += not chunk or b"\x0135=5\x01" in chunk
            busy_s += time.perf_counter() - started
            if dropped:
                break
    return busy_s / (rounds * connections * per_write) * 1e6, dropped


def bytes_per_order(orders: int) -> float:
    """How much the process grows for each order that is filled, after a warm-up."""
    step = min(orders, 50_000)
    with mockpit(configuration()) as server:
        trader = Trader(server.ports["fix"])
        trader.cross(step)
        trader.cross(step)
        before = server.resident_mb()
        for _ in range(orders // step):
            trader.cross(step)
        return (server.resident_mb() - before) * 1e6 / orders
