"""Market time."""

from http import HTTPStatus
from typing import Annotated, Final, TypedDict

from mockpit.engine.eastern import MILLISECOND, to_eastern
from mockpit.engine.events import Phase
from mockpit.server.control.errors import ApiError
from mockpit.server.control.inputs import whole
from mockpit.server.exchange import Exchange

MAX_ADVANCE_MS: Final = 366 * 86_400_000


class Clock(TypedDict):
    mode: str
    time: str
    phases: dict[str, Phase]


def get_clock(exchange: Exchange) -> Clock:
    """Market time, whether it is real or manual, and each venue's phase."""
    return Clock(
        mode="manual" if exchange.clock.manual else "real",
        time=to_eastern(exchange.clock.now_ns()).isoformat(timespec="milliseconds"),
        phases={name: market.venue.day.phase for name, market in exchange.markets.items()},
    )


def advance_clock(exchange: Exchange, *, ms: Annotated[int, whole(0, MAX_ADVANCE_MS)]) -> Clock:
    """Move a manual clock forward. Timers fire in order, each at its own time."""
    if not exchange.clock.manual:
        text = 'the clock is real, so it cannot be advanced; set clock.mode = "manual"'
        raise ApiError(text, HTTPStatus.CONFLICT)
    exchange.move_clock(exchange.clock.now_ns() + ms * MILLISECOND)
    return get_clock(exchange)
