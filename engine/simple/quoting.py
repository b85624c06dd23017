"""Quote entry (Options 3 §4): the hottest path in the product."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mockpit.engine.commands import EnterQuotes, QuoteResults, QuoteRow
from mockpit.engine.events import BookState
from mockpit.engine.interest import BUY, SELL, Side
from mockpit.engine.makers import Maker
from mockpit.engine.participants import PostOnly
from mockpit.engine.prices import ALL_PENNY, MAX_PRICE, format_price
from mockpit.engine.quotes import Quote, QuoteSide
from mockpit.engine.reasons import CancelReason, Reason, Refusal
from mockpit.engine.risk.notices import QuoteRemoved
from mockpit.engine.simple.checks import check_price

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

MAX_PRICES_REMEMBERED: Final = 100_000
_OPEN: Final = BookState.OPEN


class Quoting:
    def __init__(self, venue: Venue) -> None:
        self._venue = venue

    def enter(self, command: EnterQuotes) -> QuoteResults:
        """Replace the badge's quote in each series named. A refused quote also pulls the old one.

        The loop overwrites in place a two-sided, valid quote that cannot trade. Anything else goes
        to `_enter_one`, which is right for every quote; a property test holds the two together.
        """
        venue = self._venue
        maker = venue.makers.get(command.badge)
        quote_ids, refused = command.quote_ids, command.refused
        stamp = venue.reserve_stamps(2 * len(quote_ids))
        results = QuoteResults([], {}, stamp)
        faults: list[tuple[QuoteRow, Refusal]] = []
        known = ({} if refused else maker.quotes).get
        size_limit, changed, answer = venue.size_limit, venue.changed, results.sequences.append
        for index, row in enumerate(command.rows):
            instrument, bid, bid_size, ask, ask_size = row
            quote = known(instrument)
            if quote is not None and quote.cleared:
                seat, book = quote.seat, quote.book
                bid = seat.prices.get(bid, 0)
                ask = seat.prices.get(ask, 0)
                bids, asks = book.bids, book.asks
                if (
                    0 < bid < ask
                    and 0 < bid_size <= size_limit
                    and 0 < ask_size <= size_limit
                    and book.state is _OPEN
                    and ((bid < asks.reach and ask > bids.reach) or _clears(quote, bid, ask))
                ):
                    side = quote.bid
                    if bid != side.price or bid != side.limit or bid_size > side.leaves:
                        side.limit = side.price = side.display = bid
                        side.stamp = stamp
                        if bid > bids.reach:
                            bids.reach = bid
                    side.leaves = bid_size
                    side = quote.ask
                    if ask != side.price or ask != side.limit or ask_size > side.leaves:
                        side.limit = side.price = side.display = ask
                        side.stamp = stamp
                        if ask < asks.reach:
                            asks.reach = ask
                    side.leaves = ask_size
                    quote.quote_id = quote_ids[index]
                    quote.first_reference = stamp
                    quote.row = index
                    sequence = seat.sequence
                    sequence.last = last = sequence.last + 1
                    answer(last)
                    if book.watchers:
                        changed[book] = None
                    continue
            refusal = self._enter_one(maker, command, results, row)
            if refusal is not None:
                faults.append((row, refusal))
        if faults:
            self._explain(command, faults)
        return results

    def pull(self, quote: Quote) -> None:
        """Take both sides off the book, telling no one."""
        if quote.live:
            quote.bid.leaves = quote.ask.leaves = 0
            self._venue.touch(quote.book)

    def remove(self, quote: Quote, reason: CancelReason, why: str = "") -> None:
        """Take both sides off the book and notify the badge. With no `why`, the caller explains."""
        badge, series = quote.seat.maker.badge.id, quote.book.series
        self.pull(quote)
        quote.bid.limit = quote.ask.limit = 0
        self._venue.emit(QuoteRemoved(badge, series, reason, quote.seat.sequence.next()))
        if why:
            self._venue.explain("purge", badge, f"{badge} quote in {series.symbol} removed: {why}")

    def _enter_one(
        self, maker: Maker, command: EnterQuotes, results: QuoteResults, row: QuoteRow
    ) -> Refusal | None:
        index = len(results.sequences)
        results.sequences.append(0)
        instrument, bid, bid_size, ask, ask_size = row
        try:
            if command.refused and index in command.refused:
                raise command.refused[index]
            quote = maker.quotes.get(instrument) or self._new_quote(maker, instrument)
            if not bid and ask_size and quote.book.state is not _OPEN:
                # A zero bid is a price for the opening only, where it is the same as no bid.
                bid_size, row = 0, (instrument, 0, 0, ask, ask_size)
            if bid_size or ask_size:
                bid, ask = self._check(quote, row, index in command.reentering)
                quote.cleared = True
            results.sequences[index] = quote.seat.sequence.next()
            quote.quote_id = command.quote_ids[index]
            quote.first_reference, quote.row = results.first_reference, index
            self._place(quote, bid, bid_size, ask, ask_size)
            if maker.badge.post_only is PostOnly.REPRICE and _stopped_short(quote):
                results.refusals[index] = Reason.REPRICED
                return Refusal(Reason.REPRICED, "it is post-only, so it rests short of the book")
        except Refusal as refusal:
            # A port that may not quote in a class has no say over another port's quote there.
            if instrument in maker.quotes and refusal.reason is not Reason.NOT_PERMITTED:
                self.pull(maker.quotes[instrument])
            results.refusals[index] = refusal.reason
            return refusal
        return None

    def _new_quote(self, maker: Maker, instrument: int) -> Quote:
        venue = self._venue
        if instrument not in venue.series:
            raise Refusal(Reason.UNKNOWN_INSTRUMENT, "no series has that instrument id")
        seat = venue.makers.seat(maker, venue.series[instrument].option_class.symbol)
        quote = maker.quotes[instrument] = Quote(seat, venue.book(instrument))
        seat.quotes.append(quote)
        return quote

    def _check(self, quote: Quote, row: QuoteRow, reentering: bool) -> tuple[int, int]:
        """Refuse the quote, or return its prices as the venue takes them."""
        venue, book = self._venue, quote.book
        _, sent_bid, bid_size, sent_ask, ask_size = row
        if book.state is not _OPEN:
            venue.day.check_quote(book)
        if not quote.cleared:
            venue.protections.check_may_quote(quote.seat, reentering)
        if not (0 <= bid_size <= venue.size_limit and 0 <= ask_size <= venue.size_limit):
            raise Refusal(
                Reason.SIZE_LIMIT, f"a size exceeds the limit of {venue.size_limit} (Options 3 §15)"
            )
        bid = self._checked_price(quote, sent_bid, BUY) if bid_size else 0
        ask = self._checked_price(quote, sent_ask, SELL) if ask_size else 0
        if bid and ask and sent_bid >= sent_ask:
            raise Refusal(Reason.BAD_SPREAD, "its bid is not below its own offer")
        if quote.seat.maker.badge.post_only is PostOnly.CANCEL and book.state is _OPEN:
            self.pull(quote)
            venue.settle_legs(book)
            if not _clears(quote, bid or -MAX_PRICE, ask or 2 * MAX_PRICE):
                raise Refusal(Reason.WOULD_TAKE, "it is post-only, and would lock or cross")
        return bid, ask

    def _checked_price(self, quote: Quote, price: int, side: Side) -> int:
        book, valid = quote.book, quote.seat.prices
        if self._venue.profile.price_improving_orders:
            check_price(price, ALL_PENNY)
            price = book.increments.passive(price, side)
        check_price(price, book.increments)
        return valid.setdefault(price, price) if len(valid) < MAX_PRICES_REMEMBERED else price

    def _place(self, quote: Quote, bid: int, bid_size: int, ask: int, ask_size: int) -> None:
        """A side keeps its place if its price is the same and its size is no larger."""
        venue, book = self._venue, quote.book
        fresh: list[tuple[QuoteSide, int, int]] = []
        for side, price, size in ((quote.bid, bid, bid_size), (quote.ask, ask, ask_size)):
            settled = side.price in (price, book.contra(side.side).away)
            if size and (price != side.limit or not settled or size > side.leaves):
                side.leaves = 0
                fresh.append((side, price, size))
            else:
                side.leaves = size
        venue.touch(book)
        for side, price, size in fresh:
            contra = book.contra(side.side)
            if book.state is _OPEN and contra.sign * price <= contra.sign * contra.reach:
                # Legging orders must answer to the quotes that came earlier in this block.
                venue.settle_legs(book)
            venue.matcher.lift(book, side)
            side.limit = side.price = price
            side.leaves = size
            if book.state is _OPEN:
                venue.matcher.work(book, side)
                if not side.limit:
                    break  # The whole quote has been removed.
            else:
                venue.matcher.park(book, side)

    def _explain(self, command: EnterQuotes, faults: list[tuple[QuoteRow, Refusal]]) -> None:
        """One line for each kind of fault in the block."""
        by_reason: dict[Reason, list[tuple[QuoteRow, Refusal]]] = {}
        for fault in faults:
            by_reason.setdefault(fault[1].reason, []).append(fault)
        for reason, alike in by_reason.items():
            (instrument, bid, bid_size, ask, ask_size), refusal = alike[0]
            series = self._venue.series.get(instrument)
            text = (
                f"{command.badge} quote {bid_size} at {format_price(bid)} x {ask_size} at "
                f"{format_price(ask)} in {series.symbol if series else f'instrument {instrument}'} "
                f"{'re-priced' if reason is Reason.REPRICED else 'rejected'}: {refusal.text}"
            )
            more = f"; {len(alike) - 1} more in the block likewise" if len(alike) > 1 else ""
            self._venue.explain("reject", command.badge, text + more)


def _clears(quote: Quote, bid: int, ask: int) -> bool:
    """Whether these prices would reach nothing but the quote that they replace.

    If so, each side's `reach`, which may have overstated, is made exact for them.
    """
    book = quote.book
    sizes = quote.bid.leaves, quote.ask.leaves
    quote.bid.leaves = quote.ask.leaves = 0
    best_bid, best_ask = book.bids.reference(), book.asks.reference()
    clear = (best_ask is None or bid < best_ask) and (best_bid is None or ask > best_bid)
    if clear:
        book.bids.reach = bid if best_bid is None else max(bid, best_bid)
        book.asks.reach = ask if best_ask is None else min(ask, best_ask)
    quote.bid.leaves, quote.ask.leaves = sizes
    return clear


def _stopped_short(quote: Quote) -> bool:
    return any(side.leaves and side.price != side.limit for side in (quote.bid, quote.ask))
