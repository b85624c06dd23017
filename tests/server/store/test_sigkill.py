"""SIGKILL at random points under load. Only the wire and the control API are looked at."""

import contextlib
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest

from mockpit.kit import FixClient, OttoClient, QuoClient, Quote, SqfClient
from mockpit.kit.clients.base import ExpectationFailed
from tests.server.store.support import SEEDS
from tests.support import CALL, wait_until

KILLS = 3
CALL_ID = 5
PRICES = "0.98", "0.99", "1.00", "1.01", "1.02"
SIDES = "buy", "sell"
ENVELOPE = {9, 10, 43, 52, 122}


class Trader:
    """One login through all its connections. `seen` is every numbered message it has been sent."""

    elected = False

    def __init__(self, venue, name):
        self.venue, self.name, self.seen = venue, name, {}

    def trade_until_cut_off(self, random):
        with contextlib.suppress(OSError, ExpectationFailed):
            while not self.client.closed:
                self.act(random)
        self.client.wait_closed()
        self.client.close()
        self.seen |= self.numbered()

    def catch_up(self, ports):
        """Ask for the whole day again, which must hold all that was seen."""
        self.connect(ports[self.venue])
        replayed = self.numbered()
        assert {number: replayed.get(number) for number in self.seen} == self.seen
        self.seen = replayed

    def listen(self, kind):
        """A client that also keeps the messages that its own methods take."""
        heard = self.heard = []

        class Listening(kind):
            def _parse(self, data):
                for message in super()._parse(data):
                    heard.append(message)
                    yield message

        return Listening


class FixTrader(Trader):
    next_out = 1

    def __init__(self, venue, name, elected=False):
        super().__init__(venue, name)
        self.elected = elected

    def connect(self, ports):
        client = self.listen(FixClient)(ports["fix"], self.name, self.venue, next_out=self.next_out)
        self.client, client.recovers, self.ids = client, False, ["none"]
        client.logon()
        client.send("4", {36: client.next_out + 1})  # what the kill swallowed is not sent again
        client.request_resend(1)
        client.sync()

    def act(self, random):
        client = self.client
        for _ in range(random.randint(1, 6)):
            side, size, price = random.choice(SIDES), random.randint(2, 9), random.choice(PRICES)
            if (dice := random.random()) < 0.6:
                reserve = {111: 1, 1083: 1} if dice < 0.1 else None
                self.ids.append(client.order(CALL, side, size, price, reserve))
            elif dice < 0.8:
                self.ids.append(client.replace(self.ids[-1], CALL, side, size, price))
            else:
                client.cancel(random.choice(self.ids))
        client.sync()

    def numbered(self):
        self.next_out = self.client.next_out
        return {
            int(message[34]): [pair for pair in message.pairs if pair[0] not in ENVELOPE]
            for message in self.heard
            if message.type in ("8", "9")
        }

    def books(self):
        reports = [dict(pairs) for _, pairs in sorted(self.seen.items()) if (35, "8") in pairs]
        latest = {report[37]: report for report in reports}
        fills = [(int(r[17]), r[54] == "1", int(r[32])) for r in reports if r[32] != "0"]
        return {r[11]: int(r[151]) for r in latest.values() if r[151] != "0"}, fills


class SoupTrader(Trader):
    def numbered(self):
        return {message.number: message for message in self.heard if message.number}


class SqfTrader(SoupTrader):
    last_sequence = 0

    def connect(self, ports):
        self.client = self.listen(SqfClient)(ports["sqf"], self.name, "secret", badge="MM01")
        self.client.reenter()

    def act(self, random):
        bid, ask = sorted(random.sample(PRICES, 2))
        reply = self.client.quote(Quote(CALL_ID, bid, 20, ask, 20, reenter=True))
        if sequence := reply.responses[0].sequence:
            assert sequence > self.last_sequence
            self.last_sequence = sequence

    def books(self):
        fills = [m for m in self.seen.values() if m.code == "NE"]
        return {}, [(m.match_id, m.side == "B", m.contracts) for m in fills]


class OttoTrader(SoupTrader):
    def connect(self, ports):
        self.client = self.listen(OttoClient)(ports["otto"], self.name, "secret", firm="WXYZ")
        self.client.subscribe("")

    def act(self, random):
        terms = random.choice(SIDES), random.randint(1, 9), random.choice(PRICES)
        accepted = self.client.order(CALL_ID, *terms)
        if random.random() < 0.3:
            self.client.cancel(accepted.cl_ord_id)

    def books(self):
        leaves, fills = Counter(), []
        for message in self.seen.values():
            if message.code == "b":
                leaves[message.cl_ord_id] = message.quantity
            elif message.code == "c":
                del leaves[message.cl_ord_id]
            elif message.code == "e":
                leaves[message.cl_ord_id] -= message.quantity
                fills.append((message.match_id, message.side == "B", message.quantity))
        return +leaves, fills


class QuoTrader(SoupTrader):
    elected = True

    def connect(self, ports):
        self.client = self.listen(QuoClient)(ports["quo"], self.name, "secret", firm="MMBB")
        self.client.set_rapid_fire(period_ms=1_000, volume=999_999)

    def act(self, random):
        self.client.order(CALL, random.choice(SIDES), random.randint(1, 9), random.choice(PRICES))

    def books(self):
        leaves, buys, fills = Counter(), {}, []
        for message in self.seen.values():
            if message.code == "A":
                leaves[message.token], buys[message.token] = message.contracts, message.side == "B"
            elif message.code == "C":
                leaves[message.token] -= message.decrement_contracts
            elif message.code == "E":
                leaves[message.token] -= message.executed_contracts
                fills.append((message.match_id, buys[message.token], message.executed_contracts))
        return +leaves, fills


def audit(control, venue, traders):
    """The streams agree with the books, and each fill has reached both sides exactly once."""
    fills = []
    for trader in traders:
        told_open, its_fills = trader.books()
        held = control.orders(venue, login=trader.name)
        assert {order["client_id"]: order["leaves"] for order in held} == told_open
        assert not (trader.elected and held)
        fills += its_fills
    assert control.quotes(venue) == []
    assert sorted(match_id for match_id, _, _ in fills) == list(range(1, len(fills) + 1))
    assert sum(size if buys else -size for _, buys, size in fills) == 0
    return len(fills)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_sigkill_under_load_loses_nothing(served, seed):
    random = Random(seed)
    mrx = [FixTrader("MRX", "ABCD01"), FixTrader("MRX", "EFGH01", elected=True)]
    mrx += [SqfTrader("MRX", "MM01A"), OttoTrader("MRX", "WXYZ02")]
    nom = [FixTrader("NOM", "WXYZ01"), QuoTrader("NOM", "MM02Q"), SqfTrader("NOM", "MM01A")]
    for kills in range(KILLS + 1):
        served.start()
        for trader in (*mrx, *nom):
            trader.catch_up(served.ports)
            served.callback(trader.client.close)
        fills = audit(served.control, "MRX", mrx), audit(served.control, "NOM", nom)
        if kills == KILLS:
            break
        with ThreadPoolExecutor(len(mrx + nom)) as pool:
            runs = [pool.submit(t.trade_until_cut_off, Random(random.random())) for t in mrx + nom]
            try:
                wait_until(lambda: served.control.trades("MRX") and served.control.trades("NOM"))
                time.sleep(random.uniform(0.05, 0.25))
            finally:
                served.kill()
        for run in runs:
            run.result()
    assert min(fills) > 0
