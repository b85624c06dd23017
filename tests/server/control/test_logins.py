import json

from tests.server.control.calls import columns, refused


def test_logins_show_their_connections_and_no_password(exchange, control):
    exchange.sqf("MM01A", timeout_ms=90_000)
    exchange.fix("ABCD01")

    logins = control.logins("MRX")

    assert [name for name in logins if logins[name]["connected"]] == ["ABCD01", "MM01A"]
    live = logins["MM01A"]["connections"] + logins["ABCD01"]["connections"]
    assert columns(live, "port", "timeout_ms") == [("sqf", 90_000), ("fix", 30_000)]
    assert [one["last_heard_ms"] + one["logoff_in_ms"] for one in live] == [90_000, 30_000]
    assert not any(login["connected"] for login in control.logins("NOM").values())
    assert "secret" not in json.dumps(logins)


def test_persistent_timeout_holds_from_the_next_connection(exchange, control):
    def in_force():
        return control.logins("MRX")["MM01A"]["connections"][0]["timeout_ms"]

    exchange.sqf("MM01A")
    periods = []
    for ms in (99_999, None):
        control.set_timeout("MRX", "MM01A", ms)
        periods.append(in_force())
        control.inject("MRX", "MM01A", "close")
        exchange.sqf("MM01A")
        periods.append(in_force())

    assert periods == [15_000, 99_999, 99_999, 15_000]


def test_persistent_timeout_must_be_one_that_the_rule_allows(control):
    for login, ms, status, cause in (
        ("MM01A", 99, 400, "outside 100 to 99999 ms"),
        ("EFGH01", 30_001, 400, "outside 1000 to 30000 ms"),
        ("ABCD01", 5_000, 400, "has not elected"),
        ("MM02Q", 5_000, 404, "unknown login"),
    ):
        with refused(status, cause):
            control.set_timeout("MRX", login, ms)

    control.set_timeout("MRX", "EFGH01", 30_000)
    assert control.logins("MRX")["EFGH01"]["persistent_timeout_ms"] == 30_000
