"""A run's result, for people."""

from collections.abc import Iterator
from typing import Final

from mockpit.kit.soak.audit.findings import Invariant
from mockpit.kit.soak.run import Result

_INVARIANTS: Final = {
    Invariant.QUOTES: "No quote outlives its connection",
    Invariant.ELECTED: "No elected order outlives its connection",
    Invariant.KEPT: "No other order is lost",
    Invariant.FILLS: "Each fill reaches both sides once",
    Invariant.STREAMS: "Streams have no gaps",
}


def progress(result: Result, duration_s: float) -> str:
    return (
        f"{result['seconds']:.0f}/{duration_s:g} s  {result['disconnects']:,} disconnects  "
        f"{result['checks'][Invariant.FILLS]:,} trades  {len(result['violations'])} violations"
    )


def summary(result: Result) -> Iterator[str]:
    kinds = (f"{n:,} {kind}" for kind, n in result["disconnects_by_kind"].items() if n)
    yield f"{result['seconds']:g} s, {result['requests']:,} requests"
    yield f"{result['disconnects']:,} disconnects: {', '.join(kinds).replace('_', ' ') or 'none'}"
    yield f"{'Invariant':<42}{'Checks':>12}  Result"
    broken = {violation["invariant"] for violation in result["violations"]}
    for invariant, checks in result["checks"].items():
        verdict = "VIOLATED" if invariant in broken else "held" if checks else "not exercised"
        yield f"{_INVARIANTS[invariant]:<42}{checks:>12,}  {verdict}"
    for name, ms in result["cancel_latency_ms"].items():
        figures = "median {p50} ms, 99% {p99} ms, most {max} ms, of {count:,}".format(**ms)
        after = name.replace("_", " a ")
        yield f"Cancel latency {after}: {figures if ms['count'] else 'no samples'}"
    memory = result["memory"]
    if memory["peak_mb"] is not None:
        yield f"Memory: {memory['start_mb']} MB at the start, {memory['peak_mb']} MB at the peak"
    for venue, guests in result["guests"].items():
        logins = ", ".join(f"{name} x{n}" for name, n in guests["connections"].items())
        yield (
            f"Your logins on {venue}: {logins}; {guests['disturbed']} cut off on purpose; "
            f"{guests['fills']:,} fills audited, {guests['fills_unseen']:,} never seen"
        )
    yield from _verdict(result)


def _verdict(result: Result) -> Iterator[str]:
    for violation in result["violations"]:
        yield f"{violation['venue']} {violation['invariant']}: {violation['text']}"
    if result["fault"]:
        yield f"A fault in mockpit itself: {result['fault']}"
    verdict = "No violation" if result["passed"] else "FAILED"
    cut_short = " until interrupted" if result["interrupted"] and result["passed"] else ""
    yield f"{verdict}{cut_short}, with --seed {result['seed']}"
