"""A running exchange as the FIX tests see it."""

import time

from mockpit.engine.commands import CancelOrders
from mockpit.engine.reasons import CancelReason
from mockpit.kit import FixClient, Quote, SqfClient
from tests.protocols.fix.wire import body
from tests.support import in_market, run_command

CALL, CALL_255 = "AAPL270115C00250000", "AAPL270115C00255000"
IDS = {CALL: 5, CALL_255: 7}
DROP = {"name": "ABCDD1", "protocol": "drop", "firm": "ABCD"}
# Values that the exchange chooses, and so cannot equal an example's.
_CHOSEN = {17, 19, 37, 60}
_ENVELOPE = {8, 9, 35, 34, 49, 56, 52, 10}


class Floor:
    def __init__(self, exchange, venue, clients):
        self.exchange = exchange
        self.venue = venue
        self.port = exchange.ports[venue]["fix"]
        self.keep = clients.enter_context

    def connect(self, name, **options):
        return self.keep(FixClient(self.port, name, self.venue, **options))

    def login(self, name, **options):
        return self.connect(name).logon(**options)

    def resume(self, old, **options):
        """Connect again with a closed client's numbers, once the exchange has seen it go."""
        self.wait_until(lambda market: market.accounts[old.sender].link is None)
        return self.connect(old.sender, next_out=old.next_out, next_in=old.next_in).logon(**options)

    def maker(self):
        port = self.exchange.ports[self.venue]["sqf"]
        return self.keep(SqfClient(port, "MM01A", "secret", badge="MM01", sequence=0))

    def quote(self, markets, size=100, **options):
        """Have MM01 quote each series at its (bid, ask)."""
        maker = self.maker()
        maker.quote(*(Quote(IDS[s], b, size, a, size, **options) for s, (b, a) in markets.items()))
        return maker

    def run(self, command):
        return run_command(self.exchange, command, self.venue)

    def read(self, function):
        return in_market(self.exchange, function, self.venue)

    def wait_until(self, condition):
        deadline = time.monotonic() + 10
        while not self.read(condition):
            assert time.monotonic() < deadline
            time.sleep(0.002)

    def open_orders(self):
        everything = CancelOrders(CancelReason.REQUESTED)
        return self.read(lambda market: market.venue.orders.select(everything))

    def open_ids(self):
        return [order.client_id for order in self.open_orders()]

    def explained(self, *parts):
        return any(all(part in text for part in parts) for text in self.exchange.explanations())


def changed(name, changes):
    """An example's fields with some values replaced, added, or with None removed."""
    fields = [(tag, changes.get(tag, value)) for tag, value in body(name)]
    return [(tag, value) for tag, value in changes.items() if tag not in dict(fields)] + fields


def assert_like(message, name, changes=None):
    """The message has exactly the example's fields, with the example's values."""

    def comparable(pairs):
        kept = [(tag, value) for tag, value in pairs if tag not in _ENVELOPE and value is not None]
        return sorted((tag, "*" if tag in _CHOSEN else str(value)) for tag, value in kept)

    assert comparable(message.pairs) == comparable(changed(name, changes or {}))


def answers(client, *tags):
    """The type and these values of everything sent in answer so far."""
    client.sync()
    return [(message.type, *map(message.get, tags)) for message in client.drain()]


def rest(client, *order, **options):
    """Enter an order, take its acknowledgement, and return its ClOrdID."""
    client_id = client.order(*order, **options)
    client.expect("8", {11: client_id, 150: 0})
    return client_id
