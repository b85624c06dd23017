"""What follows the day's first system event on every SQF stream. None of it is built until read."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from mockpit.engine.makers import Maker
from mockpit.protocols.soup.stream import SharedRun, shared_runs
from mockpit.server.gateways.sqf import directory

if TYPE_CHECKING:
    from mockpit.server.gateways.sqf.gateway import SqfGateway

_Section = tuple[list[SharedRun], str]
"""Messages, and the subscription letter that they need."""


def publish_start_of_day(gateway: SqfGateway) -> None:
    """In order: series, strategies, permissions, spread multipliers, then risk settings."""
    venue, time = gateway.market.venue, gateway.time
    classes = venue.listing.classes
    series, strategies = venue.day.listed_series(), list(venue.strategies.values())
    instruments = shared_runs(series, partial(directory.simple_instrument, time))
    instruments += shared_runs(strategies, partial(directory.complex_instrument, time))
    settings = {maker.badge.id: list(_settings(gateway, maker)) for maker in venue.makers}
    for account in gateway.accounts.values():
        account.share(instruments)
        badges = [gateway.makers[badge_id].badge for badge_id in account.login.badges]
        for badge in badges:
            permission = partial(directory.permission, time, badge, account.serves)
            account.share(shared_runs(classes, permission), "U")
        permitted = [
            each
            for each in classes
            if account.serves(each) and any(badge.appointed_in(each.symbol) for badge in badges)
        ]
        account.share(shared_runs(permitted, partial(directory.spread_multiplier, time)), "M")
        for badge_id in account.login.badges:
            for runs, letter in settings[badge_id]:
                account.share(runs, letter)


def _settings(gateway: SqfGateway, maker: Maker) -> Iterator[_Section]:
    """The values are copied now, since they may have changed by the time they are read."""
    badge, time = maker.badge, gateway.time
    symbols = [symbol for symbol in gateway.market.venue.classes if badge.appointed_in(symbol)]
    if maker.active_quote:
        contracts = {symbol: seat.contract_limit for symbol, seat in maker.seats.items()}

        def contract_limit(symbol: str) -> bytes:
            limit = contracts.get(symbol, badge.contract_limit)
            return directory.contract_limit(time, badge.id, symbol, limit)

        yield shared_runs(symbols, contract_limit), "f"
        return
    limits = {symbol: seat.limits for symbol, seat in maker.seats.items()}

    def rapid_fire(older_form: bool, symbol: str) -> bytes:
        encode = directory.rapid_fire_config if older_form else directory.parameters
        return encode(time, badge.id, symbol, limits.get(symbol, badge.rapid_fire))

    yield shared_runs(symbols, partial(rapid_fire, False)), "F"
    if gateway.has_rapid_fire_config:
        yield shared_runs(symbols, partial(rapid_fire, True)), "R"
