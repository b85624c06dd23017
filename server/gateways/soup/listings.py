"""What the directories of OTTO, QUO and the feeds say alike of a series."""

from mockpit.engine.instruments import Series
from mockpit.server.gateways.soup.gateway import MPV_CODES


def directory_fields(series: Series) -> dict[str, str | int]:
    option_class, expiry = series.option_class, series.expiry
    return {
        "security_symbol": option_class.symbol,
        "expiration_year": expiry.year % 100,
        "expiration_month": expiry.month,
        "expiration_day": expiry.day,
        "option_type": "C" if series.is_call else "P",
        "closing_type": "L" if option_class.late_close else "N",
        "tradable": "Y",
        "mpv": MPV_CODES[option_class.increments.name],
    }
