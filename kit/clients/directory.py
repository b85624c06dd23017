"""A SoupBinTCP client that learns instrument ids from the day's directory."""

from collections.abc import Iterator
from typing import Any, ClassVar

from mockpit.kit.clients.notation import osi_in
from mockpit.kit.clients.soup import SoupClient
from mockpit.protocols.layout.records import Message


class DirectoryClient(SoupClient):
    """The directory's messages are noted as they pass, and stay unread like any other."""

    _directory_code: ClassVar[str]
    _strike_places: ClassVar[int]

    def __init__(self, port: int, name: str, password: str = "", **options: Any) -> None:
        self._instrument_ids: dict[str, int] = {}
        super().__init__(port, name, password, **options)

    def instrument_id(self, instrument: str | int) -> int:
        """The id of an OSI symbol such as AAPL270115C00250000. An id is returned as it is.

        A symbol needs the directory, so the login must have asked for sequence 1.
        """
        if isinstance(instrument, int):
            return instrument
        with self._arrival:
            known = self._instrument_ids
            self._arrival.wait_for(lambda: instrument in known or self.closed, self.timeout)
            if instrument not in known:
                raise self._failed(f"{instrument} in the directory")
            return known[instrument]

    def _parse(self, data: bytes) -> Iterator[Message]:
        for message in super()._parse(data):
            if message.code == self._directory_code:
                self._instrument_ids[osi_in(message, self._strike_places)] = message.instrument_id
            yield message
