"""Faults for one login."""

from http import HTTPStatus
from typing import Annotated, TypedDict

from mockpit.server.control.errors import ApiError, pick
from mockpit.server.control.inputs import Flag, Text, choice, whole
from mockpit.server.exchange import Exchange
from mockpit.server.faults import inject
from mockpit.server.faults.kinds import BadFault, Kind
from mockpit.server.market import Market

FaultKind = Annotated[Kind, choice(Kind)]


class Faults(TypedDict):
    faults: list[dict[str, object]]


def list_faults(market: Market, name: Text) -> Faults:
    """The login's faults that are in force or have yet to strike, each with its options."""
    pick("login", name, market.accounts)
    return Faults(faults=inject.listed(market, name))


def inject_fault(
    exchange: Exchange,
    market: Market,
    name: Text,
    *,
    kind: FaultKind,
    ms: Annotated[int, whole(1, 3_600_000)] | None = None,
    bytes: Annotated[int, whole(1, 65_536)] | None = None,
    after: Annotated[int, whole(0, 1_000_000)] | None = None,
    count: Annotated[int, whole(1, 10_000)] | None = None,
    size: Annotated[int, whole(1, 999_999)] | None = None,
    poss_dup: Flag | None = None,
) -> Faults:
    """Make trouble for one login. Each kind takes only its own options."""
    pick("login", name, market.accounts)
    given = {"ms": ms, "bytes": bytes, "after": after, "count": count, "size": size}
    try:
        inject.inject(exchange, market, name, kind, poss_dup=poss_dup, **given)
    except inject.NotConnected as error:
        raise ApiError(str(error), HTTPStatus.CONFLICT) from None
    except BadFault as error:
        raise ApiError(str(error)) from None
    return list_faults(market, name)


def clear_faults(
    exchange: Exchange, market: Market, name: Text, *, kind: FaultKind | None = None
) -> Faults:
    """Clear the login's faults, or those of one kind. What they held back is sent."""
    pick("login", name, market.accounts)
    inject.clear(exchange, market, name, kind)
    return list_faults(market, name)
