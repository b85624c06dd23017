"""The layouts of Nasdaq's Ouch to Trade Options (OTTO) 3.0.0, as MRX has them."""

from mockpit.protocols.layout.catalogue import Catalogue
from mockpit.protocols.otto.codes import TABLES

OTTO = Catalogue(
    "OTTO 3.0",
    "From Nasdaq's *Ouch to Trade Options (OTTO)* 3.0.0, as transcribed for MRX by the Open "
    "Markets Initiative.",
    TABLES,
)

_REPORT = "timestamp:uint8 firm_id:alpha4"
_CLEARING = "cmta:uint4 clearing_account:alpha4 occ_account:uint4 cust_acct:alpha10"
_TERMS = "alo_inst:alpha1 iso:alpha1 side:alpha1 order_type:alpha1 price:int8.6"
_SHORT_ORDER = f"""cl_ord_id:alpha16 {_TERMS} quantity:uint2 tif:alpha1 capacity:alpha1
    auction_type:alpha1 auction_id:uint4 price_protection:alpha1 position_effect_mask:uint2
    stock_capacity:alpha1"""
_LONG_ORDER = f"""cl_ord_id:alpha16 {_CLEARING} preferred_party:alpha3 {_TERMS} quantity:uint4
    min_qty:uint4 tif:alpha1 capacity:alpha1 auction_type:alpha1 auction_id:uint4"""
_LONG_ORDER_END = """disclosure_mask:uint1 price_protection:alpha1 display_qty:uint2
    display_when:alpha1 display_method:alpha1 display_low_qty:uint2 display_high_qty:uint2
    position_effect_mask:uint2 stock_leg_short_sale:alpha1 stock_leg_mpid:alpha4
    stock_capacity:alpha1 session_eligibility:alpha1 reserved:bytes8 num_flex_legs:uint1*"""
_CROSS = """auction_alloc_pct:uint1 side:alpha1 iso:alpha1 price_protection:alpha1
    effective_time:uint8 disclosure_mask:uint1"""
_PRIMARY = """primary_cl_ord_id:alpha16 primary_cmta:uint4 primary_clearing_account:alpha4
    primary_occ_account:uint4 primary_cust_acct:alpha10 primary_price:int8.6 primary_quantity:uint4
    primary_capacity:alpha1=capacity primary_position_effect_mask:uint2
    primary_stock_leg_short_sale:alpha1=stock_leg_short_sale primary_stock_leg_mpid:alpha4"""
_CONTRA = """contra_cl_ord_id:alpha16 contra_cmta:uint4 contra_clearing_account:alpha4
    contra_occ_account:uint4 contra_cust_acct:alpha10 contra_order_type:alpha1=order_type
    contra_price:int8.6 contra_quantity:uint4 contra_capacity:alpha1=capacity
    contra_position_effect_mask:uint2 contra_stock_leg_short_sale:alpha1=stock_leg_short_sale
    contra_stock_leg_mpid:alpha4"""
_LEG = "leg_type:alpha1 leg_instrument_id:uint4 leg_side:alpha1=side leg_ratio:uint2"
_TRADED = f"""{_REPORT} product_id:uint2 ord_exec_type:alpha1 instrument_id:uint4
    leg_instrument_id:uint4 leg_id:uint1"""
_MATCH = "auction_type:alpha1 order_id:uint8 cl_ord_id:alpha16 cross_id:uint4 match_id:uint4"
_FILL = "side:alpha1 stock_leg_short_sale:alpha1 price:int8.6 quantity:uint4 liquidity_ind:uint1"

FLEX_LEG_PRICE = OTTO.entry("flex_leg_price", "leg_price:int8.6 reserved:bytes8")
FLEX_LEG_RESERVED = OTTO.entry("flex_leg_reserved", "reserved:bytes8")
COMPLEX_LEG = OTTO.entry("complex_leg", _LEG)
DIRECTORY_LEG = OTTO.entry("directory_leg", f"{_LEG} leg_id:uint1")
TRADE_SPLIT = OTTO.entry(
    "trade_split",
    f"""alloc_qty:uint4 {_CLEARING} stock_leg_mpid:alpha4 capacity:alpha1 open_close:alpha1
    stock_capacity:alpha1""",
)

NEW_ORDER_LONG = OTTO.inbound(
    "A",
    "new_order_long",
    f"firm_id:alpha4 instrument_id:uint4 {_LONG_ORDER} auction_duration:uint4 {_LONG_ORDER_END}",
    flex_legs=FLEX_LEG_PRICE,
)
NEW_ORDER_SHORT = OTTO.inbound(
    "B", "new_order_short", f"firm_id:alpha4 instrument_id:uint4 {_SHORT_ORDER}"
)
REPLACE_ORDER = OTTO.inbound(
    "R",
    "replace_order",
    """firm_id:alpha4 orig_cl_ord_id:alpha16 cl_ord_id:alpha16 quantity:uint4 order_type:alpha1
    price:int8.6 tif:alpha1 cust_acct:alpha10 price_protection:alpha1""",
)
CANCEL_ORDER = OTTO.inbound("C", "cancel_order", "firm_id:alpha4 cl_ord_id:alpha16")
MASS_CANCEL = OTTO.inbound(
    "U",
    "mass_cancel",
    """firm_id:alpha4 cl_request_id:alpha16 instrument_type:alpha1=mass_cancel_instrument_type
    scope:alpha1 product_id:uint2 instrument_id:uint4 underlying_symbol:alpha13""",
)
NEW_CROSS_ORDER = OTTO.inbound(
    "X",
    "new_cross_order",
    f"""firm_id:alpha4 instrument_id:uint4 cross_type:alpha1 auction_type:alpha1 {_CROSS}
    auction_duration:uint4 reserved:bytes9 {_PRIMARY} primary_stock_capacity:alpha1=stock_capacity
    {_CONTRA} contra_stock_capacity:alpha1=stock_capacity num_flex_legs:uint1*""",
    flex_legs=FLEX_LEG_PRICE,
)
ADD_COMPLEX_INSTRUMENT = OTTO.inbound(
    "S",
    "add_complex_instrument",
    "firm_id:alpha4 cl_request_id:alpha16 product_id:uint2 product_name:alpha13 num_legs:uint1*",
    legs=COMPLEX_LEG,
)
MODIFY_TRADE = OTTO.inbound(
    "M",
    "modify_trade",
    """firm_id:alpha4 instrument_id:uint4 cl_request_id:alpha16 cl_ord_id:alpha16 cross_id:uint4
    match_id:uint4 side:alpha1 quantity:uint4 num_splits:uint2*""",
    splits=TRADE_SPLIT,
)
KILL_SWITCH_REQUEST = OTTO.inbound(
    "K",
    "kill_switch_request",
    """firm_id:alpha4 cl_request_id:alpha16 target_firm_id:alpha4
    kill_action:alpha1=kill_request_action""",
)
SUBSCRIPTION_REQUEST = OTTO.inbound(
    "F", "subscription_request", "firm_id:alpha4 cl_request_id:alpha16 subscription:alpha16"
)
SYSTEM_EVENT = OTTO.sequenced(
    "z", "system_event", "timestamp:uint8 event_code:alpha1 version:uint1 sub_version:uint1"
)
SIMPLE_INSTRUMENT_DIRECTORY = OTTO.sequenced(
    "o",
    "simple_instrument_directory",
    """timestamp:uint8 product_id:uint2 product_name:alpha13 instrument_id:uint4
    expiration_year:uint1 expiration_month:uint1 expiration_day:uint1 strike_price:int8.6
    option_type:alpha1 closing_type:alpha1 tradable:alpha1 closing_only:alpha1 contract_size:uint2
    mpv:alpha1 security_symbol:alpha8 reserved:alpha16""",
)
COMPLEX_INSTRUMENT_DIRECTORY = OTTO.sequenced(
    "s",
    "complex_instrument_directory",
    """timestamp:uint8 product_id:uint2 product_name:alpha13 instrument_id:uint4 reserved:alpha1
    num_legs:uint1*""",
    legs=DIRECTORY_LEG,
)
INSTRUMENT_TRADING_ACTION = OTTO.sequenced(
    "i",
    "instrument_trading_action",
    "timestamp:uint8 product_id:uint2 instrument_id:uint4 trading_state:alpha1",
)
AUCTION_NOTIFICATION = OTTO.sequenced(
    "n",
    "auction_notification",
    """timestamp:uint8 instrument_type:alpha1 instrument_id:uint4 auction_id:uint4
    order_type:alpha1=auction_order_type side:alpha1=auction_side price:int8.6 quantity:uint4
    exec_flag:alpha1 capacity:alpha1 firm_id:alpha4 occ_account:uint4 cmta:uint4
    auction_event:alpha1 auction_type:alpha1 auction_duration:uint4 best_response_price:int8.6
    best_response_size:uint4 reserved:bytes9 num_flex_legs:uint1*""",
    flex_legs=FLEX_LEG_RESERVED,
)
ORDER_ACCEPTED_LONG = OTTO.sequenced(
    "a",
    "order_accepted_long",
    f"{_REPORT} instrument_id:uint4 order_id:uint8 {_LONG_ORDER} {_LONG_ORDER_END}",
    flex_legs=FLEX_LEG_RESERVED,
)
ORDER_ACCEPTED_SHORT = OTTO.sequenced(
    "b", "order_accepted_short", f"{_REPORT} instrument_id:uint4 order_id:uint8 {_SHORT_ORDER}"
)
ORDER_REPLACED = OTTO.sequenced(
    "r",
    "order_replaced",
    f"""{_REPORT} instrument_id:uint4 orig_order_id:uint8 order_id:uint8 orig_cl_ord_id:alpha16
    cl_ord_id:alpha16 {_TERMS} quantity:uint4 tif:alpha1 cust_acct:alpha10 capacity:alpha1
    auction_type:alpha1 auction_id:uint4 position_effect_mask:uint2 price_protection:alpha1""",
)
ORDER_CANCELED = OTTO.sequenced(
    "c",
    "order_canceled",
    f"{_REPORT} instrument_id:uint4 order_id:uint8 cl_ord_id:alpha16 cancel_reason:alpha1",
)
ORDER_EXECUTED = OTTO.sequenced("e", "order_executed", f"{_TRADED} {_MATCH} {_FILL}")
TRADE_DETAILS = OTTO.sequenced(
    "t",
    "trade_details",
    f"""{_TRADED} trans_type:alpha1 event_source:alpha1 {_MATCH} ref_match_id:uint4 {_FILL}
    {_CLEARING} stock_venue:alpha1 stock_leg_mpid:alpha4 capacity:alpha1 open_close:alpha1""",
)
CROSS_ORDER_ACCEPTED = OTTO.sequenced(
    "x",
    "cross_order_accepted",
    f"""{_REPORT} instrument_id:uint4 cross_type:alpha1 auction_type:alpha1 auction_id:uint4
    {_CROSS} primary_order_id:uint8 {_PRIMARY} contra_order_id:uint8 {_CONTRA} reserved:alpha1""",
)
KILL_SWITCH_NOTIFICATION = OTTO.sequenced(
    "k",
    "kill_switch_notification",
    f"{_REPORT} cl_request_id:alpha16 target_firm_id:alpha4 kill_action:alpha1",
)
MASS_CANCEL_RESPONSE = OTTO.sequenced(
    "u",
    "mass_cancel_response",
    f"{_REPORT} cl_request_id:alpha16 num_canceled:uint4 num_pending:uint4",
)
ADD_COMPLEX_INSTRUMENT_RESPONSE = OTTO.sequenced(
    "d", "add_complex_instrument_response", f"{_REPORT} cl_request_id:alpha16 instrument_id:uint4"
)
MODIFY_TRADE_RESPONSE = OTTO.sequenced(
    "m",
    "modify_trade_response",
    f"""{_REPORT} instrument_id:uint4 cl_request_id:alpha16 cl_ord_id:alpha16 cross_id:uint4
    match_id:uint4""",
)
SUBSCRIPTION_RESPONSE = OTTO.sequenced(
    "f", "subscription_response", f"{_REPORT} cl_request_id:alpha16"
)
REJECT = OTTO.sequenced(
    "j", "reject", "timestamp:uint8 reject_msg_type:alpha1 cl_ord_id:alpha16 reject_code:uint2"
)
PENDING_RESPONSE = OTTO.sequenced(
    "p",
    "pending_response",
    f"""{_REPORT} instrument_id:uint4 pending_msg_type:alpha1 cl_ord_id:alpha16
    pending_reason:alpha1""",
)
