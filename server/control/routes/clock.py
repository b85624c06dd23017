"""Market time."""

from collections.abc import Iterable
from http import HTTPStatus
from typing import Annotated, Final, Literal, TypedDict

from mockpit.engine.eastern import MILLISECOND, to_eastern
from mockpit.engine.events import Phase
from mockpit.server.control.answers import market_time
from mockpit.server.control.errors import ApiError
from mockpit.server.control.inputs import whole
from mockpit.server.exchange import Exchange

MAX_ADVANCE_MS: Final = 366 * 86_400_000
LAST_YEAR: Final = 2099
"""An OSI symbol has two digits for the year."""


class Clock(TypedDict):
    mode: Literal["real", "manual"]
    time: str
    phases: dict[str, Phase]


def get_clock(exchange: Exchange) -> Clock:
    """Market time, whether it is real or manual, and each venue's phase."""
    return Clock(
        mode="manual" if exchange.clock.manual else "real",
        time=market_time(exchange.clock.now_ns()),
        phases={name: market.venue.day.phase for name, market in exchange.markets.items()},
    )


def advance_clock(exchange: Exchange, *, ms: Annotated[int, whole(0, MAX_ADVANCE_MS)]) -> Clock:
    """Move a manual clock forward. Timers fire in order, each at its own time."""
    if not exchange.clock.manual:
        text = 'the clock is real, so it cannot be advanced; set mode = "manual" under [clock]'
        raise ApiError(text, HTTPStatus.CONFLICT)
    return _move(exchange, exchange.clock.now_ns() + ms * MILLISECOND)


def next_phase(exchange: Exchange) -> Clock:
    """Jump to the next change of phase on any venue. A real clock runs on from there."""
    days = (market.venue.day for market in exchange.markets.values())
    return _move(exchange, min(_scheduled(day.next_phase_ns() for day in days)))


def next_day(exchange: Exchange) -> Clock:
    """Jump to the start of the next trading day. A real clock runs on from there."""
    days = (market.venue.day for market in exchange.markets.values())
    return _move(exchange, max(_scheduled(day.next_day_ns() for day in days)))


def _move(exchange: Exchange, time_ns: int) -> Clock:
    if to_eastern(time_ns).year > LAST_YEAR:
        raise ApiError(f"market time cannot pass the year {LAST_YEAR}", HTTPStatus.CONFLICT)
    exchange.move_clock(time_ns)
    return get_clock(exchange)


def _scheduled(times_ns: Iterable[int | None]) -> list[int]:
    if scheduled := [time_ns for time_ns in times_ns if time_ns is not None]:
        return scheduled
    text = 'every venue is always open, so there is nothing to jump to; set schedule = "day"'
    raise ApiError(text, HTTPStatus.CONFLICT)
