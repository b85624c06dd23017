import json
import signal
import subprocess
import sys
import time

import pytest

from mockpit.engine.order_entry import OrderEntry
from mockpit.kit import FixClient
from mockpit.kit.cli import main


@pytest.fixture(autouse=True)
def keep_signal_handlers():
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    yield
    for number, handler in handlers.items():
        signal.signal(number, handler)


def test_a_clean_run_writes_json_alone_to_standard_output(capsys):
    assert main(["soak", "--duration", "0.5", "--seed", "7", "--json"]) == 0

    printed = capsys.readouterr()
    result = json.loads(printed.out)
    assert (result["passed"], result["seed"], result["violations"]) == (True, 7, [])
    assert result["checks"]["streams"] > 0
    assert printed.err.endswith("No violation, with --seed 7\n")


def test_a_violation_fails_with_the_seed(capsys, monkeypatch):
    monkeypatch.setattr(OrderEntry, "cancel_matching", lambda entry, command: 0)

    assert main(["soak", "--duration", "60", "--seed", "7"]) == 1

    printed = capsys.readouterr().out
    assert "VIOLATED" in printed
    assert printed.endswith("FAILED, with --seed 7\n")


@pytest.mark.parametrize("seconds", ["-1", "nan", "inf", "soon"])
def test_a_bad_duration_is_refused(capsys, seconds):
    with pytest.raises(SystemExit, match="2"):
        main(["soak", f"--duration={seconds}"])

    assert "give a number of seconds" in capsys.readouterr().err


def test_a_client_joins_by_the_ready_file_and_ctrl_c_still_gives_the_result(tmp_path):
    ready, written = tmp_path / "ready.json", tmp_path / "result.json"
    command = [
        sys.executable,
        "-m",
        "mockpit.kit",
        "soak",
        "--ready-file",
        ready,
        "--json",
        written,
    ]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as run:
        try:
            while not ready.exists() and run.poll() is None:
                time.sleep(0.01)
            port = json.loads(ready.read_text())["MRX"]["fix"]
            FixClient(port, "ABCD01", timeout=30).logon().logout()
            run.send_signal(signal.SIGINT)
            out, err = run.communicate(timeout=60)
        finally:
            run.kill()

    assert run.returncode == 130
    assert "No violation until interrupted" in out
    assert f"fix {port}" in err and "Traceback" not in err
    assert json.loads(written.read_text())["guests"]["MRX"]["connections"] == {"ABCD01": 1}
    assert not ready.exists()
