"""Entry checks on a single-series order's terms. Each raises a Refusal or changes nothing."""

from mockpit.engine.book import Book
from mockpit.engine.interest import Capacity, Side
from mockpit.engine.orders import IMMEDIATE, Order
from mockpit.engine.prices import DOLLAR, MAX_PRICE, Increments, format_price
from mockpit.engine.reasons import Reason, Refusal
from mockpit.engine.rules import Rules


def check_price(price: int, increments: Increments, reason: Reason = Reason.BAD_PRICE) -> None:
    if not 0 < price <= MAX_PRICE:
        raise Refusal(
            reason,
            f"price {format_price(price)} must be above 0 and at most {format_price(MAX_PRICE)}",
        )
    if not increments.allows(price):
        raise Refusal(
            reason,
            f"price {format_price(price)} is not a multiple of "
            f"{format_price(increments.at(price))} (Options 3 §3)",
        )


def check_all_or_none(order: Order) -> None:
    if order.instructions.all_or_none and order.tif not in IMMEDIATE:
        raise Refusal(Reason.BAD_TIME_IN_FORCE, "an all-or-none order must be IOC (Options 3 §7)")


def check_plain(order: Order, what: str) -> None:
    """Refuse the order types that exist only on a single series' book."""
    terms = order.instructions
    used = {
        "a stop": terms.stop is not None,
        "a reserve": terms.reserve is not None,
        "an add-liquidity": terms.post_only is not None,
        "an intermarket sweep": terms.iso,
    }
    for name, is_used in used.items():
        if is_used:
            raise Refusal(Reason.NOT_OFFERED, f"{what} cannot be {name} order")


def check_instructions(order: Order) -> None:
    """Order types that go only with certain others (Options 3 §7)."""
    terms = order.instructions
    immediate = order.tif in IMMEDIATE
    check_all_or_none(order)
    if terms.iso and not immediate:
        raise Refusal(Reason.BAD_TIME_IN_FORCE, "an intermarket sweep must be IOC (Options 3 §7)")
    if terms.post_only and immediate:
        raise Refusal(
            Reason.BAD_TIME_IN_FORCE, "an add-liquidity order cannot be IOC (Options 3 §7)"
        )
    if order.limit is None and (terms.iso or terms.post_only or terms.reserve):
        raise Refusal(
            Reason.BAD_PRICE,
            "sweep, add-liquidity and reserve orders need a limit price (Options 3 §7)",
        )
    if terms.exposure is not None:
        raise Refusal(Reason.NOT_OFFERED, "only complex orders can ask for exposure")
    if (reserve := terms.reserve) is not None:
        if order.capacity is Capacity.MARKET_MAKER:
            raise Refusal(
                Reason.BAD_RESERVE, "market makers may not enter reserve orders (Options 3 §7)"
            )
        low, high = reserve.random_range or (reserve.size, reserve.size)
        if not (0 < reserve.size <= order.size and 0 < low <= high):
            raise Refusal(
                Reason.BAD_RESERVE,
                f"a display size of {reserve.size}, refreshed to {low} to {high}, does not fit "
                f"an order for {order.size} (Options 3 §7)",
            )


def check_price_protection(rules: Rules, side: Side, limit: int, reference: int) -> None:
    """Order Price Protection, against the best price on the other side."""
    allowance = max(
        reference if reference <= DOLLAR else reference // 2, rules.price_protection_amount
    )
    if side * (limit - reference) > allowance:
        raise Refusal(
            Reason.PRICE_PROTECTION,
            f"{format_price(limit)} is more than {format_price(allowance)} through the best "
            f"{side.opposite.price_word} of {format_price(reference)} "
            "(Options 3 §15, Order Price Protection)",
        )


def check_spread(rules: Rules, book: Book) -> None:
    """A market order needs a market. A missing bid counts as zero, a missing offer as too wide."""
    bid, ask = book.bids.reference() or 0, book.asks.reference()
    if ask is None:
        cause = "there is no offer here or away"
    elif ask - bid > rules.market_order_spread:
        cause = (
            f"the market {format_price(bid)} x {format_price(ask)} is wider than "
            f"{format_price(rules.market_order_spread)}"
        )
    else:
        return
    raise Refusal(
        Reason.SPREAD_PROTECTION, f"{cause} (Options 3 §15, Market Order Spread Protection)"
    )
