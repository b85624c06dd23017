"""Injecting, listing and clearing a login's faults. Call these inside the engine task."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mockpit.server.faults.armed import TOPIC
from mockpit.server.faults.kinds import BadFault, Kind, settle
from mockpit.server.gateways.fix.account import FixAccount

if TYPE_CHECKING:
    from mockpit.server.connection import Connection
    from mockpit.server.exchange import Exchange
    from mockpit.server.market import Market

_ENDINGS: Final = (Kind.HEARTBEAT_TIMEOUT, Kind.CLOSE, Kind.RESET)


class NotConnected(BadFault):
    """The fault ends a connection, and the login has none."""


def inject(exchange: Exchange, market: Market, login: str, kind: Kind, **given: int | None) -> None:
    """`login` is one of `market.accounts`. Raises BadFault, having changed nothing."""
    account = market.accounts[login]
    options = settle(kind, given, account.login.protocol)
    connections = _connections(exchange, market, login)
    if kind in _ENDINGS and not connections:
        raise NotConnected(f"{login} is not connected to {market.name}, so {kind} cannot strike")
    terms = "".join(f", {name} {value}" for name, value in options.items())
    market.explain(TOPIC, login, f"{login}: the {kind} fault was injected{terms}")
    if kind is Kind.SKIP_SEQUENCE:
        assert isinstance(account, FixAccount)
        _skip(account, options["count"])
    elif kind not in _ENDINGS:
        market.faults.arm(login, kind, options)
    for connection in connections:
        if kind is Kind.HEARTBEAT_TIMEOUT:
            connection.conversation.time_out()
        elif kind in _ENDINGS:
            connection.close(f"the {kind} fault was injected", reset=kind is Kind.RESET)
        else:
            connection.shape()


def clear(exchange: Exchange, market: Market, login: str, only: Kind | None = None) -> None:
    """Output that the faults were holding back is sent."""
    for kind in Kind if only is None else [only]:
        if market.faults.disarm(login, kind) is not None:
            market.explain(TOPIC, login, f"{login}: the {kind} fault was cleared")
    for connection in _connections(exchange, market, login):
        connection.touch()


def listed(market: Market, login: str) -> list[dict[str, object]]:
    """Those yet to strike or still in force, with what is left of their counts."""
    return [{"kind": kind.value, **options} for kind, options in market.faults.of(login).items()]


def _connections(exchange: Exchange, market: Market, login: str) -> list[Connection]:
    """A feed login can have one on each port."""
    return [
        connection
        for connection in exchange.connections
        if connection.line.login == login
        and connection.gateway.market is market
        and not connection.closing
    ]


def _skip(account: FixAccount, count: int) -> None:
    """Spend numbers on Heartbeats that are never written. A resend covers them with a gap fill."""
    outbox = account.conversation.session.outbox if account.conversation else None
    if outbox:
        outbox.follow(None)
    for _ in range(count):
        account.send("0", "")
    if outbox:
        outbox.follow(account.stream)
