"""What the directories of the binary protocols say alike of a series."""

from typing import Final

from mockpit.engine.instruments import Series

_MPV_CODES: Final = {"all-penny": "E", "standard": "S", "penny": "P"}
"""By the name of a class's increments."""


def undated_fields(series: Series) -> dict[str, str | int]:
    """For SQF, which packs the expiry into one field."""
    option_class = series.option_class
    return {
        "security_symbol": option_class.symbol,
        "option_type": "C" if series.is_call else "P",
        "closing_type": "L" if option_class.late_close else "N",
        "tradable": "Y",
        "mpv": _MPV_CODES[option_class.increments.name],
    }


def directory_fields(series: Series) -> dict[str, str | int]:
    expiry = series.expiry
    return {
        **undated_fields(series),
        "expiration_year": expiry.year % 100,
        "expiration_month": expiry.month,
        "expiration_day": expiry.day,
    }
