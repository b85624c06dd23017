"""A running exchange as the FIX tests see it."""

from mockpit.engine.commands import CancelOrders
from mockpit.engine.reasons import CancelReason
from mockpit.kit import FixClient, Quote, SqfClient
from tests.protocols.fix.wire import body
from tests.server.venue import RunningVenue
from tests.support import CALL, HIGHER_CALL

IDS = {CALL: 5, HIGHER_CALL: 7}
DROP = {"name": "ABCDD1", "protocol": "drop", "firm": "ABCD"}
# Values that the exchange chooses, and so cannot equal an example's.
_CHOSEN = {17, 19, 37, 60}
_ENVELOPE = {8, 9, 35, 34, 49, 56, 52, 10}


class Floor(RunningVenue):
    def connect(self, name, **options):
        return self.keep(FixClient(self.ports["fix"], name, self.venue, **options))

    def login(self, name, **options):
        return self.connect(name).logon(**options)

    def resume(self, old, **options):
        """Connect again with a closed client's numbers, once the exchange has seen it go."""
        self.await_logoff(old.sender)
        return self.connect(old.sender, next_out=old.next_out, next_in=old.next_in).logon(**options)

    def maker(self):
        return self.keep(SqfClient(self.ports["sqf"], "MM01A", "secret", badge="MM01", sequence=0))

    def quote(self, markets, size=100, **options):
        """Have MM01 quote each series at its (bid, ask)."""
        maker = self.maker()
        maker.quote(*(Quote(IDS[s], b, size, a, size, **options) for s, (b, a) in markets.items()))
        return maker

    def open_orders(self):
        everything = CancelOrders(CancelReason.REQUESTED)
        return self.read(lambda market: market.venue.orders.select(everything))

    def open_ids(self):
        return [order.client_id for order in self.open_orders()]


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
