"""The syntax of field values, as regular expressions, and the reading of timestamps."""

import re
from datetime import datetime
from functools import lru_cache

from mockpit.protocols.fix.codes import CODES
from mockpit.protocols.fix.faults import Fault, Problem
from mockpit.protocols.fix.tags import TAGS, Kind, label

# Possessive repeats and empty branches spare the matcher its bookkeeping for backtracking.
TEXT = "[^\x01]++"
_COUNT = "[0-9]{1,18}+", "a whole number without a sign"
_DECIMAL = r"-?+(?:[0-9]{1,18}+(?:\.[0-9]{0,18}+|)|\.[0-9]{1,18}+)", "a plain decimal number"
_DATE = "[0-9]{4}+(?:0[1-9]|1[0-2])(?:0[1-9]|[12][0-9]|3[01])"
_TIME = r"(?:[01][0-9]|2[0-3]):[0-5][0-9]:(?:[0-5][0-9]|60)(?:\.[0-9]{3}+|\.[0-9]{6}+|\.[0-9]{9}+|)"
_SYNTAX = {
    Kind.BOOLEAN: ("[YN]", "Y or N"),
    Kind.CHAR: ("[^\x01]", "one character"),
    Kind.INT: ("-?+[0-9]{1,18}+", "a whole number"),
    Kind.LENGTH: _COUNT,
    Kind.LOCALMKTDATE: (_DATE, "a date, YYYYMMDD"),
    Kind.NUMINGROUP: _COUNT,
    Kind.PRICE: _DECIMAL,
    Kind.QTY: _DECIMAL,
    Kind.SEQNUM: _COUNT,
    Kind.UTCTIMESTAMP: (f"{_DATE}-{_TIME}", "YYYYMMDD-HH:MM:SS with 0, 3, 6 or 9 decimals"),
}
_QUOTED_CHARACTERS = 40


def _syntax(tag: int) -> tuple[str, str]:
    kind = TAGS[tag].kind if tag in TAGS else Kind.STRING
    return _SYNTAX.get(kind, (TEXT, "text"))


@lru_cache(maxsize=1024)
def valid_values(tag: int) -> re.Pattern[str]:
    """A pattern, without capturing groups, for exactly the values that `tag` may have."""
    if tag not in CODES:
        return re.compile(_syntax(tag)[0])
    code = "(?:" + "|".join(map(re.escape, CODES[tag])) + ")"
    several = TAGS[tag].kind is Kind.MULTIPLEVALUESTRING
    return re.compile(f"{code}(?: {code})*" if several else code)


def check_value(tag: int, value: str) -> Fault | None:
    if valid_values(tag).fullmatch(value):
        return None
    if not value:
        return Fault(Problem.EMPTY_VALUE, tag, f"{label(tag)} has no value")
    pattern, expected = _syntax(tag)
    problem = Problem.BAD_FORMAT
    if re.fullmatch(pattern, value):
        problem, expected = Problem.BAD_VALUE, "one of " + ", ".join(CODES[tag])
    return Fault(problem, tag, f"{label(tag)} is {quoted(value)} but must be {expected}")


def quoted(value: str) -> str:
    """A client's value as it is safe to show in a log: escaped and cut short."""
    return repr(value[:_QUOTED_CHARACTERS]) + ("..." if len(value) > _QUOTED_CHARACTERS else "")


def timestamp_ns(text: str) -> int | None:
    """Read a UTCTimestamp of valid syntax; None if the calendar has no such day."""
    minute_s = _minute_s(text[:14])
    if minute_s is None:
        return None
    return (minute_s + int(text[15:17])) * 10**9 + int(text[18:].ljust(9, "0"))


@lru_cache(maxsize=16)
def _minute_s(text: str) -> int | None:
    try:
        return int(datetime.fromisoformat(f"{text[:8]}T{text[9:]}Z").timestamp())
    except ValueError:
        return None
