"""From a file, TOML text or a dict to Settings. Each raises ConfigError, and nothing else."""

import os
import time
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any, Final

from mockpit.config.house import add_house, read_simulation
from mockpit.config.instruments import Catalog, read_catalog
from mockpit.config.logins import login_keys, logins_on, read_logins
from mockpit.config.participants import Roster, badge_keys, read_badges, read_firms
from mockpit.config.ports import port_number, read_ports
from mockpit.config.rules import read_rules
from mockpit.config.settings import (
    LOOPBACK,
    ClockSettings,
    ControlSettings,
    Login,
    Settings,
    SimulationSettings,
    VenueSettings,
)
from mockpit.config.table import Entry, Keys, Table, unread
from mockpit.config.text import read_text
from mockpit.config.toml import parse_toml
from mockpit.config.values import choice, matching, member_of, moment, secret
from mockpit.engine.eastern import from_eastern, to_eastern
from mockpit.engine.participants import Badge, Firm
from mockpit.engine.rules import PROFILES, Listing, Profile, Schedule

UNNAMED: Final = "configuration"

host_name = matching(
    r"[0-9A-Fa-f]*:[0-9A-Fa-f]*:[0-9A-Fa-f:.]*|[A-Za-z0-9-]{1,63}(\.[A-Za-z0-9-]{1,63})*",
    "an IP address or a host name, without a port",
)
token = secret(256)

_SECTIONS: Final = (
    *("clock", "control", "venue", "simulation"),
    *("class", "series", "series_csv", "firm", "badge", "login"),
)
ROOT_KEYS: Final[Keys] = {"host": host_name, **dict.fromkeys(_SECTIONS, unread)}
CLOCK_KEYS: Final[Keys] = {"mode": choice({"real": False, "manual": True}), "start": moment}
CONTROL_KEYS: Final[Keys] = {"host": host_name, "port": port_number, "token": token}
VENUE_KEYS: Final[Keys] = {"schedule": member_of(Schedule), "ports": unread, "rules": unread}


def load_file(path: str | os.PathLike[str], today: date | None = None) -> Settings:
    """A CSV that the file names is looked for beside it."""
    file = Path(path)
    return load_text(read_text(file), str(file), file.parent, today)


def load_text(
    text: str, name: str = UNNAMED, folder: Path = Path(), today: date | None = None
) -> Settings:
    """`name` is what errors call the source, and `folder` is where relative paths start."""
    return load_dict(parse_toml(text, name), name, folder, today)


def load_dict(
    data: Mapping[str, Any], name: str = UNNAMED, folder: Path = Path(), today: date | None = None
) -> Settings:
    """`data` has the shape that tomllib gives, and is left unchanged.

    Rolling expiries count from `today`, which by default is the clock's first day.
    """
    root = Table(data, name)
    host = root.read(ROOT_KEYS).get("host", LOOPBACK)
    clock_values = root.section("clock").read(CLOCK_KEYS)
    clock = ClockSettings(clock_values.get("mode", False), clock_values.get("start"))
    control = ControlSettings(**root.section("control").read(CONTROL_KEYS))
    names = root.section("venue").read(dict.fromkeys(PROFILES, unread)) or PROFILES
    shared = _read_shared(root, today or first_day(clock), folder)
    taken = {control.port: "the control API"}
    venues = tuple(_read_venue(root, PROFILES[venue], shared, taken) for venue in names)
    return Settings(venues, clock, control, host, shared.simulation)


def first_day(clock: ClockSettings) -> date:
    """The date in New York when the exchange starts."""
    return to_eastern(from_eastern(clock.start) if clock.start else time.time_ns()).date()


@dataclass(frozen=True, slots=True)
class _Shared:
    """What is written once for every venue."""

    catalog: Catalog
    firms: list[Entry[Firm]]
    badges: list[Entry[Badge]]
    logins: list[Entry[Login]]
    simulation: SimulationSettings | None


def _read_shared(root: Table, today: date, folder: Path) -> _Shared:
    catalog = read_catalog(root, today, folder)
    firms = read_firms(root)
    firm_ids = [entry.item.id for entry in firms]
    badges = read_badges(root, badge_keys(firm_ids, catalog.classes))
    badge_ids = [entry.item.id for entry in badges]
    logins = read_logins(root, login_keys(firm_ids, badge_ids, catalog.classes))
    return _Shared(catalog, firms, badges, logins, read_simulation(root))


def _read_venue(
    root: Table, profile: Profile, shared: _Shared, taken: dict[int, str]
) -> VenueSettings:
    path = ("venue", profile.name)
    schedule = root.section(*path).read(VENUE_KEYS).get("schedule", Schedule.OPEN)
    ports = read_ports(root.section(*path, "ports"), profile, taken)
    rules = read_rules(root.section(*path, "rules"), profile)
    classes, series = shared.catalog.on(profile.name)
    roster = Roster(profile, {option_class.symbol for option_class in classes})
    roster.add_firms(shared.firms)
    roster.add_badges(shared.badges)
    logins = logins_on(roster, ports, shared.logins)
    if shared.simulation is not None:
        add_house(roster, shared.simulation, root.section("simulation"))
    firms, badges = tuple(roster.firms.values()), tuple(roster.badges.values())
    listing = Listing(profile, classes, series, firms, badges, rules, schedule)
    return VenueSettings(listing, ports, logins)
