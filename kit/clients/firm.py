"""A SoupBinTCP client whose requests name a firm."""

from typing import Any

from mockpit.kit.clients.soup import SoupClient


class FirmClient(SoupClient):
    def __init__(
        self, port: int, login: str, password: str = "", *, firm: str, **options: Any
    ) -> None:
        """`options` are SoupClient's: host, session, sequence, timeout_ms and timeout."""
        self.firm = firm
        super().__init__(port, login, password, **options)
