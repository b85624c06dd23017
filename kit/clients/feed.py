"""Clients for the Top of Market and Trade feeds."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from mockpit.engine.prices import CENT, format_price
from mockpit.kit.clients.directory import DirectoryClient
from mockpit.kit.clients.notation import Instrument
from mockpit.protocols.feeds.messages import TOP_OF_MARKET, TRADE_FEED
from mockpit.protocols.layout.records import Message


class Bbo(NamedTuple):
    """In dollars and contracts. An empty side has price 0 and size 0."""

    bid: Decimal = Decimal(0)
    bid_size: int = 0
    ask: Decimal = Decimal(0)
    ask_size: int = 0


class _FeedClient(DirectoryClient):
    """`expect("M")` waits for the end of the replay."""

    _directory_code = "m"

    def _count(self, message: Message) -> None:
        """`M` has no number of its own, and tells the next one."""
        if message.code == "M":
            self.next_sequence = int(message.sequence_number)
        else:
            super()._count(message)


class TradeFeedClient(_FeedClient):
    """Reads the Trade feed: `R` is a print, and `X` breaks one."""

    _catalogue = TRADE_FEED


class TopOfMarketClient(_FeedClient):
    """Reads the Top of Market feed, and keeps each series' best bid and offer."""

    _catalogue = TOP_OF_MARKET

    def __init__(self, port: int, login: str, password: str = "", **options: Any) -> None:
        """`options` are SoupClient's: host, session, sequence, timeout_ms and timeout."""
        self._bbos: dict[int, Bbo] = {}
        super().__init__(port, login, password, **options)

    def bbo(self, instrument: Instrument) -> Bbo:
        """As of the latest message to arrive, read or not."""
        return self._bbos.get(self._id_of(instrument), Bbo())

    def _parse(self, data: bytes) -> Iterator[Message]:
        for message in super()._parse(data):
            if message.code in "qQbBaA":
                self._update(message)
            yield message

    def _update(self, message: Message) -> None:
        unit = CENT if message.code.islower() else 1
        prefixes = {"q": {"bid": "bid_", "ask": "ask_"}, "b": {"bid": ""}, "a": {"ask": ""}}
        changes: dict[str, Any] = {}
        for side, prefix in prefixes[message.code.lower()].items():
            changes[side] = Decimal(format_price(message[f"{prefix}price"] * unit))
            changes[f"{side}_size"] = message[f"{prefix}size"]
        self._bbos[message.instrument_id] = self.bbo(message.instrument_id)._replace(**changes)
