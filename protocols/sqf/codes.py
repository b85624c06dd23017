"""SQF's code tables."""

from mockpit.protocols import codes
from mockpit.protocols.codes import letters
from mockpit.protocols.layout.fields import CodeTable

# The notifications that each letter of a subscription request switches on.
SUBSCRIPTIONS = letters("""U AP; M AM; F AJ; f AK; R Af; H AH; h AI; A NA; I NA, exposures only;
    Z NU and ND; E NR; Q NE; q NV; e NW; O NS; o NX; L NL""")

TABLES: dict[str, CodeTable] = {
    "status_code": letters("""_ valid; A invalid badge; B invalid instrument or underlying;
        C not permitted; D invalid side; E invalid size; F invalid price; G invalid spread;
        H invalid indicator or attribute; I re-entry required; J opening in progress;
        K kill switch re-entry required; L full replenishment required; M active counter exceeded;
        N too late to act; P not in free trading; Q invalid auction information; R market closed;
        S post-only reprice; T request pending; Y invalid format; Z system error"""),
    "subscription_code": SUBSCRIPTIONS,
    "instrument_type": letters("S simple; C complex"),
    "purge_instrument_type": letters("O simple; C complex"),
    "reentry_indicator": letters("N normal; R re-entry"),
    "stock_leg_short_sale": codes.STOCK_LEG_SHORT_SALE,
    "leg_side": codes.SIDE,
    "msar_type": letters("A auction response; M market sweep"),
    "sweep_side": letters("B against bids: the sender sells; S against offers: the sender buys"),
    "complex_sweep_side": letters("""B against bids; T against bids, short;
        X against bids, short exempt; S against offers; Y against offers, short;
        Z against offers, short exempt"""),
    "execution_side": letters("B bought; S sold"),
    "auction_side": codes.SIDE | letters("* not disclosed"),
    "debit_credit": letters("D debit; C credit; _ even"),
    "price_protection": codes.PRICE_PROTECTION,
    "permitted": letters("Y permitted; N not permitted"),
    "event_code": codes.EXTENDED_EVENT_CODE
    | letters("R start of pre-trading quoting; B start of quoting"),
    "option_type": codes.OPTION_TYPE,
    "closing_type": codes.EXTENDED_CLOSING_TYPE,
    "tradable": codes.TRADABLE,
    "mpv": codes.MPV,
    "trading_state": codes.TRADING_STATE,
    "order_type": codes.AUCTION_ORDER_TYPE,
    "exec_flag": codes.EXEC_FLAG,
    "order_capacity": codes.CAPACITY,
    "auction_event": codes.AUCTION_EVENT,
    "auction_type": codes.AUCTION_TYPE | letters("C complex exposure; I order exposure; X flex"),
    "instrument_purge_reason": letters("S system; Q anti-internalization"),
    "underlying_purge_reason": letters("""U requested, simple; u requested, complex;
        S system, simple; s system, complex; K automatic kill switch; M manual kill switch;
        P loss of connection"""),
    "reentry_scope": letters("N requested, simple; n requested, complex; K kill switch lifted"),
    "notification_type": letters("E executed; C canceled"),
    "liquidity_indicator": codes.LIQUIDITY,
}
