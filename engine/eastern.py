"""Market time is nanoseconds since the Unix epoch. The trading day is in US Eastern time."""

from datetime import date, datetime, time
from typing import Final
from zoneinfo import ZoneInfo

EASTERN: Final = ZoneInfo("America/New_York")
MILLISECOND: Final = 1_000_000
SECOND: Final = 1_000_000_000


def to_eastern(time_ns: int) -> datetime:
    seconds, nanoseconds = divmod(time_ns, SECOND)
    return datetime.fromtimestamp(seconds, EASTERN).replace(microsecond=nanoseconds // 1_000)


def from_eastern(moment: datetime) -> int:
    """Market time for a moment. One without a zone is read as US Eastern."""
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=EASTERN)
    return int(moment.replace(microsecond=0).timestamp()) * SECOND + moment.microsecond * 1_000


def on_day(day: date, clock: time) -> int:
    return from_eastern(datetime.combine(day, clock))


def since_midnight_ns(time_ns: int) -> int:
    """What a clock on the wall in New York reads, as the binary protocols stamp it."""
    local = datetime.fromtimestamp(time_ns // SECOND, EASTERN)
    return (local.hour * 3600 + local.minute * 60 + local.second) * SECOND + time_ns % SECOND
