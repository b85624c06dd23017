"""Why something was refused, canceled or purged. Each gateway maps these to its own codes."""

from enum import StrEnum


class Reason(StrEnum):
    """Why a request or an order was refused."""

    UNKNOWN_INSTRUMENT = "unknown instrument"
    UNKNOWN_IDENTIFIER = "unknown identifier"
    UNKNOWN_TRADE = "unknown trade"
    NOT_PERMITTED = "not permitted"
    NOT_OFFERED = "not offered"
    BAD_PARAMETER = "bad parameter"

    BAD_SIZE = "bad size"
    BAD_PRICE = "bad price"
    BAD_SPREAD = "bad spread"
    BAD_STOP = "bad stop price"
    BAD_TIME_IN_FORCE = "bad time in force"
    BAD_RESERVE = "bad reserve size"
    BAD_PREFERENCE = "bad preferred market maker"
    BAD_LEG_COUNT = "bad leg count"
    BAD_LEG_RATIO = "bad leg ratio"
    BAD_LEGS = "bad legs"

    SIZE_LIMIT = "size limit"
    PRICE_PROTECTION = "price protection"
    SPREAD_PROTECTION = "market order spread protection"
    STRATEGY_PROTECTION = "strategy protection"
    WOULD_TAKE = "post-only quote would take liquidity"
    REPRICED = "post-only quote re-priced"
    """Not a refusal of the quote itself, which rests at its new price."""

    CLOSED = "closed"
    EXPIRED = "series expired"
    NOT_OPEN = "not open yet"
    HALTED = "halted"
    ALREADY_OPEN = "already open"

    REENTRY_NEEDED = "re-entry needed"
    REPLENISH_NEEDED = "full decrement needed"
    COUNTER_EXCEEDED = "limit counter exceeded"
    SPEED_BUMP = "speed bump"
    KILL_SWITCH = "kill switch"

    ORDER_FINISHED = "order already finished"
    IN_AUCTION = "order is in an auction"
    AUCTION_OVER = "auction over"
    BAD_AUCTION = "unknown or mismatched auction"
    AUCTION_RUNNING = "auction already running"


class Refusal(Exception):
    """The venue says no. `text` gives the cause in plain words, with the figures and the rule."""

    def __init__(self, reason: Reason, text: str) -> None:
        super().__init__(text)
        self.reason = reason
        self.text = text


class CancelReason(StrEnum):
    REQUESTED = "requested"
    IMMEDIATE = "immediate or cancel"
    """What an IOC, FOK or all-or-none order could not trade."""
    NO_MARKET = "nothing to trade against"
    POST_ONLY = "would take liquidity"
    STOP_ELECTABLE = "stop price already reached"
    SELF_TRADE = "anti-internalization"
    TRADE_RANGE = "acceptable trade range"
    PROTECTION = "price protection"
    REPLACE_REJECTED = "replacement rejected"
    OPENING = "not executed in the opening"
    AUCTION_ENDED = "auction ended"
    """An unfilled response, or what an exposure-only order could not trade."""
    COUNTER_SIDE = "counter-side remainder"
    HALTED = "halted"
    EXPIRED = "expired"
    """A DAY order at the close, or a GTC or GTD order that has run out."""
    PURGED = "quote protection"
    """A QUO order, removed with its badge's quotes."""
    KILL_SWITCH = "kill switch"
    DISCONNECT = "disconnect"
    SUPERVISOR = "exchange operations"


class PurgeReason(StrEnum):
    REQUESTED = "requested"
    PERCENTAGE = "percentage"
    VOLUME = "volume"
    DELTA = "delta"
    VEGA = "vega"
    CONTRACT_LIMIT = "contract limit"
    SPEED_BUMP = "speed bump"
    KILL_SWITCH = "kill switch"
    DISCONNECT = "disconnect"
    """It leaves no block, and leaves QUO orders alone."""
