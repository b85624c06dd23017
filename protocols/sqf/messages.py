"""The layouts of Nasdaq's Specialized Quote Interface (SQF) 9.0."""

from mockpit.protocols.layout.catalogue import Catalogue
from mockpit.protocols.sqf.codes import TABLES

SQF = Catalogue(
    "SQF 9.0",
    "From Nasdaq's *Specialized Quote Interface (SQF)* 9.0, as transcribed by the Open Markets "
    "Initiative.",
    TABLES,
)

_ID = "badge:alpha4 message_id:bytes8"
_STATUS = f"{_ID} status_code:alpha1"
_SENT = f"{_ID} sent_timestamp:uint8"
_BLOCK = f"{_SENT} quote_count:uint2*"
_BLOCK_REPLY = (
    f"{_SENT} block_status_code:alpha1=status_code quote_count:uint2* valid_quote_count:uint2"
)
_TIME = "seconds:uint4 nanoseconds:uint4"
_NOTICE = f"{_TIME} badge:alpha4"
_QUOTE = """instrument_id:uint4 bid_price:int4.4 bid_size:uint4 ask_price:int4.4 ask_size:uint4
    reentry_indicator:alpha1"""
_PARAMETERS = """instrument_type:alpha1 underlying:alpha13 interval:uint2 percentage:uint2
    cum_qty:uint4 delta:uint4 vega:uint4 reserved:alpha32"""
_MSAR = f"{_ID} instrument_id:uint4 msar_type:alpha1 auction_id:uint4 price:int4.4"
_OUTCOME = """notification_type:alpha1 message_id:bytes8 auction_id:uint4 price:int4.4
    side:alpha1=sweep_side"""
_FILL = "contracts:uint4 liquidity_indicator:uint1 cross_id:uint4 match_id:uint4"

COMPLEX_LEG = SQF.entry("complex_leg", "leg_instrument_id:uint4 leg_side:alpha1 leg_ratio:uint4")
SHORT_QUOTE = SQF.entry("short_quote", _QUOTE)
LONG_QUOTE = SQF.entry("long_quote", f"quote_id:bytes8 {_QUOTE}")
COMPLEX_QUOTE = SQF.entry(
    "complex_quote", f"quote_id:bytes8 {_QUOTE} stock_leg_short_sale:alpha1 reserved:alpha4"
)
QUOTE_RESPONSE = SQF.entry("quote_response", "quote_status_code:alpha1=status_code sequence:uint8")
DETAILED_QUOTE_RESPONSE = SQF.entry(
    "detailed_quote_response",
    "quote_status_code:alpha1=status_code sequence:uint8 bid_sequence:uint8 ask_sequence:uint8",
)
FLEX_DAC_LEG = SQF.entry("flex_dac_leg", "reserved:bytes8")

NOTIFICATION_SUBSCRIPTION_REQUEST = SQF.inbound(
    "AB", "notification_subscription_request", f"{_ID} subscription:alpha24"
)
NOTIFICATION_SUBSCRIPTION_REPLY = SQF.unsequenced("Ab", "notification_subscription_reply", _STATUS)
ADD_COMPLEX_INSTRUMENT_REQUEST = SQF.inbound(
    "AC",
    "add_complex_instrument_request",
    f"{_ID} underlying:alpha13 number_of_legs:uint1*",
    legs=COMPLEX_LEG,
)
ADD_COMPLEX_INSTRUMENT_REPLY = SQF.unsequenced("Ac", "add_complex_instrument_reply", _STATUS)
MM_PARAMETER_DEFINITION_REQUEST = SQF.inbound(
    "AE", "mm_parameter_definition_request", f"{_ID} {_PARAMETERS}"
)
MM_PARAMETER_DEFINITION_REPLY = SQF.unsequenced("Ae", "mm_parameter_definition_reply", _STATUS)
ACTIVE_QP_SET_LIMIT_REQUEST = SQF.inbound(
    "AG", "active_qp_set_limit_request", f"{_ID} underlying:alpha13 set_value:uint4"
)
ACTIVE_QP_SET_LIMIT_REPLY = SQF.unsequenced(
    "Ag",
    "active_qp_set_limit_reply",
    f"{_ID} underlying:alpha13 set_value:uint4 status_code:alpha1",
)
RAPID_FIRE_CONFIG_REQUEST = SQF.inbound(
    "AF",
    "rapid_fire_config_request",
    "badge:alpha4 underlying:alpha13 percentage:uint2 interval:uint2 cum_qty:uint4",
)
RAPID_FIRE_CONFIG_REPLY = SQF.unsequenced(
    "AA", "rapid_fire_config_reply", "badge:alpha4 status_code:alpha1"
)
SHORT_QUOTE_BLOCK = SQF.inbound("QA", "short_quote_block", _BLOCK, quotes=SHORT_QUOTE)
SHORT_QUOTE_BLOCK_DETAILED = SQF.inbound(
    "Qa", "short_quote_block_detailed", _BLOCK, quotes=SHORT_QUOTE
)
LONG_QUOTE_BLOCK = SQF.inbound("QM", "long_quote_block", _BLOCK, quotes=LONG_QUOTE)
LONG_QUOTE_BLOCK_DETAILED = SQF.inbound(
    "Qm", "long_quote_block_detailed", _BLOCK, quotes=LONG_QUOTE
)
COMPLEX_QUOTE_BLOCK = SQF.inbound("QD", "complex_quote_block", _BLOCK, quotes=COMPLEX_QUOTE)
COMPLEX_QUOTE_BLOCK_DETAILED = SQF.inbound(
    "Qd", "complex_quote_block_detailed", _BLOCK, quotes=COMPLEX_QUOTE
)
QUOTE_BLOCK_REPLY = SQF.unsequenced(
    "QS", "quote_block_reply", _BLOCK_REPLY, responses=QUOTE_RESPONSE
)
DETAILED_QUOTE_BLOCK_REPLY = SQF.unsequenced(
    "Qs", "detailed_quote_block_reply", _BLOCK_REPLY, responses=DETAILED_QUOTE_RESPONSE
)
UNDERLYING_PURGE_REQUEST = SQF.inbound(
    "Pu",
    "underlying_purge_request",
    f"{_SENT} underlying:alpha13 instrument_type:alpha1=purge_instrument_type?O",
)
UNDERLYING_PURGE_REPLY = SQF.unsequenced(
    "Pr", "underlying_purge_reply", f"{_SENT} status_code:alpha1 sequence:uint8"
)
MARKET_REENTRY_REQUEST = SQF.inbound(
    "RU",
    "market_reentry_request",
    f"{_ID} underlying:alpha13 instrument_type:alpha1=purge_instrument_type?O",
)
MARKET_REENTRY_REPLY = SQF.unsequenced("RR", "market_reentry_reply", f"{_STATUS} reserved:alpha8")
ACTIVE_QP_REPLENISH_REQUEST = SQF.inbound(
    "RG", "active_qp_replenish_request", f"{_ID} underlying:alpha13 replenishment_value:uint4"
)
ACTIVE_QP_REPLENISH_REPLY = SQF.unsequenced(
    "Rg",
    "active_qp_replenish_reply",
    f"""{_ID} underlying:alpha13 status_code:alpha1 requested_replenishment_value:uint4
    active_counter_value:uint4 set_contract_limit:uint4""",
)
SIMPLE_MSAR_REQUEST = SQF.inbound(
    "SB", "simple_msar_request", f"{_MSAR} side:alpha1=sweep_side contracts:uint4"
)
SIMPLE_MSAR_ACCEPT = SQF.sequenced(
    "SA", "simple_msar_accept", f"{_MSAR} side:alpha1=sweep_side contracts:uint4"
)
SIMPLE_MSAR_REJECT = SQF.sequenced("SR", "simple_msar_reject", _STATUS)
COMPLEX_MSAR_REQUEST = SQF.inbound(
    "SX",
    "complex_msar_request",
    f"""{_MSAR} side:alpha1=complex_sweep_side debit_credit:alpha1 contracts:uint4
    price_protection:alpha1 reserved:alpha4""",
)
COMPLEX_MSAR_ACCEPT = SQF.sequenced(
    "SY",
    "complex_msar_accept",
    f"""{_MSAR} side:alpha1=complex_sweep_side contracts:uint4 price_protection:alpha1
    reserved:alpha4""",
)
COMPLEX_MSAR_REJECT = SQF.sequenced("SN", "complex_msar_reject", _STATUS)
UNDERLYING_PERMISSION_NOTIFICATION = SQF.sequenced(
    "AP", "underlying_permission_notification", f"{_NOTICE} underlying:alpha13 permitted:alpha1"
)
MM_PARAMETER_DEFINITION_NOTIFICATION = SQF.sequenced(
    "AJ", "mm_parameter_definition_notification", f"{_NOTICE} {_PARAMETERS}"
)
RAPID_FIRE_CONFIG_NOTIFICATION = SQF.sequenced(
    "Af",
    "rapid_fire_config_notification",
    f"{_NOTICE} underlying:alpha13 percentage:uint2 interval:uint2 volume:uint4",
)
ACTIVE_QP_PARAMETER_NOTIFICATION = SQF.sequenced(
    "AK",
    "active_qp_parameter_notification",
    f"{_NOTICE} underlying:alpha13 set_contract_limit:uint4 reserved:alpha32",
)
SYSTEM_EVENT = SQF.sequenced(
    "AS", "system_event", f"{_TIME} event_code:alpha1 version:uint1 sub_version:uint1"
)
SIMPLE_INSTRUMENT_DIRECTORY = SQF.sequenced(
    "AD",
    "simple_instrument_directory",
    f"""{_TIME} instrument_id:uint4 security_symbol:alpha8 expiration:uint2 strike_price:int4.4
    option_type:alpha1 underlying:alpha13 closing_type:alpha1 tradable:alpha1 mpv:alpha1
    reserved:alpha16""",
)
COMPLEX_INSTRUMENT_DIRECTORY = SQF.sequenced(
    "AR",
    "complex_instrument_directory",
    f"{_TIME} instrument_id:uint4 underlying:alpha13 reserved:bytes1 number_of_legs:uint1*",
    legs=COMPLEX_LEG,
)
SIMPLE_INSTRUMENT_TRADING_ACTION = SQF.sequenced(
    "AH", "simple_instrument_trading_action", f"{_TIME} instrument_id:uint4 trading_state:alpha1"
)
COMPLEX_INSTRUMENT_TRADING_ACTION = SQF.sequenced(
    "AI", "complex_instrument_trading_action", f"{_TIME} instrument_id:uint4 trading_state:alpha1"
)
AUCTION_NOTIFICATION = SQF.unsequenced(
    "NA",
    "auction_notification",
    f"""{_TIME} instrument_type:alpha1 instrument_id:uint4 auction_id:uint4 order_type:alpha1
    side:alpha1=auction_side price:int4.4 matched_volume:uint4 volume:uint4 exec_flag:alpha1
    order_capacity:alpha1 firm_id:alpha4 occ_account:uint4 cmta:uint4 auction_event:alpha1
    auction_type:alpha1 auction_duration:uint4 best_response_price:int4.4 best_response_size:uint4
    reserved:bytes9 number_of_flex_dac_legs:uint1*""",
    flex_dac_legs=FLEX_DAC_LEG,
)
INSTRUMENT_PURGE_NOTIFICATION = SQF.unsequenced(
    "ND",
    "instrument_purge_notification",
    f"""{_TIME} {_ID} instrument_id:uint4 purge_reason:alpha1=instrument_purge_reason sequence:uint8
    reserved:alpha16""",
)
UNDERLYING_PURGE_NOTIFICATION = SQF.unsequenced(
    "NU",
    "underlying_purge_notification",
    f"""{_NOTICE} underlying:alpha13 purge_reason:alpha1=underlying_purge_reason message_id:bytes8
    sequence:uint8""",
)
MARKET_REENTRY_NOTIFICATION = SQF.unsequenced(
    "NR",
    "market_reentry_notification",
    f"{_NOTICE} underlying:alpha13 reentry_scope:alpha1 message_id:bytes8 reserved:alpha8",
)
SIMPLE_QUOTE_EXECUTION_NOTIFICATION = SQF.sequenced(
    "NE",
    "simple_quote_execution_notification",
    f"""{_NOTICE} instrument_id:uint4 message_id:bytes8 auction_id:uint4 price:int4.4
    side:alpha1=execution_side {_FILL}""",
)
COMPLEX_QUOTE_EXECUTION_NOTIFICATION = SQF.sequenced(
    "NV",
    "complex_quote_execution_notification",
    f"""{_TIME} {_ID} instrument_id:uint4 auction_id:uint4 price6:int8.6 side:alpha1=execution_side
    {_FILL}""",
)
COMPLEX_QUOTE_LEG_EXECUTION_NOTIFICATION = SQF.sequenced(
    "NW",
    "complex_quote_leg_execution_notification",
    f"""{_TIME} {_ID} instrument_id:uint4 leg_instrument_id:uint4 leg_id:uint1 auction_id:uint4
    price6:int8.6 side:alpha1=execution_side {_FILL}""",
)
SIMPLE_MSAR_NOTIFICATION = SQF.sequenced(
    "NS", "simple_msar_notification", f"{_NOTICE} instrument_id:uint4 {_OUTCOME} {_FILL}"
)
COMPLEX_MSAR_LEG_NOTIFICATION = SQF.sequenced(
    "NL",
    "complex_msar_leg_notification",
    f"""{_NOTICE} instrument_id:uint4 leg_id:uint1 leg_instrument_id:uint4 {_OUTCOME}
    leg_side:alpha1=sweep_side {_FILL} price6:int8.6""",
)
COMPLEX_MSAR_NOTIFICATION = SQF.sequenced(
    "NX",
    "complex_msar_notification",
    f"{_NOTICE} instrument_id:uint4 {_OUTCOME} {_FILL} price6:int8.6",
)
OPENING_SPREAD_MULTIPLIER_NOTIFICATION = SQF.sequenced(
    "AM", "opening_spread_multiplier_notification", f"{_TIME} underlying:alpha13 multiplier:uint1"
)
