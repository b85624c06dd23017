"""OTTO's code tables."""

from mockpit.protocols import codes
from mockpit.protocols.codes import letters, numbers
from mockpit.protocols.layout.fields import CodeTable

_INSTRUMENT_TYPE = letters("O simple; C complex, options only; S complex with a stock leg")

TABLES: dict[str, CodeTable] = {
    "side": codes.SIDE,
    "auction_side": letters("B bid; O offer; N not disclosed"),
    "order_type": letters("L limit; M market"),
    "auction_order_type": codes.AUCTION_ORDER_TYPE,
    "alo_inst": letters("N no; Y add liquidity only"),
    "iso": letters("N no; I intermarket sweep"),
    "tif": letters("D day; F fill-or-kill; I immediate-or-cancel"),
    "capacity": codes.CAPACITY | letters("R retail"),
    "stock_capacity": letters("P principal; A agency; R riskless principal; _ none"),
    "auction_type": codes.AUCTION_TYPE | letters("E complex exposure; F simple exposure; N none"),
    "price_protection": codes.PRICE_PROTECTION,
    "display_when": letters("I refresh immediately; E refresh when exhausted; N none"),
    "display_method": letters("I initial size; R random size; N none"),
    "stock_leg_short_sale": codes.STOCK_LEG_SHORT_SALE,
    "session_eligibility": letters("R regular session; A all sessions; E extended close"),
    "instrument_type": _INSTRUMENT_TYPE,
    "mass_cancel_instrument_type": letters("A all") | _INSTRUMENT_TYPE,
    "scope": letters("P product; I instrument; F firm"),
    "cross_type": letters("A auction; Q qualified contingent cross; C customer cross"),
    "leg_type": letters("O option; S stock"),
    "open_close": letters("O open; C close; _ unchanged"),
    "kill_request_action": letters("A block and cancel"),
    "kill_action": letters("A blocked and canceled; B blocked; R block removed"),
    "subscription_item": letters("""S simple directory; s complex directory; H trading actions;
        A auction notifications; T trade details"""),
    "event_code": codes.EXTENDED_EVENT_CODE,
    "option_type": codes.OPTION_TYPE,
    "closing_type": codes.EXTENDED_CLOSING_TYPE,
    "tradable": codes.TRADABLE,
    "closing_only": letters("N unrestricted; Y closing only, except for market makers"),
    "mpv": codes.MPV,
    "trading_state": codes.TRADING_STATE,
    "exec_flag": codes.EXEC_FLAG,
    "auction_event": codes.AUCTION_EVENT,
    "ord_exec_type": letters("A simple; B complex; C option leg; D stock leg"),
    "trans_type": letters("A new; B busted; C modified"),
    "event_source": letters("""A matching engine; M manual entry; U changed by the member;
        C changed by the contra side; E changed by the exchange; B busted by the exchange"""),
    "cancel_reason": letters("""U requested; I immediate-or-cancel; S supervisory; D regulatory;
        Q anti-internalization; B add liquidity only; A unfilled auction response; K kill switch;
        C loss of connection; O opening delay; P Acceptable Trade Range; Z replace rejected"""),
    "stock_venue": letters("X none"),
    "pending_reason": letters("A in progress"),
    "liquidity_ind": codes.LIQUIDITY,
    "reject_code": numbers("""10 invalid firm; 11 invalid instrument; 12 invalid instrument type;
        13 invalid quantity; 14 invalid price; 15 invalid side; 16 invalid time in force;
        17 invalid ISO; 18 invalid auction type; 19 invalid auction id; 20 invalid order type;
        21 invalid preferred party; 22 invalid ALO; 23 invalid capacity;
        24 invalid reserved instruction; 25 invalid trade; 26 invalid format; 27 invalid cross type;
        28 invalid minimum quantity; 29 invalid price protection; 30 invalid reserve;
        31 invalid persist; 32 invalid short sale; 33 invalid product; 34 invalid scope;
        35 invalid clearing; 36 invalid position effect; 37 invalid cross id; 38 invalid match id;
        39 invalid client order id; 40 invalid kill switch action; 41 invalid number of legs;
        42 invalid leg type; 43 invalid leg ratio; 44 invalid MPID; 45 invalid time;
        46 invalid message type; 47 invalid disclosure mask; 48 post-only reprice;
        49 unauthorized give-up; 50 invalid session; 101 not in free trading;
        102 preferencing not allowed; 103 stock leg not allowed; 104 halted; 105 kill switch;
        106 system closed; 107 test mode; 108 order not found; 109 too late to act;
        110 instrument closed; 111 instrument state; 112 action not allowed;
        113 limit up-limit down; 114 too many complex instruments; 115 request canceled;
        116 below minimum reserve; 117 port rate exceeded; 118 invalid trader id;
        119 stop price not allowed; 120 invalid stop price; 121 firm suspended;
        122 trader suspended; 123 port suspended; 124 invalid investment decision;
        125 invalid execution decision; 126 invalid DEA; 127 invalid client id;
        128 invalid party role qualifier; 129 order expired; 130 invalid good-till date;
        131 instrument expired; 132 invalid self-match prevention id; 133 spread;
        134 not permitted; 135 size; 136 attribute; 137 re-entry required; 138 opening in progress;
        139 kill switch re-entry required; 140 auction; 141 market closed; 142 pending;
        143 system error; 144 cancel on disconnect; 145 auction duration"""),
}
