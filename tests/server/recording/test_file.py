import asyncio
import json
import subprocess
import sys
from pathlib import Path

import pytest

from mockpit.kit import FixClient, SqfClient
from mockpit.server.journal import Journal
from mockpit.server.recording import file
from mockpit.server.recording.file import MAX_WAITING_BYTES, RecordFile
from tests.support import EXCHANGE_TOML, ports_of

SERVE = [sys.executable, "-m", "mockpit.kit", "serve", "--config", EXCHANGE_TOML]


def test_serve_appends_everything_up_to_its_last_words(tmp_path):
    path, ready = tmp_path / "day.jsonl", tmp_path / "ready.json"
    path.write_text('{"direction": "earlier", "type": "", "login": ""}\n')
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([*SERVE, "--ready-file", ready, "--record", path], **quiet) as server:
        try:
            ports = ports_of(server, ready)["MRX"]
            SqfClient(ports["sqf"], "MM01A", "secret", badge="MM01").logout()
            with FixClient(ports["fix"], "ABCD01") as client:
                for _ in range(50):
                    client.logon(reset=True)
                server.terminate()
                client.wait_closed()
            assert server.wait(30) == 0
        finally:
            server.kill()

    records = [json.loads(line) for line in path.read_text().splitlines()]
    seen = [(each["login"], each["direction"], each["type"]) for each in records]
    assert seen[0] == ("", "earlier", "")
    assert seen.count(("ABCD01", "in", "A")) == seen.count(("ABCD01", "out", "A")) == 50
    assert {("MM01A", "in", "L"), ("MM01", "note", "purge"), ("ABCD01", "out", "5")} <= set(seen)
    assert "secret" not in path.read_text()


def test_a_file_that_cannot_be_opened_is_one_line(tmp_path):
    done = subprocess.run(
        [*SERVE, "--record", tmp_path], capture_output=True, text=True, timeout=30
    )

    assert done.returncode == 1
    assert done.stderr == f"mockpit: cannot record to {tmp_path}: Is a directory\n"


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_stops_the_recording_and_nothing_else():
    journal = Journal()

    async def record():
        recording = RecordFile("/dev/full", journal)
        for _ in range(2 * MAX_WAITING_BYTES // 10_000):
            journal.explain("MRX", "test", "someone", "x" * 10_000)
            await asyncio.sleep(0)
        recording.close()
        await asyncio.sleep(0)

    asyncio.run(record())

    warnings = [note.text for note in journal.notes if note.topic == "record"]
    assert len(warnings) == 1
    assert "No space left on device" in warnings[0]


def test_the_exchange_waits_for_the_file_and_leaves_nothing_out(tmp_path, monkeypatch):
    journal, path, decoded, ahead = Journal(), tmp_path / "record.jsonl", [], []
    decode = file.records
    monkeypatch.setattr(file, "MAX_WAITING_BYTES", 5_000)
    monkeypatch.setattr(file, "records", lambda entry: decoded.append(entry) or decode(entry))

    async def record():
        recording = RecordFile(str(path), journal)
        for number in range(200):
            journal.explain("MRX", "test", "someone", "x" * 1_000)
            ahead.append(number - len(decoded))
        recording.close()

    asyncio.run(record())

    assert max(ahead) <= 5
    assert len(path.read_text().splitlines()) == 200
