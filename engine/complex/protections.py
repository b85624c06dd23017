"""Entry checks on complex orders (MRX Options 3 §16). Each raises a Refusal or changes nothing."""

from __future__ import annotations

from dataclasses import dataclass

from mockpit.engine.complex.book import rank_price
from mockpit.engine.instruments import Strategy
from mockpit.engine.interest import BUY, Side
from mockpit.engine.orders import Order
from mockpit.engine.prices import CENT, MAX_PRICE, UNBOUNDED, format_price
from mockpit.engine.reasons import Reason, Refusal
from mockpit.engine.rules import Rules


@dataclass(frozen=True, slots=True)
class SpreadBounds:
    """The prices that a kind of spread can be worth."""

    name: str
    low: int
    high: int


def bounds_of(rules: Rules, strategy: Strategy) -> SpreadBounds | None:
    """Relies on the normal form, which puts each of these spreads the long way round."""
    ratios = tuple(leg.ratio for leg in strategy.legs)
    series = [leg.series for leg in strategy.legs]
    strikes = [one.strike for one in series]
    calls = [one.is_call for one in series]
    one_type, one_expiry = len(set(calls)) == 1, len({one.expiry for one in series}) == 1
    gap, buffer = abs(strikes[0] - strikes[1]), rules.strategy_buffer // CENT * CENT
    if ratios == (1, -1) and one_type and not gap:
        return SpreadBounds("calendar", -buffer, UNBOUNDED)
    if not one_expiry:
        return None
    if ratios == (1, -1) and one_type:
        name = "vertical"
    elif ratios == (1, -2, 1) and one_type and strikes[0] + strikes[2] == 2 * strikes[1]:
        name = "butterfly"
    elif ratios == (1, -1, 1, -1) and sum(calls) == 2 and strikes == strikes[::-1]:
        name = "box"
    else:
        return None
    return SpreadBounds(name, -buffer, gap + buffer)


def reach_of(rules: Rules, strategy: Strategy, order: Order) -> int:
    """The worst price that an order may trade at. A market order stops at its spread's bounds."""
    if order.limit is None and (bounds := bounds_of(rules, strategy)) is not None:
        return bounds.high if order.side is BUY else bounds.low
    return rank_price(order)


def _check_net_price(price: int) -> None:
    if price % CENT or abs(price) > MAX_PRICE:
        raise Refusal(
            Reason.BAD_PRICE,
            f"net price {format_price(price)} must be in whole cents, and within "
            f"{format_price(MAX_PRICE)} of zero (MRX Options 3 §14)",
        )


def check_terms(order: Order, strategy: Strategy, size_limit: int) -> None:
    """What every order in a strategy must pass, in an auction or not."""
    if order.limit is not None:
        _check_net_price(order.limit)
    if (largest := order.size * max(abs(leg.ratio) for leg in strategy.legs)) > size_limit:
        raise Refusal(
            Reason.SIZE_LIMIT,
            f"a leg of {largest} contracts exceeds the limit of {size_limit} "
            "(MRX Options 3 §16, Size Limitation)",
        )


def check_strategy_price(rules: Rules, strategy: Strategy, order: Order) -> None:
    """The Strategy Protections, which hold at every hour and in a halt."""
    if (limit := order.limit) is None:
        return
    ratios = [leg.ratio for leg in strategy.legs]
    if order.side is BUY and min(ratios) > 0 and limit < (least := sum(ratios) * CENT):
        raise Refusal(
            Reason.STRATEGY_PROTECTION,
            f"{format_price(limit)} is below {format_price(least)}, a cent for each contract "
            "bought (MRX Options 3 §16, Minimum Net Price)",
        )
    bounds = bounds_of(rules, strategy)
    if bounds is not None and not bounds.low <= limit <= bounds.high:
        word, bound = ("below", bounds.low) if limit < bounds.low else ("above", bounds.high)
        raise Refusal(
            Reason.STRATEGY_PROTECTION,
            f"{format_price(limit)} is {word} {format_price(bound)}, the bound for this "
            f"{bounds.name} spread (MRX Options 3 §16(b), Strategy Protections)",
        )


def check_price_protection(rules: Rules, side: Side, limit: int, derived: int) -> None:
    """`derived` is the net price available from the legs on this exchange."""
    allowed = max(rules.complex_price_amount, abs(derived) * rules.complex_price_percent // 100)
    if side * (limit - derived) > allowed:
        raise Refusal(
            Reason.PRICE_PROTECTION,
            f"{format_price(limit)} is more than {format_price(allowed)} through the legs' net "
            f"{side.opposite.price_word} of {format_price(derived)} "
            "(MRX Options 3 §16(c)(1), Complex Order Price Protection)",
        )
