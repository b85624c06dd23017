"""Logins and their connections. No answer holds a password."""

import time
from typing import TypedDict

from mockpit.config.settings import TIMEOUTS, Login, Protocol
from mockpit.engine.eastern import MILLISECOND
from mockpit.server.connection import Connection
from mockpit.server.control.errors import ApiError, pick
from mockpit.server.control.inputs import Size, Text
from mockpit.server.exchange import Exchange
from mockpit.server.gateways.base import Account
from mockpit.server.market import Market


class LiveConnection(TypedDict):
    port: str
    peer: str
    timeout_ms: int
    last_heard_ms: int
    logoff_in_ms: int


class LoginStatus(TypedDict):
    name: str
    protocol: Protocol
    firms: list[str]
    badges: list[str]
    cancel_on_disconnect: bool
    default_timeout_ms: int
    persistent_timeout_ms: int | None
    open_orders: int
    connected: bool
    connections: list[LiveConnection]


class Logins(TypedDict):
    logins: list[LoginStatus]


def list_logins(exchange: Exchange, market: Market) -> Logins:
    """Every login; for each connection, how long it has been silent and has until logoff."""
    live = _live_connections(exchange, market)
    return Logins(logins=[_status(market, login, live) for login in market.settings.logins])


def set_timeout(exchange: Exchange, market: Market, name: Text, *, ms: Size) -> LoginStatus:
    """Arrange a login's persistent timeout, which holds from its next connection."""
    return _arrange(exchange, market, name, ms)


def clear_timeout(exchange: Exchange, market: Market, name: Text) -> LoginStatus:
    """Go back to the default timeout, from the login's next connection."""
    return _arrange(exchange, market, name, None)


def _arrange(exchange: Exchange, market: Market, name: str, ms: int | None) -> LoginStatus:
    account = pick("login", name, market.accounts)
    rule = f"{market.name} Options 3 §18"
    try:
        account.arrange_timeout(ms)
    except ValueError as error:
        raise ApiError(f"{error} ({rule})") from None
    period = "the default" if ms is None else f"{ms} ms"
    market.explain("timeout", name, f"{name} timeout is {period} from its next login ({rule})")
    return _status(market, account.login, _live_connections(exchange, market))


def _live_connections(exchange: Exchange, market: Market) -> dict[str, list[LiveConnection]]:
    live: dict[str, list[LiveConnection]] = {}
    for connection in exchange.connections:
        account = connection.account
        if account is not None and account.market is market and account.link is connection:
            live.setdefault(account.login.name, []).append(_connection(connection, account))
    return live


def _connection(connection: Connection, account: Account) -> LiveConnection:
    silent_ms = (time.monotonic_ns() - connection.last_heard_ns) // MILLISECOND
    return LiveConnection(
        port=connection.line.port,
        peer=connection.peer,
        timeout_ms=account.timeout_ms,
        last_heard_ms=silent_ms,
        logoff_in_ms=max(account.timeout_ms - silent_ms, 0),
    )


def _status(market: Market, login: Login, live: dict[str, list[LiveConnection]]) -> LoginStatus:
    return LoginStatus(
        name=login.name,
        protocol=login.protocol,
        firms=list(login.firms),
        badges=list(login.badges),
        cancel_on_disconnect=login.cancel_on_disconnect,
        default_timeout_ms=TIMEOUTS[login.protocol].default_ms,
        persistent_timeout_ms=market.accounts[login.name].arranged_timeout_ms,
        open_orders=len(market.venue.orders.open.get(login.name, ())),
        connected=login.name in live,
        connections=live.get(login.name, []),
    )
