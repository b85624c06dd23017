"""Run the benchmarks, taking turns with what they are compared to, and print the medians."""

import argparse
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from statistics import median

from benchmarks import fix, sqf
from benchmarks.processes import configuration, mockpit, peer

VARIANTS = {"--state-dir": ("--state-dir", "state"), "--record": ("--record", "record.jsonl")}


class Figures:
    def __init__(self) -> None:
        self._samples: defaultdict[str, list[float]] = defaultdict(list)

    def add(self, name: str, value: float) -> None:
        self._samples[name].append(value)

    def show(self) -> None:
        for name, values in self._samples.items():
            low, middle, high = (_rounded(pick(values)) for pick in (min, median, max))
            print(f"{name:<58}{middle:>12}   ({low} to {high})")

    def compare(self, title: str, name: str, base: str) -> None:
        if base in self._samples:
            ratio = median(self._samples[name]) / median(self._samples[base])
            print(f"{title:<58}{ratio:>11.2f}x")


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def orders(args: argparse.Namespace, figures: Figures) -> None:
    def measure(name: str, port: int) -> None:
        rate, trip_us = fix.throughput(port, args.fix_load, args.size // 20)
        figures.add(f"FIX orders/s, {name}", rate)
        figures.add(f"FIX round trip in µs, {name}", trip_us)

    for _ in range(args.rounds):
        if args.peer:
            with peer(args.peer) as port:
                measure("peer", port)
        for name, options in {"mockpit": (), **VARIANTS}.items():
            with mockpit(configuration(), options) as server:
                measure(name, server.ports["fix"])
    figures.show()
    for figure in ("FIX orders/s", "FIX round trip in µs"):
        figures.compare(f"{figure}: mockpit to peer", f"{figure}, mockpit", f"{figure}, peer")


def quotes(args: argparse.Namespace, figures: Figures) -> None:
    small, large = args.size // 100, args.size // 10
    traffic = {series: sqf.moving_blocks(series, 2 * args.size) for series in (small, large)}
    for _ in range(args.rounds):
        figures.add("quotes/s, bare loop", sqf.bare_loop(traffic[small]))
        figures.add(f"quotes/s, {small:,} series", sqf.run(small, traffic[small]).quotes_per_s)
        fifth = traffic[small][: len(traffic[small]) // 5]
        for name, options in VARIANTS.items():
            run = sqf.run(small, fifth, options)
            figures.add(f"quotes/s, {small:,} series, {name}", run.quotes_per_s)
        figures.add(f"quotes/s, {small:,} series, Top of Market", sqf.rate_with_feed(small, fifth))
        run = sqf.run(large, traffic[large])
        figures.add(f"quotes/s, {large:,} series", run.quotes_per_s)
        figures.add(f"{large:,} series: seconds to ready", run.ready_s)
        figures.add(f"{large:,} series: MB when ready", run.ready_mb)
        figures.add(f"{large:,} series: MB with two makers in all", run.quoted_mb)
        figures.add(f"MB of growth over {2 * args.size:,} more quotes", run.growth_mb)
        figures.add(f"ms to purge {large:,} quotes on disconnect", run.purge_ms)
    figures.show()
    rates = [f"quotes/s, {series:,} series" for series in (small, large)]
    figures.compare("quotes/s: mockpit to bare loop", rates[0], "quotes/s, bare loop")
    figures.compare(f"quotes/s: {small:,} series to {large:,}", *rates)


def scale(args: argparse.Namespace, figures: Figures) -> None:
    books, crowds = (args.size // 10, args.size), (50, 500)
    for _ in range(args.rounds):
        for resting in books:
            rest_us, trade_us = fix.cost_with_resting(resting, args.size // 50)
            figures.add(f"µs to rest, {resting:,} resting", rest_us)
            figures.add(f"µs to trade, {resting:,} resting", trade_us)
        for connections in crowds:
            cost_us, dropped = fix.cost_with_connections(connections, args.size // 10)
            figures.add(f"µs an order, {connections} connections", cost_us)
            figures.add(f"false timeouts, {connections} connections", dropped)
        figures.add("bytes kept for each filled order", fix.bytes_per_order(args.size // 2))
    figures.show()
    for work in ("rest", "trade"):
        names = [f"µs to {work}, {resting:,} resting" for resting in reversed(books)]
        figures.compare(f"cost to {work}: ten times the orders", *names)
    names = [f"µs an order, {connections} connections" for connections in reversed(crowds)]
    figures.compare("cost of an order: ten times the connections", *names)


def start(args: argparse.Namespace, figures: Figures) -> None:
    for _ in range(args.rounds):
        with mockpit(None) as server:
            figures.add("seconds to ready, built-in exchange", server.ready_s)
    figures.show()


SUITES: dict[str, Callable[[argparse.Namespace, Figures], None]] = {
    suite.__name__: suite for suite in (orders, quotes, scale, start)
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--only", choices=SUITES, action="append", help="may be repeated")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--size", type=int, default=1_000_000, choices=(100_000, 1_000_000))
    parser.add_argument("--peer", type=Path, help="a FIX acceptor, run as `PEER PORT`")
    parser.add_argument(
        "--fix-load", type=Path, help="a FIX load generator to use in place of ours"
    )
    args = parser.parse_args()
    for name in args.only or SUITES:
        print(f"\n{name}: median of {args.rounds} (lowest to highest)", flush=True)
        SUITES[name](args, Figures())


if __name__ == "__main__":
    main()
