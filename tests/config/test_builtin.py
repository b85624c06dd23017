import re

from mockpit.config.builtin import PASSWORD, builtin_settings, builtin_text
from mockpit.config.loader import first_day, load_text
from mockpit.config.ports import DEFAULT_PORTS
from mockpit.config.settings import ClockSettings
from mockpit.engine.rules import Schedule
from tests.support import REPOSITORY, make_settings


def fixed_ports():
    settings = builtin_settings()
    return {settings.control.port, *(p for venue in settings.venues for p in venue.ports.values())}


def test_both_venues_are_open_at_any_hour_with_chains_from_today():
    today = first_day(ClockSettings())
    settings = builtin_settings()

    assert settings.simulation is not None
    for venue, reference in zip(settings.venues, make_settings().venues, strict=True):
        assert venue.listing.schedule is Schedule.OPEN
        assert venue.ports.items() > DEFAULT_PORTS[venue.name].items()
        assert 1 <= min((each.expiry - today).days for each in venue.listing.series) <= 8
        assert venue.logins[:-2] == reference.logins
        assert [login.name for login in venue.logins[-2:]] == ["DROP01", "FEED01"]
        assert {login.password for login in venue.logins} == {"", PASSWORD}


def test_isolated_it_has_free_ports_and_no_simulated_market():
    settings = builtin_settings(isolated=True)

    assert settings.simulation is None
    assert {settings.control.port, *(p for v in settings.venues for p in v.ports.values())} == {0}


def test_the_keys_that_are_commented_out_are_real(tmp_path):
    (tmp_path / "series.csv").write_text("symbol\nF270115C00009000")
    text, count = re.subn(r"(?m)^# (\w+ = |\[)", r"\1", builtin_text())

    assert count == 7
    assert load_text(text, folder=tmp_path).venues[0].listing.rules.pim_period_ms == 500


def test_docker_publishes_exactly_the_built_in_ports_and_only_on_loopback():
    def spanned(file, pattern):
        lines = "".join(re.findall(pattern, (REPOSITORY / file).read_text(), re.MULTILINE))
        spans = re.findall(r"(\d{4})-(\d{4})", lines)
        return {port for first, last in spans for port in range(int(first), int(last) + 1)}

    assert spanned("Dockerfile", r"^EXPOSE .*") == fixed_ports()
    assert spanned("docker-compose.yml", r'- "127\.0\.0\.1:.*') == fixed_ports()
    assert spanned("docker-compose.yml", r'- "(?!127\.0\.0\.1:).*') == set()
