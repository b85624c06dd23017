import json
import os

from mockpit.kit.cli import logs
from mockpit.kit.cli.logs import open_log

HOSTILE = "order 'a'\n12:00 forged \x1b[2J 100%s"


def test_a_clients_text_stays_on_its_line(capfd):
    with open_log("console", "info") as log:
        log.info(HOSTILE, venue="MRX", topic="reject")

    (line,) = capfd.readouterr().err.splitlines()
    assert line[13:] == "MRX reject       order 'a'\\n12:00 forged \\x1b[2J 100%s"


def test_json_is_one_object_a_line_from_the_level_up(capfd):
    with open_log("json", "warning") as log:
        log.info("unseen")
        log.error(HOSTILE, exc_info=KeyError("lost"))

    entry = json.loads(capfd.readouterr().err)
    assert (entry["level"], entry["event"]) == ("error", HOSTILE)
    assert entry["exception"] == "KeyError: 'lost'"


def test_a_log_that_nobody_reads_drops_lines_and_later_says_so(monkeypatch):
    monkeypatch.setattr(logs, "MAX_WAITING_LINES", 2)
    reading, writing = os.pipe()
    with open(reading) as pipe, open_log("console", "info", writing) as log:
        for _ in range(5):
            log.info("x" * 2_000_000)
        monkeypatch.setattr(logs, "MAX_WAITING_LINES", 10)
        log.info("last")

        last = next(line for line in pipe if "last" in line)
    os.close(writing)

    assert "earlier lines were dropped" in last
