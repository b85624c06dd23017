"""The ClOrdIDs that one login has used today, and the orders that they name."""

from mockpit.engine.orders import Order
from mockpit.protocols.fix.values import quoted
from mockpit.server.gateways.fix import rejections
from mockpit.server.gateways.fix.rejections import Rejection

NO_ORDER = 0
"""The entry of an id that names no order: a request's, a rejected order's, or one replaced."""


class Ledger(dict[str, Order | int]):
    """An open order's entry is the Order. A finished one shrinks to its OrderID(37), which is
    all that a late cancel needs: positive if the order was filled, negative if it was canceled.
    """

    def find(self, client_id: str) -> Order:
        """The open order with this id. Raises Rejection if there is none."""
        entry = self.get(client_id, NO_ORDER)
        if isinstance(entry, Order):
            return entry
        name = f"OrigClOrdID(41) {quoted(client_id)}"
        if entry == NO_ORDER:
            raise Rejection(rejections.NOT_FOUND, f"{name} is not the latest id of any order")
        if entry > 0:
            raise Rejection(rejections.FILLED, f"{name} has already been filled")
        raise Rejection(rejections.CANCELLED, f"{name} has already been canceled")

    def standing(self, client_id: str) -> tuple[int | str, str]:
        """OrderID(37) and OrdStatus(39), as a cancel reject gives them."""
        entry = self.get(client_id, NO_ORDER)
        if isinstance(entry, Order):
            return entry.id, "1" if entry.filled else "0"
        if entry == NO_ORDER:
            return "Unknown", "8"
        return abs(entry), "2" if entry > 0 else "4"

    def start_day(self) -> None:
        """Free every id but those of open orders."""
        for client_id in [key for key, entry in self.items() if not isinstance(entry, Order)]:
            del self[client_id]
