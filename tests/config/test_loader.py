import copy
import dataclasses
import tomllib
from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mockpit.config.builtin import builtin_data
from mockpit.config.errors import ConfigError
from mockpit.config.loader import load_dict, load_file, load_text
from mockpit.config.rules import COMPLEX_RULE_KEYS, RULE_KEYS
from mockpit.config.settings import ClockSettings, Login, Protocol, SimulationSettings
from mockpit.engine.participants import (
    Badge,
    Firm,
    PostOnly,
    Protection,
    RapidFireLimits,
    SelfTradeScope,
    SpeedBumpLimits,
)
from mockpit.engine.rules import Rules
from tests.support import EXCHANGE_TOML, make_settings

ONE_SERIES = '[[series]]\nsymbol = "AAPL270115C00250000"\n'


def named(items, name):
    return next(
        each for each in items if name in (getattr(each, "name", 0), getattr(each, "id", 0))
    )


def test_the_reference_configuration():
    loaded = load_file(EXCHANGE_TOML)
    mrx, nom = loaded.venues

    assert loaded.clock == ClockSettings(manual=True, start=datetime(2027, 1, 4, 10))
    assert (loaded.host, loaded.control.host, loaded.simulation) == ("127.0.0.1", "127.0.0.1", None)
    assert (mrx.ports, nom.ports) == (
        {"sqf": 0, "fix": 0, "otto": 0},
        {"sqf": 0, "fix": 0, "quo": 0},
    )
    assert [series.id for series in mrx.listing.series] == list(range(1, 27))
    assert [mrx.listing.series[index].symbol for index in (0, 1, 10, 25)] == [
        *("AAPL270115C00240000", "AAPL270115P00240000"),
        *("AAPL270219C00240000", "SPY270115P00602500"),
    ]
    assert mrx.listing.series == nom.listing.series
    assert mrx.logins[-1] == Login("WXYZ02", Protocol.OTTO, "secret", ("WXYZ",))
    assert nom.logins[-1] == Login(
        "MM02Q", Protocol.QUO, "secret", ("MMBB",), ("MM02",), cancel_on_disconnect=True
    )
    assert len(mrx.logins) == len(nom.logins) == 8
    assert named(nom.logins, "MM01B") == Login(
        "MM01B", Protocol.SQF, "secret", ("MMAA",), ("MM01",), timeout_ms=60_000
    )
    assert mrx.listing.badges[0].primary_in == {"AAPL"}
    assert nom.listing.badges[0].primary_in == set()


def test_every_key_of_a_firm_and_a_badge():
    listing = (
        make_settings("""
        [[firm]]
        id = "NEWF"
        groups = ["G"]
        clearing_firm = "wxyz"
        notify_clearing = true
        occ_account = 123
        speed_bump = { purges = 3, period_ms = 500 }
        [[badge]]
        id = "NEWB"
        firm = "NEWF"
        classes = ["spy"]
        primary_in = ["SPY"]
        groups = ["G"]
        rapid_fire = { period_ms = 30000, delta = 7 }
        self_trade = "Member"
        post_only = "cancel"
        [[badge]]
        id = "MM03"
        contract_limit = 5
    """)
        .venues[0]
        .listing
    )
    spy = frozenset({"SPY"})

    assert listing.firms[-1] == Firm(
        "NEWF", "NEWF", ("G",), "WXYZ", True, 123, SpeedBumpLimits(3, 500)
    )
    assert listing.badges[-2:] == (
        Badge("MM03", "MMCC", protection=Protection.ACTIVE_QUOTE, contract_limit=5),
        Badge(
            *("NEWB", "NEWF", spy, spy, ("G",)),
            rapid_fire=RapidFireLimits(period_ms=30_000, delta=7),
            self_trade=SelfTradeScope.MEMBER,
            post_only=PostOnly.CANCEL,
        ),
    )


def test_every_rule_has_a_key_and_prices_are_in_dollars():
    rules = {"price_protection_amount": 1, "leg_trade_through": "0.10", "opening_width": 0.07}
    mrx, nom = make_settings(venue={"MRX": {"rules": rules}}).venues

    assert {*RULE_KEYS, *COMPLEX_RULE_KEYS} == {field.name for field in dataclasses.fields(Rules)}
    assert mrx.listing.rules == Rules(
        price_protection_amount=10_000, leg_trade_through=1_000, opening_width=700
    )
    assert nom.listing.rules == Rules()


def test_what_depends_on_a_narrowed_entry_is_narrowed_with_it():
    mrx, nom = make_settings(
        class_=[{"symbol": "AAPL", "venues": ["mrx"]}], firm=[{"id": "MMAA", "venues": ["MRX"]}]
    ).venues

    assert [series.id for series in nom.listing.series] == [21, 22, 23, 24, 25, 26]
    assert [badge.id for badge in nom.listing.badges] == ["MM02", "MM03"]
    assert {login.name for login in mrx.logins} - {login.name for login in nom.logins} == {
        *("MM01A", "MM01B", "WXYZ02")
    }


def test_one_name_may_have_other_settings_on_the_other_venue():
    login = '[[login]]\nname = "FEED"\nprotocol = "feed"\npassword = "{0}"\nvenues = ["{0}"]\n'
    ports = "[venue]\nMRX.ports.top = 0\nNOM.ports.trades = 0\n"

    venues = load_text(ports + ONE_SERIES + login.format("MRX") + login.format("NOM")).venues

    assert [[login.password for login in venue.logins] for venue in venues] == [["MRX"], ["NOM"]]


def test_without_venues_both_run_on_their_usual_ports():
    assert [(venue.name, venue.ports) for venue in load_text(ONE_SERIES).venues] == [
        ("MRX", {"sqf": 8401, "fix": 8402, "otto": 8403}),
        ("NOM", {"sqf": 8411, "fix": 8412, "quo": 8413}),
    ]


def test_a_series_entry_adds_details_to_a_listed_series():
    entry = {"symbol": "AAPL  270115C00240000", "previous_close": 10.25, "opening_width": 2}
    series = make_settings(series=[entry]).venues[0].listing.series

    assert (len(series), series[0].previous_close, series[0].opening_width) == (26, 102_500, 20_000)


def test_rolling_expiries_and_a_ladder_of_strikes():
    chain = {"weeklies": 2, "monthlies": 2, "strikes": {"from": 1, "to": 2, "step": 0.5}}
    on_a_third_friday = {"start": "2027-01-15 09:00"}

    loaded = load_dict({"clock": on_a_third_friday, "class": [{"symbol": "f", **chain}]})

    series = loaded.venues[0].listing.series
    assert {each.strike for each in series} == {10_000, 15_000, 20_000}
    assert {each.expiry for each in series} == {
        *(date(2027, 1, 22), date(2027, 1, 29), date(2027, 2, 19), date(2027, 3, 19))
    }


def test_the_simulation_table_adds_the_house_unless_it_is_disabled():
    loaded = make_settings(simulation={"makers": 1})

    assert loaded.simulation == SimulationSettings(makers=1)
    assert [firm.id for firm in loaded.venues[1].listing.firms[-2:]] == ["SIMC", "HSE1"]
    assert loaded.venues[1].listing.badges[-1].id == "SIM1"
    assert make_settings(simulation={"enabled": False}).simulation is None


def paths(node, path=()):
    children = node.items() if isinstance(node, dict) else enumerate(node)
    for key, child in children:
        yield (*path, key)
        if isinstance(child, dict | list):
            yield from paths(child, (*path, key))


SOUND = {**builtin_data(), **tomllib.loads(EXCHANGE_TOML.read_text())}
ANY_VALUE = st.recursive(
    st.booleans() | st.integers() | st.floats() | st.text(max_size=6) | st.dates() | st.times(),
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner, max_size=2)
    ),
    max_leaves=3,
)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.sampled_from(list(paths(SOUND))), ANY_VALUE)
def test_any_value_anywhere_loads_or_gets_a_one_line_error(path, value):
    data = parent = copy.deepcopy(SOUND)
    for key in path[:-1]:
        parent = parent[key]
    parent[path[-1]] = value

    try:
        assert load_dict(data, "my.toml").venues
    except ConfigError as error:
        assert str(error).startswith("my.toml: ")
        assert "\n" not in str(error)


def test_an_unreadable_file_is_named(tmp_path):
    with pytest.raises(ConfigError, match=r"absent\.toml: cannot read the file: No such file"):
        load_file(tmp_path / "absent.toml")
