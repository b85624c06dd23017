"""A venue's SQF port."""

from typing import Final

from mockpit.config.settings import Protocol
from mockpit.engine.eastern import SECOND
from mockpit.engine.events import Phase
from mockpit.engine.instruments import Instrument
from mockpit.engine.rules import NOM
from mockpit.protocols.sqf.messages import SQF
from mockpit.server.gateways.soup.gateway import EVENT_CODES, SoupGateway
from mockpit.server.gateways.sqf import directory
from mockpit.server.gateways.sqf.account import SqfAccount
from mockpit.server.gateways.sqf.broadcasts import Broadcasts
from mockpit.server.gateways.sqf.notices import Notices
from mockpit.server.gateways.sqf.start_of_day import publish_start_of_day
from mockpit.server.market import Market

_EVENT_CODES: Final = EVENT_CODES | {Phase.QUOTING: "B"}


class SqfGateway(SoupGateway[SqfAccount]):
    def __init__(self, market: Market) -> None:
        super().__init__(market, SQF)
        self.makers = market.venue.makers.by_badge
        self.has_rapid_fire_config = market.venue.profile is NOM
        """Whether the venue has the older risk messages: AF, AA and Af."""
        self.serve(SqfAccount(login, self) for login in self.logins(Protocol.SQF))
        self.notices = Notices(self)
        Broadcasts(self)

    @property
    def time(self) -> directory.Time:
        return divmod(self.timestamp_ns, SECOND)

    def announce(self, phase: Phase) -> None:
        self.broadcast(directory.system_event(self.time, _EVENT_CODES[phase]))
        if phase is Phase.START_OF_DAY:
            publish_start_of_day(self)

    def instrument(self, instrument_id: int) -> Instrument | None:
        venue = self.market.venue
        return venue.series.get(instrument_id) or venue.strategies.get(instrument_id)
