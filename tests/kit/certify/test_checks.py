"""Each check can fail, and by itself. The trials mostly wait, so they all run at once."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from mockpit.config.settings import Protocol
from mockpit.kit.certify import certify
from mockpit.kit.certify.results import Outcome
from mockpit.kit.certify.trial import Trial
from mockpit.kit.exchange import LocalExchange, find_login
from tests.kit.certify.clients import run_fix, run_soup
from tests.support import faults, make_settings

PATIENCE_S = 3
SESSION_CHECKS = ["login", "heartbeats", "resume", "well-formed"]
CHECKS = {
    "ABCD01": ["login", "test-request", "gap", "resend", *SESSION_CHECKS[1:]],
    "MM01A": ["login", "re-entry", *SESSION_CHECKS[1:]],
    "MM03A": ["login", "re-entry", *SESSION_CHECKS[1:]],
    "WXYZ02": SESSION_CHECKS,
    "MM02Q": SESSION_CHECKS,
}
FLAWS = [
    ("ABCD01", "ignores tests", "test-request", "TestReqID(112)=CERTIFY"),
    ("ABCD01", "ignores gaps", "gap", "exchange: Heartbeat"),
    ("ABCD01", "asks past the gap", "gap", "BeginSeqNo(7)"),
    ("ABCD01", "ignores resends", "resend", "BeginSeqNo(7)=1"),
    ("ABCD01", "resets in place of a resend", "resend", "NewSeqNo(36)"),
    ("ABCD01", "sends no heartbeats", "heartbeats", "client: "),
    ("ABCD01", "resets its numbers", "resume", "ResetSeqNumFlag(141)=Y"),
    ("ABCD01", "forgets what it sent", "resume", "MsgSeqNum(34)=1 "),
    ("ABCD01", "forgets what it had", "resume", "BeginSeqNo(7)=1"),
    ("ABCD01", "omits a field", "well-formed", "Side(54) is missing"),
    ("ABCD01", "miscounts a checksum", "well-formed", "but should be 161"),
    ("MM01A", "ignores purges", "re-entry", "quote_block_reply"),
    ("MM03A", "ignores purges", "re-entry", "quote_block_reply"),
    ("MM01A", "sends no heartbeats", "heartbeats", "client: "),
    ("MM01A", "replays the day", "resume", "sequence=1 "),
    ("MM01A", "skips the replay", "resume", "sequence=0 "),
    ("MM01A", "cuts a message short", "well-formed", "bytes long"),
    ("WXYZ02", "sends no heartbeats", "heartbeats", "client: login_request"),
    ("WXYZ02", "sends an unknown packet", "well-formed", "'?' is not a SoupBinTCP packet"),
    ("MM02Q", "replays the day", "resume", "sequence=1 "),
]
UNTESTABLE = ["never quotes", "gives up"]
WRONG_PASSWORD = ("MM01A", "has the wrong password")


def grade(name, flaw):
    settings, stop = make_settings(), threading.Event()
    venue, login = find_login(settings, name, None, *Protocol)
    with LocalExchange(settings) as exchange, ThreadPoolExecutor(1) as pool:
        wait_s = PATIENCE_S if (name, flaw) == WRONG_PASSWORD else 20
        trial = Trial(exchange, venue, login, wait_s, PATIENCE_S)
        run = run_fix if login.protocol is Protocol.FIX else run_soup
        client = pool.submit(run, flaw, exchange.ports[venue][login.protocol], login, stop)
        try:
            results = {result.check: result for result in certify(trial)}
        finally:
            stop.set()
        client.result()
        assert faults(exchange) == []
    return results


@pytest.fixture(scope="module")
def graded():
    cases = [(name, None) for name in CHECKS] + [case[:2] for case in FLAWS] + [WRONG_PASSWORD]
    cases += [("MM01A", flaw) for flaw in UNTESTABLE]
    with ThreadPoolExecutor(len(cases)) as pool:
        return {case: pool.submit(grade, *case) for case in cases}


def not_passed(results):
    return {name: r.outcome for name, r in results.items() if r.outcome is not Outcome.PASSED}


@pytest.mark.parametrize("name", CHECKS)
def test_a_sound_client_passes_every_check(graded, name):
    results = graded[name, None].result()

    assert list(results) == CHECKS[name]
    assert not_passed(results) == {}, results


@pytest.mark.parametrize(("name", "flaw", "check", "evidence"), FLAWS)
def test_a_flaw_fails_just_its_own_check_and_shows_the_messages(
    graded, name, flaw, check, evidence
):
    results = graded[name, flaw].result()

    assert not_passed(results) == {check: Outcome.FAILED}, results
    assert evidence in "\n".join(results[check].evidence)


@pytest.mark.parametrize("flaw", UNTESTABLE)
def test_re_entry_is_not_exercised_by_a_client_that_does_not_quote(graded, flaw):
    assert not_passed(graded["MM01A", flaw].result()) == {"re-entry": Outcome.NOT_EXERCISED}


def test_a_failed_login_says_why_and_exercises_nothing_else(graded):
    results = graded[WRONG_PASSWORD].result()

    rest = dict.fromkeys(CHECKS["MM01A"][1:], Outcome.NOT_EXERCISED)
    assert not_passed(results) == {"login": Outcome.FAILED, **rest}
    assert "wrong password for MM01A" in "\n".join(results["login"].evidence)
