"""The exchange as a whole."""

from typing import TypedDict

from mockpit.engine.events import Phase
from mockpit.engine.rules import Algorithm, Schedule
from mockpit.server.control.route import Done
from mockpit.server.exchange import Exchange


class Venue(TypedDict):
    name: str
    allocation: Algorithm
    schedule: Schedule
    date: str
    phase: Phase
    ports: dict[str, int]
    classes: int
    series: int
    open_orders: int
    halted: list[str]


class Venues(TypedDict):
    venues: list[Venue]


def health() -> Done:
    """Answers once the exchange is ready, for as long as its engine runs."""
    return Done(ok=True)


async def reset(exchange: Exchange) -> Done:
    """Go back to the configured start. Connections are closed and numbering restarts."""
    await exchange.reset()
    return Done(ok=True)


def list_venues(exchange: Exchange) -> Venues:
    """Each venue's day, ports, size and halted classes."""
    return Venues(venues=[_venue(exchange, name) for name in exchange.markets])


def _venue(exchange: Exchange, name: str) -> Venue:
    venue = exchange.markets[name].venue
    return Venue(
        name=name,
        allocation=venue.profile.algorithm,
        schedule=venue.listing.schedule,
        date=venue.day.date.isoformat(),
        phase=venue.day.phase,
        ports=exchange.ports[name],
        classes=len(venue.classes),
        series=len(venue.series),
        open_orders=sum(map(len, venue.orders.open.values())),
        halted=sorted(venue.day.halted),
    )
