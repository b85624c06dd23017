"""What can be wrong with a message that was framed correctly."""

from dataclasses import dataclass
from enum import Enum


class Problem(Enum):
    """Its SessionRejectReason(373), if FIX 4.2 has one, and its Text(58). The texts are ours."""

    INVALID_TAG = 0, "INVALID TAG NUMBER"
    MISSING_TAG = 1, "REQUIRED TAG MISSING"
    FOREIGN_TAG = 2, "TAG NOT DEFINED FOR THIS MESSAGE TYPE"
    EMPTY_VALUE = 4, "TAG WITHOUT A VALUE"
    BAD_VALUE = 5, "VALUE OUT OF RANGE"
    BAD_FORMAT = 6, "BAD FORMAT"
    WRONG_COMP_ID = 9, "COMPID PROBLEM"
    BAD_SENDING_TIME = 10, "SENDINGTIME ACCURACY PROBLEM"
    INVALID_TYPE = 11, "INVALID MSGTYPE"
    OUT_OF_ORDER = None, "TAG OUT OF REQUIRED ORDER"
    REPEATED_TAG = None, "TAG APPEARS MORE THAN ONCE"
    BAD_GROUP_COUNT = None, "INCORRECT NUMINGROUP COUNT"
    LOGGED_ON = None, "ALREADY LOGGED ON"

    def __init__(self, code: int | None, text: str) -> None:
        self.code = code
        self.text = text


@dataclass(frozen=True, slots=True)
class Fault:
    """The grounds for a session Reject, with the reason in plain words."""

    problem: Problem
    tag: int | None
    reason: str
