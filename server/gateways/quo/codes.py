"""QUO's codes for the engine's terms. Each table has a fallback for the reasons it leaves out."""

from typing import Final

from mockpit.engine.events import Liquidity
from mockpit.engine.reasons import CancelReason, PurgeReason, Reason

OTHER: Final = "O"
FIRM_NOT_ALLOWED: Final = "L"
UNKNOWN_SYMBOL: Final = "S"
KILL_SWITCH: Final = "K"

BAD_SIDE: Final = "B"
BAD_TIME_IN_FORCE: Final = "T"
BAD_DISPLAY: Final = "D"
BAD_CLEARING: Final = "A"
NO_SUCH_ORDER: Final = "N"
BAD_ACTION: Final = "A"

_ANY_REQUEST: Final = {
    Reason.UNKNOWN_INSTRUMENT: UNKNOWN_SYMBOL,
    Reason.NOT_PERMITTED: FIRM_NOT_ALLOWED,
    Reason.KILL_SWITCH: KILL_SWITCH,
    Reason.SPEED_BUMP: KILL_SWITCH,
}
CONTROL_REJECT_CODES: Final = _ANY_REQUEST | {Reason.BAD_PARAMETER: "P"}
REJECT_CODES: Final = _ANY_REQUEST | {
    Reason.CLOSED: "C",
    Reason.HALTED: "H",
    Reason.EXPIRED: UNKNOWN_SYMBOL,
    Reason.BAD_PRICE: "X",
    Reason.PRICE_PROTECTION: "X",
    Reason.BAD_SIZE: "Z",
    Reason.SIZE_LIMIT: "Z",
    Reason.BAD_TIME_IN_FORCE: BAD_TIME_IN_FORCE,
    Reason.ORDER_FINISHED: NO_SUCH_ORDER,
    Reason.REENTRY_NEEDED: "R",
    Reason.REPLENISH_NEEDED: "R",
}

BY_THE_EXCHANGE: Final = "S"
CANCEL_CODES: Final = {
    CancelReason.REQUESTED: "U",
    CancelReason.IMMEDIATE: "I",
    CancelReason.OPENING: "I",
    CancelReason.EXPIRED: "T",
    CancelReason.PROTECTION: "D",
    CancelReason.SELF_TRADE: "Q",
    CancelReason.POST_ONLY: "B",
    CancelReason.PURGED: "R",
    CancelReason.KILL_SWITCH: "K",
    CancelReason.DISCONNECT: "C",
    CancelReason.TRADE_RANGE: "P",
    CancelReason.REPLACE_REJECTED: "Z",
}

ADDED: Final = "A"
LIQUIDITY_CODES: Final = {Liquidity.TAKER: "R", Liquidity.OPENING: "O"}

TRIGGER_CODES: Final = {
    PurgeReason.REQUESTED: "U",
    PurgeReason.PERCENTAGE: "P",
    PurgeReason.VOLUME: "V",
    PurgeReason.DELTA: "V",
    PurgeReason.VEGA: "V",
    PurgeReason.CONTRACT_LIMIT: "V",
}
"""The purges of one class that reach QUO orders. Every limit on contracts shows as volume."""
