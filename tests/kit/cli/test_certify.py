import importlib.util
import subprocess
import sys
from contextlib import ExitStack
from xml.etree import ElementTree

import pytest

from mockpit.kit.cli import main
from tests.support import REPOSITORY

QUICKFIX = """
import os, pathlib, sys
from tests.quickfix_client import command
names = [os.environ[f"MOCKPIT_{name}"] for name in ("PORT", "LOGIN", "TARGET")]
words = command(pathlib.Path(sys.argv[1]), *names, heartbeat_s=1, reconnect_s=1)
os.execv(words[0], words)
"""
LOGS_IN_AND_LEAVES = """
import socket, sys
port, name, password = sys.argv[1:]
with socket.create_connection(("127.0.0.1", int(port))) as connection:
    connection.sendall(f"\\0/L{name:6}{password:30}{1:10}\\0\\1O".encode())
    while connection.recv(65536):
        pass
"""
MARKET_MAKER = ["examples/market_maker.py", "--port={port}", "--control-port={control_port}"]
HAS_QUICKFIX = importlib.util.find_spec("quickfix") is not None


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """They mostly wait, so they are all started at once."""
    folder = tmp_path_factory.mktemp("certify")
    options = {
        "quickfix": ["--strict", "--venue=NOM", "--", sys.executable, "-c", QUICKFIX, folder],
        "example": ["--strict", "--login=MM01A", "--", sys.executable, *MARKET_MAKER],
    }
    with ExitStack() as running:
        started = {}
        for name, words in options.items():
            command = ["-m", "mockpit.kit", "certify", "--free-ports", "--junit", folder / name]
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
            process = subprocess.Popen([sys.executable, *command, *words], cwd=REPOSITORY, **pipes)
            started[name] = running.enter_context(process)
            running.callback(process.terminate)

        def finish(name):
            output, errors = started[name].communicate(timeout=100)
            return started[name].returncode, output, errors, folder / name

        yield finish


def verdicts(path):
    cases = ElementTree.parse(path).iter("testcase")
    return {case.get("name"): "".join(child.tag for child in case) for case in cases}


@pytest.mark.skipif(not HAS_QUICKFIX, reason="QuickFIX is not installed")
def test_quickfix_passes_every_check(runs):
    status, output, _, junit = runs("quickfix")

    assert (status, output.splitlines()[-1]) == (0, "7 passed, 0 failed, 0 not exercised"), output
    assert set(verdicts(junit).values()) == {""}


def test_the_example_market_maker_passes_every_check(runs):
    status, output, errors, _ = runs("example")

    assert (status, output.splitlines()[-1]) == (0, "5 passed, 0 failed, 0 not exercised"), output
    assert "AAPL was purged: re-entering" in errors


@pytest.fixture
def certify(tmp_path, capsys, monkeypatch):
    """The command, in this process."""
    monkeypatch.setattr("signal.signal", lambda *_: None)

    def certify(*words):
        status = main(["certify", "--free-ports", f"--junit={tmp_path / 'junit.xml'}", *words])
        return status, *capsys.readouterr(), tmp_path / "junit.xml"

    return certify


@pytest.mark.parametrize(
    ("options", "status", "tag"), [([], 0, "skipped"), (["--strict"], 1, "failure")]
)
def test_what_is_not_exercised_fails_only_a_strict_run(certify, options, status, tag):
    leaves = [sys.executable, "-c", LOGS_IN_AND_LEAVES, "{port}", "{login}", "{password}"]

    actual, output, _, junit = certify(
        "--protocol=otto", "--patience=0.05", *options, "--", *leaves
    )

    assert actual == status, output
    assert verdicts(junit) == {"login": "", "heartbeats": tag, "resume": tag, "well-formed": ""}


def test_a_client_that_never_comes_fails_the_run(certify):
    status, output, errors, junit = certify("--wait=0.1")

    assert status == 1
    assert errors.startswith("Waiting up to 0.1 s for ABCD01 on MRX fix at 127.0.0.1:")
    assert "login         failed         the client did not log in as ABCD01" in output
    suite = ElementTree.parse(junit).find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "skipped")] == ["7", "1", "6"]


@pytest.mark.parametrize(
    ("words", "complaint"),
    [(["--", "./absent"], "cannot start"), (["--login=ABCD1"], "Did you mean 'ABCD01'?")],
)
def test_bad_arguments_get_one_line(certify, words, complaint):
    status, _, errors, _ = certify(*words)

    assert status == 2
    assert complaint in errors.splitlines()[-1]
