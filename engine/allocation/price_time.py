"""First come, first served at each price (NOM Options 3 §10)."""

from collections.abc import Iterable
from heapq import merge

from mockpit.engine.allocation import Claim, Shares
from mockpit.engine.book import BookSide
from mockpit.engine.interest import Interest, by_time


def serve_displayed(shares: Shares, size: int, line: Iterable[Interest]) -> int:
    """Fill displayed size in the order given, and return the contracts left over."""
    for interest in line:
        if shown := interest.leaves - interest.hidden:
            if shown >= size:
                shares.append((interest, size))
                return 0
            shares.append((interest, shown))
            size -= shown
    return size


def serve_hidden(shares: Shares, size: int, reserves: Iterable[Interest]) -> int:
    """Fill hidden size, oldest first, and return the contracts left over."""
    for interest in sorted(reserves, key=by_time):
        if share := min(size, interest.hidden):
            shares.append((interest, share))
            size -= share
    return size


def allocate(side: BookSide, price: int, size: int, claim: Claim | None) -> Shares:
    level = side.levels.get(price)
    line: Iterable[Interest] = level.queue.values() if level else ()
    if quotes := [quote for quote in side.quotes if quote.leaves and quote.price == price]:
        line = merge(line, sorted(quotes, key=by_time), key=by_time)
    shares: Shares = []
    size = serve_displayed(shares, size, line)
    if size and level:
        serve_hidden(shares, size, level.reserves.values())
    return shares
