"""A venue's OTTO port, and what it tells more than one login."""

from functools import partial
from typing import Final

from mockpit.config.settings import Protocol
from mockpit.engine import events
from mockpit.engine.events import Phase
from mockpit.engine.instruments import Instrument, Series, Strategy
from mockpit.engine.interest import BUY
from mockpit.engine.risk.notices import KillSwitchApplied, KillSwitchLifted
from mockpit.protocols.otto import messages
from mockpit.protocols.soup.stream import shared_runs
from mockpit.server.gateways.attribution import attribution
from mockpit.server.gateways.otto import codes
from mockpit.server.gateways.otto.account import OttoAccount
from mockpit.server.gateways.otto.requests import KillRequest
from mockpit.server.gateways.soup.gateway import EVENT_CODES, SoupGateway
from mockpit.server.gateways.soup.listings import directory_fields
from mockpit.server.gateways.soup.notices import AUCTION_EVENTS, CAPACITY_CODES, trading_state
from mockpit.server.gateways.soup.orders import report_busts
from mockpit.server.gateways.soup.terms import Rejected
from mockpit.server.market import Market

_VERSION: Final = (3, 0)
_CONTRACT_SIZE: Final = 100
_FROM_ELSEWHERE: Final = KillRequest("", "", "")


class OttoGateway(SoupGateway[OttoAccount]):
    def __init__(self, market: Market) -> None:
        super().__init__(market, messages.OTTO)
        self.products = {product.id: product for product in market.venue.listing.classes}
        self.serve(OttoAccount(login, self) for login in self.logins(Protocol.OTTO))
        report_busts(market, self.accounts)
        market.listen(
            {
                events.StrategyListed: self._strategy_listed,
                events.StateChanged: self._state_changed,
                events.AuctionNotice: self._auction,
                KillSwitchApplied: self._killed,
                KillSwitchLifted: self._lifted,
            }
        )

    def instrument(self, instrument_id: int) -> Instrument:
        """Raises Rejected if there is none."""
        venue = self.market.venue
        found = venue.series.get(instrument_id) or venue.strategies.get(instrument_id)
        if found is None:
            raise Rejected(codes.BAD_INSTRUMENT, f"there is no instrument {instrument_id}")
        return found

    def announce(self, phase: Phase) -> None:
        now, venue = self.timestamp_ns, self.market.venue
        if phase in EVENT_CODES:
            self.broadcast(messages.SYSTEM_EVENT.pack(now, EVENT_CODES[phase], *_VERSION))
        if phase is Phase.START_OF_DAY:
            series = shared_runs(venue.day.listed_series(), partial(_simple_directory, now))
            strategies = shared_runs([*venue.strategies.values()], partial(_complex_directory, now))
            for account in self.accounts.values():
                account.share(series, "S")
                account.share(strategies, "s")

    def _strategy_listed(self, event: events.StrategyListed) -> None:
        self.broadcast(_complex_directory(self.timestamp_ns, event.strategy), "s")

    def _state_changed(self, event: events.StateChanged) -> None:
        if (state := trading_state(event)) is not None:
            ids = event.instrument.option_class.id, event.instrument.id
            layout = messages.INSTRUMENT_TRADING_ACTION
            self.broadcast(layout.pack(self.timestamp_ns, *ids, state), "H")

    def _auction(self, notice: events.AuctionNotice) -> None:
        """No auction shows its best response."""
        message = messages.AUCTION_NOTIFICATION.pack(
            timestamp=self.timestamp_ns,
            instrument_type="O" if isinstance(notice.instrument, Series) else "C",
            instrument_id=notice.instrument.id,
            auction_id=notice.auction.id,
            order_type="M" if notice.price is None else "L",
            side="B" if notice.side is BUY else "O",
            price=(notice.price or 0) * codes.PRICE_SCALE,
            exec_flag="0",
            capacity=CAPACITY_CODES[notice.capacity],
            auction_event=AUCTION_EVENTS[notice.stage],
            auction_type=codes.AUCTION_CODES[notice.auction.kind],
            **messages.AUCTION_NOTIFICATION.capped(quantity=notice.size),
            **attribution(notice, self.market.venue),
        )
        self.broadcast(message, "A")

    def _killed(self, event: KillSwitchApplied) -> None:
        if event.orders:
            asker = event.request if isinstance(event.request, KillRequest) else _FROM_ELSEWHERE
            self._notify({event.firm}, event.identifier, "A", asker)

    def _lifted(self, event: KillSwitchLifted) -> None:
        self._notify(event.firms_told, event.identifier, "R", _FROM_ELSEWHERE)

    def _notify(self, firms: set[str], target: str, action: str, asker: KillRequest) -> None:
        message = messages.KILL_SWITCH_NOTIFICATION.pack(
            self.timestamp_ns, asker.firm_id, asker.cl_request_id, target, action
        )
        for account in self.accounts.values():
            if account.login.name == asker.login or not firms.isdisjoint(account.login.firms):
                account.publish(message)


def _simple_directory(timestamp: int, series: Series) -> bytes:
    return messages.SIMPLE_INSTRUMENT_DIRECTORY.pack(
        timestamp,
        series.option_class.id,
        series.option_class.symbol,
        series.id,
        strike_price=series.strike * codes.PRICE_SCALE,
        closing_only="N",
        contract_size=_CONTRACT_SIZE,
        **directory_fields(series),
    )


def _complex_directory(timestamp: int, strategy: Strategy) -> bytes:
    product = strategy.option_class
    header = messages.COMPLEX_INSTRUMENT_DIRECTORY.pack(
        timestamp, product.id, product.symbol, strategy.id, len(strategy.legs)
    )
    return header + b"".join(
        messages.DIRECTORY_LEG.pack(
            "O", leg.series.id, "B" if leg.ratio > 0 else "S", abs(leg.ratio), leg_id
        )
        for leg_id, leg in enumerate(strategy.legs)
    )
