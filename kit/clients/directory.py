"""A SoupBinTCP client that learns instrument ids from the day's directory."""

from collections.abc import Iterator
from typing import Any, ClassVar

from mockpit.kit.clients.base import ExpectationFailed
from mockpit.kit.clients.notation import Instrument, split_osi
from mockpit.kit.clients.soup import SoupClient
from mockpit.protocols.layout.records import Message


class DirectoryClient(SoupClient):
    """The directory's messages are noted as they pass, and stay unread like any other."""

    _directory_code: ClassVar[str]
    _strike_places: ClassVar[int] = 4

    def __init__(self, port: int, login: str, password: str = "", **options: Any) -> None:
        self._instrument_ids: dict[str, int] = {}
        self._directory_ended = False
        super().__init__(port, login, password, **options)

    @property
    def instruments(self) -> dict[str, int]:
        """Instrument ids by OSI symbol. The login must have asked for sequence 1."""
        if self._first_sequence != 1:
            raise ValueError(
                f"this connection began at message {self._first_sequence}, past the directory; "
                "give instrument ids in place of symbols, or log in with sequence=1"
            )
        while True:
            known = len(self._instrument_ids)
            try:
                self._wait_until(lambda: self._directory_ended or self._caught_up, "the directory")
            except ExpectationFailed:
                if len(self._instrument_ids) == known:  # a long one gets time while it is arriving
                    raise
            else:
                return self._instrument_ids

    def _id_of(self, instrument: Instrument) -> int:
        if isinstance(instrument, int):
            return instrument
        split_osi(instrument)
        if instrument not in self.instruments:
            raise ValueError(f"{instrument} is not in today's directory")
        return self._instrument_ids[instrument]

    def _decode(self, payload: bytes) -> Message:
        """A directory can hold a million messages, too many for the general codec."""
        layout = self._catalogue.find(payload, inbound=False)
        read = layout.unpack_whole if layout.code == self._directory_code else layout.parse
        return read(payload)

    def _parse(self, data: bytes) -> Iterator[Message]:
        for message in super()._parse(data):
            if message.code == self._directory_code:
                self._instrument_ids[self._symbol_in(message)] = message.instrument_id
            elif message.number is not None and self._instrument_ids:
                self._directory_ended = True
            yield message

    def _symbol_in(self, entry: Message) -> str:
        year, month, day = self._expiry_in(entry)
        strike = entry.strike_price // 10 ** (self._strike_places - 3)
        return f"{entry.security_symbol}{year:02}{month:02}{day:02}{entry.option_type}{strike:08}"

    def _expiry_in(self, entry: Message) -> tuple[int, int, int]:
        return entry.expiration_year, entry.expiration_month, entry.expiration_day
