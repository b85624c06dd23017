"""Who trades: firms, market makers' badges, and the risk limits that they choose."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Final

MAX_CLEARING_NUMBER: Final = 99_999
RAPID_FIRE_PERIOD_MS: Final = range(100, 30_001)
"""The Specified Time Period: SQF 9.0 gives the floor, MRX Options 3 §15(a)(3)(B)(i) the cap."""


@dataclass(frozen=True, slots=True)
class RapidFireLimits:
    """The four Thresholds and their period. None turns a Threshold off, which only QUO can do."""

    period_ms: int = 1_000
    percentage: int | None = 500
    volume: int | None = 1_000
    delta: int | None = 1_000
    vega: int | None = 1_000


@dataclass(frozen=True, slots=True)
class SpeedBumpLimits:
    """More than `purges` automatic purges within the period trips the Market-Wide Speed Bump."""

    purges: int = 50
    period_ms: int = 1_000


class Protection(StrEnum):
    RAPID_FIRE = "rapid-fire"
    ACTIVE_QUOTE = "active-quote"


class SelfTradeScope(StrEnum):
    """Whose interest counts as a badge's own for anti-internalization."""

    BADGE = "badge"
    FIRM = "firm"
    MEMBER = "member"


class PostOnly(StrEnum):
    """What happens to add-liquidity-only interest that would take liquidity."""

    REPRICE = "reprice"
    CANCEL = "cancel"


@dataclass(frozen=True, slots=True)
class Firm:
    """A four-character mnemonic: a user-level identifier for the kill switch."""

    id: str
    member: str
    groups: tuple[str, ...] = ()
    clearing_firm: str | None = None
    """The id of the firm that clears for this one."""
    notify_clearing: bool = False
    """The clearing firm has asked to be told of re-entry (MRX Options 3 §17(a)(3))."""
    occ_account: int = 0
    """The OCC clearing number reported where an order names none; 0 for none."""
    speed_bump: SpeedBumpLimits = SpeedBumpLimits()
    """One count serves all of the firm's badges."""


@dataclass(frozen=True, slots=True)
class Badge:
    """A market maker's quoting account: a user-level identifier for the kill switch."""

    id: str
    firm: str
    classes: frozenset[str] | None = None
    """Where it is appointed; None means in every class."""
    primary_in: frozenset[str] = frozenset()
    groups: tuple[str, ...] = ()
    protection: Protection = Protection.RAPID_FIRE
    rapid_fire: RapidFireLimits = RapidFireLimits()
    contract_limit: int = 100
    self_trade: SelfTradeScope = SelfTradeScope.BADGE
    post_only: PostOnly | None = None

    def appointed_in(self, symbol: str) -> bool:
        return self.classes is None or symbol in self.classes
