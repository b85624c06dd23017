import pytest

from mockpit.config.errors import ConfigError
from mockpit.config.loader import load_text
from tests.support import make_settings


def refusal(toml):
    with pytest.raises(ConfigError) as raised:
        make_settings(toml)
    return str(raised.value)


def login(name, keys):
    return f'login = [{{ name = "{name}", {keys} }}]'


def badge(keys, badge_id="MM02"):
    return f'badge = [{{ id = "{badge_id}", {keys} }}]'


def spy(keys):
    return f'class = [{{ symbol = "SPY", {keys} }}]'


def test_an_error_names_the_file_the_key_the_likely_key_and_the_allowed_ones():
    with pytest.raises(ConfigError) as raised:
        load_text('[clock]\nmood = "manual"', "my.toml")

    assert str(raised.value) == (
        "my.toml: [clock]: unknown key 'mood'. Did you mean 'mode'? Allowed: mode, start"
    )


@pytest.mark.parametrize(
    ("toml", "words"),
    [
        ("[logins]", "unknown key 'logins'. Did you mean 'login'?"),
        ("[venue.mrx]", "[venue]: unknown key 'mrx'. Did you mean 'MRX'?"),
        ("[firm]", "firm: begin each entry with [[firm]]"),
        ("[[clock]]", "[clock]: a list is not allowed; use one table"),
        ('host = "localhost:80"', "host: 'localhost:80' is not allowed"),
        ("clock.start = 2027-01-04", "start: 2027-01-04 is not allowed; use a date and time"),
        ("control.port = true", "port: true is not allowed; use a whole number from 0 to 65535"),
        ('control.port = "80"', "port: '80' is not allowed; use a number without quotes"),
        ("control.port = 81\nvenue.NOM.ports.fix = 81", "81 is already given to the control API"),
        ("venue.NOM.ports.otto = 0", "[venue.NOM.ports]: otto: NOM does not offer OTTO: its rule"),
        ("venue.MRX.ports.quo = 0", "quo: MRX does not offer QUO"),
        ("venue.NOM.rules.pim_period_ms = 100", "NOM has no auctions or complex orders"),
        (spy('increments = "peny"'), "Did you mean 'penny'? Allowed: standard, penny, all-penny"),
        (spy("strikes = [600, 600.0]"), "[[class]] 'SPY': strikes: 600 is listed more than once"),
        (spy("strikes = [1.0005]"), "use 0.001 to 99999.999 in steps of 0.001"),
        (spy("strikes = [100000]"), "use 0.001 to 99999.999"),
        (spy("strikes = { from = 1, to = 10, step = 2 }"), "a whole number of steps"),
        (spy("strikes = { from = 1, to = 601, step = 0.001 }"), "more than 1000000 series"),
        (spy("expiries = [2100-01-15]"), "from 2000 to 2099"),
        ('class = [{ symbol = "BRK.B" }]', "use an OSI root"),
        ('class = [{ symbol = "spy" }]', "another [[class]] has this symbol"),
        ('class = [{ symbol = "F" }]', "the class has no series"),
        ('class = [{ symbol = "F", strikes = [1] }]', "expiries: missing"),
        ('series = [{ symbol = "F270230C00001000" }]', "a real YYMMDD date"),
        ('firm = [{ id = "TOOLONG" }]', "exactly 4 letters or digits"),
        ('firm = [{ id = "MM01" }]', "another firm or badge on MRX has this id"),
        (
            'firm = [{ id = "WXYZ", groups = ["ALPHA-DESK"] }]',
            "span the members 'ALPHA' and 'OMEGA'",
        ),
        ('firm = [{ id = "WXYZ", clearing_firm = "ABCE" }]', "Did you mean 'ABCD'?"),
        ('firm = [{ id = "WXYZ", notify_clearing = true }]', "set clearing_firm"),
        ('firm = [{ id = "SIMC" }]\n[simulation]', "the house needs the id SIMC"),
        (badge('groups = ["ALPHA-DESK"]'), "span the members 'ALPHA' and 'MAKER-B'"),
        (badge("rapid_fire = { volume = 5 }", "MM03"), "Active Quote Protection, never both"),
        (badge("contract_limit = 5"), "it belongs to Active Quote Protection"),
        (badge("rapid_fire = { volume = 0 }"), "rapid_fire: volume: 0 is not allowed"),
        (badge('primary_in = ["AAPL"]'), "one Primary Market Maker, and AAPL's is MM01"),
        (badge('classes = ["SPY"]', "MM01"), "AAPL is not among the badge's classes"),
        (login("WXYZ02", 'venues = ["NOM"]'), "venues: NOM does not offer OTTO"),
        (login("MM02Q", 'firm = "ABCD"'), "QUO is for market makers only, and ABCD has no badge"),
        (login("MM02Q", 'badge = "MM01"'), "it is not MMBB's. Allowed: MM02"),
        (login("ABCD01", "timeout_ms = 5000"), "add cancel_on_disconnect = true"),
        (login("WXYZ02", "timeout_ms = 5000"), "add cancel_on_disconnect = true"),
        (login("ABCD01", 'password = "x"'), "password: fix logins have no such key"),
        (login("ABCD01", 'firms = ["EFGH"]'), "give firm or firms, not both"),
        (login("MM01A", "cancel_on_disconnect = false"), "SQF quotes are always removed"),
        (login("MM01A", 'subscriptions = "QX"'), "use a string of letters among"),
        (login("mm01a", 'protocol = "sqf", badges = ["MM01"]'), "another login on MRX has this"),
        (login("SEVEN77", 'protocol = "sqf"'), "1 to 6 ASCII characters"),
        (login("NEW", 'protocol = "sqf"'), "badges: missing"),
        (login("NEW1", 'protocol = "drop"'), "firm: missing"),
    ],
)
def test_the_cause_is_named(toml, words):
    assert words in refusal(toml)


@pytest.mark.parametrize(
    ("toml", "lowest", "highest"),
    [
        (login("MM01A", "timeout_ms = @"), 100, 99_999),
        (login("MM02Q", "timeout_ms = @"), 100, 99_999),
        (login("EFGH01", "timeout_ms = @"), 1_000, 30_000),
        (badge("rapid_fire.period_ms = @"), 100, 30_000),
        ("venue.MRX.rules.underlying_delay_ms = @", 100, 5_000),
        ("venue.MRX.rules.exposure_period_ms = @", 1, 1_000),
        ("venue.MRX.rules.complex_price_percent = @", 0, 10),
        ("venue.MRX.rules.complex_price_amount = @e-2", 0, 200),
    ],
)
def test_a_range_includes_its_ends_and_nothing_is_clamped(toml, lowest, highest):
    for allowed in (lowest, highest):
        make_settings(toml.replace("@", str(allowed)))
    for outside in (lowest - 1, highest + 1):
        assert "is not allowed; use " in refusal(toml.replace("@", str(outside)))


def test_a_bad_password_is_not_repeated():
    message = refusal(login("MM01A", 'password = "hunter2hunter2"'))

    assert "password: use 1 to 10 ASCII characters" in message
    assert "hunter2" not in message
