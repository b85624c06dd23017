"""One venue of a running exchange. Each protocol's tests add their own clients to it."""

from tests.support import in_market, run_command, wait_until


class RunningVenue:
    """`keep` takes a client, and closes it when the test ends."""

    def __init__(self, exchange, venue, clients):
        self.exchange = exchange
        self.control = exchange.control
        self.venue = venue
        self.ports = exchange.ports[venue]
        self.keep = clients.enter_context

    def run(self, command):
        return run_command(self.exchange, command, self.venue)

    def read(self, function):
        return in_market(self.exchange, function, self.venue)

    def explained(self, *parts):
        return any(all(part in text for part in parts) for text in self.exchange.explanations())

    def await_logoff(self, name):
        wait_until(lambda: self.read(lambda market: market.accounts[name].link is None))
