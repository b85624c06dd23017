"""The last of each id that a venue has given out.

Every quote takes a time stamp and a quote sequence number, yet must cost no write. So those two are
stored with a margin, written again only when it is used up, and jump by it after a crash.
"""

from typing import Final

from mockpit.engine.events import PhaseChanged
from mockpit.engine.risk.notices import QuoteRemoved, QuotesPurged
from mockpit.server.market import Market
from mockpit.server.store.facts import Facts

MARGIN: Final = 100_000


class Counters:
    def __init__(self, market: Market, facts: Facts) -> None:
        self._venue = market.venue
        self._facts = facts
        self._last: tuple[int, ...] = ()
        self._covered = -1
        """Quote numbers are within the stored margin until the time stamp passes this."""
        market.listen(
            {QuotesPurged: self._spend, QuoteRemoved: self._spend, PhaseChanged: self._expire}
        )

    def save(self) -> None:
        venue, executions = self._venue, self._venue.executions
        last = (
            *(venue.orders.last_id, venue.last_auction_id, venue.directory.last_id),
            *(executions.last_trade_id, executions.last_cross_id, executions.last_match_id),
        )
        if last != self._last:
            self._last = last
            names = "order", "auction", "instrument", "trade", "cross", "match"
            self._facts.put("last-ids", "", dict(zip(names, last, strict=True)))
        if venue.last_stamp > self._covered:
            self.save_quote_numbers(MARGIN)

    def save_quote_numbers(self, margin: int) -> None:
        venue = self._venue
        self._covered = venue.last_stamp + margin
        sequences = {symbol: each.last for symbol, each in venue.makers.sequences.items()}
        numbers = {"stamp": venue.last_stamp, "sequences": sequences, "margin": margin}
        self._facts.put("quote-numbers", "", numbers)

    def restore(self) -> None:
        venue, executions = self._venue, self._venue.executions
        last, numbers = self._facts.one("last-ids"), self._facts.one("quote-numbers")
        venue.orders.last_id, venue.last_auction_id = last["order"], last["auction"]
        venue.directory.last_id, executions.last_trade_id = last["instrument"], last["trade"]
        executions.last_cross_id, executions.last_match_id = last["cross"], last["match"]
        venue.last_stamp = numbers["stamp"] + numbers["margin"]
        for symbol, sequence in venue.makers.sequences.items():
            sequence.last = numbers["sequences"][symbol] + numbers["margin"]

    def _spend(self, event: object) -> None:
        """A purge takes a sequence number, but no time stamp."""
        self._covered -= 1

    def _expire(self, event: object) -> None:
        """A new day numbers its quotes from 1."""
        self._covered = -1
