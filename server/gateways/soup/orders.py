"""What OTTO and QUO logins have in common: ids that last a day, and orders found by them."""

from abc import abstractmethod
from collections.abc import Mapping

from mockpit.config.settings import Login
from mockpit.engine import events
from mockpit.engine.commands import CancelOrders
from mockpit.engine.orders import Order
from mockpit.engine.reasons import CancelReason
from mockpit.protocols.soup.session import Cause
from mockpit.server.gateways.soup.account import SoupAccount
from mockpit.server.market import Market


class OrderAccount(SoupAccount):
    """Its reports call `opened` and `finished`, to keep `open_orders` true."""

    def __init__(self, login: Login, market: Market) -> None:
        super().__init__(login, market)
        self.used_ids: dict[str, None] = {}
        """The id of every request of the day, oldest first. Nothing else outlives an order."""
        self.open_orders: dict[str, Order] = {}
        """By the client's latest id for each."""

    @abstractmethod
    def busted(self, fill: events.OrderFilled) -> None:
        """Report that exchange operations broke one of this login's fills."""

    def begin_day(self, session_name: str) -> None:
        super().begin_day(session_name)
        self.used_ids = {}

    def claim(self, *client_ids: str) -> bool:
        """Take up a request's ids, and say whether they were new.

        A request that repeats one gets no reply, so that a client can safely send again whatever
        was unanswered when its connection broke. A blank id is never taken up.
        """
        for client_id in client_ids:
            if client_id in self.used_ids:
                text = f"request {client_id!r} dropped without a reply: its id was used earlier"
                self.explain("reject", f"{text} today")
                return False
        self.used_ids.update((client_id, None) for client_id in client_ids if client_id)
        return True

    def opened(self, order: Order) -> None:
        self.open_orders[order.client_id] = order

    def finished(self, order: Order) -> None:
        self.open_orders.pop(order.client_id, None)

    def disconnected(self, cause: Cause | None) -> None:
        """Only a loss of communication cancels, only if elected, and only this login's orders."""
        if self.login.cancel_on_disconnect and cause not in (Cause.LOGOUT, Cause.END_OF_SESSION):
            self.market.run(CancelOrders(CancelReason.DISCONNECT, logins=[self.login.name]))


def report_busts(market: Market, accounts: Mapping[str, OrderAccount]) -> None:
    """Pass each busted fill of an order to its login among `accounts`, keyed in upper case."""

    def busted(event: events.TradeBusted) -> None:
        for fill in (event.trade.buy, event.trade.sell):
            if isinstance(fill, events.OrderFilled) and fill.order.login.upper() in accounts:
                accounts[fill.order.login.upper()].busted(fill)

    market.listen({events.TradeBusted: busted})
