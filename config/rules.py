"""[venue.X.rules]: the numbers that the exchange sets, held to the bounds in its rulebook."""

from typing import Final

from mockpit.config.table import Keys, Table
from mockpit.config.values import dollars, flag, whole
from mockpit.engine.prices import CENT, DOLLAR
from mockpit.engine.rules import Profile, Rules

_ORDER_PROTECTIONS: Final = "Options 3 §15(a)"
_OPENING: Final = "MRX Options 3 §8"
_COMPLEX: Final = "MRX Options 3 §14"
_COMPLEX_PROTECTIONS: Final = "MRX Options 3 §16"

RULE_KEYS: Final[Keys] = {
    "size_limit": whole(10_000, 999_999, _ORDER_PROTECTIONS),
    "failed_replace_cancels": flag,
    "price_protection": flag,
    "price_protection_amount": dollars(0, DOLLAR, why=_ORDER_PROTECTIONS),
    "market_order_spread": dollars(CENT),
    "trade_range": flag,
    "trade_range_amount": dollars(CENT),
    "trade_range_rounds": whole(1, 100),
    "posting_period_ms": whole(1, 1_000, _ORDER_PROTECTIONS),
    "opening_width": dollars(CENT),
    "opening_range_amount": dollars(0),
    "underlying_delay_ms": whole(100, 5_000, _OPENING),
    "imbalance_timer_ms": whole(1, 3_000, _OPENING),
    "route_timer_ms": whole(1, 1_000, _OPENING),
    "imbalance_interval_ms": whole(100, 60_000),
    "opening_wait_ms": whole(0, 3_600_000),
}
COMPLEX_RULE_KEYS: Final[Keys] = {
    "pim_period_ms": whole(100, 1_000, "MRX Options 3 §13(c)"),
    "pim_trades_on_halt": flag,
    "exposure_period_ms": whole(1, 1_000, _COMPLEX),
    "legging_max_legs": whole(2, 4, _COMPLEX),
    "leg_trade_through": dollars(0, 10 * CENT, why=_COMPLEX_PROTECTIONS),
    "complex_price_amount": dollars(0, 2 * DOLLAR, why=_COMPLEX_PROTECTIONS),
    "complex_price_percent": whole(0, 10, _COMPLEX_PROTECTIONS),
    "strategy_buffer": dollars(0, DOLLAR, why=_COMPLEX_PROTECTIONS),
}


def read_rules(table: Table, profile: Profile) -> Rules:
    values = table.read({**RULE_KEYS, **COMPLEX_RULE_KEYS})
    for key in values:
        if key in COMPLEX_RULE_KEYS and not profile.auctions_and_complex:
            raise table.error(key, f"{profile.name} has no auctions or complex orders")
    return Rules(**values)
