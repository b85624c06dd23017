"""What clients find after a crash."""

import sqlite3
import time
from contextlib import closing

import pytest

from mockpit.engine.commands import EnterQuotes
from mockpit.kit import ControlError, FixClient, Quote
from mockpit.server.gateways.feeds import feed
from tests.server.fix.test_multileg import spread
from tests.server.wire import FEED_LOGIN, FEED_PORTS
from tests.support import CALL, HIGHER_CALL, PUT, in_market

DAY = {"MRX": {"schedule": "day"}}
FEEDS = {"venue": {"MRX": FEED_PORTS}, "login": [FEED_LOGIN]}
VERTICAL = [(250, 1), (255, -1)]
HOUR_MS = 3_600_000


def stream_of(client, last):
    return [client.wait_for(lambda message: message.number).raw for _ in range(last)]


def last_sent(exchange, login):
    return in_market(exchange, lambda market: market.accounts[login].stream.last)


def statements(exchange):
    """The SQL that is run from now on."""
    run = []
    exchange._call(lambda _: exchange.store._database._connection.set_trace_callback(run.append))
    return run


def rows(directory, query):
    with closing(sqlite3.connect(directory / "state.sqlite3")) as connection:
        return connection.execute(query).fetchall()


def test_fix_goes_on_with_its_numbers_ids_and_echoes(kept):
    exchange = kept.start()
    client = exchange.fix("ABCD01")
    client.order(CALL, "buy", 10, "1.050", {11: "OPEN", 1: "ACCT", 50: "ABCD"})
    client.order(CALL, "sell", 4, "1.05", {11: "DONE"})
    client.cancel(client.order(PUT, "buy", 1, "1", {11: "GONE"}))
    client.sync()
    numbers = {"next_out": client.next_out, "next_in": client.next_in}

    exchange = kept.restart()
    client = kept.enter_context(FixClient(exchange.ports["MRX"]["fix"], "ABCD01", **numbers))
    client.logon().sync()

    assert (client.drain(), client.next_in) == ([], numbers["next_in"] + 2)
    for target, text in [("DONE", "TARGET FILLED"), ("GONE", "TARGET CANCELLED")]:
        client.expect("9", {11: client.cancel(target), 58: text})
    client.order(CALL, "buy", 1, "1", {11: "DONE"})
    client.order(CALL, "sell", 6, "1.05")
    client.expect("8", {150: 0, 37: 4})
    echo = {11: "OPEN", 37: 1, 44: "1.050", 1: "ACCT", 57: "ABCD"}
    client.expect("8", {**echo, 17: 3, 39: 2, 32: 6, 14: 10, 6: "1.05"})
    assert "order 'DONE' dropped" in "".join(exchange.explanations())


def test_a_reset_of_fix_numbers_voids_what_was_stored(kept):
    exchange = kept.start()
    client = exchange.fix("ABCD01")
    client.cancel(client.order(CALL, "buy", 1, "1"))
    client.sync()
    client.logon(reset=True)
    client.expect("8", {34: 2, 11: client.order(CALL, "buy", 1, "1", {11: "AFTER"})})

    client = kept.restart().fix("ABCD01")

    assert (client.expect("8")[11], client.next_out, client.next_in) == ("AFTER", 5, 4)


def test_streams_are_the_same_bytes_and_the_day_does_not_start_again(kept):
    exchange = kept.start()
    otto, sqf = exchange.otto("WXYZ02"), exchange.sqf("MM01A")
    otto.order(CALL, "buy", 5, "1.00", cl_ord_id="A", cust_acct="MINE", cmta=77)
    sqf.subscribe("Q")
    sqf.quote(Quote(5, "0.90", 1, "1.00", 2))
    otto.close()
    sqf.close()
    lasts = {name: last_sent(exchange, name) for name in ("WXYZ02", "MM01A")}
    before = [stream_of(exchange.otto("WXYZ02"), lasts["WXYZ02"])]
    before += [stream_of(exchange.sqf("MM01A"), lasts["MM01A"])]
    exchange.control.advance(5_000)

    exchange = kept.restart()

    otto, sqf = exchange.otto("WXYZ02"), exchange.sqf("MM01A")
    assert [stream_of(otto, lasts["WXYZ02"]), stream_of(sqf, lasts["MM01A"])] == before
    assert {name: last_sent(exchange, name) for name in lasts} == lasts
    assert in_market(exchange, lambda market: market.accounts["MM01A"].subscriptions) == "Q"
    otto.send("F", firm_id="WXYZ", cl_request_id="A")
    sqf.quote(Quote(5, "0.90", 1, "1.00", 1))
    assert otto.expect("t", cl_ord_id="A", cust_acct="MINE", cmta=77).quantity == 1
    assert otto.cancel("A").code == "c"
    assert "request 'A' dropped" in "".join(exchange.explanations())


@pytest.mark.parametrize("graceful", [False, True])
def test_a_restart_is_a_disconnect_of_whoever_was_connected(kept, graceful):
    elect = [{"name": name, "cancel_on_disconnect": True} for name in ("WXYZ01", "WXYZ02")]
    exchange = kept.start(login=elect)
    for name in ("ABCD01", "EFGH01", "WXYZ01"):
        client = exchange.fix(name)
        client.expect("8", {11: client.order(CALL, "buy", 1, "1.00", {11: name})})
    client.logout()
    exchange.otto("WXYZ02").order(CALL, "buy", 1, "1.00", cl_ord_id="OTTO")
    exchange.quo("MM02Q").order(CALL, "buy", 1, "1.00", token="QUO")
    sqf = exchange.sqf("MM01A")
    first = sqf.quote(Quote(5, "0.90", 1, "1.10", 1)).responses[0].sequence

    kept.stop() if graceful else kept.crash()
    exchange = kept.start()

    assert not sqf.session_ended
    assert [order["login"] for order in exchange.control.orders("MRX")] == ["WXYZ01", "ABCD01"]
    assert exchange.control.quotes("MRX") == exchange.control.orders("NOM") == []
    exchange.fix("EFGH01").expect("8", {11: "EFGH01", 150: 4, 58: "DISCONNECT"})
    exchange.otto("WXYZ02").expect("c", cl_ord_id="OTTO")
    exchange.quo("MM02Q").expect("C", token="QUO")
    reply = exchange.sqf("MM01A").quote(Quote(5, "0.90", 1, "1.10", 1))
    assert reply.responses[0].sequence == first + 2 + (0 if graceful else 100_000 - first)


def test_blocks_counters_settings_and_timeouts(kept):
    exchange = kept.start(firm=[{"id": "MMBB", "speed_bump": {"purges": 1}}])
    control, rapid, active = exchange.control, exchange.sqf("MM01A"), exchange.sqf("MM03A")
    rapid.set_rapid_fire("AAPL", period_ms=500, percentage=7, volume=8, delta=9, vega=10)
    rapid.purge("SPY")
    active.set_contract_limit("AAPL", 30)
    active.quote(Quote(5, "1.00", 20, "1.10", 20))
    control.order("MRX", "ABCD", CALL, "buy", 12, "1.10")
    active.replenish("AAPL", 5)
    bumped = exchange.sqf("MM02A")
    bumped.set_rapid_fire("AAPL", period_ms=500, percentage=999, volume=1, delta=9, vega=9)
    for _ in range(2):
        bumped.quote(Quote(6, "1.00", 5, "1.10", 5, reenter=True))
        control.order("MRX", "ABCD", PUT, "buy", 2, "1.10")
    control.kill_switch("MRX", "ABCD", "EFGH")
    control.allow_reentry("MRX", "EFGH")
    control.halt("MRX", "SPY")
    control.set_timeout("MRX", "MM02A", 2_500)
    control.set_timeout("MRX", "MM01B", None)
    before = control.blocks("MRX"), control.risk("MRX")
    assert len(before[0]) == 4

    exchange = kept.restart()

    assert (exchange.control.blocks("MRX"), exchange.control.risk("MRX")) == before
    assert exchange.control.book("MRX", "SPY270115C00600000")["state"] == "halted"
    assert exchange.sqf("MM03A").replenish("AAPL", 1).active_counter_value == 6
    exchange.fix("ABCD01").expect("UDC")
    arranged = [exchange._exchange.markets["MRX"].accounts[name] for name in ("MM02A", "MM01B")]
    assert [account.arranged_timeout_ms for account in arranged] == [2_500, None]


def test_a_multileg_order_keeps_its_strategy_fills_and_legs(kept):
    exchange = kept.start()
    for series, bid, ask in ((CALL, "4.00", "4.40"), (HIGHER_CALL, "2.00", "2.40")):
        exchange.control.set_away(series, bid=bid, bid_size=9, ask=ask, ask_size=9)
    client = exchange.fix("ABCD01")
    client.send("AB", spread("BUY", 4, "2", VERTICAL))
    client.send("AB", spread("S1", 1, "-2", [(250, -1), (255, 1)]))
    client.sync()

    exchange = kept.restart()

    exchange.fix("WXYZ01").send("AB", spread("S2", 3, "-2", [(250, -1), (255, 1)]))
    client = exchange.fix("ABCD01")
    legs = [client.expect("8", {11: "BUY", 39: 2, 14: 4, 654: leg}) for leg in ("K250", "K255")]
    assert round(float(legs[0][6]) - float(legs[1][6]), 4) == 2
    other = exchange.otto("WXYZ02").add_strategy("AAPL", [(CALL, 1), (PUT, 1)])
    assert other.instrument_id == 28


def test_auctions_end_and_every_order_in_them_is_answered(kept):
    exchange = kept.start()
    otto, client = exchange.otto("WXYZ02"), exchange.fix("ABCD01")
    cross = otto.pim(CALL, "buy", 10, "1.05")
    client.order(CALL, "sell", 5, "1.04", {11: "R", 9373: "P", 9370: cross.auction_id})
    client.send("AB", [(9202, "A"), *spread("EXPOSED", 4, "2", VERTICAL)])
    client.sync()
    assert len(exchange.control.orders("MRX")) == 4

    exchange = kept.restart()

    otto = exchange.otto("WXYZ02")
    for client_id in (cross.primary_cl_ord_id, cross.contra_cl_ord_id):
        otto.expect("c", cl_ord_id=client_id)
    for auction_id in (1, 2):
        otto.expect("n", auction_id=auction_id, auction_event="E")
    exchange.fix("ABCD01").expect("8", {11: "R", 150: 4, 58: "AUCTION ENDED"})
    assert otto.pim(CALL, "buy", 10, "1.05").auction_id == 3
    exchange.control.advance(100)
    (order,) = kept.restart().control.orders("MRX")
    assert order["client_id"] == "EXPOSED"
    assert kept.exchange.control.book("MRX", 27)["bids"] == [{"price": "2.00", "size": 4}]


def test_a_close_and_a_new_day_that_were_missed_are_caught_up(kept, monkeypatch):
    exchange = kept.start(venue=DAY, clock={"mode": "real"})
    exchange.control.set_underlying("AAPL", bid=249, ask=251)
    exchange.sqf("MM01A").quote(Quote(5, "0.90", 1, "1.10", 1))
    client = exchange.fix("ABCD01")
    client.order(CALL, "buy", 10, "1.00", {11: "GTC", 59: 1})
    client.order(CALL, "sell", 4, "1.00", {11: "SOLD"})
    client.order(CALL, "buy", 1, "0.50", {11: "DAY"})
    client.expect("8", {11: "GTC", 14: 4})
    client.sync()
    kept.crash()
    wall = time.time_ns
    monkeypatch.setattr(time, "time_ns", lambda: wall() + 24 * HOUR_MS * 10**6)

    assert kept.start().control.clock()["time"].startswith("2027-01-05T10:00")
    exchange = kept.restart()

    client = exchange.fix("ABCD01")
    assert client.next()[150] == "D"
    assert client.next_in == 3
    exchange.control.set_underlying("AAPL", bid=249, ask=251)
    exchange.sqf("MM01A").quote(Quote(5, "0.90", 1, "1.10", 1))
    client.order(CALL, "sell", 1, "1.00", {11: "SOLD"})
    client.expect("8", {11: "GTC", 14: 5, 424: 6, 425: 1})
    assert [order["client_id"] for order in exchange.control.orders("MRX")] == ["GTC"]


def test_old_days_are_dropped(kept):
    exchange, counts = kept.start(venue=DAY | {"NOM": DAY["MRX"]}), []
    for _ in range(3):
        client = exchange.fix("ABCD01")
        client.expect("8", {11: client.order(CALL, "buy", 1, "1.00")})
        exchange.control.next_day()
        exchange.control.advance(10 * HOUR_MS)
        kept.stop()
        tables = "facts", "orders", "client_ids", "messages", "shared_messages"
        counts.append([rows(kept.directory, f"SELECT count(*) FROM {name}") for name in tables])
        exchange = kept.start()

    assert counts[0] == counts[1] == counts[2]


def test_feeds_go_on_and_show_that_the_quotes_are_gone(kept):
    exchange = kept.start(**FEEDS)
    top, trades = exchange.top_of_market("FEED01"), exchange.trade_feed("FEED01")
    exchange.sqf("MM01A").quote(Quote(5, "0.90", 1, "1.10", 9))
    exchange.control.order("MRX", "ABCD", CALL, "buy", 2, "1.10")
    printed = trades.wait_for(lambda message: "volume" in message)
    seen = top.wait_for(lambda message: message.get("size") == 7)

    exchange = kept.restart()

    assert exchange.trade_feed("FEED01", sequence=printed.number).next().raw == printed.raw
    update = exchange.top_of_market("FEED01", sequence=seen.number + 1).next()
    assert (update.instrument_id, update.bid_size, update.ask_size) == (5, 0, 0)
    with pytest.raises(ControlError, match="since mockpit started"):
        exchange.control.bust("MRX", 1)


def test_what_a_feed_forgets_leaves_the_store(kept, monkeypatch):
    monkeypatch.setattr(feed, "RETAINED_BYTES", 1_000)

    def churn(market):
        for size in range(1, 2_001):
            market.run(EnterQuotes("MM01", [(5, 9_000, size, 11_000, size)], [b"QUOTE   "]))
        stream = market.gateways["top"].stream
        return stream.first, stream.last

    exchange = kept.start(**FEEDS)
    for _ in range(3):
        first, last = in_market(exchange, churn)
        exchange = kept.restart()

    stream = exchange._exchange.markets["MRX"].gateways["top"].stream
    assert 4_000 < stream.first <= first
    assert stream.last == last + 1


def test_the_simulated_market_walks_on_from_where_it_was(kept):
    exchange = kept.start(simulation={"seed": 3})
    exchange.control.advance(HOUR_MS)
    before = exchange.control.book("MRX", CALL)

    kept.stop()

    assert before["bids"]
    assert kept.start().control.book("MRX", CALL) == before


def test_reset_starts_the_store_afresh(kept):
    exchange = kept.start()
    start, client = exchange.control.clock(), exchange.fix("ABCD01")
    client.expect("8", {11: client.order(CALL, "buy", 1, "1.00", {11: "A"})})
    exchange.control.kill_switch("MRX", "EFGH")
    exchange.control.advance(1_000)

    exchange.control.reset()
    exchange = kept.restart()

    assert (exchange.control.clock(), exchange.control.blocks("MRX")) == (start, [])
    client = exchange.fix("ABCD01")
    client.expect("8", {34: 2, 37: 1, 11: client.order(CALL, "buy", 1, "1.00", {11: "A"})})


def test_a_batch_is_one_transaction_and_quotes_and_questions_are_none(kept):
    exchange = kept.start()
    sqf, client = exchange.sqf("MM01A"), exchange.fix("ABCD01")
    sqf.quote(Quote(5, "0.90", 1, "1.10", 1))
    run = statements(exchange)

    sqf.quote(Quote(5, "0.91", 2, "1.11", 2))
    exchange.control.book("MRX", CALL)
    assert run == []

    client.expect("8", {11: client.order(CALL, "buy", 1, "1.11"), 39: 2})
    assert (run[0], run[-1], run.count("COMMIT")) == ("BEGIN", "COMMIT", 1)
