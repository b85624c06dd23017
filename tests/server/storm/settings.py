"""A storm's configuration: each seed takes some settings to the ends of their ranges."""

from tests.support import make_settings

_FIRMS = ["ABCD", "EFGH", "WXYZ", "MMAA", "MMBB"]
_LOGINS = [
    {"name": "DROP01", "protocol": "drop", "firms": _FIRMS},
    {"name": "FEED01", "protocol": "feed"},
    {"name": "MANY01", "protocol": "fix", "firms": _FIRMS, "nanoseconds": True},
    {"name": "MANY02", "protocol": "otto", "firms": _FIRMS, "cancel_on_disconnect": True},
    {"name": "MM01Q", "protocol": "quo", "firm": "MMAA"},
]
_STARTS = [
    "2027-01-04T09:29:50",
    "2027-01-14T09:29:58",
    "2027-01-15T15:59:00",
    "2026-10-30T09:30:00",
]
_EDGE_RULES = {
    **{"price_protection_amount": [0, 1], "market_order_spread": [0.01, 200_000]},
    **{"trade_range_amount": [0.01, 200_000], "trade_range_rounds": [1, 100]},
    **{"opening_width": [0.01, 200_000], "opening_range_amount": [0, 200_000]},
    **{"posting_period_ms": [1], "imbalance_timer_ms": [1, 3_000], "route_timer_ms": [1]},
}
_EDGE_MRX_RULES = {
    **{"pim_period_ms": [1_000], "exposure_period_ms": [1, 1_000], "pim_trades_on_halt": [False]},
    **{"legging_max_legs": [2], "leg_trade_through": [0, 0.1], "strategy_buffer": [1]},
    **{"complex_price_amount": [0], "complex_price_percent": [0]},
}
_LOOSE = {"percentage": 65_535, **dict.fromkeys(["volume", "delta", "vega"], 999_999_999)}
_EDGE_TERMS = {"increments": ["standard", "all-penny"], "kind": ["index"], "late_close": [True]}
_EDGE_CLASS = {"symbol": "ZZZZZ9", "expiries": ["2099-12-31"], "strikes": [0.001, 99_999.999]}


def _some_of(dice, choices):
    return {key: dice.choice(values) for key, values in choices.items() if dice.chance(0.3)}


def choose_settings(dice):
    rules = {"size_limit": dice.choice([10_000, 999_999])}
    for switch in ("price_protection", "trade_range", "failed_replace_cancels"):
        rules[switch] = dice.chance(0.6)
    rules |= _some_of(dice, _EDGE_RULES)
    venue = {"schedule": dice.choice(["open", "day"]), "rules": rules}
    venue["ports"] = {"top": 0, "trades": 0}
    mrx = venue | {"rules": rules | _some_of(dice, _EDGE_MRX_RULES)}
    house = {"makers": dice.randint(0, 2), "away": dice.chance(0.5), "customer_orders_per_s": 1}
    badge = {"id": "MM02", "self_trade": dice.choice(["badge", "firm", "member"])}
    badge["post_only"] = dice.choice([None, "reprice", "cancel"])
    badge |= _some_of(dice, {"rapid_fire": [_LOOSE]})
    return make_settings(
        clock={"start": dice.choice(_STARTS)},
        venue={"MRX": mrx, "NOM": venue},
        class_=[_EDGE_CLASS, {"symbol": "AAPL", **_some_of(dice, _EDGE_TERMS)}],
        login=_LOGINS,
        badge=[badge, {"id": "MM01", **_some_of(dice, {"rapid_fire": [_LOOSE]})}],
        firm=[{"id": "MMAA", "speed_bump": {"purges": 2, "period_ms": 1_000}}],
        simulation={"enabled": dice.chance(0.4), "interval_ms": 5_000, **house},
    )
