"""The built-in clients' logins, firms and series, laid over the user's configuration."""

import secrets
from dataclasses import replace
from typing import Any, Final

from mockpit.config.errors import ConfigError
from mockpit.config.loader import first_day
from mockpit.config.settings import LOOPBACK, Settings, VenueSettings
from mockpit.engine.instruments import Series
from mockpit.kit.sources import Source, read_source

CLASS: Final = "SOAK"
INSPECTOR: Final = "SOAK09"
WATCHER: Final = "SOAK10"
TRADERS: Final = {
    "SOAK01": ("sqf", None),
    "SOAK02": ("sqf", None),
    "SOAK03": ("fix", True),
    "SOAK04": ("fix", False),
    "SOAK05": ("otto", True),
    "SOAK06": ("otto", False),
    "SOAK07": ("quo", True),
    "SOAK08": ("quo", False),
}
"""Each one's protocol, and whether it elects cancellation."""
SHARED_SERIES: Final = 4

_LOGINS: Final = {**TRADERS, INSPECTOR: ("fix", False), WATCHER: ("feed", None)}
_PORTS: Final = {"MRX": ("sqf", "fix", "otto", "top"), "NOM": ("sqf", "fix", "quo", "top")}
_NEVER_TRIPS: Final = {
    "period_ms": 100,
    "percentage": 65_535,
    **dict.fromkeys(["volume", "delta", "vega"], 999_999_999),
}


def soak_settings(source: Source) -> Settings:
    """Always open, on the real clock and on loopback, with no simulation. Raises ConfigError."""
    given, additions = read_source(source, {}), _additions()
    _check_names_are_free(given, additions)
    venues = {
        venue.name: {
            "schedule": "open",
            "ports": dict.fromkeys(_PORTS[venue.name], 0) | dict(venue.ports),
        }
        for venue in given.venues
    }
    changes = {"clock": {"mode": "real"}, "simulation": None, "venue": venues, **additions}
    return replace(read_source(source, changes), host=LOOPBACK)


def is_built_in(login: str) -> bool:
    return login in _LOGINS


def own_series(venue: VenueSettings, login: str) -> Series:
    return next(each for each in venue.listing.series if each.symbol == _symbol(login))


def shared_series(settings: Settings, venue: VenueSettings) -> list[Series]:
    """Where the trading is: the first that have not expired, or else a spare one of ours."""
    today = first_day(settings.clock)
    listed = venue.listing.series
    theirs = [s for s in listed if s.option_class.symbol != CLASS and s.expiry >= today]
    return theirs[:SHARED_SERIES] or [own_series(venue, INSPECTOR)]


def _symbol(login: str) -> str:
    return f"{CLASS}991218C000{login[-2:]}000"


def _additions() -> dict[str, list[dict[str, Any]]]:
    """Series come as [[series]], which leaves the user's instrument ids as they were."""
    added: dict[str, list[dict[str, Any]]] = {"firm": [], "badge": [], "login": [], "series": []}
    password = secrets.token_hex(5)
    for name, (protocol, elects) in _LOGINS.items():
        firm, badge = f"SK{name[-2:]}", f"SB{name[-2:]}"
        login: dict[str, Any] = {"name": name, "protocol": protocol, "cancel_on_disconnect": elects}
        if protocol != "fix":
            login["password"] = password
        if protocol != "feed":
            login |= {"badges": [badge]} if protocol == "sqf" else {"firm": firm}
            added["firm"].append({"id": firm})
            added["series"].append({"symbol": _symbol(name)})
        if protocol in ("sqf", "quo"):
            added["badge"].append({"id": badge, "firm": firm, "rapid_fire": _NEVER_TRIPS})
        added["login"].append({key: value for key, value in login.items() if value is not None})
    return added


def _check_names_are_free(given: Settings, additions: dict[str, list[dict[str, Any]]]) -> None:
    ours = {CLASS, *_LOGINS, *(each["id"] for each in additions["firm"] + additions["badge"])}
    for venue in given.venues:
        listing = venue.listing
        names = [
            *(each.symbol for each in listing.classes),
            *(name for firm in listing.firms for name in (firm.id, firm.member)),
            *(each.id for each in listing.badges),
            *(each.name for each in venue.logins),
        ]
        if taken := sorted(ours.intersection(name.upper() for name in names)):
            raise ConfigError(f"a soak run needs the name {taken[0]} for its own clients")
