from mockpit.engine.commands import EnterCross, EnterOrder
from mockpit.engine.events import AuctionKind
from mockpit.engine.interest import BUY, SELL, Capacity
from mockpit.engine.orders import Instructions, Order, Reserve
from mockpit.engine.rules import Port
from mockpit.kit.clients.sqf import Quote
from tests.server.control.calls import CALL_ID, SPY, columns, refused
from tests.support import CALL, PUT, find_series, run_command


def desk_order(exchange, side, size, limit, **terms):
    series = find_series(exchange, CALL)
    return Order("desk", Port.DESK, "ABCD", "X", series, side, size, limit, Capacity.FIRM, **terms)


def test_book_shows_displayed_size_best_first(exchange, control):
    assert control.book("MRX", CALL) == {"state": "open", "bids": [], "asks": []}
    exchange.sqf("MM01A").quote(Quote(CALL_ID, "1.00", 10, "1.20", 10))
    control.order("MRX", "ABCD", CALL, "buy", 3, "1.05")
    reserve = Instructions(reserve=Reserve(5))
    run_command(exchange, EnterOrder(desk_order(exchange, BUY, 50, 10_000, instructions=reserve)))

    assert control.book("MRX", CALL) == {
        "state": "open",
        "bids": [{"price": "1.05", "size": 3}, {"price": "1.00", "size": 15}],
        "asks": [{"price": "1.20", "size": 10}],
    }
    assert control.book("NOM", CALL)["bids"] == []
    assert len(control.request("GET", f"/venues/MRX/books/{CALL}", depth=1)["bids"]) == 1


def test_unknown_instruments_are_named(control):
    for name, cause in (
        ("AAPL270115C00251000", "no series 'AAPL270115C00251000' on MRX"),
        ("AAPL  270115C00250000", "without padding"),
        (CALL_ID, "no strategy '5'"),
    ):
        with refused(404, cause):
            control.book("MRX", name)
    with refused(404, "Did you mean 'AAPL'?"):
        control.halt("MRX", "APPL")
    with refused(404, "unknown class 'MSFT'"):
        control.set_underlying("MSFT", bid="1", ask="2")


def test_series_are_found_by_any_prefix_a_page_at_a_time(control):
    every = [series["symbol"] for series in control.series("MRX")]
    assert len(every) == 26
    for prefix in ("a", "AAPL2702", "AAPL270115P", "SPY270115C006", SPY, "SPYX", SPY + "0"):
        found = [series["symbol"] for series in control.series("MRX", prefix)]
        assert found == [symbol for symbol in every if symbol.startswith(prefix.upper())]

    for offset, more in ((23, True), (24, False)):
        answer = control.request("GET", "/venues/MRX/series", offset=offset, limit=2)
        assert [series["symbol"] for series in answer["series"]] == every[offset : offset + 2]
        assert answer["more"] is more


def test_client_reads_a_long_list_whole(start_exchange):
    control = start_exchange(class_=[{"symbol": "SPY", "strikes": list(range(1, 61))}]).control

    assert len({series["symbol"] for series in control.series("MRX", "SPY")}) == 120


def test_chain_pairs_calls_with_puts_around_the_money(control):
    control.order("MRX", "ABCD", PUT, "sell", 4, "2.50")
    control.order("MRX", "WXYZ", PUT, "buy", 1, "2.50")
    chain = control.request("GET", "/venues/MRX/chains/AAPL", limit=3)

    assert (chain["expiry"], chain["offset"], chain["more"]) == ("2027-01-15", 1, True)
    assert columns(chain["strikes"], "strike") == [("245.00",), ("250.00",), ("255.00",)]
    pair = [chain["strikes"][1][kind] for kind in ("call", "put")]
    assert columns(pair, "symbol", "bid", "ask", "ask_size", "last") == [
        (CALL, None, None, 0, None),
        (PUT, None, "2.50", 3, "2.50"),
    ]
    control.set_underlying("AAPL", bid="259.99", ask="260.01")
    moved = control.request("GET", "/venues/NOM/chains/AAPL", limit=3)
    assert (moved["underlying"]["price"], moved["offset"], moved["more"]) == ("260.00", 2, False)
    with refused(404, "unknown expiry"):
        control.request("GET", "/venues/MRX/chains/AAPL", expiry="2027-01-16")


def test_away_market_reaches_every_venue_and_is_replaced_whole(control):
    def away():
        return [control.series(venue, CALL)[0]["away"] for venue in ("MRX", "NOM")]

    control.set_away(CALL, bid="1.00", bid_size=10, ask="1.20", ask_size=20)
    assert away() == [{"bid": "1.00", "bid_size": 10, "ask": "1.20", "ask_size": 20}] * 2
    control.set_away(CALL, ask=1.3, ask_size=5)
    with refused(400, "bid_size is missing"):
        control.set_away(CALL, bid="1.00")
    with refused(400, "1.005"):
        control.set_away(CALL, bid="1.005", bid_size=1)
    with refused(400, "decimal string"):
        control.request("PUT", f"/away/{CALL}", bid=1.0, bid_size=1)
    assert away() == [{"bid": None, "bid_size": 0, "ask": "1.30", "ask_size": 5}] * 2


def test_halt_and_resume_touch_one_class_on_one_venue(control):
    control.halt("NOM", "AAPL")

    places = (("NOM", CALL), ("NOM", SPY), ("MRX", CALL))
    assert [control.book(*place)["state"] for place in places] == ["halted", "open", "open"]
    assert columns(control.request("GET", "/venues")["venues"], "halted") == [([],), (["AAPL"],)]
    control.resume("NOM", "AAPL")
    assert control.book("NOM", CALL)["state"] != "halted"
    classes = control.request("GET", "/venues/NOM/classes", prefix="aa")["classes"]
    assert columns(classes, "symbol", "halted") == [("AAPL", False)]


def test_quotes_are_listed_until_purged(exchange, control):
    first, second = exchange.sqf("MM01A"), exchange.sqf("MM02A")
    first.quote(Quote(CALL_ID, "1.00", 10, "1.20", 20))
    second.quote(Quote(CALL_ID + 1, "2.00", 5))

    assert columns(control.quotes("MRX"), "badge", "series", "bid", "ask", "ask_size") == [
        ("MM01", CALL, "1.00", "1.20", 20),
        ("MM02", PUT, "2.00", None, 0),
    ]
    assert control.quotes("MRX", series=PUT) == control.quotes("MRX", badge="MM02")
    assert control.quotes("MRX", underlying="SPY") == []
    first.purge()
    assert columns(control.quotes("MRX"), "badge") == [("MM02",)]


def test_a_quote_wider_than_five_dollars_stands_and_is_marked(exchange, control):
    maker = exchange.sqf("MM01A")
    maker.quote(Quote(CALL_ID, "1.00", 1, "6.00", 1), Quote(CALL_ID + 1, "1.00", 1, "6.05", 1))
    assert columns(control.quotes("MRX"), "ask", "too_wide") == [("6.00", False), ("6.05", True)]


def test_strategy_has_a_book_under_its_id(exchange, control):
    exchange.sqf("MM01A").add_strategy("AAPL", [(CALL_ID, 1), (CALL_ID + 1, -1)])
    (strategy,) = control.request("GET", "/venues/MRX/strategies")["strategies"]
    assert strategy["legs"] == [{"series": CALL, "ratio": 1}, {"series": PUT, "ratio": -1}]

    control.order("MRX", "ABCD", strategy["id"], "buy", 3, "-0.25")

    assert control.book("MRX", strategy["id"])["bids"] == [{"price": "-0.25", "size": 3}]
    listed = control.request("GET", "/venues/MRX/strategies")["strategies"]
    assert columns(listed, "bid", "bid_size", "ask") == [("-0.25", 3, None)]
    assert control.request("GET", "/venues/NOM/strategies")["strategies"] == []


def test_auction_is_listed_while_it_runs_and_its_order_cannot_be_canceled(exchange, control):
    exchange.sqf("MM01A").quote(Quote(CALL_ID, "1.00", 10, "1.20", 10))
    agency, contra = (desk_order(exchange, side, 60, 11_000) for side in (BUY, SELL))
    run_command(exchange, EnterCross(AuctionKind.PIM, agency, contra))

    running = control.request("GET", "/venues/MRX/auctions")["auctions"]
    assert columns(running, "kind", "series", "side", "size", "price", "ends") == [
        ("pim", CALL, "buy", 60, "1.10", "2027-01-04T10:00:00.100-05:00")
    ]
    with refused(409, "running auction"):
        control.cancel("MRX", agency.id)
    control.advance(100)
    assert control.request("GET", "/venues/MRX/auctions")["auctions"] == []
