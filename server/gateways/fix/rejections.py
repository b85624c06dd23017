"""How each refusal is told over FIX. Nasdaq's list of texts was not available: these are ours."""

from typing import Final, NamedTuple

from mockpit.engine.reasons import Reason, Refusal
from mockpit.protocols.fix.rejects import BusinessReason
from mockpit.protocols.fix.tags import label


class Answer(NamedTuple):
    """Text(58), OrdRejReason(103) for an order, and CxlRejReason(102) for a cancel or replace."""

    text: str
    order_code: int = 0
    cancel_code: int = 2


INVALID_FIRM: Final = Answer("INVALID FIRM")
INVALID_VOLUME: Final = Answer("INVALID VOLUME", 13)
INVALID_PRICE: Final = Answer("INVALID LIMIT PRICE")
INVALID_STOP: Final = Answer("INVALID STOP PRICE")
INVALID_LEGS: Final = Answer("INVALID LEGS")
NOT_SUPPORTED: Final = Answer("FEATURE NOT SUPPORTED", 11)
NO_OFFER: Final = Answer("NO OFFER", 16)
DUPLICATE_ID: Final = Answer("DUPLICATE CLORDID", 6)
NOT_FOUND: Final = Answer("TARGET NOT FOUND", cancel_code=1)
FILLED: Final = Answer("TARGET FILLED", cancel_code=0)
CANCELLED: Final = Answer("TARGET CANCELLED", cancel_code=0)
_OVER_LIMIT = Answer("LIMIT EXCEEDED", 3)
_NO_AUCTION = Answer("AUCTION NOT FOUND", 4)

_ANSWERS: Final = {
    Reason.UNKNOWN_INSTRUMENT: Answer("INVALID SYMBOL", 1),
    Reason.UNKNOWN_IDENTIFIER: INVALID_FIRM,
    Reason.NOT_OFFERED: NOT_SUPPORTED,
    Reason.BAD_SIZE: INVALID_VOLUME,
    Reason.BAD_PRICE: INVALID_PRICE,
    Reason.BAD_STOP: INVALID_STOP,
    Reason.BAD_TIME_IN_FORCE: Answer("INVALID TIME IN FORCE"),
    Reason.BAD_LEG_COUNT: INVALID_LEGS,
    Reason.BAD_LEG_RATIO: INVALID_LEGS,
    Reason.BAD_LEGS: INVALID_LEGS,
    Reason.SIZE_LIMIT: _OVER_LIMIT,
    Reason.PRICE_PROTECTION: _OVER_LIMIT,
    Reason.SPREAD_PROTECTION: _OVER_LIMIT,
    Reason.STRATEGY_PROTECTION: _OVER_LIMIT,
    Reason.CLOSED: Answer("EXCHANGE CLOSED", 2),
    Reason.NOT_OPEN: Answer("SERIES NOT OPEN", 2),
    Reason.HALTED: Answer("SERIES HALTED", 18),
    Reason.KILL_SWITCH: Answer("KILL SWITCH IN EFFECT"),
    Reason.ORDER_FINISHED: CANCELLED,
    Reason.AUCTION_OVER: _NO_AUCTION,
    Reason.BAD_AUCTION: _NO_AUCTION,
}


class Rejection(Exception):
    """A well-formed request breaks a rule. `reason` is for the log."""

    def __init__(self, answer: Answer, reason: str) -> None:
        self.answer = answer
        self.reason = reason


class BusinessRejection(Exception):
    """A request is incomplete or names no series, and is answered with a business reject (j)."""

    def __init__(self, code: BusinessReason, text: str, reason: str) -> None:
        self.code = code
        self.text = text
        self.reason = reason


def answer_to(refusal: Refusal) -> Answer:
    return _ANSWERS.get(refusal.reason) or Answer(refusal.reason.upper())


def missing(tag: int, why: str) -> BusinessRejection:
    text = f"REQUIRED TAG {tag} MISSING"
    return BusinessRejection(BusinessReason.MISSING_TAG, text, f"{label(tag)} is needed {why}")


def invalid(tag: int, why: str) -> Rejection:
    return Rejection(Answer(f"INVALID TAG {tag}"), f"{label(tag)} {why}")


def mismatch(tag: int, why: str = "must be the same as on the order") -> Rejection:
    return Rejection(Answer(f"TAG {tag} MISMATCH"), f"{label(tag)} {why}")


def not_offered(what: str) -> Rejection:
    return Rejection(NOT_SUPPORTED, f"{what} is not offered")
