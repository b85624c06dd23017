import pytest

from mockpit.engine.events import Top
from mockpit.engine.participants import PostOnly
from mockpit.engine.prices import STANDARD
from mockpit.engine.rules import NOM
from tests.engine.pit import Pit


@pytest.fixture
def pit():
    pit = Pit()
    pit.away("1.00", "1.10")
    pit.sell("at", 2, "1.10")
    pit.sell("beyond", 2, "1.15")
    return pit


def test_a_buy_stops_at_the_away_offer_and_is_shown_one_tick_under_it(pit):
    assert pit.buy("in", 10, "1.20")[1:] == ["in buys 2 at 1.10 from at"]
    assert pit.shown() == (["8 at 1.09"], ["2 at 1.15"])
    assert pit.sell("seller", 1, "1.05")[1:] == ["in buys 1 at 1.10 from seller"]


def test_a_re_priced_order_follows_the_away_market_to_its_limit_and_stays_there(pit):
    pit.buy("in", 10, "1.20")
    assert pit.away("1.00", "1.16") == ["in buys 2 at 1.15 from beyond"]
    assert pit.shown() == (["6 at 1.15"], [])
    pit.away("1.00", "1.30")
    assert pit.shown() == (["6 at 1.20"], [])
    pit.away("1.00", "1.10")
    assert pit.shown() == (["6 at 1.20"], [])


@pytest.mark.parametrize(("offer", "trades_at"), [("1.09", "1.09"), ("1.05", "1.10")])
def test_the_display_stays_when_the_away_market_locks_or_crosses_it(pit, offer, trades_at):
    pit.buy("in", 10, "1.20")
    pit.away("1.00", offer)
    assert pit.shown()[0] == ["8 at 1.09"]
    assert pit.sell("seller", 1, "1.05")[1:] == [f"in buys 1 at {trades_at} from seller"]


def test_an_intermarket_sweep_ignores_the_away_market(pit):
    assert pit.buy("in", 4, "1.15", tif="ioc", iso=True)[2:] == ["in buys 2 at 1.15 from beyond"]


def test_the_bbo_counts_only_what_is_shown_at_its_price(pit):
    pit.cancel("at")
    pit.buy("gone", 1, "1.10", capacity="customer")
    pit.buy("shown at 1.10", 3, "1.10", capacity="professional")
    pit.away("1.00", "1.20")
    pit.cancel("gone")
    pit.away("1.00", "1.10")
    pit.buy("shown at 1.09", 8, "1.10", capacity="customer")
    (book,) = pit.venue.books.values()
    assert pit.shown()[0] == ["3 at 1.10", "8 at 1.09"]
    assert book.bids.top() == Top(11_000, size=3, customer_size=0, professional_size=3)


def test_a_crossed_away_market_protects_nothing(pit):
    pit.away("1.12", "1.10")
    assert pit.buy("in", 4, "1.15", tif="ioc")[2:] == ["in buys 2 at 1.15 from beyond"]


def test_a_quote_is_re_priced_like_an_order():
    pit = Pit()
    pit.quote("PMM", "2.80", 10, "3.20", 10)
    pit.away("3.00", "3.10")
    assert pit.quote("PMM", "2.80", 10, "2.95", 10) == []
    assert pit.shown()[1] == ["10 at 3.05"]
    pit.away("2.90", "3.10")
    assert pit.shown()[1] == ["10 at 2.95"]


def test_no_entitlement_is_earned_behind_the_away_market():
    pit = Pit()
    pit.quote("PMM", "1.00", 10, "1.20", 10)
    pit.quote("CMM1", "1.00", 40, "1.20", 10)
    pit.away("1.01", "1.20")
    assert pit.sell("in", 5, "1.00", tif="ioc", iso=True)[1:] == [
        "CMM1 buys 4 at 1.00 from in",
        "PMM buys 1 at 1.00 from in",
    ]


def test_an_add_liquidity_order_stops_short_of_the_book_or_is_canceled(pit):
    assert pit.buy("moved", 5, "1.15", post_only=PostOnly.REPRICE) == ["moved accepted"]
    assert pit.sell("seller", 1, "1.05")[1:] == ["moved buys 1 at 1.09 from seller"]
    assert pit.buy("gone", 5, "1.10", post_only=PostOnly.CANCEL)[1:] == [
        "gone canceled 5: would take liquidity"
    ]


def test_an_add_liquidity_order_that_reaches_only_the_away_market_is_booked_at_it(pit):
    pit.cancel("at")
    pit.buy("in", 5, "1.12", post_only=PostOnly.REPRICE)
    assert pit.shown()[0] == ["5 at 1.09"]
    assert pit.sell("seller", 1, "1.05")[1:] == ["in buys 1 at 1.10 from seller"]


def test_nom_moves_a_post_only_order_one_cent_short():
    pit = Pit(profile=NOM, increments=STANDARD)
    pit.sell("rest", 1, "1.10")
    pit.buy("in", 5, "1.10", post_only=PostOnly.REPRICE)
    assert pit.sell("seller", 1, "1.05")[1:] == ["in buys 1 at 1.09 from seller"]
