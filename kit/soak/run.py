"""A whole run, from starting the exchange to the result."""

import asyncio
import time
from collections.abc import Callable
from dataclasses import asdict
from typing import Any, Final, NamedTuple

from mockpit.config.settings import Settings
from mockpit.kit.soak.audit.findings import Findings
from mockpit.kit.soak.figures import Figures, peak_memory_mb
from mockpit.kit.soak.venue import VenueSoak, together
from mockpit.server.exchange import Exchange
from mockpit.server.journal import Journal
from mockpit.server.recording.tail import Entry

_LOOK_S: Final = 0.05

Result = dict[str, Any]


class _Start(NamedTuple):
    wall_s: float
    cpu_s: float
    memory_mb: float | None


def _start_now() -> _Start:
    return _Start(time.monotonic(), time.process_time(), peak_memory_mb())


class Soak:
    """Create it on the event loop, with `soak_settings`. Start `exchange` before `run`."""

    def __init__(self, settings: Settings, seed: int) -> None:
        self.exchange = Exchange(settings, Journal())
        self.findings = Findings()
        self.venues = [VenueSoak(self.exchange, each, self.findings) for each in settings.venues]
        self._seed = seed
        self._figures = Figures()
        self._stopping: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self._interrupted = False
        self._abandoned = False
        self._fault: str | None = None
        self.exchange.journal.tail.watchers.append(self._watch_for_faults)
        self._most_entries = 0
        self._began = _start_now()

    def stop(self) -> None:
        """End the trading. What has happened so far is still audited."""
        if not self._stopping.done():
            self._stopping.set_result(None)

    def interrupt(self) -> None:
        """Like `stop`. The second time, the audit is left unfinished too."""
        self._abandoned, self._interrupted = self._interrupted, True
        self.stop()

    async def run(self, duration_s: float, disturb_s: float, look: Callable[[], None]) -> Result:
        """The first violation, or a fault of the exchange, ends it. `look` is called often."""
        self._began = _start_now()
        terms = self._figures, self._seed, disturb_s, self._stopping
        trading = asyncio.create_task(together([venue.run(*terms) for venue in self.venues]))
        try:
            while not (trading.done() or self._failed or self._abandoned):
                if self.elapsed_s >= duration_s:
                    self.stop()
                entries = sum(venue.entries for venue in self.venues)
                self._most_entries = max(self._most_entries, entries)
                look()
                await asyncio.wait([trading], timeout=_LOOK_S)
        finally:
            trading.cancel()
            [outcome] = await asyncio.gather(trading, return_exceptions=True)
        if isinstance(outcome, Exception) and not self._failed:
            raise outcome
        return self.result()

    def _watch_for_faults(self, entry: Entry) -> None:
        """A bug of ours may cost only one connection, which here would pass for any other."""
        if len(entry) == 2 and (entry[1].venue, entry[1].topic) == ("", "fault"):
            self._fault = self._fault or entry[1].text

    @property
    def _failed(self) -> bool:
        return bool(self.findings.violations or self._fault)

    @property
    def elapsed_s(self) -> float:
        return time.monotonic() - self._began.wall_s

    def result(self) -> Result:
        """So far. It is what `--json` writes."""
        figures, findings = self._figures, self.findings
        return {
            "passed": not self._failed,
            "seed": self._seed,
            "seconds": round(self.elapsed_s, 1),
            "cpu_seconds": round(time.process_time() - self._began.cpu_s, 1),
            "interrupted": self._interrupted,
            "requests": figures.requests,
            "disconnects": sum(figures.disconnects.values()),
            "disconnects_by_kind": dict(figures.disconnects),
            "checks": dict(findings.checks),
            "cancel_latency_ms": {
                "after_cut": figures.after_cut.summary(),
                "after_timeout": figures.after_timeout.summary(),
            },
            "memory": {
                "start_mb": self._began.memory_mb,
                "peak_mb": peak_memory_mb(),
                "most_audit_entries": self._most_entries,
            },
            "guests": {
                venue.name: {
                    "connections": venue.guests.connections,
                    "disturbed": venue.guests.disturbed,
                    "fills": venue.tape.guest_fills,
                    "fills_unseen": venue.tape.unseen,
                }
                for venue in self.venues
                if venue.tape.has_guests
            },
            "violations": [asdict(violation) for violation in findings.violations],
            "fault": self._fault,
        }
