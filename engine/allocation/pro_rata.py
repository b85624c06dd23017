"""Size Pro-Rata with its priority overlays (MRX Options 3 §10(c)).

The filing gives the pro-rata arithmetic and the place of hidden size and legging orders. The
entitlement percentages in paragraphs (B) to (D) are recalled from the rulebook.
"""

from collections.abc import Iterable, Sequence
from typing import Final

from mockpit.engine.allocation import Claim, Shares, ceil_div
from mockpit.engine.allocation.price_time import serve_displayed, serve_hidden
from mockpit.engine.book import BookSide
from mockpit.engine.interest import CUSTOMER, Interest
from mockpit.engine.level import Level
from mockpit.engine.quotes import QuoteSide

SMALL_ORDER: Final = 5
PRIMARY_PERCENT: Final = (100, 60, 40, 30)
PREFERRED_PERCENT: Final = (100, 60, 40)
"""Indexed by the number of other participants at the price; the last stands for any more."""


def share_displayed(
    shares: Shares, size: int, sharers: Iterable[Interest], total: int | None = None
) -> int:
    """Share contracts by displayed size, largest first, rounding up. Returns those left over.

    `total` is the displayed size of all who share, if `sharers` is only the largest of them.
    """
    ranked = sorted(sharers, key=lambda one: (one.hidden - one.leaves, one.stamp))
    if total is None:
        total = sum(one.leaves - one.hidden for one in ranked)
    left = size
    for interest in ranked:
        shown = interest.leaves - interest.hidden
        if not left or not shown:
            break
        share = min(ceil_div(size * shown, total), shown, left)
        shares.append((interest, share))
        left -= share
    return left


def share_hidden(shares: Shares, size: int, reserves: Iterable[Interest]) -> int:
    """Share contracts among hidden size, once all that is displayed has been allocated.

    Priority Customers go first. The rest share by what remains of each order, which by now is
    its hidden size. Returns the contracts left over.
    """
    reserves = [one for one in reserves if one.hidden]
    size = left = serve_hidden(shares, size, [one for one in reserves if one.capacity is CUSTOMER])
    others = [one for one in reserves if one.capacity is not CUSTOMER]
    total = sum(one.hidden for one in others)
    for interest in sorted(others, key=lambda one: (-one.hidden, one.stamp)):
        if share := min(ceil_div(size * interest.hidden, total), interest.hidden, left):
            shares.append((interest, share))
            left -= share
    return left


def allocate(side: BookSide, price: int, size: int, claim: Claim | None) -> Shares:
    shares: Shares = []
    level = side.levels.get(price)
    if level is not None:
        size = serve_displayed(shares, size, level.queue.values())
        if not size:
            return shares
    quotes = [quote for quote in side.quotes if quote.leaves and quote.price == price]
    size = _share_among_professionals(shares, size, level, quotes, claim)
    if size and level is not None and level.reserves:
        size = share_hidden(shares, size, level.reserves.values())
    if size and side.legging is not None and side.legging.price == price:
        shares.append((side.legging, min(size, side.legging.leaves)))
    return shares


def _share_among_professionals(
    shares: Shares, size: int, level: Level | None, quotes: list[QuoteSide], claim: Claim | None
) -> int:
    total = sum(quote.leaves for quote in quotes) + (level.pool_size if level else 0)
    others = len(quotes) + (len(level.pool) if level else 0) - 1
    holder, percent = _entitlement(quotes, claim, others) if claim else (None, 0)
    if holder is not None:
        earned = max(ceil_div(size * percent, 100), ceil_div(size * holder.leaves, total))
        # What the others have no room for comes back to the holder.
        share = min(max(earned, size - (total - holder.leaves)), holder.leaves, size)
        shares.append((holder, share))
        size -= share
        total -= holder.leaves
    # Rounding up gives each sharer at least one contract, so only that many can get any.
    sharers: list[Interest] = [quote for quote in quotes if quote is not holder]
    if level is not None:
        sharers += level.largest(size)
    return share_displayed(shares, size, sharers, total)


def _entitlement(
    quotes: Sequence[QuoteSide], claim: Claim, others: int
) -> tuple[QuoteSide | None, int]:
    """The one quote with an entitlement, and its percentage."""
    small = claim.incoming_size is not None and claim.incoming_size <= SMALL_ORDER
    preferred = [side for side in quotes if side.quote.seat.maker in claim.preferred]
    primary = [side for side in quotes if side.quote.seat.primary]
    if not preferred and not primary:
        return None, 0
    holder = min(preferred or primary, key=lambda side: (side not in primary, side.stamp))
    if small and holder in primary:
        return holder, 100
    table = PREFERRED_PERCENT if preferred else PRIMARY_PERCENT
    return holder, table[min(others, len(table) - 1)]
