"""What is traded: classes, their series, and complex strategies."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from mockpit.engine.prices import PENNY, Increments


class ClassKind(StrEnum):
    EQUITY = "equity"
    INDEX = "index"
    CURRENCY = "currency"


@dataclass(frozen=True, slots=True, eq=False)
class OptionClass:
    """All the options on one underlying. `id` counts from 1; OTTO calls it the product id."""

    id: int
    symbol: str
    increments: Increments = PENNY
    price: int | None = None
    """The underlying's reference price."""
    kind: ClassKind = ClassKind.EQUITY
    late_close: bool = False
    """Trades until 16:15 rather than 16:00."""
    opening_width: int | None = None
    """The widest Valid Width Quote, where the class departs from the venue's."""


@dataclass(slots=True, eq=False)
class Series:
    """One option. `id` counts from 1 and is its instrument id on every protocol and venue."""

    id: int
    option_class: OptionClass
    expiry: date
    strike: int
    is_call: bool
    previous_close: int | None = None
    opening_width: int | None = None
    """The widest Valid Width Quote, where the series departs from its class."""

    @property
    def symbol(self) -> str:
        """The OSI symbol without padding, such as AAPL270115C00250000."""
        kind = "C" if self.is_call else "P"
        return f"{self.option_class.symbol}{self.expiry:%y%m%d}{kind}{self.strike // 10:08d}"


@dataclass(frozen=True, slots=True)
class Leg:
    """One series of a strategy. Buying the strategy buys `ratio` contracts; negative sells."""

    series: Series
    ratio: int


@dataclass(slots=True, eq=False)
class Strategy:
    """A complex instrument in normal form. Its id shares a number space with the series."""

    id: int
    option_class: OptionClass
    legs: tuple[Leg, ...]

    @property
    def symbol(self) -> str:
        return " ".join(f"{leg.ratio:+d} {leg.series.symbol}" for leg in self.legs)


Instrument = Series | Strategy
