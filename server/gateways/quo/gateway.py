"""A venue's QUO port, and what it tells every login."""

from functools import cached_property, partial
from operator import attrgetter, itemgetter
from typing import Any, Final

from mockpit.config.settings import Protocol
from mockpit.engine.eastern import MILLISECOND
from mockpit.engine.events import AuctionKind, AuctionNotice, AuctionStage, Phase
from mockpit.engine.instruments import Series
from mockpit.engine.prices import format_price
from mockpit.protocols.quo import messages
from mockpit.protocols.soup.stream import shared_runs
from mockpit.server.gateways.quo import codes
from mockpit.server.gateways.quo.account import QuoAccount
from mockpit.server.gateways.soup.gateway import EVENT_CODES, SoupGateway
from mockpit.server.gateways.soup.listings import directory_fields
from mockpit.server.gateways.soup.orders import report_busts
from mockpit.server.gateways.soup.terms import SIDE_CODES, Rejected
from mockpit.server.market import Market

_name_in_order: Final = attrgetter(*messages.SERIES_NAME)
_name_in_directory: Final = itemgetter(*messages.SERIES_NAME)

_CROSSES: Final = {AuctionKind.OPENING: "O", AuctionKind.REOPENING: "R"}


class QuoGateway(SoupGateway[QuoAccount]):
    def __init__(self, market: Market) -> None:
        super().__init__(market, messages.QUO)
        self.serve(QuoAccount(login, self) for login in self.logins(Protocol.QUO))
        report_busts(market, self.accounts)
        market.listen({AuctionNotice: self._imbalance})

    @property
    def timestamp_ms(self) -> int:
        return self.timestamp_ns // MILLISECOND

    def find_series(self, request: Any) -> Series:
        """Raises Rejected if the order names none."""
        name = _name_in_order(request)
        if name not in self._series:
            symbol, year, month, day, kind, strike = name
            terms = f"{symbol!r} 20{year:02}-{month:02}-{day:02} {format_price(strike)} {kind!r}"
            raise Rejected(codes.UNKNOWN_SYMBOL, f"no series is listed as {terms}")
        return self._series[name]

    def announce(self, phase: Phase) -> None:
        now = self.timestamp_ms
        if phase in EVENT_CODES:
            self.broadcast(messages.SYSTEM_EVENT.pack(now, EVENT_CODES[phase]))
        if phase is Phase.START_OF_DAY:
            directory = shared_runs(self.market.venue.day.listed_series(), partial(_directory, now))
            for account in self.accounts.values():
                account.share(directory)

    @cached_property
    def _series(self) -> dict[tuple[Any, ...], Series]:
        return {
            _name_in_directory(_fields(each)): each for each in self.market.venue.listing.series
        }

    def _imbalance(self, notice: AuctionNotice) -> None:
        if notice.stage is not AuctionStage.END:
            message = messages.NET_ORDER_IMBALANCE.pack(
                self.timestamp_ms,
                auction_id=notice.auction.id,
                auction_type=_CROSSES[notice.auction.kind],
                option_id=notice.instrument.id,
                imbalance_side=SIDE_CODES[notice.side],
                imbalance_price=notice.price or 0,
                **messages.NET_ORDER_IMBALANCE.capped(
                    paired_contracts=notice.matched, imbalance_contracts=notice.size
                ),
            )
            self.broadcast(message)


def _fields(series: Series) -> dict[str, str | int]:
    return {**directory_fields(series), "strike_price": series.strike}


def _directory(timestamp: int, series: Series) -> bytes:
    return messages.OPTIONS_DIRECTORY.pack(
        timestamp, series.id, underlying_symbol=series.option_class.symbol, **_fields(series)
    )
