import contextlib
import time

import pytest

from mockpit.config.errors import ConfigError
from mockpit.kit import FixClient, Quote, SqfClient
from mockpit.kit.soak.cast import soak_settings
from mockpit.kit.sources import read_source

ONE_VENUE = """
venue.NOM = { schedule = "day", ports = { fix = 0 } }
clock.mode = "manual"
series = [{ symbol = "XYZ900119C00010000" }]
"""


def test_a_sound_exchange_passes_every_check_under_every_ending(soak):
    def enough(result):
        planned = result["disconnects_by_kind"] | {"unplanned": 1}
        return all(planned.values()) and min(result["checks"].values()) >= 30

    result = soak(enough=enough)

    assert (result["violations"], result["fault"]) == ([], None)
    assert enough(result)
    assert all(each["count"] for each in result["cancel_latency_ms"].values())
    assert result["memory"]["most_audit_entries"] > 0


def test_a_guest_trades_and_leaves_interest_behind_without_a_false_alarm(soak):
    def guest(running):
        ports, series = running.exchange.ports["MRX"], running.venues[0].series[0]
        with (
            SqfClient(ports["sqf"], "MM01A", "secret", badge="MM01", timeout=30) as maker,
            SqfClient(ports["sqf"], "MM01B", "secret", badge="MM01", timeout=30) as twin,
        ):
            maker.quote(Quote(series.id, "1.10", 50))
            assert maker.expect("NE").match_id == twin.expect("NE").match_id
        with FixClient(ports["fix"], "ABCD01", timeout=30).logon(reset=True) as client:
            client.order(series.symbol, "buy", 5_000, "1.10")
            client.expect("8", {150: 1})
        deadline = time.monotonic() + 30
        while not running.venues[0].tape.unseen and time.monotonic() < deadline:
            time.sleep(0.01)

    result = soak(guest=guest)

    assert result["violations"] == []
    assert result["guests"]["MRX"]["connections"] == {"MM01A": 1, "MM01B": 1, "ABCD01": 1}
    assert result["guests"]["MRX"]["fills"] >= 2
    assert result["guests"]["MRX"]["fills_unseen"] > 0


def test_a_guest_is_cut_off_on_purpose(soak):
    def guest(running):
        port = running.exchange.ports["NOM"]["fix"]
        with contextlib.closing(FixClient(port, "ABCD01", "NOM", timeout=30)) as client:
            client.send("A", {98: 0, 108: 30})
            client.wait_closed()

    result = soak(guest=guest, disturb_s=0.05)

    assert (result["passed"], result["guests"]["NOM"]["disturbed"]) == (True, 1)


def test_a_configuration_keeps_its_instrument_ids_and_gains_what_the_run_needs(soak):
    [given], [venue] = read_source(ONE_VENUE, {}).venues, soak_settings(ONE_VENUE).venues
    theirs = [(each.id, each.symbol) for each in given.listing.series]

    assert [(each.id, each.symbol) for each in venue.listing.series[:1]] == theirs
    assert set(venue.ports) == {"sqf", "fix", "quo", "top"}
    result = soak(ONE_VENUE, enough=lambda result: result["checks"]["fills"])
    assert result["passed"] and result["checks"]["fills"]


def test_a_name_that_the_run_needs_is_refused():
    with pytest.raises(ConfigError, match="needs the name SK03"):
        soak_settings(ONE_VENUE + 'firm = [{ id = "SK03" }]')
