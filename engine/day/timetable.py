"""When each phase begins, in US Eastern time. Every weekday trades: there are no holidays.

Nasdaq's System Settings sheets give the times from the first orders to the late close. The start
of the day and the two phases after the close are our choice.
"""

from datetime import date, time, timedelta
from typing import Final

from mockpit.engine.eastern import on_day, to_eastern
from mockpit.engine.events import Phase
from mockpit.engine.instruments import OptionClass
from mockpit.engine.rules import Profile

PHASES: Final = tuple(Phase)

_TIMES: Final = {
    Phase.START_OF_DAY: time(0),
    Phase.QUOTING: time(9, 25),
    Phase.TRADING: time(9, 30),
    Phase.NORMAL_CLOSE: time(16),
    Phase.LATE_CLOSE: time(16, 15),
    Phase.SYSTEM_CLOSE: time(17, 15),
    Phase.END_OF_DAY: time(17, 30),
}
_FRIDAY: Final = 4


def time_of(profile: Profile, phase: Phase) -> time:
    return profile.orders_from if phase is Phase.PRE_OPEN else _TIMES[phase]


def start_of(profile: Profile, day: date, phase: Phase) -> int:
    return on_day(day, time_of(profile, phase))


def closing_phase(option_class: OptionClass) -> Phase:
    return Phase.LATE_CLOSE if option_class.late_close else Phase.NORMAL_CLOSE


def next_trading_date(day: date) -> date:
    return day + timedelta(1 if day.weekday() < _FRIDAY else 7 - day.weekday())


def locate(profile: Profile, time_ns: int) -> tuple[date, Phase]:
    """The trading date and phase at a moment. A weekend is the end of Friday."""
    day = to_eastern(time_ns).date()
    day -= timedelta(max(day.weekday() - _FRIDAY, 0))
    return day, next(p for p in reversed(PHASES) if start_of(profile, day, p) <= time_ns)
