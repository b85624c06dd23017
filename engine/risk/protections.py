"""Automated Quotation Adjustments: counting, purging and blocking (MRX Options 3 §15(a)(3)(B)).

Counters are tested once a whole command has been carried out. A purge then waits for the end of
the batch, so interest "received prior to" the trigger still trades, as paragraph (iii)(b) says.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mockpit.engine.events import Match
from mockpit.engine.makers import Maker, Seat
from mockpit.engine.reasons import CancelReason, PurgeReason, Reason, Refusal
from mockpit.engine.risk.notices import QuotesPurged
from mockpit.engine.risk.speed_bump import SpeedBump

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

RULE: Final = "MRX Options 3 §15(a)(3)(B)"

_LIFTED_BY_STAFF: Final = frozenset({PurgeReason.SPEED_BUMP, PurgeReason.KILL_SWITCH})


class Protections:
    def __init__(self, venue: Venue) -> None:
        self.speed_bumps = {
            firm: SpeedBump(makers[0].firm.speed_bump)
            for firm, makers in venue.makers.by_firm.items()
        }
        self.executed: dict[Seat, None] = {}
        """Seats whose counters have risen since they were last tested."""
        self.pending: dict[Seat, tuple[PurgeReason, str]] = {}
        """Seats that have tripped in this batch, with the cause."""
        self._venue = venue

    def record(self, seat: Seat, match: Match, sign: int, available: int) -> None:
        """Count an execution of a quote that showed `available` contracts."""
        if seat.maker.active_quote:
            seat.counter += match.size
        else:
            now_ns = self._venue.now_ns
            seat.window.expire(now_ns, seat.limits.period_ms)
            seat.window.add(now_ns, match.series, sign, match.size, available)
        self.executed[seat] = None

    def test(self) -> None:
        """Hold the counters that have risen against their limits, and note what has tripped."""
        executed, self.executed = self.executed, {}
        for seat in executed:
            if seat not in self.pending and (cause := _cause(seat)) is not None:
                self.pending[seat] = cause

    def purge_pending(self) -> None:
        pending, self.pending = self.pending, {}
        for seat, (reason, why) in pending.items():
            self.purge(seat, reason)
            self._venue.explain("purge", seat.maker.badge.id, f"{seat} purged: {why}")
            self._bump(seat.maker)

    def purge(self, seat: Seat, reason: PurgeReason, request: object = None) -> int:
        """Withdraw the badge's quotes in every series of the class, and return the sequence.

        Emits one QuotesPurged, even if nothing was quoted. Orders other than QUO's are untouched.
        """
        venue = self._venue
        blocks = reason is not PurgeReason.DISCONNECT
        changed = venue.changed
        for quote in seat.quotes:
            quote.bid.leaves = quote.ask.leaves = 0
            if blocks:
                quote.cleared = False
            if quote.book.watchers:
                changed[quote.book] = None
        if blocks and reason not in _LIFTED_BY_STAFF:
            seat.window.clear()
            if seat.block is not PurgeReason.CONTRACT_LIMIT:
                seat.block = reason
        sequence = seat.sequence.next()
        venue.emit(QuotesPurged(seat.maker.badge.id, seat.option_class, reason, sequence, request))
        if blocks:
            killed = reason is PurgeReason.KILL_SWITCH
            cancel = CancelReason.KILL_SWITCH if killed else CancelReason.PURGED
            venue.orders.cancel_each(list(seat.orders.values()), cancel)
        return sequence

    def check_not_stopped(self, maker: Maker) -> None:
        """Refuse while a block that only exchange staff can lift is in force."""
        self._venue.kill_switch.check_quotes(maker)
        if self.speed_bumps[maker.firm.id].tripped:
            raise Refusal(
                Reason.SPEED_BUMP,
                f"{maker.firm.id} tripped its Market-Wide Speed Bump, which only exchange "
                f"operations can lift ({RULE}(vii))",
            )

    def check_may_quote(self, seat: Seat, reentering: bool = False) -> None:
        self.check_not_stopped(seat.maker)
        if seat.block is None:
            return
        if seat.maker.active_quote:
            raise needs_full_decrement(seat)
        if not reentering:
            raise Refusal(
                Reason.REENTRY_NEEDED,
                f"{seat} was purged ({seat.block}) and has not re-entered ({RULE}(v))",
            )

    def _bump(self, maker: Maker) -> None:
        venue, firm = self._venue, maker.firm.id
        bump = self.speed_bumps[firm]
        if bump.add(venue.now_ns):
            for colleague in venue.makers.by_firm[firm]:
                for seat in venue.makers.seats(colleague):
                    self.purge(seat, PurgeReason.SPEED_BUMP)
            venue.explain(
                "block",
                firm,
                f"{firm} purged in all classes and blocked until exchange operations allow "
                f"re-entry: {bump.count(venue.now_ns)} automatic purges exceed "
                f"{bump.limits.purges} within {bump.limits.period_ms} ms ({RULE}(vii))",
            )


def needs_full_decrement(seat: Seat) -> Refusal:
    return Refusal(
        Reason.REPLENISH_NEEDED,
        f"{seat} was purged ({seat.block}), and only a decrement of its Limit Counter to zero "
        f"re-enters ({RULE}(v))",
    )


def _cause(seat: Seat) -> tuple[PurgeReason, str] | None:
    """Thresholds exceeded together make one purge, named for the first."""
    if seat.maker.active_quote:
        if seat.counter <= seat.contract_limit:
            return None
        figures = f"{seat.counter} exceeds the Contract Limit of {seat.contract_limit}"
        return PurgeReason.CONTRACT_LIMIT, f"Limit Counter {figures} ({RULE}(ii))"
    breaches = seat.window.breaches(seat.limits)
    if not breaches:
        return None
    figures = " and ".join(f"{one.reason} {one.figure} exceeds {one.limit}" for one in breaches)
    paragraphs = ", ".join(f"({one.paragraph})" for one in breaches)
    why = f"{figures} within {seat.limits.period_ms} ms ({RULE}(i){paragraphs})"
    return breaches[0].reason, why
