import pytest

from mockpit.engine.events import Liquidity, OrderFilled
from mockpit.engine.orders import Reserve
from mockpit.engine.rules import NOM
from tests.engine.pit import Pit


def bought(lines):
    return [line.removesuffix(" at 1.00 from in") for line in lines[1:]]


def test_size_pro_rata_rounds_up_largest_first():
    pit = Pit()
    for name, size in (("C", 20), ("B", 30), ("A", 50)):
        pit.buy(name, size, "1.00")
    assert bought(pit.sell("in", 25, "1.00")) == ["A buys 13", "B buys 8", "C buys 4"]


def test_equal_sizes_share_oldest_first_and_the_last_may_get_nothing():
    pit = Pit()
    for name in "ABC":
        pit.buy(name, 10, "1.00")
    assert bought(pit.sell("in", 4, "1.00")) == ["A buys 2", "B buys 2"]
    assert bought(pit.sell("in", 1, "1.00")) == ["C buys 1"]


def test_priority_customer_then_the_primary_market_makers_forty_percent():
    pit = Pit()
    pit.quote("PMM", "1.00", 50, "1.20", 50)
    pit.quote("CMM1", "1.00", 100, "1.20", 100)
    pit.buy("firm", 50, "1.00")
    pit.buy("customer", 10, "1.00", capacity="customer")
    assert bought(pit.sell("in", 70, "1.00")) == [
        "customer buys 10",
        "PMM buys 24",
        "CMM1 buys 24",
        "firm buys 12",
    ]


def test_a_professional_customer_ranks_with_firms():
    pit = Pit()
    pit.buy("pro", 10, "1.00", capacity="professional")
    pit.buy("firm", 30, "1.00")
    assert bought(pit.sell("in", 8, "1.00")) == ["firm buys 6", "pro buys 2"]


@pytest.mark.parametrize(("others", "share"), [(1, 60), (2, 40), (3, 30), (4, 30)])
def test_the_primary_market_makers_percentage_falls_with_the_crowd(others, share):
    pit = Pit()
    pit.quote("PMM", "1.00", 100, "1.20", 100)
    for n in range(others):
        pit.buy(f"firm{n}", 500, "1.00")
    assert bought(pit.sell("in", 100, "1.00"))[0] == f"PMM buys {share}"


def test_the_holder_takes_its_pro_rata_share_if_that_is_greater():
    pit = Pit()
    pit.quote("PMM", "1.00", 90, "1.20", 90)
    pit.buy("firm", 10, "1.00")
    assert bought(pit.sell("in", 50, "1.00")) == ["PMM buys 45", "firm buys 5"]


@pytest.fixture
def three_quotes():
    pit = Pit()
    for badge, size in (("PMM", 20), ("CMM1", 60), ("CMM2", 20)):
        pit.quote(badge, "1.00", size, "1.20", size)
    return pit


def test_a_small_order_goes_to_the_primary_market_maker(three_quotes):
    assert bought(three_quotes.sell("in", 5, "1.00")) == ["PMM buys 5"]


def test_six_contracts_are_not_a_small_order(three_quotes):
    assert bought(three_quotes.sell("in", 6, "1.00")) == ["PMM buys 3", "CMM1 buys 3"]


@pytest.mark.parametrize("name", ["CMM2", "MMCC", "MMC"])
def test_a_preferred_market_maker_displaces_the_primary(three_quotes, name):
    lines = three_quotes.sell("in", 30, "1.00", preferred=name)
    assert bought(lines) == ["CMM2 buys 12", "CMM1 buys 14", "PMM buys 4"]


def test_a_preference_for_a_maker_off_the_best_price_is_passed_over(three_quotes):
    three_quotes.quote("CMM2", "0.99", 20, "1.20", 20)
    assert bought(three_quotes.sell("in", 5, "1.00", preferred="CMM2")) == ["PMM buys 5"]


def test_a_preference_must_name_a_market_maker(three_quotes):
    lines = three_quotes.sell("in", 5, "1.00", preferred="NOPE")
    assert lines == ["in rejected: bad preferred market maker"]


def test_an_entitlement_applies_only_at_the_first_price(three_quotes):
    three_quotes.buy("top", 1, "1.01")
    assert three_quotes.sell("in", 5, "1.00")[1:] == [
        "top buys 1 at 1.01 from in",
        "CMM1 buys 3 at 1.00 from in",
        "PMM buys 1 at 1.00 from in",
    ]


def test_hidden_size_trades_after_all_that_is_displayed():
    pit = Pit()
    pit.buy("big", 65, "1.00", reserve=Reserve(5))
    pit.buy("small", 30, "1.00", reserve=Reserve(10))
    pit.buy("customer", 6, "1.00", reserve=Reserve(2), capacity="customer")
    assert bought(pit.sell("in", 31, "1.00")) == [
        *("customer buys 2", "small buys 10", "big buys 5"),
        *("customer buys 4", "big buys 8", "small buys 2"),
    ]
    makers = [fill.liquidity for fill in pit.of_type(OrderFilled) if fill.order.client_id != "in"]
    assert makers == 3 * [Liquidity.MAKER] + 3 * [Liquidity.HIDDEN]
    assert pit.shown() == (["15 at 1.00"], [])


def test_nom_serves_price_then_time_with_no_overlays():
    pit = Pit(profile=NOM)
    pit.buy("first", 5, "1.00")
    pit.quote("PMM", "1.00", 50, "1.20", 50)
    pit.buy("customer", 10, "1.00", capacity="customer")
    pit.buy("better", 1, "1.01")
    assert pit.sell("in", 58, "1.00")[1:] == [
        "better buys 1 at 1.01 from in",
        "first buys 5 at 1.00 from in",
        "PMM buys 50 at 1.00 from in",
        "customer buys 2 at 1.00 from in",
    ]
