"""Grading a client: provoke it, watch the wire, and judge each check by itself."""

from collections.abc import Iterator

from mockpit.config.settings import Protocol
from mockpit.kit.certify.checks import Checks
from mockpit.kit.certify.fix import FixChecks
from mockpit.kit.certify.results import Result
from mockpit.kit.certify.soup import SoupChecks, SqfChecks
from mockpit.kit.certify.trial import Trial

CHECKS: dict[Protocol, type[Checks]] = {
    Protocol.FIX: FixChecks,
    Protocol.SQF: SqfChecks,
    Protocol.OTTO: SoupChecks,
    Protocol.QUO: SoupChecks,
}


def certify(trial: Trial) -> Iterator[Result]:
    """Run every check that the login's protocol has, yielding each result as it is reached."""
    return CHECKS[trial.login.protocol](trial).run()
