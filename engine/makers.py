"""Market makers as the venue sees them during the day."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from mockpit.engine.instruments import OptionClass
from mockpit.engine.participants import Badge, Firm, Protection, SelfTradeScope
from mockpit.engine.prices import Increments
from mockpit.engine.reasons import PurgeReason, Reason, Refusal
from mockpit.engine.risk.rapid_fire import Window

if TYPE_CHECKING:
    from mockpit.engine.orders import Order
    from mockpit.engine.quotes import Quote
    from mockpit.engine.rules import Listing


class QuoteSequence:
    """Orders the quotes and purges of one underlying, across all badges."""

    __slots__ = ("last",)

    def __init__(self) -> None:
        self.last = 0

    def next(self) -> int:
        self.last += 1
        return self.last


class Seat:
    """One badge in one class: the scope of a quote protection."""

    __slots__ = (
        *("block", "contract_limit", "counter", "limits", "maker", "option_class", "orders"),
        *("prices", "primary", "quotes", "sequence", "window"),
    )

    def __init__(
        self,
        maker: Maker,
        option_class: OptionClass,
        sequence: QuoteSequence,
        prices: dict[int, int],
    ) -> None:
        self.maker = maker
        self.option_class = option_class
        self.sequence = sequence
        self.prices = prices
        """Prices found valid on the class's increments, each mapped to itself. One lookup stands
        for every check, and quotes at one price share one int, which spares the cache."""
        self.primary = option_class.symbol in maker.badge.primary_in
        self.quotes: list[Quote] = []
        self.orders: dict[int, Order] = {}
        """Open orders that count as quotes."""
        self.block: PurgeReason | None = None
        """The purge that awaits re-entry."""
        self.limits = maker.badge.rapid_fire
        self.window = Window()
        self.contract_limit = maker.badge.contract_limit
        self.counter = 0

    def __str__(self) -> str:
        return f"{self.maker.badge.id} {self.option_class.symbol}"


class Maker:
    """One badge, across its classes."""

    def __init__(self, badge: Badge, firm: Firm) -> None:
        self.badge = badge
        self.firm = firm
        self.active_quote = badge.protection is Protection.ACTIVE_QUOTE
        self.seats: dict[str, Seat] = {}
        """Made as they are needed."""
        self.quotes: dict[int, Quote] = {}
        """By instrument id."""

    def owns(self, other: Maker) -> bool:
        """Whether this badge's incoming interest must not trade with the other's."""
        scope = self.badge.self_trade
        if scope is SelfTradeScope.BADGE:
            return other is self
        if scope is SelfTradeScope.FIRM:
            return other.firm is self.firm
        return other.firm.member == self.firm.member


class Makers:
    def __init__(self, listing: Listing) -> None:
        firms = {firm.id: firm for firm in listing.firms}
        self.by_badge = {badge.id: Maker(badge, firms[badge.firm]) for badge in listing.badges}
        self.by_firm: dict[str, list[Maker]] = {}
        for maker in self.by_badge.values():
            self.by_firm.setdefault(maker.firm.id, []).append(maker)
        self.sequences = {cls.symbol: QuoteSequence() for cls in listing.classes}
        self._prices: dict[Increments, dict[int, int]] = {}
        self._classes = {cls.symbol: cls for cls in listing.classes}

    def __iter__(self) -> Iterator[Maker]:
        return iter(self.by_badge.values())

    def get(self, badge: str) -> Maker:
        if badge not in self.by_badge:
            raise Refusal(Reason.UNKNOWN_IDENTIFIER, f"there is no badge {badge!r}")
        return self.by_badge[badge]

    def seat(self, maker: Maker, symbol: str) -> Seat:
        """Refuses an unknown class, and one that the badge is not appointed in."""
        seat = maker.seats.get(symbol)
        if seat is None:
            if symbol not in self._classes:
                raise Refusal(Reason.UNKNOWN_INSTRUMENT, f"there is no underlying {symbol!r}")
            if not maker.badge.appointed_in(symbol):
                raise Refusal(
                    Reason.NOT_PERMITTED,
                    f"{maker.badge.id} is not appointed in {symbol} (Options 3 §4)",
                )
            option_class = self._classes[symbol]
            prices = self._prices.setdefault(option_class.increments, {})
            seat = maker.seats[symbol] = Seat(maker, option_class, self.sequences[symbol], prices)
        return seat

    def seats(self, maker: Maker, symbol: str | None = None) -> list[Seat]:
        """The seat in one class, or with None the seats in all of the badge's classes."""
        if symbol is not None:
            return [self.seat(maker, symbol)]
        return [self.seat(maker, name) for name in self._classes if maker.badge.appointed_in(name)]

    def preferred(self, name: str) -> list[Maker]:
        """The badges that an order's preference can mean."""
        if name in self.by_badge:
            return [self.by_badge[name]]
        return [maker for maker in self if name in (maker.firm.id, maker.firm.id[:3])]
