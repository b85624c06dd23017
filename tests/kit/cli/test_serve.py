import os
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack

import pytest

from mockpit.config.builtin import builtin_settings
from mockpit.kit import SqfClient
from mockpit.kit.cli.banner import banner
from tests.support import EXCHANGE_TOML, ports_of

PATIENCE_S = 30
END_OF_SESSION = b"\x00\x01Z"
WITH_A_BUG = """
import sys
from mockpit.engine.venue import Venue
from mockpit.kit.cli import main
Venue.apply = lambda venue, command: 1 / 0
sys.exit(main())
"""


@pytest.fixture
def ready_file(tmp_path):
    return tmp_path / "ready.json"


@pytest.fixture
def serve(tmp_path, ready_file):
    with ExitStack() as processes:

        def serve(toml=None, program=("-m", "mockpit.kit"), loop=""):
            (tmp_path / "x.toml").write_text(toml or EXCHANGE_TOML.read_text())
            process = subprocess.Popen(
                [sys.executable, *program, "serve", "--config=x.toml", "--ready-file", ready_file],
                cwd=tmp_path,
                env={**os.environ, "MOCKPIT_LOOP": loop, "MOCKPIT_TOKEN": ""},
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                text=True,
            )
            processes.enter_context(process)
            processes.callback(process.kill)
            return process

        yield serve


@pytest.mark.parametrize(("number", "loop"), [(signal.SIGINT, ""), (signal.SIGTERM, "asyncio")])
def test_a_signal_ends_sessions_properly_and_exits_0(serve, ready_file, number, loop):
    process = serve(loop=loop)
    ports = ports_of(process, ready_file)
    with socket.create_connection(("127.0.0.1", ports["MRX"]["sqf"]), PATIENCE_S) as client:
        client.sendall(b"\x00\x2f" + f"L{'MM01A':6}{'secret':20}{0:20}".encode())
        with client.makefile("rb") as stream:
            assert stream.read(3) == b"\x00\x1fA"

            process.send_signal(number)

            assert stream.read().endswith(END_OF_SESSION)
    out, log = process.communicate(timeout=PATIENCE_S)

    assert process.returncode == 0
    assert {name: list(ports[name]) for name in ("MRX", "NOM")} == {
        "MRX": ["sqf", "fix", "otto"],
        "NOM": ["sqf", "fix", "quo"],
    }
    assert f"http://127.0.0.1:{ports['control']}/" in out
    assert "AAPL270115C00250000: the AAPL 2027-01-15 250.00 call, instrument id 5" in out
    assert "the exchange is stopping" in log
    assert "secret" not in out + log
    assert not ready_file.exists()


def test_a_port_in_use_is_one_line_and_a_stale_ready_file_goes(serve, ready_file):
    ready_file.write_text("{}")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        process = serve(EXCHANGE_TOML.read_text().replace("quo = 0", f"quo = {port}"))

        assert process.communicate(timeout=PATIENCE_S) == (
            "",
            f"mockpit: cannot listen for NOM quo on 127.0.0.1:{port}: Address already in use\n",
        )
    assert process.returncode == 1
    assert not ready_file.exists()


@pytest.mark.parametrize(
    ("control", "words"),
    [("hots = 1", "x.toml: [control]: unknown key 'hots'"), ('host = "0.0.0.0"', "needs a token")],
)
def test_a_bad_configuration_exits_2(serve, control, words):
    process = serve(EXCHANGE_TOML.read_text().replace("[control]", f"[control]\n{control}"))

    assert words in process.communicate(timeout=PATIENCE_S)[1]
    assert process.returncode == 2


def test_a_fault_of_our_own_is_loud_and_exits_1(serve, ready_file):
    process = serve(program=("-c", WITH_A_BUG))

    with SqfClient(ports_of(process, ready_file)["MRX"]["sqf"], "MM01A", "secret", badge="MM01"):
        pass
    log = process.communicate(timeout=PATIENCE_S)[1]

    assert process.returncode == 1
    assert "Traceback" in log
    assert "mockpit: stopped by a fault in mockpit itself: ZeroDivisionError" in log


def test_the_built_in_banner_gives_what_a_newcomer_needs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    settings = builtin_settings()
    ports = {"control": 8400, **{venue.name: venue.ports for venue in settings.venues}}

    text = banner(settings, ports, None)

    assert "  fix    8402   ABCD01, EFGH01, WXYZ01, DROP01 (drop copy)\n" in text
    assert "Password  secret" in text
    assert "TargetCompID(56) is MCRY on MRX and NSDQ on NOM" in text
    assert "--config" not in text
    (tmp_path / "exchange.toml").touch()
    assert "add --config exchange.toml" in banner(settings, ports, None)
    assert "QUO's layouts are mockpit's own" in text
