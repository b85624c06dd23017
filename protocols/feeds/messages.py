"""The layouts of Nasdaq's Options Top of Market Feed 2.1 and Options Trade Feed 2.1."""

from mockpit.protocols import codes
from mockpit.protocols.codes import letters
from mockpit.protocols.layout.catalogue import Catalogue

_TABLES = {
    "event_code": codes.EVENT_CODE | codes.EARLY_CLOSING_TYPE,
    "option_type": codes.OPTION_TYPE | letters("N none"),
    "closing_type": codes.CLOSING_TYPE | codes.EARLY_CLOSING_TYPE,
    "tradable": codes.TRADABLE,
    "mpv": codes.MPV,
    "trading_state": codes.TRADING_STATE
    | letters("B buying suspended; S selling suspended; I pre-open; O opening; R reopening")
    | letters("X closed"),
}
_SOURCE = "From Nasdaq's *Options {} Feed* 2.1, as transcribed by the Open Markets Initiative."

TOP_OF_MARKET = Catalogue(
    "Top of Market 2.1",
    _SOURCE.format("Top of Market"),
    _TABLES | {"quote_condition": letters("_ regular; X ask not firm; Y bid not firm")},
)
TRADE_FEED = Catalogue("Trade Feed 2.1", _SOURCE.format("Trade"), _TABLES)

_TIME = "tracking_number:uint2 timestamp:uint8"
_INSTRUMENT = f"{_TIME} instrument_id:uint4"

# These four are the same on both feeds.
for _feed in (TOP_OF_MARKET, TRADE_FEED):
    SYSTEM_EVENT = _feed.sequenced("S", "system_event", f"{_TIME} event_code:alpha1")
    DERIVATIVE_DIRECTORY = _feed.sequenced(
        "m",
        "derivative_directory",
        f"""{_INSTRUMENT} security_symbol:alpha8 expiration_year:uint1 expiration_month:uint1
        expiration_day:uint1 strike_price:uint4.4 option_type:alpha1 underlying_symbol:alpha13
        closing_type:alpha1 tradable:alpha1 mpv:alpha1 reserved:alpha16""",
    )
    TRADING_ACTION = _feed.sequenced("H", "trading_action", f"{_INSTRUMENT} trading_state:alpha1")
    END_OF_REPLAY_SEQUENCE = _feed.sequenced(
        "M", "end_of_replay_sequence", "sequence_number:alpha20"
    )


def _update(width: int, *sides: str) -> str:
    """A quote update. The short form has 2 bytes a field and 2 decimals, the long form 4 and 4."""
    return f"{_INSTRUMENT} quote_condition:alpha1 " + " ".join(
        f"""{side}market_order_size:uint{width} {side}price:uint{width}.{width}
        {side}size:uint{width} {side}cust_size:uint{width} {side}pro_cust_size:uint{width}"""
        for side in sides
    )


BEST_BID_AND_ASK_UPDATE_SHORT = TOP_OF_MARKET.sequenced(
    "q", "best_bid_and_ask_update_short", _update(2, "bid_", "ask_")
)
BEST_BID_AND_ASK_UPDATE_LONG = TOP_OF_MARKET.sequenced(
    "Q", "best_bid_and_ask_update_long", _update(4, "bid_", "ask_")
)
BEST_BID_UPDATE_SHORT = TOP_OF_MARKET.sequenced("b", "best_bid_update_short", _update(2, ""))
BEST_ASK_UPDATE_SHORT = TOP_OF_MARKET.sequenced("a", "best_ask_update_short", _update(2, ""))
BEST_BID_UPDATE_LONG = TOP_OF_MARKET.sequenced("B", "best_bid_update_long", _update(4, ""))
BEST_ASK_UPDATE_LONG = TOP_OF_MARKET.sequenced("A", "best_ask_update_long", _update(4, ""))

TRADE = TRADE_FEED.sequenced(
    "R",
    "trade",
    f"""{_INSTRUMENT} cross_id:uint4 trade_condition:alpha1 price:uint4.4 volume:uint4
    reserved:alpha16""",
)
BROKEN_TRADE_REPORT = TRADE_FEED.sequenced(
    "X",
    "broken_trade_report",
    f"{_INSTRUMENT} original_cross_id:uint4 original_price:uint4.4 original_volume:uint4",
)
