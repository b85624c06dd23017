"""An auction for a pair: an agency order, and a counter-side order that guarantees it."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable
from typing import TYPE_CHECKING, Final

from mockpit.engine.allocation import Shares, ceil_div
from mockpit.engine.auctions.auction import Auction
from mockpit.engine.auctions.responses import check_auction_terms
from mockpit.engine.auctions.sharing import Stake, share
from mockpit.engine.commands import EnterCross
from mockpit.engine.interest import Interest
from mockpit.engine.orders import Order
from mockpit.engine.prices import format_price
from mockpit.engine.reasons import CancelReason, Reason, Refusal

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue

MAX_CONTRA_PERCENT: Final = 40


def check_pair(venue: Venue, command: EnterCross) -> int:
    """What any cross must pass. Returns the crossing price."""
    agency, contra, rule = command.agency, command.contra, "(MRX Options 3 §13)"
    price = check_auction_terms(venue, agency, "an agency order")
    if contra.instrument is not agency.instrument or contra.side is agency.side:
        raise Refusal(
            Reason.BAD_PARAMETER, f"the counter-side must take the agency order's other side {rule}"
        )
    if contra.size != agency.size:
        raise Refusal(
            Reason.BAD_SIZE, f"the counter-side is for {contra.size}, not {agency.size} {rule}"
        )
    if check_auction_terms(venue, contra, "a counter-side order") != price:
        raise Refusal(Reason.BAD_PRICE, f"both sides must be at {format_price(price)} {rule}")
    if not 0 <= command.contra_percent <= MAX_CONTRA_PERCENT:
        raise Refusal(
            Reason.BAD_PARAMETER,
            f"the counter-side may ask for 0 to {MAX_CONTRA_PERCENT}%, not "
            f"{command.contra_percent}% (MRX Options 3 §13(d))",
        )
    limit = contra.instructions.auto_match_limit
    if limit is not None and contra.side * limit < contra.side * price:
        raise Refusal(
            Reason.BAD_PRICE,
            f"the auto-match limit {format_price(limit)} is worse than the crossing price "
            f"{format_price(price)} (MRX Options 3 §13(d))",
        )
    return price


class PairedAuction(Auction):
    price: int

    def __init__(self, venue: Venue, command: EnterCross, period_ms: int) -> None:
        super().__init__(venue, command.agency, period_ms)
        self.contra = command.contra
        self.contra.price = self.price
        self.pair_desk = PairDesk(venue, self)
        self.matching = command.contra.instructions
        """The auto-match terms, which are fixed on entry."""
        self._guarantee = max(1, ceil_div(command.agency.size * command.contra_percent, 100))

    @classmethod
    @abstractmethod
    def admit(cls, venue: Venue, command: EnterCross, price: int) -> PairedAuction:
        """Make the auction, or raise a Refusal if the market does not allow it at this price."""

    def check_response(self, response: Order) -> None:
        """The Strategy Protections do not apply (MRX Options 3 §16(b))."""

    def _lifted(self, price: int, floor: int | None) -> int:
        """Bring a price back to `floor`, but never past the starting price."""
        side = self.order.side
        if floor is None:
            return price
        return side * max(side * price, min(side * floor, side * self.price))

    def _shares_at(
        self, price: int, rivals: Iterable[Interest], last: bool, may_match: bool = True
    ) -> Shares:
        """Share what is left of the agency order. `last`: this is the counter-side's own price."""
        agency, limit = self.order, self.matching.auto_match_limit
        stakes = [
            Stake(one, min(one.leaves, agency.size) if self._is_response(one) else one.leaves)
            for one in rivals
        ]
        competing = sum(stake.leaves for stake in stakes)
        within = limit is None or agency.side * price >= agency.side * limit
        matches = self.matching.auto_match and may_match and within
        if last or (matches and 2 * competing >= agency.leaves):
            return share(agency.leaves, stakes, self.contra, self._guarantee)
        shares = share(agency.leaves, stakes)
        return [*shares, (self.contra, competing)] if matches and competing else shares

    def _is_response(self, interest: Interest) -> bool:
        return isinstance(interest, Order) and interest.desk is self.response_desk

    def _release_contra(self) -> None:
        if self.contra.desk is not None:
            self._venue.orders.cancel(self.contra, CancelReason.COUNTER_SIDE)

    def _suspend(self) -> None:
        why = f"trading stopped in its auction {self.rule}"
        self._venue.orders.cancel(self.order, CancelReason.HALTED, why)
        self._venue.orders.cancel(self.contra, CancelReason.HALTED)


class PairDesk:
    """Neither order can be canceled or changed, except that the counter-side may improve."""

    def __init__(self, venue: Venue, auction: PairedAuction) -> None:
        self._venue = venue
        self._auction = auction

    def check(self, order: Order, replaces: Order | None) -> None:
        auction, contra = self._auction, self._auction.contra
        terms, fixed = order.instructions, auction.matching
        if (
            replaces is not contra
            or (order.instrument, order.side, order.size)
            != (contra.instrument, contra.side, contra.size)
            or (terms.auto_match and not fixed.auto_match)
            or (terms.auto_match and terms.auto_match_limit != fixed.auto_match_limit)
        ):
            raise Refusal(
                Reason.IN_AUCTION,
                f"while auction {auction.ref.id} runs, only the counter-side's price may change "
                "(MRX Options 3 §13)",
            )
        limit = check_auction_terms(self._venue, order, "a counter-side order")
        if order.side * limit <= order.side * contra.price:
            raise Refusal(
                Reason.BAD_PRICE,
                f"{format_price(limit)} does not improve on the counter-side's "
                f"{format_price(contra.price)} (MRX Options 3 §13)",
            )

    def start(self, order: Order) -> None:
        """The auction starts the pair."""

    def withdraw(self, order: Order) -> None:
        """The pair is on no book."""

    def take_over(self, order: Order, replacement: Order) -> bool:
        assert replacement.limit is not None
        replacement.price = replacement.limit
        self._auction.contra = replacement
        return True

    def shrink(self, order: Order, size: int) -> None:
        """Neither order can be canceled, even in part."""

    def holds_fast(self, order: Order) -> bool:
        return True
