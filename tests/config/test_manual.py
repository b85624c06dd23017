"""The manual's pages on configuration, held against the loader."""

import re

import pytest

from mockpit.config import house, instruments, loader, logins, participants, rules, series_csv
from tests.support import REPOSITORY


def page(name):
    return (REPOSITORY / "docs" / f"{name}.md").read_text("utf-8")


def example(name, language):
    return re.search(f"```{language}\n(.*?)```", page(name), re.DOTALL)[1]


@pytest.mark.parametrize(
    "keys",
    [
        *(loader.ROOT_KEYS, loader.CLOCK_KEYS, loader.CONTROL_KEYS, loader.VENUE_KEYS),
        *(rules.RULE_KEYS, rules.COMPLEX_RULE_KEYS, house.SIMULATION_KEYS),
        *(instruments.CLASS_KEYS, instruments.SERIES_KEYS, series_csv.CSV_KEYS),
        *(participants.FIRM_KEYS, participants.RAPID_FIRE_KEYS, participants.SPEED_BUMP_KEYS),
        *(participants.badge_keys([], []), *logins.login_keys([], [], []).values()),
    ],
)
def test_every_key_is_documented(keys):
    code = " ".join(re.findall("`([^`\n]+)`", page("configuration") + page("simulation")))

    assert set(keys) - set(re.findall(r"\w+", code)) == set()


def test_the_examples_load(tmp_path):
    (tmp_path / "series.csv").write_text(example("configuration", "csv"))
    text = example("configuration", "toml") + example("simulation", "toml")

    settings = loader.load_text(text + '[series_csv]\npath = "series.csv"', folder=tmp_path)

    assert len(settings.venues[0].listing.series) == 13
    assert settings.simulation.customer_orders_per_s == 5
