"""The one task that touches the engines. It takes everything waiting in its queue as a batch.

A job is usually one connection's turn. Its session and gateway run inside the job, so that
replies from every layer leave in the order of their requests.
"""

from __future__ import annotations

import asyncio
from collections import deque
from collections.abc import Callable
from time import monotonic_ns
from typing import Final, Protocol, TypeVar

from mockpit.engine.eastern import SECOND
from mockpit.server.clock import MarketClock
from mockpit.server.inbox import TURN_NS
from mockpit.server.market import EngineFault, Market

T = TypeVar("T")
Job = Callable[[], None]

_PASSES_AFTER_LONG_BATCH: Final = 8
"""Accepting a client or answering a control request takes the event loop several passes."""


class Writer(Protocol):
    def flush(self) -> None: ...


class EngineTask:
    def __init__(self, clock: MarketClock) -> None:
        self.clock = clock
        self.markets: list[Market] = []
        self.before_flush: list[Job] = []
        """Run at the end of each batch, before any of its bytes leave."""
        self._loop = asyncio.get_running_loop()
        self._jobs: deque[Job] = deque()
        self._later: list[Job] = []
        self._writers: dict[Writer, None] = {}
        self._answers: list[Job] = []
        self._sleeping: asyncio.Future[None] | None = None
        self._alarm: asyncio.TimerHandle | None = None
        self._alarm_ns: int | None = None

    def submit(self, job: Job) -> None:
        self._jobs.append(job)
        self._wake()

    def submit_next(self, job: Job) -> None:
        """Run a job straight after the one in progress."""
        self._jobs.appendleft(job)
        self._wake()

    def submit_later(self, job: Job) -> None:
        """From a job: run this one in the next batch, behind what has arrived by then."""
        self._later.append(job)

    def flush_later(self, writer: Writer) -> None:
        """Have the writer flushed once, at the end of the batch."""
        self._writers[writer] = None
        if self._sleeping is not None:
            self._wake()

    def call(self, function: Callable[[], T]) -> asyncio.Future[T]:
        """Run a function as a batch of its own, and answer once its output has been written."""
        future: asyncio.Future[T] = self._loop.create_future()

        def settle(finish: Job) -> None:
            self._answers.append(lambda: None if future.done() else finish())

        def job() -> None:
            self._end_batch()
            try:
                result = function()
            except EngineFault as fault:
                future.set_exception(fault)
                raise
            except Exception as error:
                failure = error
                settle(lambda: future.set_exception(failure))
            else:
                settle(lambda: future.set_result(result))
            self._end_batch()

        self.submit(job)
        return future

    def catch_up(self) -> None:
        """Bring every venue to the clock's time."""
        now_ns = self.clock.now_ns()
        for market in self.markets:
            market.advance(now_ns)

    async def run(self) -> None:
        """Serve until canceled. An EngineFault ends it, with the batch's output unsent."""
        try:
            while True:
                began_ns = monotonic_ns()
                self._run_batch()
                if self._later or monotonic_ns() - began_ns >= TURN_NS:
                    for _ in range(_PASSES_AFTER_LONG_BATCH):
                        await asyncio.sleep(0)
                    self._jobs += self._later
                    self._later.clear()
                elif self._jobs or self._writers:
                    await asyncio.sleep(0)
                else:
                    self._sleeping = self._loop.create_future()
                    await self._sleeping
        finally:
            self._sleeping = None
            if self._alarm is not None:
                self._alarm.cancel()

    def _run_batch(self) -> None:
        self.catch_up()
        jobs = self._jobs
        while jobs:
            jobs.popleft()()
        self._end_batch()
        for job in self.before_flush:
            job()
        writers, self._writers = self._writers, {}
        for writer in writers:
            writer.flush()
        while self._answers:
            self._answers.pop(0)()
        if not self.clock.manual:
            self._set_alarm()

    def _end_batch(self) -> None:
        for market in self.markets:
            market.end_batch()

    def _wake(self) -> None:
        if self._sleeping is not None:
            sleeping, self._sleeping = self._sleeping, None
            if not sleeping.done():
                sleeping.set_result(None)

    def _set_alarm(self) -> None:
        # In wall time, since the market clock can jump while an alarm is set.
        for market in self.markets:
            due_ns = market.timers.next_ns
            if due_ns is None:
                continue
            wait_ns = max(due_ns - self.clock.now_ns(), SECOND // 1_000)
            alarm_ns = int(self._loop.time() * SECOND) + wait_ns
            if self._alarm_ns is None or alarm_ns < self._alarm_ns - SECOND // 500:
                if self._alarm is not None:
                    self._alarm.cancel()
                self._alarm_ns = alarm_ns
                self._alarm = self._loop.call_later(wait_ns / SECOND, self._ring)

    def _ring(self) -> None:
        self._alarm = self._alarm_ns = None
        self._wake()
