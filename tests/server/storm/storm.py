"""Seeded traffic, mostly valid but strange, on every port and control route at once.

The clients share the exchange's event loop, so that they can aim at the orders and auctions that
exist. For a longer run: `python -m tests.server.storm.storm FIRST_SEED COUNT STEPS`.
"""

import asyncio
import json
import socket
import sys
from contextlib import closing, suppress
from datetime import date

from mockpit.protocols.soup.packets import LoginRequest
from mockpit.server.control.errors import ApiError
from mockpit.server.control.table import find_route
from mockpit.server.exchange import Exchange
from mockpit.server.journal import Journal
from mockpit.server.loop import new_event_loop
from mockpit.server.store.store import Store
from tests.server.storm import control, fix, soup
from tests.server.storm.dice import Dice
from tests.server.storm.settings import choose_settings

_RUNS = 3
_PORTS = {"drop": ["fix"], "feed": ["top", "trades"]}


class Storm:
    """Each seed has a configuration and a mix of its own."""

    def __init__(self, seed):
        self.dice = dice = Dice(seed)
        self.journal = Journal()
        self._settings = choose_settings(dice)
        self._sockets = {}
        self._mixes = {
            source: {make: weight * dice.choice([0.1, 1, 1, 3]) for make, weight in mix.items()}
            for source, mix in (soup.REQUESTS | fix.REQUESTS | {"": control.REQUESTS}).items()
        }

    async def run(self, steps, store=None):
        """Raises if the exchange does, or if a book is left crossed."""
        self.exchange = Exchange(self._settings, self.journal, store)
        await self.exchange.start()
        try:
            for _ in range(steps):
                await self._step()
        finally:
            await self.exchange.stop()
            while self._sockets:
                self._sockets.popitem()[1].close()
            if self.exchange.fault.done():
                raise self.exchange.fault.result()

    async def _step(self):
        dice = self.dice
        market = self.exchange.markets[dice.choice(["MRX", "MRX", "NOM"])]
        if market.venue.day.phase.name != "TRADING" and dice.chance(0.08):
            await self._ask(*control.hurry(dice, market))
        elif dice.chance(0.2):
            await self._ask(*self._pick("")(dice, market))
        else:
            account = dice.choice(list(market.accounts.values()))
            protocol = account.login.protocol.value
            for port in _PORTS.get(protocol, [protocol]):
                await self._talk(market, account, port)
        await self._settle()
        if dice.chance(0.2):
            _check_books(market.venue)

    def _pick(self, source):
        mix = self._mixes[source]
        return self.dice.choices(list(mix), list(mix.values()))[0]

    async def _settle(self):
        await asyncio.sleep(0)
        await self.exchange.call(lambda: None)

    async def _ask(self, method, path, body):
        with suppress(ApiError):
            route, parts = find_route(method, path)
            json.dumps(await route.answer(self.exchange, route.read(parts, body)))

    async def _talk(self, market, account, port):
        key = market.name, account.login.name, port
        if key not in self._sockets:
            address = "127.0.0.1", self.exchange.ports[market.name][port]
            self._sockets[key] = socket.create_connection(address)
            self._sockets[key].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
            self._sockets[key].setblocking(False)
            self._sockets[key].send(self._login(account, port))
            for _ in range(3):
                await self._settle()
        elif self.dice.chance(0.005) or not _drained(self._sockets[key]):
            self._sockets.pop(key).close()
        elif account.login.protocol.value in self._mixes:
            with suppress(OSError):
                self._sockets[key].sendall(self._requests(market, account, port))

    def _login(self, account, port):
        if port == "fix":
            return fix.encode(account.stream, account.stream.next_inbound, "A", [(108, 30)])
        login, sequence = account.login, self.dice.usually(0, 1, 20)
        return LoginRequest(login.name, login.password, "", sequence).to_packet()

    def _requests(self, market, account, port):
        dice, data = self.dice, b""
        for count in range(dice.choice([1, 1, 2, 4])):
            code, fields = self._pick(account.login.protocol.value)(
                dice, market.venue, account.login
            )
            if port == "fix":
                number = account.stream.next_inbound + count
                data += fix.encode(account.stream, number, code, fix.bend(dice, fields))
            else:
                data += soup.encode(dice, market.gateways[port].catalogue, code, fields)
        return data


def _drained(connection):
    """Read all that has come. False if the exchange has hung up."""
    try:
        while connection.recv(1 << 20):
            pass
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


def _check_books(venue):
    for book in venue.books.values():
        bids, asks = book.bids.depth(1), book.asks.depth(1)
        assert all(top.size > 0 and top.price > 0 for top in bids + asks), (bids, asks)
        if bids and asks and book.state.name == "OPEN":
            assert bids[0].price < asks[0].price, f"{venue.name} {book.series.symbol} is crossed"


def weather(storm, steps, state_dir=None):
    """Run a storm to its end. With a state folder, the exchange is restarted on the way."""
    with asyncio.Runner(loop_factory=new_event_loop) as runner:
        if state_dir is None:
            runner.run(storm.run(steps))
        else:
            for _ in range(_RUNS):
                with closing(Store(state_dir)) as store:
                    store.listed_on = store.listed_on or date(2027, 1, 4)
                    runner.run(storm.run(steps // _RUNS, store))
    assert [note.text for note in storm.journal.notes if note.topic == "fault"] == []


if __name__ == "__main__":
    first, count, steps = map(int, sys.argv[1:])
    for number in range(first, first + count):
        print("seed", number, flush=True)
        weather(Storm(number), steps)
