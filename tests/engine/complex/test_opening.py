import pytest

from mockpit.engine.events import Liquidity, StrategyFilled
from mockpit.engine.prices import format_price
from tests.engine.complex.floor import CALENDAR, A, B, Floor
from tests.engine.pit import CALL, PUT

CALENDAR_MARKETS = {A: ("2.00", "2.20"), B: ("1.00", "1.10")}


class Opening(Floor):
    """A halted class whose strategy takes orders, and opens with `open`."""

    def __init__(self, bids, asks, ratios=CALENDAR, markets=CALENDAR_MARKETS, **terms):
        super().__init__()
        self.halt()
        self.strategy = self.define(ratios)
        for series, (bid, ask) in markets.items():
            self.away(bid, ask, series)
            self.quote("PMM", bid, 50, ask, 50, series)
        for name, enter, orders in (("bid", self.buy, bids), ("ask", self.sell, asks)):
            for n, (size, at) in enumerate(orders):
                enter(f"{name}{n}", size, at, series=self.strategy, **terms)

    def open(self):
        """The size and the price of the opening trade, or None."""
        self.lines = self.resume() + self.wait(5000)
        assert "strategy open" in self.lines
        fills = [
            fill
            for fill in self.of_type(StrategyFilled)
            if fill.liquidity is Liquidity.COMPLEX_OPENING and fill.order.side > 0
        ]
        if not fills:
            return None
        (at,) = {fill.price for fill in fills}
        return sum(fill.size for fill in fills), format_price(at)


@pytest.mark.parametrize(("offered", "at", "left"), [(20, "3.76", 20), (30, "3.73", 10)])
def test_more_bid_than_offered(offered, at, left):
    markets = dict.fromkeys((CALL, PUT), ("1.75", "1.95"))
    floor = Opening([(20, "3.79"), (20, "3.73")], [(offered, "3.60")], {CALL: 1, PUT: 1}, markets)
    assert floor.open() == (offered, at)
    assert floor.resting(floor.strategy) == ([f"{left} at 3.73"], [])


@pytest.mark.parametrize(
    ("bids", "asks", "trade"),
    [
        ([(10, "1.12"), (10, "1.08")], [(15, "1.01"), (5, "1.03")], (20, "1.06")),
        ([(30, None)], [(20, "1.01")], (20, "1.20")),
        ([(10, "1.15")], [(10, "1.00"), (10, "1.05")], (10, "1.02")),
        ([(10, "1.15"), (10, "1.10")], [(10, "1.00")], (10, "1.13")),
        ([(10, None)], [(10, None)], (10, "1.05")),
        ([(10, "2.00")], [(10, "1.10")], (10, "1.15")),
        ([(10, "1.18"), (5, "0.99")], [(10, "1.00"), (5, "1.19")], (10, "1.09")),
        ([(10, "1.30")], [(10, "1.25")], None),
        ([(10, "1.00")], [(10, "1.01")], None),
    ],
)
def test_opening_price(bids, asks, trade):
    assert Opening(bids, asks).open() == trade


def test_a_priority_customer_in_a_leg_moves_the_boundary_in():
    floor = Opening([(30, None)], [(20, "1.01")])
    floor.sell("customer", 5, "2.20", series=A, capacity="customer")
    assert floor.open() == (20, "1.19")
    assert floor.lines[-1] == "bid0 buys 10 at 1.20 net"
    assert any("Boundary Prices 0.90 x 1.19" in text for text in floor.explanations())


def test_boundaries_come_from_the_national_market():
    floor = Opening([(30, None)], [(20, "1.01")])
    floor.away("2.00", "2.12", A)
    assert floor.open() == (20, "1.12")


def test_a_credit_rounds_up_toward_zero():
    markets = {CALL: ("1.00", "1.10"), PUT: ("2.00", "2.20")}
    floor = Opening([(5, "-1.00")], [(5, "-1.05")], {CALL: 1, PUT: -1}, markets)
    assert floor.open() == (5, "-1.02")


def test_market_orders_fill_first_then_price_then_time():
    floor = Opening([(5, "1.10"), (5, "1.10"), (5, "1.15"), (5, None)], [(12, "1.00")])
    floor.open()
    assert [floor.orders[f"bid{n}"].filled for n in range(4)] == [2, 0, 5, 5]


def test_with_no_opening_price_the_book_is_uncrossed_against_the_legs():
    floor = Opening([(10, "1.30")], [(10, "1.25")])
    floor.open()
    assert floor.lines[-2:] == ["strategy open", "bid0 buys 10 at 1.20 net"]
    assert floor.resting(floor.strategy) == ([], ["10 at 1.25"])


def test_opening_only_orders_may_be_at_market_and_do_not_outlive_the_opening():
    floor = Opening([(70, None), (5, "1.00")], [(10, "1.10")], tif="opg")
    assert floor.open() == (10, "1.20")
    assert floor.lines[-3:] == [
        "bid0 buys 50 at 1.20 net",
        "bid0 canceled 10: not executed in the opening",
        "bid1 canceled 5: not executed in the opening",
    ]


def test_a_strategy_waits_for_its_last_leg():
    floor = Opening([(5, "1.10")], [(5, "1.00")], markets={A: ("2.00", "2.20")})
    floor.buy("order", 1, "0.50", series=B)
    assert "strategy open" not in floor.resume() + floor.wait(5000)
    floor.away("1.00", "1.10", B)
    assert floor.quote("PMM", "1.00", 50, "1.10", 50, B)[-1] == "strategy open"
    assert floor.orders["bid0"].filled == 5
