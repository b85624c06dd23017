"""A store that cannot be used is one line, exit code 2, and stays as it was."""

import sqlite3
from contextlib import closing, suppress

import pytest

from mockpit.kit import FixClient
from mockpit.kit.cli import main
from mockpit.kit.clients.base import ExpectationFailed
from mockpit.server.exchange import StartError
from mockpit.server.store.errors import StoreError
from tests.server.store.support import contents
from tests.support import CALL, PATIENCE_S

WITH_A_SMALL_DISK = """
import resource, sys
from mockpit.kit.cli import main
resource.setrlimit(resource.RLIMIT_FSIZE, (400_000, 400_000))
sys.exit(main())
"""


@pytest.fixture
def used(kept):
    """A store that a crash has left, with an order, a block and a setting."""
    exchange = kept.start(
        firm=[{"id": "LONE", "member": "L"}], login=[{"name": "ABCD01", "venues": ["MRX"]}]
    )
    client = exchange.fix("ABCD01")
    client.expect("8", {11: client.order(CALL, "buy", 1, "1.00")})
    exchange.control.kill_switch("MRX", "LONE")
    exchange.sqf("MM03A").set_contract_limit("AAPL", 5)
    kept.crash()
    return kept


def sql(script):
    def change(path):
        with closing(sqlite3.connect(path)) as connection:
            connection.executescript(script)

    return change


def settled(change):
    def both(path):
        sql("PRAGMA wal_checkpoint")(path)
        path.write_bytes(change(path.read_bytes()))

    return both


@pytest.mark.parametrize(
    ("damage", "text"),
    [
        (sql("PRAGMA user_version = 2"), "has format version 2, and this mockpit reads version 1"),
        (sql("PRAGMA application_id = 7"), "is damaged: state.sqlite3 is not a mockpit store"),
        (sql("DROP TABLE orders"), "is damaged: no such table"),
        (sql("DELETE FROM facts WHERE kind = 'day'"), "is damaged: KeyError"),
        (sql("DELETE FROM messages WHERE stream = 'ABCD01'"), "has 0 of its 2 messages"),
        (settled(lambda data: data.replace(b"35=8", b"35=9")), "messages fails its checksum"),
        (settled(lambda data: data[: len(data) // 2]), "is damaged"),
        (settled(lambda data: b"text " * 999), "is damaged: file is not a database"),
        (settled(lambda data: b""), "is damaged"),
        (lambda path: path.unlink(), "is damaged: state.sqlite3-wal is there without"),
    ],
)
def test_newer_or_damaged(used, damage, text):
    damage(used.directory / "state.sqlite3")
    before = contents(used.directory)

    with pytest.raises((StoreError, StartError), match=text):
        used.start()

    assert contents(used.directory) == before


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({"class_": [{"symbol": "SPY", "strikes": [595, 601]}]}, "where SPY had SPY270115C00600"),
        ({"class_": [{"symbol": "SPY", "venues": ["MRX"]}]}, "on NOM, the class SPY is gone"),
        ({"class_": [{"symbol": "SPY", "increments": "penny"}]}, "increments of SPY was all-penny"),
        ({"venue": {"NOM": None}}, "the venue NOM is gone"),
        ({"venue": {"MRX": {"schedule": "day"}}}, "the schedule was 'open' and is now 'day'"),
        ({"clock": {"mode": "real"}}, "the clock was manual and is now real"),
        ({"login": [{"name": "ABCD01", "venues": ["NOM"]}]}, "the fix login ABCD01 is gone"),
        ({"login": [{"name": "ABCD01", "firm": "EFGH"}]}, "ABCD01 has open orders of ABCD"),
        ({"firm": []}, "LONE has a kill switch"),
        ({"badge": [{"id": "MM03", "protection": "rapid-fire"}]}, "protection of MM03 was"),
        ({"badge": [{"id": "MM03", "classes": ["SPY"]}]}, "MM03 is not appointed in AAPL"),
    ],
)
def test_mismatched(used, changes, text):
    before = contents(used.directory)

    with pytest.raises(StartError, match=f"does not fit the configuration: .*{text}"):
        used.start(**changes)

    assert contents(used.directory) == before


def test_harmless_changes_just_work(used):
    added = {"name": "NEW1", "protocol": "otto", "password": "new", "firm": "ABCD"}
    venue = {"MRX": {"ports": {"top": 0}, "rules": {"pim_period_ms": 500}}}

    used.start(login=[added], venue=venue, simulation={"seed": 1})
    exchange = used.restart(simulation=None)

    assert exchange.otto("NEW1").order(CALL, "buy", 1, "0.90").code == "b"
    assert len(exchange.control.orders("MRX")) == 2


def test_a_directory_in_use_or_that_is_a_file(kept, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("signal.signal", lambda *_: None)
    monkeypatch.setattr("gc.disable", lambda: None)
    kept.start()
    (file := tmp_path / "file").write_text("mine")
    before = contents(kept.directory)

    assert [main(["serve", "--state-dir", str(path)]) for path in (kept.directory, file)] == [2, 2]

    assert capsys.readouterr().err.splitlines() == [
        f"mockpit: the state in {kept.directory} is in use by another process",
        f"mockpit: the state in {file} cannot be opened: that is not a directory",
    ]
    assert (contents(kept.directory), file.read_text()) == (before, "mine")


def test_rolling_expiries_stay_those_of_the_first_start(served):
    text = served.config.read_text().replace("expiries = [2027-01-15]", "weeklies = 1")
    served.config.write_text(text)
    served.start()
    served.kill()

    served.config.write_text(text.replace("2027-01-04", "2027-01-12"))
    served.start()
    assert served.control.series("MRX", "SPY")[0]["symbol"].startswith("SPY270108")
    served.kill()

    served.config.write_text(text.replace("weeklies = 1", "weeklies = 2"))
    assert served.launch().wait(PATIENCE_S) == 2
    (line,) = served.errors().splitlines()
    assert "where SPY had no series, it now has SPY270115C00595000 as instrument 27" in line


def test_a_full_disk_stops_the_exchange_with_the_batch_unsent(served):
    served.start(("-c", WITH_A_SMALL_DISK))
    accepted = []
    client = served.enter_context(FixClient(served.ports["MRX"]["fix"], "ABCD01")).logon()
    with suppress(ExpectationFailed):
        for _ in range(1_000):
            accepted.append(client.expect("8", {11: client.order(CALL, "buy", 1, "1")})[11])

    assert served.process.wait(PATIENCE_S) == 1
    assert f"the state in {served.directory} cannot be written" in served.errors().splitlines()[-1]
    served.start()
    assert accepted
    assert [order["client_id"] for order in served.control.orders("MRX")] == accepted[::-1]
