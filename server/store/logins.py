"""Logins and feeds: their numbers, streams and ids, and whether each was connected.

Each login that has stirred in a batch is asked for a `mark`: a few values, one of which differs
whenever there is anything to save.
"""

from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass

from mockpit.engine.events import PhaseChanged
from mockpit.engine.orders import Order
from mockpit.server.gateways.base import Account
from mockpit.server.gateways.feeds.feed import Feed, FeedAccount
from mockpit.server.gateways.fix.account import FixAccount
from mockpit.server.gateways.fix.gateway import FixGateway
from mockpit.server.gateways.fix.order_account import OrderAccount as FixOrderAccount
from mockpit.server.gateways.soup.account import SoupAccount
from mockpit.server.gateways.soup.orders import OrderAccount as SoupOrderAccount
from mockpit.server.market import Market
from mockpit.server.store.client_ids import ClientIds
from mockpit.server.store.database import Database
from mockpit.server.store.errors import Mismatch
from mockpit.server.store.facts import Facts
from mockpit.server.store.orders import read_fills
from mockpit.server.store.schema import Json, SavedVenue
from mockpit.server.store.streams import FixMessages, Messages, SoupMessages


@dataclass(frozen=True, slots=True)
class Tables:
    database: Database
    messages: Messages
    facts: Facts


class _Login:
    """What every login has, and all that a feed's has."""

    def __init__(self, account: Account) -> None:
        self.account = account
        self.key = account.market.name, account.login.name
        self.saved_mark: object = None

    def mark(self) -> object:
        return self.account.link is None, self.account.arranged_timeout_ms

    def save(self, touched: Iterable[str]) -> Json:
        """Write its stream and ids, and return its fact. `touched` are its changed orders' ids."""
        account = self.account
        value: Json = {"protocol": account.login.protocol, "connected": account.link is not None}
        if account.arranged_timeout_ms != account.login.timeout_ms:
            value["timeout_ms"] = account.arranged_timeout_ms
        return value

    def restore(self, value: Json, saved: SavedVenue, orders: Iterable[Order]) -> None:
        if "timeout_ms" in value:
            try:
                self.account.arrange_timeout(value["timeout_ms"])
            except ValueError as error:
                raise Mismatch(f"a timeout has been arranged, but {error}") from None


class _FixLogin(_Login):
    account: FixAccount

    def __init__(self, account: FixAccount, tables: Tables) -> None:
        super().__init__(account)
        self._messages = FixMessages(tables.messages, self.key, account.stream)
        self._ids = ClientIds(tables.database, self.key)

    def mark(self) -> object:
        account, stream = self.account, self.account.stream
        numbers = len(stream.sent), stream.next_inbound, stream.resets
        return numbers, account.link is None, account.arranged_timeout_ms

    def save(self, touched: Iterable[str]) -> Json:
        account, stream, value = self.account, self.account.stream, super().save(touched)
        self._messages.save()
        value["last_sent"], value["next_inbound"] = len(stream.sent), stream.next_inbound
        value["resets"] = stream.resets
        if isinstance(account, FixOrderAccount):
            self._ids.save(account.market.venue.day.date, account.ledger, touched)
            value["restatements_owed"] = bool(account.reporter.restatements)
        return value

    def restore(self, value: Json, saved: SavedVenue, orders: Iterable[Order]) -> None:
        super().restore(value, saved, orders)
        account, name = self.account, self.key[1]
        account.stream.next_inbound, account.stream.resets = value["next_inbound"], value["resets"]
        self._messages.restore(saved.streams[name], value["last_sent"])
        if isinstance(account, FixOrderAccount):
            day = account.market.venue.day.date
            account.ledger.update(self._ids.restore(day, saved.client_ids[name]))
            for order in orders:
                account.ledger[order.client_id] = order
                if value["restatements_owed"]:
                    account.reporter.restate(order)


class _SoupLogin(_Login):
    account: SoupAccount

    def __init__(self, account: SoupAccount, tables: Tables) -> None:
        super().__init__(account)
        self._messages = SoupMessages(tables.messages, self.key)
        self._ids = ClientIds(tables.database, self.key)
        self._trader = account if isinstance(account, SoupOrderAccount) else None

    def mark(self) -> object:
        account, used = self.account, self._trader and len(self._trader.used_ids)
        day = account.stream, account.stream.last, account.subscriptions, used
        return day, account.link is None, account.arranged_timeout_ms

    def save(self, touched: Iterable[str]) -> Json:
        account, value = self.account, super().save(touched)
        self._messages.save(account.stream)
        value["session"], value["last_sent"] = account.stream.session, account.stream.last
        if account.subscriptions != account.configured_subscriptions:
            value["subscriptions"] = account.subscriptions
        if self._trader is not None:
            self._ids.save(account.market.venue.day.date, self._trader.used_ids)
        return value

    def restore(self, value: Json, saved: SavedVenue, orders: Iterable[Order]) -> None:
        super().restore(value, saved, orders)
        account, name = self.account, self.key[1]
        session, last = value["session"], value["last_sent"]
        account.stream = self._messages.restore(session, saved.streams[name], last, whole=True)
        account.subscriptions = value.get("subscriptions", account.subscriptions)
        if self._trader is not None:
            used = self._ids.restore(account.market.venue.day.date, saved.client_ids[name])
            self._trader.used_ids = dict.fromkeys(used)
            for order in orders:
                self._trader.opened(order)


class Logins:
    def __init__(self, market: Market, tables: Tables) -> None:
        self._market = market
        self._tables = tables
        self._logins = {name: _keep(account, tables) for name, account in market.accounts.items()}
        self._feeds = {
            port: (feed, SoupMessages(tables.messages, (market.name, _stream_of(port))))
            for port, feed in market.gateways.items()
            if isinstance(feed, Feed) and feed.accounts
        }
        market.listen({PhaseChanged: lambda _: market.stirred.update(market.accounts)})

    def save(self, changed: Iterable[Order]) -> None:
        put = self._tables.facts.put
        touched: dict[str, list[str]] = {}
        for order in changed:
            touched.setdefault(order.login, []).append(order.client_id)
        while stirred := self._market.stirred:
            login = self._logins[name := stirred.pop()]
            if (mark := login.mark()) != login.saved_mark:
                login.saved_mark = mark
                put("login", name, login.save(touched.get(name, ())))
        for port, (feed, messages) in self._feeds.items():
            value = {"session": feed.stream.session, "last_sent": feed.stream.last}
            if value != self._tables.facts.of("feed").get(port):
                messages.save(feed.stream)
                put("feed", port, value)

    def restore(self, saved: SavedVenue, fills_before_today: dict[int, Json]) -> None:
        """Replace what the start of the day gave each login. One that is new keeps that."""
        facts, open_orders = self._tables.facts, self._market.venue.orders.open
        for name, value in facts.of("login").items():
            login, orders = self._logins.get(name), open_orders.get(name, {}).values()
            if login is None or login.account.login.protocol != value["protocol"]:
                raise Mismatch(f"the {value['protocol']} login {name} is gone")
            firms = login.account.login.firms or self._market.venue.firms
            if foreign := {order.firm for order in orders}.difference(firms):
                firm = min(foreign)
                raise Mismatch(f"{name} has open orders of {firm}, which is no longer its firm")
            login.restore(value, saved, orders)
        for port, (feed, messages) in self._feeds.items():
            if stored := facts.of("feed").get(port):
                session, pieces = stored["session"], saved.streams[_stream_of(port)]
                feed.use(messages.restore(session, pieces, stored["last_sent"], whole=False))
        self._restore_earlier_days(fills_before_today)

    def were_connected(self) -> list[Account]:
        stored = self._tables.facts.of("login")
        return [self._logins[name].account for name in stored if stored[name]["connected"]]

    def drop_closed_feeds(self) -> None:
        """A feed that is no longer served would have a hole in it if it came back."""
        for port in self._tables.facts.of("feed").keys() - self._feeds.keys():
            self._tables.facts.put("feed", port, None)
            self._tables.messages.drop((self._market.name, _stream_of(port)))

    def _restore_earlier_days(self, fills: dict[int, Json]) -> None:
        """FIX reports give today's share of a GTC or GTD order's fills."""
        gateway = self._market.gateways.get("fix")
        if not fills or not isinstance(gateway, FixGateway):
            return
        for order in self._market.venue.orders.all():
            if order.id in fills:
                read_fills(this_morning := copy(order), fills[order.id])
                if trader := gateway.traders.get(order.login):
                    trader.reporter.reports.note_earlier_days(this_morning)
                if gateway.drop_copy:
                    gateway.drop_copy.reports.note_earlier_days(this_morning)


def _keep(account: Account, tables: Tables) -> _Login:
    if isinstance(account, FixAccount):
        return _FixLogin(account, tables)
    if isinstance(account, SoupAccount) and not isinstance(account, FeedAccount):
        return _SoupLogin(account, tables)
    return _Login(account)


def _stream_of(port: str) -> str:
    """Too long to be a login's name."""
    return f"feed:{port}"
