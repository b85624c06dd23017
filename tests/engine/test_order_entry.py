import pytest

from mockpit.engine.commands import BustTrade, CancelOrders
from mockpit.engine.events import OrderFilled
from mockpit.engine.orders import Reserve
from mockpit.engine.participants import PostOnly
from mockpit.engine.prices import ALL_PENNY, PENNY, STANDARD
from mockpit.engine.reasons import CancelReason, Reason
from mockpit.engine.rules import MRX, NOM, Rules
from tests.engine.pit import BOTH_VENUES, Pit, price


@BOTH_VENUES
def test_a_limit_order_trades_at_resting_prices_and_the_rest_is_booked(profile):
    pit = Pit(profile=profile)
    pit.sell("far", 3, "1.26")
    pit.sell("near", 4, "1.25")
    assert pit.buy("in", 10, "1.27") == [
        "in accepted",
        "in buys 4 at 1.25 from near",
        "in buys 3 at 1.26 from far",
    ]
    assert pit.shown() == (["3 at 1.27"], [])
    last = pit.of_type(OrderFilled)[-1]
    assert (last.leaves, last.filled, last.notional) == (3, 7, price("8.78"))


def test_an_ioc_remainder_is_canceled():
    pit = Pit()
    pit.sell("rest", 4, "1.25")
    assert pit.buy("in", 10, "1.25", tif="ioc") == [
        "in accepted",
        "in buys 4 at 1.25 from rest",
        "in canceled 6: immediate or cancel",
    ]


@pytest.mark.parametrize("terms", [{"tif": "fok"}, {"tif": "ioc", "all_or_none": True}])
def test_fill_or_kill_and_all_or_none_trade_whole_or_not_at_all(terms):
    pit = Pit()
    pit.sell("a", 4, "1.25", reserve=Reserve(1))
    pit.quote("CMM1", "1.00", 5, "1.26", 5)
    assert pit.buy("big", 10, "1.26", **terms)[1:] == ["big canceled 10: immediate or cancel"]
    assert pit.buy("in", 9, "1.26", **terms)[1:] == [
        "in buys 1 at 1.25 from a",
        "in buys 3 at 1.25 from a",
        "in buys 5 at 1.26 from CMM1",
    ]


def test_a_market_order_takes_what_there_is_and_the_rest_is_canceled():
    pit = Pit()
    pit.sell("rest", 4, "1.25")
    assert pit.buy("in", 10)[1:] == [
        "in buys 4 at 1.25 from rest",
        "in canceled 6: nothing to trade against",
    ]


def test_a_market_sell_with_no_bid_anywhere_offers_the_smallest_increment():
    pit = Pit(increments=STANDARD)
    pit.sell("offer", 1, "0.10")
    assert pit.sell("in", 10) == ["in accepted"]
    assert pit.shown() == ([], ["10 at 0.05", "1 at 0.10"])


@pytest.mark.parametrize(
    ("increments", "valid", "invalid"),
    [
        (STANDARD, ["0.05", "2.95", "3.00", "3.10"], ["0.01", "2.99", "3.05"]),
        (PENNY, ["0.01", "2.99", "3.00", "3.05"], ["1.005", "3.01"]),
        (ALL_PENNY, ["0.01", "3.01"], ["3.015", "0", "-1.00", "200000.01"]),
    ],
)
def test_prices_must_be_on_the_schedule(increments, valid, invalid):
    pit = Pit(increments=increments)
    assert [pit.buy("in", 1, at) for at in valid] == len(valid) * [["in accepted"]]
    assert [pit.buy("in", 1, at) for at in invalid] == len(invalid) * [["in rejected: bad price"]]


def test_nom_shows_a_price_improving_order_rounded_and_trades_it_at_its_price():
    pit = Pit(profile=NOM, increments=STANDARD)
    pit.buy("bid", 5, "1.03")
    pit.sell("ask", 5, "1.06")
    assert pit.shown() == (["5 at 1.00"], ["5 at 1.10"])
    assert pit.sell("in", 1, "1.00")[1:] == ["bid buys 1 at 1.03 from in"]


@pytest.mark.parametrize(("profile", "limit"), [(MRX, 10_000), (NOM, 999_999)], ids=["MRX", "NOM"])
def test_the_size_limit(profile, limit):
    pit = Pit(profile=profile)
    assert pit.buy("in", limit, "1.00") == ["in accepted"]
    assert pit.buy("in", limit + 1, "1.00") == ["in rejected: size limit"]
    assert pit.buy("in", 0, "1.00") == ["in rejected: bad size"]


@pytest.mark.parametrize(
    ("at", "terms", "reason"),
    [
        ("1.00", {"all_or_none": True}, "bad time in force"),
        ("1.00", {"iso": True}, "bad time in force"),
        ("1.00", {"post_only": PostOnly.CANCEL, "tif": "ioc"}, "bad time in force"),
        (None, {"iso": True, "tif": "ioc"}, "bad price"),
        ("1.00", {"reserve": Reserve(11)}, "bad reserve size"),
        ("1.00", {"reserve": Reserve(0)}, "bad reserve size"),
        ("1.00", {"reserve": Reserve(5), "capacity": "market-maker"}, "bad reserve size"),
        ("1.00", {"stop": price("1.001")}, "bad stop price"),
        ("1.00", {"tif": "opg"}, "already open"),
    ],
)
def test_terms_that_do_not_go_together_are_rejected(at, terms, reason):
    assert Pit().buy("in", 10, at, **terms) == [f"in rejected: {reason}"]


@BOTH_VENUES
@pytest.mark.parametrize(
    ("size", "at", "first"), [(5, "1.00", "new"), (10, "1.00", "new"), (11, "1.00", "second")]
)
def test_a_replace_keeps_priority_unless_it_adds_size(profile, size, at, first):
    pit = Pit(profile=profile)
    pit.buy("old", 10, "1.00", capacity="customer")
    pit.buy("second", 10, "1.00", capacity="customer")
    assert pit.replace("old", "new", size, at) == ["old replaced by new"]
    assert pit.sell("in", 1, "1.00")[1:] == [f"{first} buys 1 at 1.00 from in"]
    assert pit.shown() == ([f"{size + 9} at 1.00"], [])


def test_a_replace_that_changes_capacity_leaves_nothing_behind():
    pit = Pit()
    pit.buy("old", 5, "1.00", capacity="customer")
    pit.buy("other", 5, "1.00")
    pit.replace("old", "new", 5, "1.00", capacity="firm")
    pit.cancel("new")
    assert list(pit.venue.book(1).bids) == [pit.orders["other"]]


def test_a_new_price_loses_priority_and_may_trade():
    pit = Pit(profile=NOM)
    pit.sell("ask", 2, "1.05")
    pit.buy("old", 10, "1.00")
    assert pit.replace("old", "new", 10, "1.05") == [
        "old replaced by new",
        "new buys 2 at 1.05 from ask",
    ]
    assert pit.orders["new"].id == pit.orders["old"].id
    assert pit.cancel("old") == ["old cancel rejected: order already finished"]
    assert pit.cancel("new") == ["new canceled 8: requested"]


def test_fills_count_against_a_replacements_size():
    pit = Pit()
    pit.buy("old", 10, "1.00")
    pit.sell("in", 4, "1.00")
    pit.replace("old", "new", 12, "1.01")
    assert pit.shown() == (["8 at 1.01"], [])
    assert pit.replace("new", "last", 4, "1.01") == ["new canceled 8: requested"]


@pytest.mark.parametrize(
    ("cancels", "after"), [(True, ["old canceled 10: replacement rejected"]), (False, [])]
)
def test_a_replacement_that_fails_an_entry_check_takes_the_original_with_it(cancels, after):
    pit = Pit(rules=Rules(failed_replace_cancels=cancels))
    pit.buy("old", 10, "1.00")
    assert pit.replace("old", "new", 10, "3.01") == ["old replace rejected: bad price", *after]


def test_a_partial_cancel_keeps_priority():
    pit = Pit(profile=NOM)
    pit.buy("first", 10, "1.00")
    pit.buy("second", 10, "1.00")
    assert pit.cancel("first", keep=10) == []
    assert pit.cancel("first", keep=3) == ["first reduced to 3"]
    assert pit.sell("in", 4, "1.00")[1:] == [
        "first buys 3 at 1.00 from in",
        "second buys 1 at 1.00 from in",
    ]


def test_a_disconnect_cancels_only_that_logins_orders():
    pit = Pit()
    pit.buy("gtc", 1, "1.00", login="ONE", tif="gtc")
    pit.buy("other", 2, "1.00", login="TWO")
    assert pit.run(CancelOrders(CancelReason.DISCONNECT, ["ONE"])) == ["gtc canceled 1: disconnect"]
    assert pit.answer == 1


def test_a_reserve_order_is_topped_up_with_a_new_time_stamp():
    pit = Pit(profile=NOM)
    pit.buy("reserve", 12, "1.00", reserve=Reserve(5))
    pit.buy("plain", 5, "1.00")
    assert pit.sell("a", 1, "1.00")[1:] == ["reserve buys 1 at 1.00 from a"]
    assert pit.shown() == (["10 at 1.00"], [])
    assert pit.sell("b", 1, "1.00")[1:] == ["plain buys 1 at 1.00 from b"]


def test_a_reserve_order_can_wait_until_its_display_is_used_up():
    pit = Pit()
    pit.buy("reserve", 50, "1.00", reserve=Reserve(5, when_used_up=True, random_range=(7, 7)))
    pit.sell("a", 4, "1.00")
    assert pit.shown() == (["1 at 1.00"], [])
    pit.sell("b", 1, "1.00")
    assert pit.shown() == (["7 at 1.00"], [])


def test_a_trade_is_busted_once_and_reopens_nothing():
    pit = Pit()
    pit.buy("bid", 1, "1.00")
    pit.sell("ask", 1, "1.00")
    assert pit.run(BustTrade(1)) == ["TradeBusted"]
    assert pit.shown() == ([], [])
    assert pit.refused(BustTrade(1)) is Reason.BAD_PARAMETER
    assert pit.refused(BustTrade(0)) is pit.refused(BustTrade(2)) is Reason.UNKNOWN_TRADE


def test_a_replace_that_drops_add_liquidity_only_enters_afresh():
    pit = Pit()
    pit.sell("S", 5, "1.10")
    pit.buy("B1", 5, "1.10", post_only=PostOnly.REPRICE)
    assert pit.shown()[0] == ["5 at 1.09"]
    assert pit.replace("B1", "B2", 5, "1.10") == ["B1 replaced by B2", "B2 buys 5 at 1.10 from S"]
