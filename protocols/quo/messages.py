"""QUO's layouts. They are mockpit's own design: Nasdaq's field tables were not available."""

from mockpit.protocols.layout.catalogue import Catalogue
from mockpit.protocols.quo.codes import TABLES

QUO = Catalogue(
    "QUO",
    "**These layouts are mockpit's own, not Nasdaq's.** Only the list of messages and the "
    "fixed-length ASCII style follow Nasdaq's *Quote Using Orders (QUO)*, so a client written "
    "for the real QUO will not work with them. Timestamps are milliseconds since midnight, US "
    "Eastern.",
    TABLES,
)

_OPTION = """security_symbol:alpha6 expiration_year:digits2 expiration_month:digits2
    expiration_day:digits2 option_type:alpha1 strike_price:digits10.4"""
SERIES_NAME = tuple(field.partition(":")[0] for field in _OPTION.split())
"""The fields that name a series, in an order and in the directory alike."""
_ORDER = f"""token:alpha20 firm:alpha4 side:alpha1 contracts:digits6 {_OPTION} price:digits10.4
    time_in_force:digits5 display:alpha1 capacity:alpha1 open_close:alpha1 iso:alpha1
    clearing_account:alpha4 occ_account:digits5 cmta:digits5"""
_REPLACE = "orig_token:alpha20 token:alpha20 contracts:digits6 price:digits10.4"
_CONTROL = "token:alpha20 firm:alpha4 underlying_symbol:alpha13 action:alpha1=risk_action"
_LIMITS = "interval_ms:digits5 percentage:digits5 volume:digits9"


ENTER_ORDER = QUO.inbound("O", "enter_order", _ORDER)
CANCEL_ORDER = QUO.inbound("X", "cancel_order", "token:alpha20 contracts:digits6")
CANCEL_REPLACE_ORDER = QUO.inbound("U", "cancel_replace_order", _REPLACE)
RISK_PROTECTION_CONTROL = QUO.inbound("P", "risk_protection_control", f"{_CONTROL} {_LIMITS}")
SYSTEM_EVENT = QUO.sequenced("S", "system_event", "timestamp:digits8 event_code:alpha1")
ORDER_ACCEPTED = QUO.sequenced(
    "A", "order_accepted", f"timestamp:digits8 {_ORDER} order_reference_number:digits12"
)
ORDER_CANCELED = QUO.sequenced(
    "C",
    "order_canceled",
    "timestamp:digits8 token:alpha20 decrement_contracts:digits6 cancel_reason:alpha1",
)
ORDER_CANCEL_REPLACED = QUO.sequenced(
    "U", "order_cancel_replaced", f"timestamp:digits8 {_REPLACE} order_reference_number:digits12"
)
ORDER_EXECUTED = QUO.sequenced(
    "E",
    "order_executed",
    """timestamp:digits8 token:alpha20 executed_contracts:digits6 execution_price:digits10.4
    liquidity_flag:alpha1 cross_id:digits10 match_id:digits10""",
)
BROKEN_TRADE = QUO.sequenced(
    "B",
    "broken_trade",
    "timestamp:digits8 token:alpha20 cross_id:digits10 match_id:digits10 broken_reason:alpha1",
)
ORDER_REJECTED = QUO.sequenced(
    "J", "order_rejected", "timestamp:digits8 token:alpha20 reject_reason:alpha1"
)
RISK_PROTECTION_TRIGGER = QUO.sequenced(
    "T",
    "risk_protection_trigger",
    "timestamp:digits8 firm:alpha4 underlying_symbol:alpha13 trigger_type:alpha1",
)
RISK_PROTECTION_RESET = QUO.sequenced(
    "R",
    "risk_protection_reset",
    "timestamp:digits8 firm:alpha4 underlying_symbol:alpha13 reset_type:alpha1",
)
RISK_PROTECTION_CONTROL_REJECT = QUO.sequenced(
    "N",
    "risk_protection_control_reject",
    f"timestamp:digits8 {_CONTROL} control_reject_reason:alpha1",
)
RISK_PROTECTION_CONTROL_ACK = QUO.sequenced(
    "P", "risk_protection_control_ack", f"timestamp:digits8 {_CONTROL} {_LIMITS}"
)
OPTIONS_DIRECTORY = QUO.sequenced(
    "D",
    "options_directory",
    f"""timestamp:digits8 option_id:digits10 {_OPTION} underlying_symbol:alpha13 closing_type:alpha1
    tradable:alpha1 mpv:alpha1""",
)
NET_ORDER_IMBALANCE = QUO.sequenced(
    "I",
    "net_order_imbalance",
    """timestamp:digits8 auction_id:digits10 auction_type:alpha1 option_id:digits10
    paired_contracts:digits9 imbalance_side:alpha1=side imbalance_price:digits10.4
    imbalance_contracts:digits9""",
)
