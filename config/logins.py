"""[[login]]. Each protocol has its own keys."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any, Final

from mockpit.config.participants import Roster
from mockpit.config.ports import PORTS_OF, not_offered
from mockpit.config.settings import TIMEOUTS, Login, Protocol
from mockpit.config.table import Entry, Keys, Table, unread, venues
from mockpit.config.values import (
    Reader,
    flag,
    list_of,
    matching,
    member_of,
    one_of,
    secret,
    set_of,
    within,
)

SQF_SUBSCRIPTIONS: Final = "UMFfRHhAZEQqeOoLI"
OTTO_SUBSCRIPTIONS: Final = "SsHAT"

_LOSS_OF_COMMUNICATION: Final = "NOM Options 3 §18"


def login_keys(
    firms: Iterable[str], badges: Iterable[str], symbols: Iterable[str]
) -> dict[Protocol, Keys]:
    firm, badge = one_of(firms, "firm"), one_of(badges, "badge")
    any_login: Keys = {"protocol": member_of(Protocol), "venues": venues}
    soup: Keys = {
        "name": matching("[!-~]{1,6}", "1 to 6 ASCII characters, as a SoupBinTCP username has"),
        "password": secret(10),
    }
    fix: Keys = {
        "name": matching("[!-~]{4,6}", "4 to 6 ASCII characters, as Nasdaq's CompIDs have"),
        "nanoseconds": flag,
        "allow_reset": flag,
        "check_sending_time": flag,
    }
    for_firms: Keys = {"firm": firm, "firms": list_of(firm)}
    keys: dict[Protocol, Keys] = {
        Protocol.SQF: {
            **soup,
            **_disconnect_keys(Protocol.SQF),
            "badges": list_of(badge),
            "underlyings": set_of(one_of(symbols, "class")),
            "subscriptions": _letters(SQF_SUBSCRIPTIONS),
        },
        Protocol.FIX: {**fix, **for_firms, **_disconnect_keys(Protocol.FIX)},
        Protocol.OTTO: {
            **soup,
            **for_firms,
            **_disconnect_keys(Protocol.OTTO),
            "subscriptions": _letters(OTTO_SUBSCRIPTIONS),
        },
        Protocol.QUO: {**soup, **_disconnect_keys(Protocol.QUO), "firm": firm, "badge": badge},
        Protocol.DROP: {**fix, **for_firms, "drop_orders": flag, "drop_trades": flag},
        Protocol.FEED: {**soup, "timeout_ms": within(TIMEOUTS[Protocol.FEED].allowed_ms)},
    }
    return {protocol: {**own, **any_login} for protocol, own in keys.items()}


def _disconnect_keys(protocol: Protocol) -> Keys:
    timeout = within(TIMEOUTS[protocol].allowed_ms, _LOSS_OF_COMMUNICATION)
    return {"cancel_on_disconnect": flag, "timeout_ms": timeout}


def _letters(letters: str) -> Reader[str]:
    return matching(f"[{letters}]*", f"a string of letters among {letters}")


def read_logins(root: Table, keys: Mapping[Protocol, Keys]) -> list[Entry[Login]]:
    any_key: Keys = {key: unread for own in keys.values() for key in own}
    entries = []
    for table in root.entries("login", "name"):
        outline = table.read({**any_key, "protocol": member_of(Protocol)}, ["name", "protocol"])
        protocol = outline["protocol"]
        for key in outline:
            if key not in keys[protocol]:
                allowed = ", ".join(keys[protocol])
                raise table.error(key, f"{protocol} logins have no such key. Allowed: {allowed}")
        values = table.read(keys[protocol])
        named = values.pop("venues", None)
        login = _build_login(values, table)
        _check_login(login, table)
        entries.append(Entry(login, table, named))
    return entries


def _build_login(values: dict[str, Any], table: Table) -> Login:
    if "firm" in values:
        if "firms" in values:
            raise table.error("firms", "give firm or firms, not both; the first is the default")
        values["firms"] = (values.pop("firm"),)
    if "badge" in values:
        values["badges"] = (values.pop("badge"),)
    return Login(**values)


def _check_login(login: Login, table: Table) -> None:
    if login.protocol is Protocol.SQF:
        if not login.badges:
            raise table.error("badges", "missing; list the badges that this login quotes for")
        if table.data.get("cancel_on_disconnect") is False:
            raise table.error(
                "cancel_on_disconnect",
                f"SQF quotes are always removed on a disconnect ({_LOSS_OF_COMMUNICATION})",
            )
    elif login.protocol is not Protocol.FEED and not login.firms:
        raise table.error("firm", "missing; name the [[firm]] that this login is for")
    needs_election = TIMEOUTS[login.protocol].needs_election
    if login.timeout_ms is not None and needs_election and not login.cancel_on_disconnect:
        raise table.error(
            "timeout_ms",
            "only a login that elects cancellation may choose its timeout "
            f"({_LOSS_OF_COMMUNICATION}); add cancel_on_disconnect = true",
        )
    if not login.drop_orders and not login.drop_trades:
        raise table.error("drop_trades", "with drop_orders off too, nothing would be sent")


def logins_on(
    roster: Roster, ports: Collection[str], entries: Iterable[Entry[Login]]
) -> tuple[Login, ...]:
    """The logins that the venue has a port, firms and badges for."""
    venue = roster.profile.name
    logins: dict[str, Login] = {}
    for entry in entries:
        login = entry.item
        needed = PORTS_OF[login.protocol]
        obstacle = not_offered(roster.profile, needed[0]) or roster.lacks(login.firms, login.badges)
        if not entry.is_on(venue, obstacle) or not any(port in ports for port in needed):
            continue
        if login.name.upper() in logins:
            raise entry.table.error("name", f"another login on {venue} has this name")
        if login.protocol is Protocol.SQF:
            firms = dict.fromkeys(roster.badges[badge].firm for badge in login.badges)
            underlyings = login.underlyings and login.underlyings.intersection(roster.symbols)
            login = replace(login, firms=tuple(firms), underlyings=underlyings)
        elif login.protocol is Protocol.QUO:
            login = replace(login, badges=(_quo_badge(login, roster, entry.table),))
        logins[login.name.upper()] = login
    return tuple(logins.values())


def _quo_badge(login: Login, roster: Roster, table: Table) -> str:
    """The badge named, or else the firm's first."""
    firm = login.firms[0]
    badges = [badge.id for badge in roster.badges.values() if badge.firm == firm]
    if not badges:
        raise table.error(
            "firm",
            f"QUO is for market makers only, and {firm} has no badge on {roster.profile.name}",
        )
    if login.badges and login.badges[0] not in badges:
        raise table.error("badge", f"it is not {firm}'s. Allowed: {', '.join(badges)}")
    return (login.badges or badges)[0]
