"""A storm's SQF, OTTO and QUO requests. Each function returns a type code and its fields."""

from mockpit.engine.instruments import Strategy
from mockpit.protocols.soup.packets import UNSEQUENCED_DATA, packet
from mockpit.protocols.sqf.codes import SUBSCRIPTIONS


def encode(dice, catalogue, code, fields):
    """The packet. A field that is not given takes its first code, and any may turn out odd."""
    layout = catalogue.requests[code.encode()]
    entries = fields.get(layout.group.name, []) if layout.group else []
    if layout.group:
        fields = {**fields, layout.group.counter: len(entries)}
    records = [(layout, fields), *((layout.group.entry, entry) for entry in entries)]
    body = b"".join(_record(dice, record, values) for record, values in records)
    return packet(UNSEQUENCED_DATA, body)


def _record(dice, record, values):
    fields = [field for field in record.fields if not field.reserved]
    chosen = {f.name: values.get(f.name, next(iter(f.codes or [f.blank]))) for f in fields}
    if dice.odd() and not (field := dice.choice(fields)).counts:
        chosen[field.name] = _odd_value(dice, field)
    return record.pack(*(_fitted(field, chosen[field.name]) for field in fields))


def _odd_value(dice, field):
    if field.codes:
        return dice.choice(list(field.codes))
    if field.kind == "alpha":
        return dice.odd_text(field.size)
    if field.kind == "bytes":
        return dice.randbytes(field.size)
    return dice.choice([0, 1, dice.randrange(100), 10**30, -(10**30)])


def _fitted(field, value):
    return value[: field.size] if field.kind in ("alpha", "bytes") else field.nearest(value)


def _legs(dice, venue):
    legs = dice.legs(venue)
    entries = [
        {"leg_instrument_id": series.id, "leg_side": "BS"[ratio < 0], "leg_ratio": abs(ratio)}
        for series, ratio in legs
    ]
    return legs[0][0].option_class.symbol, entries


def _underlying(dice, venue, everything):
    return dice.usually(dice.series(venue).option_class.symbol, everything)


def _sqf(dice, login, **fields):
    return {"badge": dice.choice(login.badges), "message_id": dice.randbytes(8), **fields}


def sqf_quotes(dice, venue, login):
    code = dice.usually(dice.choice(["QA", "Qa", "QM", "Qm"]), "QA", "QM", "QD")
    quotes = []
    for _ in range(dice.randint(1, 6)):
        series = dice.instrument(venue) if code == "QD" or dice.odd() else dice.series(venue)
        quote = {"instrument_id": series.id, "reentry_indicator": dice.choice("RRN")}
        for name, side in (("bid", 2), ("ask", -2)):
            if dice.chance(0.9):
                quote[f"{name}_price"] = dice.price(venue, series, side)
                quote[f"{name}_size"] = dice.size()
        quotes.append(quote)
    return code, _sqf(dice, login, quotes=quotes)


def sqf_sweep(dice, venue, login):
    auction = dice.auction(venue)
    instrument = auction.order.instrument if auction else dice.instrument(venue)
    auction_id = auction.ref.id if auction else dice.usually(0, venue.last_auction_id)
    price = dice.price(venue, instrument)
    fields = _sqf(dice, login, instrument_id=instrument.id, auction_id=auction_id, price=price)
    fields |= {"msar_type": "A" if auction_id else "M", "side": dice.choice("BS")}
    fields["contracts"] = dice.usually(dice.size(), 0)
    if not isinstance(instrument, Strategy):
        return "SB", fields
    sign = {"price": abs(price), "debit_credit": "DC"[price < 0]}
    return "SX", fields | sign | {"price_protection": dice.choice("LN")}


def sqf_strategy(dice, venue, login):
    underlying, legs = _legs(dice, venue)
    return "AC", _sqf(dice, login, underlying=underlying, legs=legs)


def sqf_risk(dice, venue, login):
    amounts = ("percentage", "cum_qty", "delta", "vega", "set_value", "replenishment_value")
    fields = _sqf(dice, login, **{name: dice.size() for name in amounts})
    fields |= {"underlying": _underlying(dice, venue, "*"), "interval": dice.choice([100, 30_000])}
    fields["subscription"] = "".join(dice.sample(list(SUBSCRIPTIONS), 8))
    return dice.choice(["AE", "AF", "AG", "Pu", "RU", "RU", "RG", "RG", "AB"]), fields


def _otto(dice, login, **fields):
    ids = {"cl_ord_id": dice.new_id(), "cl_request_id": dice.new_id()}
    return {"firm_id": dice.choice(login.firms), **ids, **fields}


def _otto_terms(dice, venue, instrument, side=0):
    price = dice.price(venue, instrument, side) * 100
    return {
        **dice.usually({"order_type": "L", "price": price}, {"order_type": "M"}),
        "quantity": dice.size(),
        "tif": dice.usually("D", "I", "F"),
        "price_protection": dice.usually("L", "N"),
    }


_OTTO_PLAIN = {
    **dict.fromkeys(["auction_type", "display_when", "display_method"], "N"),
    **{f"{party}stock_leg_short_sale": "N" for party in ("", "primary_", "contra_")},
}


def otto_order(dice, venue, login):
    auction = dice.auction(venue) if dice.chance(0.5) else None
    instrument = auction.order.instrument if auction else dice.instrument(venue)
    side = -auction.order.side if auction else dice.choice([1, -1])
    fields = _otto(dice, login, **_OTTO_PLAIN, **_otto_terms(dice, venue, instrument, side))
    fields |= {"instrument_id": instrument.id, "side": "BS"[side < 0]}
    fields |= {"capacity": dice.choice("CCFMPOB"), "position_effect_mask": dice.randrange(1024)}
    reserve = {"display_qty": dice.randint(1, 4), "display_when": dice.choice("IE")}
    spread = {"display_method": "R", "display_low_qty": 1, "display_high_qty": dice.size()}
    extras = [
        *({"alo_inst": "Y"}, {"iso": "I"}, {"preferred_party": "MMA"}, {"auction_type": "E"}),
        *({"min_qty": fields["quantity"]}, reserve | {"display_method": "I"}, reserve | spread),
        {"cust_acct": dice.odd_text(10), "cmta": dice.size(), "occ_account": dice.size()},
    ]
    for extra in dice.sample(extras, dice.choice([0, 0, 1, 1, 2])):
        fields |= extra
    if auction:
        fields |= {"auction_id": auction.ref.id, "auction_type": dice.choice("PPE")}
    return dice.choice("AAB"), fields


def otto_change(dice, venue, login):
    if (order := dice.open_order(venue, login.name)) is None:
        return dice.usually(otto_order(dice, venue, login), ("C", _otto(dice, login)))
    ids = {"firm_id": order.firm, "orig_cl_ord_id": order.client_id}
    if dice.chance(0.3):
        return "C", ids | {"cl_ord_id": order.client_id}
    return "R", _otto(dice, login, **_otto_terms(dice, venue, order.instrument)) | ids


def otto_cross(dice, venue, login):
    instrument = dice.instrument(venue)
    price, size = dice.price(venue, instrument) * 100, dice.size()
    fields = _otto(dice, login, **_OTTO_PLAIN, instrument_id=instrument.id, side=dice.choice("BS"))
    fields |= {"auction_type": "P", "auction_alloc_pct": dice.usually(40, 0, 1, 25)}
    for party in ("primary", "contra"):
        fields |= {f"{party}_cl_ord_id": dice.new_id(), f"{party}_capacity": dice.choice("CFP")}
        fields |= {f"{party}_price": price, f"{party}_quantity": size}
    match_any = {"contra_order_type": "M", "contra_price": 0}
    match_some = {"contra_price": dice.price(venue, instrument) * 100}
    return "X", fields | dice.choice([{}, {"iso": "I"}, match_any, match_some])


def otto_strategy(dice, venue, login):
    underlying, legs = _legs(dice, venue)
    return "S", _otto(dice, login, product_name=underlying, legs=legs)


def otto_request(dice, venue, login):
    scope = dice.choice("PIF")
    fields = _otto(dice, login, scope=scope, instrument_type=dice.choice("AOC"))
    fields["instrument_id"] = dice.instrument(venue).id if scope == "I" else 0
    fields["underlying_symbol"] = _underlying(dice, venue, "") if scope == "P" else ""
    fields |= {"target_firm_id": dice.choice(login.firms), "subscription": "SsHAT"}
    return dice.choice("UUUKFM"), fields


def quo_order(dice, venue, login):
    series, side = dice.series(venue), dice.choice([1, -1])
    return "O", {
        **{"token": dice.new_id(), "firm": login.firms[0], "side": "BS"[side < 0]},
        **{"contracts": dice.size(), "price": dice.price(venue, series, side)},
        **{"security_symbol": series.option_class.symbol, "strike_price": series.strike},
        **{"option_type": "PC"[series.is_call], "expiration_year": series.expiry.year % 100},
        **{"expiration_month": series.expiry.month, "expiration_day": series.expiry.day},
        **{"time_in_force": dice.usually(99_998, 0, 99_999, 5), "iso": dice.usually("N", "Y")},
        "display": dice.usually("Y", "P", "R"),
    }


def quo_change(dice, venue, login):
    if (order := dice.open_order(venue, login.name)) is None:
        return dice.usually(quo_order(dice, venue, login), ("X", {"token": dice.new_id()}))
    if dice.chance(0.4):
        return "X", {"token": order.client_id, "contracts": dice.choice([0, dice.size()])}
    terms = {"contracts": dice.size(), "price": dice.price(venue, order.instrument)}
    return "U", {"orig_token": order.client_id, "token": dice.new_id(), **terms}


def quo_risk(dice, venue, login):
    fields = {"token": dice.new_id(), "firm": login.firms[0], "action": dice.choice("SPRR")}
    if fields["action"] == "S":
        fields |= {"interval_ms": 1_000, "percentage": dice.size(), "volume": dice.size()}
    return "P", fields | {"underlying_symbol": _underlying(dice, venue, "")}


REQUESTS = {
    "sqf": {sqf_quotes: 10, sqf_sweep: 4, sqf_strategy: 0.5, sqf_risk: 1.5},
    "otto": {otto_order: 10, otto_change: 4, otto_cross: 3, otto_strategy: 1, otto_request: 0.3},
    "quo": {quo_order: 10, quo_change: 4, quo_risk: 1},
}
"""Each with its usual weight."""
