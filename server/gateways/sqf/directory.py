"""The messages that describe instruments and settings. Each takes its time as an argument, since
those of the start of the day are built only when somebody reads them.
"""

from collections.abc import Callable
from typing import Final

from mockpit.engine.instruments import OptionClass, Series, Strategy
from mockpit.engine.participants import Badge, RapidFireLimits
from mockpit.protocols.sqf import messages
from mockpit.server.gateways.soup.listings import undated_fields

Time = tuple[int, int]
"""Seconds since midnight, and nanoseconds."""

_VERSION: Final = (9, 0)
_MAX_PERCENTAGE: Final = 0xFFFF
"""QUO can set more than SQF's field holds."""


def system_event(time: Time, code: str) -> bytes:
    return messages.SYSTEM_EVENT.pack(*time, code, *_VERSION)


def simple_instrument(time: Time, series: Series) -> bytes:
    expiry = series.expiry
    return messages.SIMPLE_INSTRUMENT_DIRECTORY.pack(
        *time,
        instrument_id=series.id,
        expiration=expiry.year % 100 << 9 | expiry.month << 5 | expiry.day,
        strike_price=series.strike,
        underlying=series.option_class.symbol,
        **undated_fields(series),
    )


def complex_instrument(time: Time, strategy: Strategy) -> bytes:
    header = messages.COMPLEX_INSTRUMENT_DIRECTORY.pack(
        *time, strategy.id, strategy.option_class.symbol, len(strategy.legs)
    )
    return header + b"".join(
        messages.COMPLEX_LEG.pack(leg.series.id, "B" if leg.ratio > 0 else "S", abs(leg.ratio))
        for leg in strategy.legs
    )


def permission(
    time: Time, badge: Badge, on_port: Callable[[OptionClass], bool], option_class: OptionClass
) -> bytes:
    permitted = "Y" if badge.appointed_in(option_class.symbol) and on_port(option_class) else "N"
    return messages.UNDERLYING_PERMISSION_NOTIFICATION.pack(
        *time, badge.id, option_class.symbol, permitted
    )


def spread_multiplier(time: Time, option_class: OptionClass) -> bytes:
    """Always 1: a class's Valid Width Quote is configured as a width, not as a multiple."""
    return messages.OPENING_SPREAD_MULTIPLIER_NOTIFICATION.pack(*time, option_class.symbol, 1)


def _thresholds(limits: RapidFireLimits) -> tuple[int, int, int, int]:
    """Percentage, volume, delta and vega, with 0 for one that QUO has switched off."""
    percentage = min(limits.percentage or 0, _MAX_PERCENTAGE)
    return percentage, limits.volume or 0, limits.delta or 0, limits.vega or 0


def parameters(time: Time, badge: str, underlying: str, limits: RapidFireLimits) -> bytes:
    return messages.MM_PARAMETER_DEFINITION_NOTIFICATION.pack(
        *time, badge, "S", underlying, limits.period_ms, *_thresholds(limits)
    )


def rapid_fire_config(time: Time, badge: str, underlying: str, limits: RapidFireLimits) -> bytes:
    percentage, volume, _, _ = _thresholds(limits)
    return messages.RAPID_FIRE_CONFIG_NOTIFICATION.pack(
        *time, badge, underlying, percentage, limits.period_ms, volume
    )


def contract_limit(time: Time, badge: str, underlying: str, limit: int) -> bytes:
    return messages.ACTIVE_QP_PARAMETER_NOTIFICATION.pack(*time, badge, underlying, limit)
