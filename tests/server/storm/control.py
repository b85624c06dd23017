"""A storm's control requests. Each function returns a method, a path and a body."""

from mockpit.engine.prices import format_price
from mockpit.server.control.table import ROUTES
from mockpit.server.faults.kinds import Kind

DAY_MS = 86_400_000


def tick(dice, market):
    return "POST", "/clock/advance", {"ms": dice.choice([1, 30, 100, 100, 250, 1_000, 1_000])}


def jump(dice, market):
    ms = dice.usually(dice.choice([5_000, 60_000]), 900_000, 3_600_000, DAY_MS, 4 * DAY_MS)
    return "POST", "/clock/advance", {"ms": ms}


def next_phase(dice, market):
    return "POST", dice.usually("/clock/next-phase", "/clock/next-day"), {}


def hurry(dice, market):
    """Towards the hours in which there is trading."""
    if market.venue.day.phase.name != "PRE_OPEN":
        return next_phase(dice, market)
    return "POST", "/clock/advance", {"ms": dice.choice([60_000, 1_200_000])}


def away(dice, market):
    series, body = dice.series(market.venue), {}
    for name, side in (("bid", 2), ("ask", -2)):
        if dice.chance(0.7):
            price = format_price(dice.price(market.venue, series, side))
            body |= {name: price, f"{name}_size": dice.size()}
    return "PUT", f"/away/{series.symbol}", body


def underlying(dice, market):
    price = dice.usually("250", "0", "0.01", "200000")
    return "PUT", f"/underlyings/{_symbol(dice, market)}", {"bid": price, "ask": price}


def halt(dice, market):
    path = f"/venues/{market.name}/halts/{_symbol(dice, market)}"
    return dice.usually("DELETE", "PUT"), path, {}


def block(dice, market):
    everyone = [*market.venue.firms, *market.venue.makers.by_badge]
    body = {"identifiers": [dice.choice(everyone)]}
    if dice.chance(0.9):
        body = {"identifiers": [dice.choice(list(market.venue.kill_switch.blocks) or everyone)]}
        return "POST", f"/venues/{market.name}/re-entry", body
    scope = {"orders": dice.chance(0.7), "quotes": dice.chance(0.7)}
    body = dice.usually(body, {"group": "ALPHA-DESK"})
    return "POST", f"/venues/{market.name}/kill-switch", body | scope


def ticket(dice, market):
    venue, path = market.venue, f"/venues/{market.name}/orders"
    if dice.chance(0.3) and (order := dice.open_order(venue, dice.choice(list(market.accounts)))):
        return "DELETE", f"{path}/{order.id}", {}
    instrument = dice.instrument(venue)
    body = {
        "firm": dice.choice(list(venue.firms)),
        "series": instrument.symbol if instrument.id in venue.series else str(instrument.id),
        "side": dice.choice(["buy", "sell"]),
        "size": dice.size(),
        "price": dice.usually(format_price(dice.price(venue, instrument)), None),
        "tif": dice.usually("day", "gtc", "ioc", "fok", "opg"),
        "capacity": dice.usually("customer", "firm", "market-maker"),
        "client_id": dice.usually(None, "N1", "\u20ac\U0001f600", "=" * 256),
    }
    return "POST", path, body


def bust(dice, market):
    trade_id = market.venue.executions.last_trade_id - dice.randrange(30)
    return "POST", f"/venues/{market.name}/trades/{trade_id}/bust", {}


def fault(dice, market):
    path = f"/venues/{market.name}/logins/{dice.choice(list(market.accounts))}/faults"
    kind = dice.choice([*Kind, *[Kind.FILL_BEFORE_CANCEL] * 8])
    return ("POST", path, {"kind": kind.value}) if dice.chance(0.6) else ("DELETE", path, {})


def look(dice, market):
    route = dice.choice([route for route in ROUTES if route.method == "GET"])
    instrument = dice.instrument(market.venue)
    series = instrument.symbol if instrument.id in market.venue.series else instrument.id
    parts = {"venue": market.name, "symbol": _symbol(dice, market), "series": series}
    return "GET", route.path.format(name=dice.choice(list(market.accounts)), **parts), {}


def reset(dice, market):
    return "POST", "/reset", {}


def _symbol(dice, market):
    return dice.series(market.venue).option_class.symbol


REQUESTS = {
    **{tick: 8, jump: 0.7, next_phase: 0.2, away: 4, underlying: 2, halt: 2, block: 3, ticket: 3},
    **{bust: 1.5, fault: 1.5, look: 3, reset: 0.02},
}
