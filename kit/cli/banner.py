"""What `serve` and `check` tell a person about an exchange."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Final

from mockpit.config.builtin import PASSWORD
from mockpit.config.loader import first_day
from mockpit.config.ports import PORTS_OF
from mockpit.config.settings import Login, Protocol, Settings, VenueSettings
from mockpit.engine.instruments import Series
from mockpit.engine.prices import format_price
from mockpit.engine.rules import Schedule
from mockpit.kit.cli.configuration import USUAL_FILE
from mockpit.server.gateways.fix.notation import COMP_IDS

MAX_LOGINS_SHOWN: Final = 8


def banner(settings: Settings, ports: Mapping[str, Any], path: str | None) -> str:
    """`ports` is the ready file's mapping. `path` is None for the built-in exchange."""
    lines = ["mockpit is ready. It is not affiliated with Nasdaq.", ""]
    for venue in settings.venues:
        hours = "open at any hour" if venue.listing.schedule is Schedule.OPEN else "market hours"
        lines.append(f"{venue.name} on {settings.host}, {hours}: {contents(venue)}")
        for name, port in ports[venue.name].items():
            lines.append(f"  {name:7}{port:<7}{_logins(venue, name)}")
    host = settings.control.host
    targets = [f"{COMP_IDS[v.name]} on {v.name}" for v in settings.venues if "fix" in v.ports]
    facts = {
        "Console": f"http://{f'[{host}]' if ':' in host else host}:{ports['control']}/",
        "Config": path or _built_in(),
        "Password": None if path else f"{PASSWORD} (FIX has none)",
        "FIX 4.2": targets and f"TargetCompID(56) is {' and '.join(targets)}",
        "Series": _sample_series(settings),
        "Clock": "manual: POST /clock/advance moves it" if settings.clock.manual else None,
        "Market": settings.simulation and f"simulated, with seed {settings.simulation.seed}",
    }
    lines += ["", *(f"{label:10}{fact}" for label, fact in facts.items() if fact)]
    if any("quo" in venue.ports for venue in settings.venues):
        lines += ["", "QUO's layouts are mockpit's own: Nasdaq's field tables were not available."]
    return "\n".join([*lines, *warnings(settings), ""])


def contents(venue: VenueSettings) -> str:
    classes, series, logins = map(len, (venue.listing.classes, venue.listing.series, venue.logins))
    return (
        f"{series:,} series in {classes:,} class{'es' * (classes != 1)}, "
        f"{logins:,} login{'s' * (logins != 1)}"
    )


def warnings(settings: Settings) -> Iterator[str]:
    """What is allowed, and probably not meant."""
    today = first_day(settings.clock)
    for venue in settings.venues:
        if expired := sum(series.expiry < today for series in venue.listing.series):
            yield f"Warning: {expired:,} series on {venue.name} expired before {today}."
        if not venue.logins:
            yield f"Warning: nobody can log in to {venue.name}; add a [[login]]."


def _built_in() -> str:
    if Path(USUAL_FILE).exists():
        return f"built in, and not {USUAL_FILE}: add --config {USUAL_FILE} for that"
    return "built in; `mockpit init` writes it out for you to change"


def _logins(venue: VenueSettings, port: str) -> str:
    logins = [login for login in venue.logins if port in PORTS_OF[login.protocol]]
    names = [_describe(login) for login in logins[:MAX_LOGINS_SHOWN]]
    if len(logins) > MAX_LOGINS_SHOWN:
        names.append(f"and {len(logins) - MAX_LOGINS_SHOWN} more")
    return ", ".join(names) or "no logins"


def _describe(login: Login) -> str:
    if login.protocol is Protocol.SQF:
        return f"{login.name} (badge {login.badges[0]})"
    return f"{login.name} (drop copy)" if login.protocol is Protocol.DROP else login.name


def _sample_series(settings: Settings) -> str:
    """The first class's nearest call at the money."""
    listed = next(venue.listing.series for venue in settings.venues if venue.listing.series)
    option_class, today = listed[0].option_class, first_day(settings.clock)

    def distance(series: Series) -> tuple[object, ...]:
        from_money = abs(series.strike - (option_class.price or 0))
        return series.expiry < today, series.expiry, from_money, not series.is_call

    sample = min((each for each in listed if each.option_class is option_class), key=distance)
    terms = f"{sample.expiry} {format_price(sample.strike)} {'call' if sample.is_call else 'put'}"
    return f"{sample.symbol}: the {option_class.symbol} {terms}, instrument id {sample.id}"
