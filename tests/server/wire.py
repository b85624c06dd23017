"""What the tests of OTTO, QUO and the feeds share."""

import struct

from mockpit.kit import OttoClient, QuoClient, TopOfMarketClient, TradeFeedClient
from tests.server.venue import RunningVenue

TEN_O_CLOCK = 36_000_000_000_000
NOW = TEN_O_CLOCK.to_bytes(8)
FEED_PORTS = {"ports": {"top": 0, "trades": 0}}
FEED_LOGIN = {"name": "FEED01", "protocol": "feed", "password": "secret"}


def wire(layout, *values):
    """Big-endian bytes as `struct` lays them out, with text padded by spaces."""
    packed = b""
    for part, value in zip(layout.split(), values, strict=True):
        if isinstance(value, str):
            value = value.encode().ljust(struct.calcsize(part))
        packed += struct.pack(f">{part}", value)
    return packed


def brief(messages, *fields):
    """Each message's code, and those of the fields that it has."""
    return [(message.code, *(message[f] for f in fields if f in message)) for message in messages]


class Floor(RunningVenue):
    def __init__(self, exchange, venue, clients):
        super().__init__(exchange, venue, clients)
        self._logins = {}
        self._heard = {}

    def otto(self, name="WXYZ02", **options):
        """Unless it asks for a sequence, it has already taken the day so far."""
        client = self._connect(OttoClient, "otto", name, firm=name[:4], given=options)
        if "sequence" not in options:
            self.heard(client)
        return client

    def quo(self, name="MM02Q", **options):
        """Unless it asks for a sequence, it takes no replay."""
        firm = {"MM01": "MMAA", "MM02": "MMBB", "MM03": "MMCC"}[name[:4]]
        return self._connect(QuoClient, "quo", name, sequence=0, firm=firm, given=options)

    def top(self, name="FEED01", **options):
        return self._connect(TopOfMarketClient, "top", name, given=options)

    def trades(self, name="FEED01", **options):
        return self._connect(TradeFeedClient, "trades", name, given=options)

    def rest(self, series, side, size, price, firm="ABCD", **terms):
        """An order from the exchange's own ticket."""
        return self.control.order(self.venue, firm, series, side, size, price, **terms)

    def depth(self, series, side):
        levels = self.control.book(self.venue, series)[side]
        return [(level["price"], level["size"]) for level in levels]

    def heard(self, client):
        """Take all that the exchange has sent the client so far."""
        port, name = self._logins[id(client)]
        last = self.read(lambda market: market.gateways[port].accounts[name].stream.last)

        def arrived():
            return any(message.number == last for message in (*client._taken, *client.unread))

        if last > self._heard.get(id(client), 0):
            with client._arrival:
                assert client._arrival.wait_for(arrived, client.timeout)
        self._heard[id(client)] = last
        return client.drain()

    def _connect(self, kind, port, name, given, **usual):
        client = kind(self.ports[port], name, "secret", **usual | given)
        self._logins[id(client)] = port, name
        if (usual | given).get("sequence") == 0:
            self._heard[id(client)] = client.next_sequence - 1
        return self.keep(client)
