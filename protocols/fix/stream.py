"""A login's sequence numbers and sent messages, which outlive its connections."""

from collections.abc import Iterable

from mockpit.protocols.fix.encoding import Timestamp
from mockpit.protocols.fix.framing import frame


class Stream:
    """Numbers and keeps everything sent to one client, whether or not it is connected.

    `sent[n - 1]` is message n, so the next outbound number is `len(sent) + 1`. To save a stream,
    store `next_inbound` and the new end of `sent`; when `resets` has changed, what was stored
    before is void. `wall` gives SendingTime(52), and its owner keeps it up to date.
    """

    __slots__ = (
        "_route",
        "client",
        "connected",
        "exchange",
        "next_inbound",
        "resets",
        "sent",
        "wall",
    )

    def __init__(self, exchange: str, client: str, wall: Timestamp) -> None:
        self.exchange = exchange
        self.client = client
        self.wall = wall
        self.connected = False
        self.next_inbound = 1
        self.sent: list[bytes] = []
        self.resets = 0
        self._route = f"\x0149={exchange}\x0156={client}\x0152="

    def send(self, msg_type: str, fields: str) -> None:
        """Give a message the next number. Any optional header fields come first in `fields`."""
        sent = self.sent
        sent.append(
            frame(f"35={msg_type}\x0134={len(sent) + 1}{self._route}{self.wall.text}\x01{fields}")
        )

    def duplicate(self, msg_type: str, number: int, first_sent: str, fields: str) -> bytes:
        """Frame a message under an old number, as a possible duplicate."""
        header = f"35={msg_type}\x0134={number}{self._route}{self.wall.text}\x01"
        return frame(f"{header}43=Y\x01122={first_sent}\x01{fields}")

    def reset(self) -> None:
        """Start both directions again at 1 and forget what was sent."""
        self.restore(1, ())
        self.resets += 1

    def restore(self, next_inbound: int, sent: Iterable[bytes]) -> None:
        self.next_inbound = next_inbound
        self.sent = list(sent)
