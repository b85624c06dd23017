"""Everything that is kept of one venue, and the order in which it comes back."""

from mockpit.engine.commands import CancelOrders, PurgeOnDisconnect
from mockpit.engine.reasons import CancelReason, Refusal
from mockpit.server.gateways.sqf.account import SqfAccount
from mockpit.server.market import Market
from mockpit.server.store.auctions import Auctions
from mockpit.server.store.counters import Counters
from mockpit.server.store.database import Database
from mockpit.server.store.day import Day
from mockpit.server.store.errors import Mismatch
from mockpit.server.store.facts import Facts
from mockpit.server.store.listing import check_listing, save_listing
from mockpit.server.store.logins import Logins, Tables
from mockpit.server.store.orders import Orders
from mockpit.server.store.risk import Risk
from mockpit.server.store.schema import SavedVenue
from mockpit.server.store.streams import Messages


class KeptVenue:
    """Make it once the gateways are listening. Then `begin`, or `restore` and `resume`."""

    def __init__(
        self, market: Market, database: Database, messages: Messages, saved: SavedVenue
    ) -> None:
        self._market = market
        self._facts = facts = Facts(database, market.name, saved)
        self.counters = Counters(market, facts)
        self._day = Day(market, facts)
        self._risk = Risk(market, facts)
        self._auctions = Auctions(market, facts)
        self._orders = Orders(market, database)
        self._logins = Logins(market, Tables(database, messages, facts))

    def begin(self) -> None:
        """Start a venue of which nothing is stored."""
        save_listing(self._facts, self._market.venue.listing)
        self._market.start()

    def save(self) -> None:
        """Write what has changed since the last time."""
        self._logins.save(self._orders.changed.values())
        if self._orders.changed:
            self._orders.save()
        self._day.save()
        self._risk.save()
        self._auctions.save()
        self.counters.save()

    def restore(self, saved: SavedVenue, time_ns: int) -> None:
        """Go back to the last commit. Nothing is written or reported. Raises Mismatch."""
        market = self._market
        try:
            check_listing(self._facts, market.venue.listing)
            market.venue.now_ns = time_ns
            self._day.restore()
            self._risk.restore()
            self.counters.restore()
            market.start()
            self._orders.restore(saved.orders)
            self._logins.restore(saved, self._orders.before_today)
        except (Mismatch, Refusal) as error:
            raise Mismatch(f"on {market.name}, {error}") from None

    def resume(self) -> None:
        """End what the stop broke off, and then fire the timers that were missed, in order.

        Every cancel comes before the books are looked at again, so no elected order can trade.
        """
        market, venue, now_ns = self._market, self._market.venue, self._market.clock.now_ns()
        venue.advance(min(now_ns, venue.timers.next_ns or now_ns))
        count = sum(map(len, venue.orders.open.values()))
        text = f"{market.name} restarted on {venue.day.date} with {count} open order(s)"
        market.explain("restart", market.name, text)
        self._logins.drop_closed_feeds()
        self._auctions.end_all()
        lost = self._logins.were_connected()
        for account in lost:
            name = account.login.name
            market.explain("disconnect", name, f"{name} disconnected: mockpit restarted")
            if account.login.cancel_on_disconnect or isinstance(account, SqfAccount):
                venue.orders.cancel_matching(CancelOrders(CancelReason.DISCONNECT, logins=[name]))
        self._orders.end_auctions()
        self._day.resume()
        venue.tops.repeat()
        market.settle()
        for login in (account.login for account in lost if isinstance(account, SqfAccount)):
            market.run(PurgeOnDisconnect(login.badges, login.underlyings))
        market.end_batch()
        market.advance(now_ns)
