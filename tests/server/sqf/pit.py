"""A running exchange as the SQF tests see it."""

import socket

from mockpit.engine.commands import EnterOrder
from mockpit.engine.interest import Capacity
from mockpit.engine.orders import Order
from mockpit.engine.prices import parse_price
from mockpit.engine.rules import Port
from mockpit.kit import Quote, SqfClient
from tests.server.venue import RunningVenue

# Instrument ids in tests/data/exchange.toml.
CALL, PUT, CALL_2, PUT_2, SPY_CALL = 5, 6, 7, 8, 21
TEN_O_CLOCK = 36_000


def market_in(instrument, size=100, **options):
    return Quote(instrument, "1.00", size, "1.10", size, **options)


def statuses(reply):
    return "".join(response.quote_status_code for response in reply.responses)


def settled(client):
    """Everything unread once the exchange has dealt with what came before.

    It takes two round trips, since a purge comes at the end of its batch.
    """
    for _ in range(2):
        client.request("AB", badge="")
    return client.drain()


def summary(messages, *fields):
    return [(message.code, *(message.get(field) for field in fields)) for message in messages]


def login_packet(name="MM01A", password="secret", sequence=0, timeout_ms=""):
    payload = f"L{name:6}{password:10}{'':10}{sequence:20}{timeout_ms}".encode()
    return len(payload).to_bytes(2) + payload


class Pit(RunningVenue):
    def login(self, name="MM01A", password="secret", **options):
        """A client with no replay unless it asks for one. Login MM01A has badge MM01, and so on."""
        options = {"sequence": 0, "badge": name[:4], **options}
        return self.keep(SqfClient(self.ports["sqf"], name, password, **options))

    def dial(self):
        """A bare socket, and a file that reads from it."""
        raw = self.keep(socket.create_connection(("127.0.0.1", self.ports["sqf"]), 5))
        raw.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return raw, self.keep(raw.makefile("rb"))

    def order(self, instrument, side, size, price, **terms):
        """A customer's order, not yet entered."""
        if isinstance(instrument, int):
            instrument = self.read(lambda market: market.gateways["sqf"].instrument(instrument))
        limit = parse_price(price)
        return Order(
            "DESK",
            Port.DESK,
            "WXYZ",
            "1",
            instrument,
            side,
            size,
            limit,
            Capacity.CUSTOMER,
            **terms,
        )

    def enter(self, *terms, **more):
        order = self.order(*terms, **more)
        self.run(EnterOrder(order))
        return order

    def quoted(self, badge="MM01"):
        """The instruments in which the badge has a quote on the book."""
        return self.read(
            lambda market: sorted(
                instrument
                for instrument, quote in market.venue.makers.by_badge[badge].quotes.items()
                if quote.live
            )
        )
