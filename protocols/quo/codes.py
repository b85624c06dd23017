"""QUO's code tables. Only the kill switch codes, `K` and `M`, are known to be Nasdaq's."""

from mockpit.protocols import codes
from mockpit.protocols.codes import letters
from mockpit.protocols.layout.fields import CodeTable

TABLES: dict[str, CodeTable] = {
    "side": codes.SIDE,
    "option_type": codes.OPTION_TYPE,
    "display": letters("Y displayed; P post-only, else repriced; R post-only, else canceled"),
    "capacity": letters("M market maker"),
    "open_close": letters("O open; C close; _ none"),
    "iso": letters("N no; Y intermarket sweep"),
    "risk_action": letters("S set limits; P purge; R re-enter"),
    "event_code": codes.EVENT_CODE,
    "cancel_reason": letters("""U requested; I immediate-or-cancel; T end of day; S supervisory;
        D regulatory; Q anti-internalization; B post-only; R risk protection; K kill switch;
        C loss of connection; P Acceptable Trade Range; Z replace rejected"""),
    "liquidity_flag": letters("A added; R removed; O opening or halt cross"),
    "broken_reason": letters("E erroneous; C by consent; S supervisory; X external"),
    "reject_reason": letters("""C system closed; H halted; S invalid option; X invalid price;
        Z invalid size; B invalid side; T invalid time in force; D invalid display;
        L firm not permitted; A invalid capacity or clearing; N order not open;
        R re-entry required; K kill switch re-entry required; O other"""),
    "trigger_type": letters("""P percentage; V volume; U requested; K automatic kill switch;
        M manual kill switch"""),
    "reset_type": letters("N re-entry; K kill switch lifted"),
    "control_reject_reason": letters("""L firm not permitted; S invalid underlying;
        A invalid action; P invalid limits; K kill switch in effect; O other"""),
    "closing_type": codes.CLOSING_TYPE,
    "tradable": codes.TRADABLE,
    "mpv": codes.MPV,
    "auction_type": letters("O opening; R reopening"),
}
