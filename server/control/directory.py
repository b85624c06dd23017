"""Finding series by symbol, class and expiry without looking at all of them."""

import re
from collections.abc import Iterator
from datetime import date
from http import HTTPStatus
from typing import Final
from weakref import WeakKeyDictionary

from mockpit.config.errors import shown
from mockpit.engine.instruments import Instrument, Series
from mockpit.server.control.errors import ApiError, pick
from mockpit.server.market import Market

_OSI: Final = re.compile(r"(.+)([0-9]{6})([CP])([0-9]{8})")

Chains = dict[str, dict[date, list[Series]]]
_chains: Final[WeakKeyDictionary[Market, Chains]] = WeakKeyDictionary()


def chains(market: Market) -> Chains:
    """The venue's series by class, then expiry. Worked out when first asked for."""
    if market not in _chains:
        found: Chains = {symbol: {} for symbol in market.venue.classes}
        for series in market.venue.series.values():
            found[series.option_class.symbol].setdefault(series.expiry, []).append(series)
        _chains[market] = found
    return _chains[market]


def starting_with(market: Market, prefix: str) -> Iterator[list[Series]]:
    """The series whose symbols begin so, a class and expiry at a time."""
    for symbol, expiries in chains(market).items():
        if not symbol.startswith(prefix) and not prefix.startswith(symbol):
            continue
        for expiry, listed in expiries.items():
            if symbol.startswith(prefix) or (root := f"{symbol}{expiry:%y%m%d}").startswith(prefix):
                yield listed
            elif prefix.startswith(root):
                yield [series for series in listed if series.symbol.startswith(prefix)]


def look_up(market: Market, symbol: str) -> Series | None:
    if (parts := _OSI.fullmatch(symbol)) is None:
        return None
    strike, is_call = int(parts[4]) * 10, parts[3] == "C"
    for expiry, listed in chains(market).get(parts[1], {}).items():
        if f"{expiry:%y%m%d}" == parts[2]:
            return next((s for s in listed if s.strike == strike and s.is_call == is_call), None)
    return None


def no_such_series(symbol: str, where: str) -> ApiError:
    text = f"there is no series {shown(symbol)} on {where}"
    if not _OSI.fullmatch(symbol) or " " in symbol:
        text += "; use the OSI symbol without padding, such as AAPL270115C00250000"
    return ApiError(text, HTTPStatus.NOT_FOUND)


def find_series(market: Market, symbol: str) -> Series:
    if (series := look_up(market, symbol)) is None:
        raise no_such_series(symbol, market.name)
    return series


def find_instrument(market: Market, name: str) -> Instrument:
    """A series by its symbol, or a strategy by its id."""
    if not (name.isascii() and name.isdigit()):
        return find_series(market, name)
    if (strategy := market.venue.strategies.get(int(name))) is None:
        text = f"there is no strategy {shown(name)} on {market.name}; name a series by its symbol"
        raise ApiError(text, HTTPStatus.NOT_FOUND)
    return strategy


class Scope:
    """The filters `series` and `underlying` of a list. One that names nothing is a 404."""

    def __init__(self, market: Market, series: str | None, underlying: str | None) -> None:
        self.instrument = find_instrument(market, series) if series else None
        self._class = pick("class", underlying, market.venue.classes) if underlying else None

    def __contains__(self, instrument: Instrument) -> bool:
        return (self.instrument is None or instrument is self.instrument) and (
            self._class is None or instrument.option_class is self._class
        )
