"""What incoming interest does on an open book: how far it trades, and where the rest stays.

An order and one side of a quote follow the same path (Options 3 §§4 and 5). Rules are written for a
buyer; multiplying by `sign` mirrors them for a seller.
"""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Final

from mockpit.engine.allocation import Claim
from mockpit.engine.book import Book, BookSide, Restraint
from mockpit.engine.complex.fills import fill_legging_order
from mockpit.engine.eastern import MILLISECOND
from mockpit.engine.events import BookState, Liquidity, Match, TradeKind
from mockpit.engine.interest import BUY, Interest
from mockpit.engine.makers import Seat
from mockpit.engine.orders import IMMEDIATE, PLAIN, Instructions, Order, TimeInForce
from mockpit.engine.participants import PostOnly
from mockpit.engine.prices import UNBOUNDED, format_price
from mockpit.engine.quotes import QuoteSide
from mockpit.engine.reasons import CancelReason
from mockpit.engine.simple.bands import trade_range_threshold

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

# Hot paths name enum members once, here: reading one from its class is slow.
_FOK: Final = TimeInForce.FOK
_DAY: Final = TimeInForce.DAY
_MAKER: Final = Liquidity.MAKER
_TAKER: Final = Liquidity.TAKER
_TAKER_OF_LEGGING: Final = Liquidity.SIMPLE_TAKER_OF_LEGGING
_REGULAR: Final = TradeKind.REGULAR
_POST_ONLY_QUOTE: Final = {choice: Instructions(post_only=choice) for choice in PostOnly}


class Matcher:
    def __init__(self, venue: Venue) -> None:
        self._venue = venue

    def work(
        self, book: Book, incoming: Interest, reference: int | None = None, rounds: int = 0
    ) -> None:
        """Trade interest that is not on the book, then rest or cancel what is left.

        `reference` starts the Acceptable Trade Range somewhere other than at the best price on the
        other side, and `rounds` is the number of posting periods already served.
        """
        venue = self._venue
        terms, tif = _terms_of(incoming)
        contra = book.asks if incoming.side is BUY else book.bids
        sign = -contra.sign
        if contra.legging is not None:
            venue.settle_legs(book)
        best, away = contra.best(), contra.away
        if incoming.limit is None and sign < 0 and best is None and away is None:
            incoming.limit = book.increments.narrow
        limit = reach = sign * UNBOUNDED if incoming.limit is None else incoming.limit
        if terms.post_only is not None:
            self._post(book, incoming, limit, terms.post_only)
            return

        if away is not None and sign * away < sign * reach and not (terms.iso or book.away_crossed):
            reach = away
        if reference is None:
            reference = best if away is None else contra.better(best, away)
        whole = terms.all_or_none or tif is _FOK
        threshold = None
        if reference is not None and sign * limit > sign * reference and not whole:
            threshold = self._threshold(book, sign, reference, limit)
            if threshold is not None and sign * threshold < sign * reach:
                reach = threshold

        if best is not None and sign * best <= sign * reach:
            if not whole or _can_fill(contra, incoming, reach):
                self._sweep(book, incoming, terms, best, reach)
            if venue.executions.depleted:
                venue.executions.top_up()
            if not incoming.leaves:
                return
        if tif in IMMEDIATE:
            self.cancel(incoming, CancelReason.IMMEDIATE)
        elif incoming.limit is None and contra.reference() is None:
            self.cancel(incoming, CancelReason.NO_MARKET, "nothing is left to trade against")
        elif threshold is not None and (away is None or sign * threshold < sign * away):
            self._pause(book, incoming, threshold, rounds + 1)
        else:
            self.rest_within_away(book, incoming, limit)

    def post_at_opening(self, book: Book, interest: Interest, price: int) -> None:
        """The opening price is the first threshold of what is left priced through it (NOM §8)."""
        if self._venue.rules.trade_range and price != book.contra(interest.side).away:
            self._pause(book, interest, price, 1)
        else:
            self.work(book, interest)

    def park(self, book: Book, interest: Interest) -> None:
        """Book interest at its limit without trading, as before an opening."""
        if interest.limit is None:
            self.rest(book, interest, interest.side * UNBOUNDED, 0)
        else:
            self.rest(book, interest, interest.limit)

    def rest(self, book: Book, interest: Interest, price: int, display: int | None = None) -> None:
        """Book interest with a new time stamp. It shows at `price` rounded to the schedule."""
        venue = self._venue
        side = book.bids if interest.side is BUY else book.asks
        interest.price = price
        interest.display = book.increments.passive(price, side.sign) if display is None else display
        interest.stamp = venue.next_stamp()
        if type(interest) is Order:
            if (reserve := interest.instructions.reserve) is not None:
                interest.hidden = max(interest.leaves - reserve.size, 0)
            side.add(interest)
            if venue.on_booked is not None:
                venue.on_booked(interest)
        else:
            side.extend_reach(price)
        if book.watchers:
            venue.changed[book] = None

    def rest_within_away(self, book: Book, interest: Interest, price: int) -> None:
        """What would lock or cross the away market is booked at it, and shown one tick back."""
        contra = book.asks if interest.side is BUY else book.bids
        sign, away = -contra.sign, contra.away
        if away is None or sign * price < sign * away:
            self.rest(book, interest, price)
        else:
            self.rest(book, interest, away, book.increments.behind(away, sign))
            book.side(interest.side).restrain(Restraint(interest, interest.stamp))

    def lift(self, book: Book, interest: Interest) -> None:
        """Take booked interest off the book, to `work` or `rest` it again at once."""
        side = book.side(interest.side)
        if type(interest) is Order:
            side.remove(interest)
            interest.hidden = 0
        else:
            side.restraints.pop(interest, None)
        self._venue.touch(book)

    def _sweep(
        self, book: Book, incoming: Interest, terms: Instructions, best: int, reach: int
    ) -> None:
        """Trade price by price as far as `reach`."""
        venue, executions = self._venue, self._venue.executions
        contra = book.asks if incoming.side is BUY else book.bids
        kind = TradeKind.SWEEP if terms.iso else _REGULAR
        claim = self._claim(contra, incoming, terms, best) if contra.quotes else None
        price: int | None = best
        while price is not None and contra.sign * price >= contra.sign * reach:
            if incoming.seat is not None:
                self._cancel_own(contra, incoming, price)
            if shares := venue.allocate(contra, price, incoming.leaves, claim):
                claim = None
                cross_id = executions.next_cross_id()
                for resting, size in shares:
                    match = Match(book.series, price, size, cross_id, kind)
                    if resting is contra.legging:
                        fill_legging_order(venue, resting, match, incoming, _TAKER_OF_LEGGING)
                        continue
                    liquidity = _MAKER if resting.leaves > resting.hidden else Liquidity.HIDDEN
                    executions.take(book, resting, size)
                    executions.trade(book, match, resting, liquidity, incoming, _TAKER)
                if not incoming.leaves:
                    return
            price = contra.best()

    def _claim(
        self, contra: BookSide, incoming: Interest, terms: Instructions, best: int
    ) -> Claim | None:
        """An entitlement needs a quote at the national best price when the order arrives."""
        if contra.better(best, contra.away) != best:
            return None
        size = incoming.size if type(incoming) is Order else incoming.leaves
        return Claim(size, self._venue.makers.preferred(terms.preferred) if terms.preferred else ())

    def _cancel_own(self, contra: BookSide, incoming: Interest, price: int) -> None:
        """Anti-internalization: the resting interest goes, and the incoming carries on."""
        level = contra.levels.get(price)
        at_price: list[Interest] = [q for q in contra.quotes if q.leaves and q.price == price]
        for seat, orders in level.makers.items() if level else ():
            if _is_own(incoming, seat):
                at_price += orders.values()
        for resting in at_price:
            if _is_own(incoming, resting.seat):
                self.cancel(
                    resting,
                    CancelReason.SELF_TRADE,
                    f"its market maker's own interest reached it at {format_price(price)} "
                    "(Options 3 §15, Anti-Internalization)",
                )

    def _threshold(self, book: Book, sign: int, reference: int, limit: int) -> int | None:
        """The edge of the Acceptable Trade Range, if the limit lies beyond it."""
        if not self._venue.rules.trade_range:
            return None
        threshold = trade_range_threshold(self._venue.rules, book.increments, sign, reference)
        return threshold if sign * limit > sign * threshold else None

    def _pause(self, book: Book, interest: Interest, threshold: int, posting_round: int) -> None:
        """Post at the edge of the Acceptable Trade Range, or give up after the last round."""
        venue, rules = self._venue, self._venue.rules
        edge = f"the edge of its Acceptable Trade Range, {format_price(threshold)}"
        rule = "(Options 3 §15)"
        if posting_round >= rules.trade_range_rounds:
            why = f"it reached {edge}, in the last of {rules.trade_range_rounds} ranges {rule}"
            self.cancel(interest, CancelReason.TRADE_RANGE, why)
            return
        self.rest(book, interest, threshold)
        ends_ns = venue.now_ns + rules.posting_period_ms * MILLISECOND
        restraint = Restraint(interest, interest.stamp, posting_round, ends_ns)
        book.side(interest.side).restrain(restraint)
        self.time_posting(book, restraint)
        what = f"{interest.firm} {interest.side.word} {interest.leaves} {book.series.symbol}"
        text = f"{what} posted for {rules.posting_period_ms} ms at {edge} {rule}"
        venue.explain("re-price", interest.firm, text)

    def time_posting(self, book: Book, restraint: Restraint) -> None:
        """Set the timer that ends a posting period."""
        self._venue.timers.at(restraint.ends_ns, partial(self._resume, book, restraint))

    def _resume(self, book: Book, restraint: Restraint) -> None:
        interest = restraint.interest
        side = book.side(interest.side)
        if not side.applies(restraint):
            return
        reference = side.better(interest.price, side.national())
        self.lift(book, interest)
        if book.state is BookState.OPEN:
            self.work(book, interest, reference, restraint.posting_round)
        else:
            self.park(book, interest)

    def _post(self, book: Book, incoming: Interest, limit: int, choice: PostOnly) -> None:
        """Add-liquidity-only interest stops short of what it would reach, or is canceled."""
        contra = book.contra(incoming.side)
        sign = -contra.sign
        best, reference = contra.best(), contra.reference()
        if reference is None or sign * limit < sign * reference:
            self.rest(book, incoming, limit)
            return
        price = self._venue.simple.increments(book).behind(reference, sign)
        if choice is PostOnly.CANCEL or price <= 0:
            why = f"it may only add liquidity, and would reach {format_price(reference)}"
            self.cancel(incoming, CancelReason.POST_ONLY, f"{why} (Options 3 §7)")
        elif best is not None and sign * limit >= sign * best:
            self.rest(book, incoming, price)
        else:
            self.rest_within_away(book, incoming, limit)

    def cancel(self, interest: Interest, reason: CancelReason, why: str = "") -> None:
        """Cancel an order, or remove the whole quote that a side belongs to."""
        if isinstance(interest, QuoteSide):
            self._venue.quoting.remove(interest.quote, reason, why)
        else:
            assert isinstance(interest, Order)
            self._venue.orders.cancel(interest, reason, why)


def _terms_of(interest: Interest) -> tuple[Instructions, TimeInForce]:
    if type(interest) is Order:
        return interest.instructions, interest.tif
    choice = interest.seat.maker.badge.post_only if interest.seat else None
    return (PLAIN if choice is None else _POST_ONLY_QUOTE[choice]), _DAY


def _is_own(incoming: Interest, theirs: Seat | None) -> bool:
    ours = incoming.seat
    return ours is not None and theirs is not None and ours.maker.owns(theirs.maker)


def _can_fill(contra: BookSide, incoming: Interest, reach: int) -> bool:
    wanted = incoming.leaves
    for resting in contra:
        if contra.sign * resting.price < contra.sign * reach:
            break
        if not _is_own(incoming, resting.seat):
            wanted -= resting.leaves
            if wanted <= 0:
                return True
    return False
