"""Who trades with an agency order at one price (MRX Options 3 §13(d))."""

from collections.abc import Sequence

from mockpit.engine.allocation import Shares
from mockpit.engine.allocation.price_time import serve_displayed
from mockpit.engine.allocation.pro_rata import share_displayed, share_hidden
from mockpit.engine.complex.book import LeggingOrder
from mockpit.engine.interest import CUSTOMER, Interest, by_time


class Stake(Interest):
    """As much of an order, quote or response as counts in the auction."""

    __slots__ = ("owner",)

    def __init__(self, owner: Interest, size: int) -> None:
        super().__init__(owner.side, owner.firm, owner.capacity, owner.limit)
        self.leaves, self.hidden, self.stamp = size, owner.hidden, owner.stamp
        self.owner = owner


def share(
    size: int, stakes: Sequence[Stake], contra: Interest | None = None, guarantee: int = 0
) -> Shares:
    """Each party appears once. With a counter-side, all `size` contracts are placed.

    The order is: Priority Customers by time, the counter-side's `guarantee`, the others pro-rata
    with no entitlements, hidden size, a legging order, and the counter-side again.
    """
    legging = [one for one in stakes if isinstance(one.owner, LeggingOrder)]
    customers = sorted((one for one in stakes if one.capacity is CUSTOMER), key=by_time)
    others = [one for one in stakes if one.capacity is not CUSTOMER and one not in legging]
    shares: Shares = []
    left = serve_displayed(shares, size, customers)
    if contra is not None:
        shares.append((contra, min(guarantee, left)))
        left -= shares[-1][1]
    left = share_displayed(shares, left, others)
    left = share_hidden(shares, left, stakes)
    left = serve_displayed(shares, left, legging)
    if contra is not None:
        shares.append((contra, left))
    totals: dict[Interest, int] = {}
    for party, count in shares:
        if count:
            owner = party.owner if isinstance(party, Stake) else party
            totals[owner] = totals.get(owner, 0) + count
    return list(totals.items())
