"""OTTO's codes for the engine's terms.

Nasdaq names its reject codes but does not say when each is used, so the choice is inferred.
"""

from typing import Final

from mockpit.engine.events import AuctionKind
from mockpit.engine.interest import Capacity
from mockpit.engine.orders import TimeInForce
from mockpit.engine.reasons import CancelReason, Reason
from mockpit.server.gateways.soup.notices import CAPACITY_CODES

PRICE_SCALE: Final = 100
"""OTTO has six decimal places to the engine's four."""

BAD_FIRM: Final = 10
BAD_INSTRUMENT: Final = 11
BAD_INSTRUMENT_TYPE: Final = 12
BAD_QUANTITY: Final = 13
BAD_PRICE: Final = 14
BAD_SIDE: Final = 15
BAD_TIF: Final = 16
BAD_ISO: Final = 17
BAD_AUCTION_TYPE: Final = 18
BAD_AUCTION_ID: Final = 19
BAD_ORDER_TYPE: Final = 20
BAD_PREFERRED_PARTY: Final = 21
BAD_ALO: Final = 22
BAD_CAPACITY: Final = 23
BAD_FORMAT: Final = 26
BAD_CROSS_TYPE: Final = 27
BAD_MIN_QUANTITY: Final = 28
BAD_PRICE_PROTECTION: Final = 29
BAD_RESERVE: Final = 30
BAD_SHORT_SALE: Final = 32
BAD_PRODUCT: Final = 33
BAD_SCOPE: Final = 34
BAD_CLEARING: Final = 35
BAD_CLIENT_ID: Final = 39
BAD_KILL_ACTION: Final = 40
BAD_LEG_COUNT: Final = 41
BAD_LEG_TYPE: Final = 42
BAD_LEG_RATIO: Final = 43
BAD_MESSAGE_TYPE: Final = 46
BAD_DISCLOSURE_MASK: Final = 47
BAD_SESSION: Final = 50
NOT_IN_FREE_TRADING: Final = 101
STOCK_LEG_NOT_ALLOWED: Final = 103
HALTED: Final = 104
KILL_SWITCH_ACTIVE: Final = 105
SYSTEM_CLOSED: Final = 106
NO_SUCH_ORDER: Final = 108
INSTRUMENT_CLOSED: Final = 110
WRONG_STATE: Final = 111
NOT_ALLOWED: Final = 112
INSTRUMENT_EXPIRED: Final = 131
SPREAD: Final = 133
NOT_PERMITTED: Final = 134
AUCTION: Final = 140
BAD_AUCTION_DURATION: Final = 145

REJECT_CODES: Final = {
    Reason.UNKNOWN_INSTRUMENT: BAD_INSTRUMENT,
    Reason.UNKNOWN_IDENTIFIER: BAD_FIRM,
    Reason.NOT_PERMITTED: NOT_PERMITTED,
    Reason.BAD_SIZE: BAD_QUANTITY,
    Reason.SIZE_LIMIT: BAD_QUANTITY,
    Reason.BAD_PRICE: BAD_PRICE,
    Reason.PRICE_PROTECTION: BAD_PRICE,
    Reason.STRATEGY_PROTECTION: BAD_PRICE,
    Reason.SPREAD_PROTECTION: SPREAD,
    Reason.BAD_TIME_IN_FORCE: BAD_TIF,
    Reason.BAD_RESERVE: BAD_RESERVE,
    Reason.BAD_PREFERENCE: BAD_PREFERRED_PARTY,
    Reason.BAD_LEG_COUNT: BAD_LEG_COUNT,
    Reason.BAD_LEG_RATIO: BAD_LEG_RATIO,
    Reason.BAD_LEGS: BAD_INSTRUMENT,
    Reason.CLOSED: INSTRUMENT_CLOSED,
    Reason.EXPIRED: INSTRUMENT_EXPIRED,
    Reason.NOT_OPEN: NOT_IN_FREE_TRADING,
    Reason.HALTED: HALTED,
    Reason.ALREADY_OPEN: WRONG_STATE,
    Reason.KILL_SWITCH: KILL_SWITCH_ACTIVE,
    Reason.ORDER_FINISHED: NO_SUCH_ORDER,
    Reason.AUCTION_OVER: BAD_AUCTION_ID,
    Reason.BAD_AUCTION: BAD_AUCTION_ID,
    Reason.AUCTION_RUNNING: AUCTION,
}
"""Any other reason is NOT_ALLOWED."""

BY_THE_EXCHANGE: Final = "S"
"""For the cancel reasons that have no code of their own, such as the close."""
CANCEL_CODES: Final = {
    CancelReason.REQUESTED: "U",
    CancelReason.IMMEDIATE: "I",
    CancelReason.NO_MARKET: "I",
    CancelReason.COUNTER_SIDE: "I",
    CancelReason.POST_ONLY: "B",
    CancelReason.SELF_TRADE: "Q",
    CancelReason.TRADE_RANGE: "P",
    CancelReason.PROTECTION: "D",
    CancelReason.REPLACE_REJECTED: "Z",
    CancelReason.OPENING: "O",
    CancelReason.AUCTION_ENDED: "A",
    CancelReason.KILL_SWITCH: "K",
    CancelReason.DISCONNECT: "C",
}

TIFS: Final = {"D": TimeInForce.DAY, "I": TimeInForce.IOC, "F": TimeInForce.FOK}

CAPACITIES: Final = {
    code: capacity
    for capacity, code in CAPACITY_CODES.items()
    if capacity and capacity is not Capacity.JOINT_BACK_OFFICE  # a placeholder on MRX
}

AUCTION_CODES: Final = {
    AuctionKind.OPENING: "O",
    AuctionKind.REOPENING: "O",
    AuctionKind.PIM: "P",
    AuctionKind.EXPOSURE: "E",
}
