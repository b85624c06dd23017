"""What exchange operations do: halts, the kill switch and re-entry."""

from typing import Literal, TypedDict

from mockpit.engine.commands import AllowReentry, Halt, KillSwitch, Resume
from mockpit.server.control.errors import granted, pick
from mockpit.server.control.inputs import Flag, Names, Text
from mockpit.server.control.route import Done
from mockpit.server.market import Market


class Identifiers(TypedDict):
    identifiers: list[str]


class User(TypedDict):
    id: str
    kind: Literal["firm", "badge"]
    firm: str
    member: str


class Participants(TypedDict):
    users: list[User]
    groups: dict[str, list[str]]


def list_participants(market: Market) -> Participants:
    """The firms and badges that a kill switch can name, and their groups."""
    venue = market.venue
    firms = [User(id=f.id, kind="firm", firm=f.id, member=f.member) for f in venue.firms.values()]
    badges = [
        User(id=maker.badge.id, kind="badge", firm=maker.firm.id, member=maker.firm.member)
        for maker in venue.makers
    ]
    return Participants(users=firms + badges, groups=venue.kill_switch.groups)


def halt(market: Market, symbol: Text) -> Done:
    """Halt every series of a class."""
    granted(market.run(Halt(pick("class", symbol, market.venue.classes).symbol)))
    return Done(ok=True)


def resume(market: Market, symbol: Text) -> Done:
    """End a class's halt, so that its series reopen."""
    granted(market.run(Resume(pick("class", symbol, market.venue.classes).symbol)))
    return Done(ok=True)


def kill_switch(
    market: Market,
    *,
    identifiers: Names | None = None,
    group: Text | None = None,
    orders: Flag = True,
    quotes: Flag = False,
) -> Identifiers:
    """Cancel and block the orders, quotes or both of some firms and badges, or of a group."""
    command = KillSwitch(identifiers or (), group, orders, quotes)
    return Identifiers(identifiers=granted(market.run(command)))


def allow_reentry(
    market: Market, *, identifiers: Names | None = None, group: Text | None = None
) -> Identifiers:
    """Lift kill switches and speed bumps. Answers the identifiers that were blocked."""
    return Identifiers(identifiers=granted(market.run(AllowReentry(identifiers or (), group))))
