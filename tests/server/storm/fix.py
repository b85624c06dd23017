"""A storm's FIX requests. Each function returns a message type and its fields."""

import time
from datetime import timedelta

from mockpit.engine.instruments import Strategy
from mockpit.engine.prices import format_price
from mockpit.protocols.fix.codes import CODES
from mockpit.protocols.fix.framing import frame
from mockpit.server.gateways.fix.notation import CAPACITY_CODES, TIMES_IN_FORCE

_ODD = ("0", "-1", "00", "1.", ".5", "0.00001", "1e3", "9" * 18, "9" * 19, "9" * 5_000, "1.0")
_ODD += ("00000000", "00010101", "99991231", "20270230", "." + "0" * 5_000, "-0", "+1", "1_0")
_TIF_CODES = {tif: code for code, tif in TIMES_IN_FORCE.items()}
_RARE_TAGS = (18, 59, 99, 110, 111, 207, 432, 1083, 8020, 9043, 9044, 9203, 9370, 9373, 9380)
_STAMP = (60, "20270104-15:00:00")


def encode(stream, number, kind, fields):
    sent = time.strftime("%Y%m%d-%H:%M:%S", time.gmtime())
    header = [(35, kind), (34, number), (49, stream.client), (56, stream.exchange), (52, sent)]
    return frame("".join(f"{t}={value}\x01" for t, value in header + fields if value is not None))


def bend(dice, fields):
    """Now and then, add a field, leave one out or give it an odd value."""
    if dice.odd():
        fields.insert(1, (tag := dice.choice(_RARE_TAGS), dice.choice(list(CODES.get(tag, _ODD)))))
    if dice.odd() or dice.odd():
        tag = fields[place := dice.randrange(len(fields))][0]
        values = dice.choice([_ODD, [None], [dice.odd_text(12)], list(CODES.get(tag, _ODD))])
        fields[place] = tag, dice.choice(values)
    return fields


def _name(series):
    terms = [(541, f"{series.expiry:%Y%m%d}"), (201, int(series.is_call))]
    return [(55, series.option_class.symbol), *terms, (202, format_price(series.strike))]


def _legs(legs, cross=False):
    fields = [(555, len(legs))]
    for number, (series, ratio) in enumerate(legs):
        fields += [(654, f"L{number}"), (564, "O"), (600, series.option_class.symbol)]
        fields += [(608, "OC" if series.is_call else "OP"), (611, f"{series.expiry:%Y%m%d}")]
        fields += [(612, format_price(series.strike)), (623, abs(ratio)), (624, 1 + (ratio < 0))]
        fields += [(9564, "C")] * cross
    return fields


def _legs_of(instrument, side):
    if isinstance(instrument, Strategy):
        return [(leg.series, leg.ratio * side) for leg in instrument.legs]
    return [(instrument, 1)]


def _order(dice, venue, kinds, instrument, side, given):
    """`kinds` are the message types for a series and for a strategy."""
    legs, multileg = _legs_of(instrument, side), isinstance(instrument, Strategy)
    if multileg and 41 not in given and 9370 not in given and dice.chance(0.2):
        legs = dice.legs(venue)
    price = format_price(dice.net_price(venue, legs, 1 if multileg else side))
    day = venue.day.date + timedelta(dice.choice([-1, 0, 1, 3, 400]))
    terms = {11: dice.new_id(), 38: dice.size(), 40: 2, 44: price, 204: dice.choice("00012458")}
    extras = [{40: 1, 44: None}, {59: 1}, {59: 2}, {59: 3}, {59: 4}, {18: "G", 59: 3}, {18: "G"}]
    extras += [{59: 6, 432: f"{day:%Y%m%d}"}, {79: dice.choice(["MM01", "MMB", "SIM1"])}]
    extras += [{1: dice.odd_text(10), 58: dice.odd_text(30), 76: 99_999, 439: 1}]
    if multileg:
        extras += [{9202: "A"}, {9202: "A"}, {1092: 2}]
    else:
        stop = format_price(dice.price(venue, instrument))
        reserve = {111: dice.randint(1, 4), 1083: dice.choice("12"), 8020: dice.usually(None, 3)}
        extras += [{40: 3, 44: None, 99: stop}, {40: 4, 99: stop}, reserve, reserve]
        extras += [{18: "f"}, {18: "f", 59: 3}, {847: "POST"}]
    for extra in dice.sample(extras, dice.choice([0, 0, 1, 1, 2, 3])):
        terms |= extra
    terms |= given
    if terms[204] in "45":
        terms[440] = dice.choice(["MM01", "MM02"])
    what = _legs(legs) if multileg else [(54, 1 + (side < 0)), (77, "O"), *_name(instrument)]
    return kinds[multileg], [*terms.items(), _STAMP, *what]


def order(dice, venue, login):
    given = {}
    if dice.chance(0.5) and (auction := dice.auction(venue)):
        given |= {9370: auction.ref.id, 9373: dice.choice("PPE")}
        instrument, side = auction.order.instrument, -auction.order.side
    else:
        instrument, side = dice.instrument(venue), dice.choice([1, -1])
    kind, fields = _order(dice, venue, ("D", "AB"), instrument, side, given)
    return kind, [(50, dice.choice(login.firms)), *fields]


def change(dice, venue, login):
    old = dice.open_order(venue, login.name)
    if old is None and dice.chance(0.9):
        return order(dice, venue, login)
    if old is None or dice.chance(0.25):
        return "F", [(11, dice.new_id()), (41, old.client_id if old else "N1"), _STAMP]
    given = {41: old.client_id, 204: CAPACITY_CODES[old.capacity], 847: None, 9202: None}
    if dice.chance(0.7):
        expires = old.instructions.expires
        given |= {59: _TIF_CODES[old.tif], 432: expires and f"{expires:%Y%m%d}"}
    return _order(dice, venue, ("G", "AC"), old.instrument, old.side, given)


def cross(dice, venue, login):
    instrument, side = dice.instrument(venue), dice.choice([1, -1])
    legs, multileg = _legs_of(instrument, side), isinstance(instrument, Strategy)
    price, reach = (format_price(dice.net_price(venue, legs)) for _ in range(2))
    fields = [(38, dice.size()), (40, 2), (44, price), _STAMP, (548, dice.new_id()), (9373, "P")]
    fields += dice.choice([[], [], [(9043, 1)], [(9043, 2), (9044, reach)], [(9204, 10)]])
    fields += [*(_legs(legs, cross=True) if multileg else _name(instrument)), (552, 2)]
    for each in (side, -side):
        fields += [(11, dice.new_id()), (204, dice.choice("0018"))]
        fields += [] if multileg else [(54, 1 + (each < 0)), (77, "O")]
    return "As" if multileg else "s", fields


def kill_switch(dice, venue, login):
    target = [(1671, 1), (1691, dice.choice(list(venue.firms))), (1693, 59)]
    return "UDA", [(1770, dice.new_id()), (1772, 1), (1324, "D"), *target]


def session(dice, venue, login):
    first = dice.randint(1, dice.choice([20, 500]))
    resend = "2", [(7, first), (16, first + 20)]
    return dice.choice([resend, resend, ("1", [(112, dice.odd_text(9))]), ("5", [(58, "bye")])])


REQUESTS = {"fix": {order: 10, change: 5, cross: 2, kill_switch: 0.05, session: 0.2}}
REQUESTS["drop"] = {session: 5, order: 0.1}
