"""SQF's status codes. The specification names them; when each applies is inferred."""

from typing import Final

from mockpit.engine.reasons import Reason, Refusal
from mockpit.protocols.sqf.blocks import VALID

BAD_BADGE: Final = "A"
BAD_INSTRUMENT: Final = "B"
NOT_PERMITTED: Final = "C"
BAD_SIDE: Final = "D"
BAD_PRICE: Final = "F"
BAD_ATTRIBUTE: Final = "H"
BAD_AUCTION: Final = "Q"
BAD_FORMAT: Final = "Y"

_REASONS: Final = {
    BAD_BADGE: (Reason.UNKNOWN_IDENTIFIER,),
    BAD_INSTRUMENT: (Reason.UNKNOWN_INSTRUMENT, Reason.EXPIRED, Reason.BAD_LEGS),
    NOT_PERMITTED: (Reason.NOT_PERMITTED, Reason.NOT_OFFERED),
    "E": (Reason.BAD_SIZE, Reason.SIZE_LIMIT),
    BAD_PRICE: (
        Reason.BAD_PRICE,
        Reason.PRICE_PROTECTION,
        Reason.STRATEGY_PROTECTION,
        Reason.WOULD_TAKE,
    ),
    "G": (Reason.BAD_SPREAD, Reason.SPREAD_PROTECTION),
    "I": (Reason.REENTRY_NEEDED,),
    "K": (Reason.KILL_SWITCH, Reason.SPEED_BUMP),
    "L": (Reason.REPLENISH_NEEDED,),
    "M": (Reason.COUNTER_EXCEEDED,),
    "N": (Reason.AUCTION_OVER, Reason.ALREADY_OPEN, Reason.ORDER_FINISHED, Reason.IN_AUCTION),
    "P": (Reason.HALTED, Reason.NOT_OPEN),
    BAD_AUCTION: (Reason.BAD_AUCTION, Reason.AUCTION_RUNNING),
    "R": (Reason.CLOSED,),
    "S": (Reason.REPRICED,),
}
STATUS_OF: Final = dict.fromkeys(Reason, BAD_ATTRIBUTE) | {
    reason: status for status, reasons in _REASONS.items() for reason in reasons
}


class Refused(Exception):
    """The gateway itself turns a request down. The text says why."""

    def __init__(self, status: str, text: str) -> None:
        super().__init__(text)
        self.status = status


def no_complex_quoting() -> Refused:
    return Refused(NOT_PERMITTED, "quoting in complex instruments is not offered")


def status_of(answer: object) -> str:
    """The status for the engine's answer to a command."""
    return STATUS_OF[answer.reason] if isinstance(answer, Refusal) else VALID
