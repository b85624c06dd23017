"""The checks that every protocol has. A check returns how the client passed, or raises."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from itertools import islice, pairwise
from typing import Final

from mockpit.kit.certify.results import Outcome, Result
from mockpit.kit.certify.trial import NotExercised, Seen, Trial, seconds_between
from mockpit.server.faults.kinds import Kind
from mockpit.server.recording.tail import Line

Check = Callable[[], str]

MAX_EVIDENCE: Final = 10
SETTLE_S: Final = 0.3
"""How long a client is given to read what it has been sent, and to react."""
HEARTBEATS_WANTED: Final = 2


class Failed(Exception):
    def __init__(self, detail: str, evidence: Iterable[object] = ()) -> None:
        super().__init__(detail)
        self.evidence = [str(each) for each in islice(evidence, MAX_EVIDENCE)]


def allowed_silence_s(interval_s: float) -> float:
    """FIX's customary fifth for transmission, and a second for engines whose timers are coarse."""
    return interval_s * 1.2 + 1


class Checks(ABC):
    def __init__(self, trial: Trial) -> None:
        self.trial = trial

    @abstractmethod
    def provocations(self) -> dict[str, Check]:
        """The protocol's own checks, by name."""

    @abstractmethod
    def heartbeat_terms(self, login: Seen) -> tuple[float, float]:
        """The interval that holds after this login request, and the longest silence allowed."""

    @abstractmethod
    def is_heartbeat(self, seen: Seen) -> bool: ...

    @abstractmethod
    def is_login(self, seen: Seen) -> bool: ...

    @abstractmethod
    def resume(self) -> str:
        """Drop the connection, and judge the numbers that the client comes back with."""

    @abstractmethod
    def offences(self) -> Iterator[object]:
        """Each malformed message of the whole run, and what was wrong with it."""

    def run(self) -> Iterator[Result]:
        """What is judged over the whole run comes last."""
        first = _judge("login", self.login)
        yield first
        rest = {
            **self.provocations(),
            "heartbeats": self.heartbeats,
            "resume": self.resume,
            "well-formed": self.well_formed,
        }
        for name, check in rest.items():
            if first.outcome is Outcome.PASSED:
                yield _judge(name, check)
            else:
                yield Result(name, Outcome.NOT_EXERCISED, "the client never logged in")

    def login(self) -> str:
        trial = self.trial
        for _ in trial.ticks(trial.wait_s):
            if line := next((seen.line for seen in trial.seen if seen.line.login), None):
                return f"logged in from {line.peer}"
        when = "before it exited" if trial.has_exited() else f"within {trial.wait_s:g} s"
        evidence = [*trial.seen[:4], *trial.explanations()[-4:]]
        raise Failed(f"the client did not log in as {trial.login.name} {when}", evidence)

    def heartbeats(self) -> str:
        """No silence so far has been too long, and the client has filled some with heartbeats."""
        trial = self.trial
        interval_s, allowed_s = self.heartbeat_terms(self.login_on(trial.connected()))
        if not interval_s:
            raise NotExercised("the client asked for no heartbeats")
        beats, mark, heard_ns = 0, 0, 0
        for _ in trial.ticks(allowed_s * HEARTBEATS_WANTED):
            for seen in filter(lambda each: each.inbound, trial.seen[mark:]):
                beats, heard_ns = beats + self.is_heartbeat(seen), seen.wall_ns
            mark = len(trial.seen)
            if beats >= HEARTBEATS_WANTED or seconds_between(heard_ns, time.time_ns()) > allowed_s:
                break
        trial.mark()
        longest_s, last = max(self._silences(), key=lambda silence: silence[0])
        if longest_s > allowed_s:
            terms = f"a heartbeat is due after {interval_s:g} s, and late after {allowed_s:g} s"
            raise Failed(f"silent for {longest_s:.1f} s after this message: {terms}", [last])
        if not beats:
            raise NotExercised("the client was never idle for long enough to owe a heartbeat")
        return f"never silent for more than {longest_s:.1f} s, of {allowed_s:g} s allowed"

    def well_formed(self) -> str:
        self.trial.mark()
        if offences := list(islice(self.offences(), MAX_EVIDENCE)):
            raise Failed("the client sent something malformed", offences)
        return f"{sum(seen.inbound for seen in self.trial.seen)} messages, none malformed"

    def login_on(self, line: Line) -> Seen:
        return next(s for s in self.trial.seen if s.line is line and s.inbound and self.is_login(s))

    def drop(self) -> tuple[list[Seen], list[Seen], Seen]:
        """Close the connection, and wait for the next login request.

        Returns what the client has surely read, all that crossed the old line, and that request.
        """
        trial = self.trial
        line = trial.connected()
        settled = [seen for seen in trial.seen if seen.line is line]
        trial.pause(SETTLE_S)
        mark = trial.mark()
        trial.meddle(lambda _: None, Kind.CLOSE)
        for request in trial.from_client(mark, trial.wait_s):
            if request.line is not line and self.is_login(request):
                return settled, [seen for seen in trial.seen if seen.line is line], request
        raise NotExercised("the client did not connect again after the drop")

    def check_still_in(self, request: Seen) -> None:
        """The client's return has been accepted, and it has stayed."""
        self.trial.pause(SETTLE_S)
        if self.trial.line is not request.line:
            said = [seen for seen in self.trial.seen if seen.line is request.line][:6]
            why = self.trial.explanations()[-2:]
            raise Failed("the session did not carry on after the drop", [*said, *why])

    def _silences(self) -> Iterator[tuple[float, Seen]]:
        """Each stretch without input on a logged-in connection, and the message before it."""
        for line, until_ns in self.trial.up_until_ns.items():
            sent = [seen for seen in self.trial.seen if seen.line is line and seen.inbound]
            yield from ((seconds_between(a.wall_ns, b.wall_ns), a) for a, b in pairwise(sent))
            yield seconds_between(sent[-1].wall_ns, until_ns), sent[-1]


def _judge(name: str, check: Check) -> Result:
    started, evidence = time.monotonic(), []
    try:
        outcome, detail = Outcome.PASSED, check()
    except NotExercised as reason:
        outcome, detail = Outcome.NOT_EXERCISED, str(reason)
    except Failed as failure:
        outcome, detail, evidence = Outcome.FAILED, str(failure), failure.evidence
    return Result(name, outcome, detail, evidence, time.monotonic() - started)
