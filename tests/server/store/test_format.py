"""Format version 1 is released for ever. What it stores must go on meaning the same."""

import sqlite3
from contextlib import closing
from dataclasses import fields
from datetime import date

import pytest

from mockpit.config.loader import load_file
from mockpit.engine.day.duties import DutyStatus
from mockpit.engine.events import AuctionKind, BookState, Phase
from mockpit.engine.interest import Capacity
from mockpit.engine.orders import Exposure, Instructions, Reserve, Response, TimeInForce
from mockpit.engine.participants import PostOnly, Protection
from mockpit.engine.reasons import PurgeReason
from mockpit.engine.rules import Port, Schedule
from mockpit.server.store.terms import read_instructions, write_instructions
from tests.server.store.support import KeptExchange
from tests.support import CALL, PUT, REPOSITORY, faults

FIXTURE = REPOSITORY / "tests" / "data" / "state" / "version-1"
WORDS = {
    Port: "fix,otto,quo,sqf,desk",
    Schedule: "open,day",
    Phase: "start-of-day,pre-open,quoting,trading,normal-close,late-close,system-close,end-of-day",
    BookState: "pre-open,opening,open,halted,reopening,closed",
    DutyStatus: "met,missed",
    AuctionKind: "opening,reopening,pim,complex exposure",
    Capacity: "customer,professional,firm,broker-dealer,market-maker,away-market-maker,"
    "joint-back-office",
    TimeInForce: "day,gtc,gtd,ioc,fok,opg",
    PostOnly: "reprice,cancel",
    Exposure: "then-book,only",
    Protection: "rapid-fire,active-quote",
    PurgeReason: "requested,percentage,volume,delta,vega,contract limit",
}


@pytest.fixture
def exchange(tmp_path):
    with closing(sqlite3.connect(tmp_path / "state.sqlite3")) as connection:
        connection.executescript(FIXTURE.with_suffix(".sql").read_text())
    with KeptExchange(load_file(FIXTURE.with_suffix(".toml")), tmp_path) as running:
        yield running
    assert faults(running) == []


def test_version_1_has_its_day_blocks_and_settings(exchange):
    control, sqf = exchange.control, exchange.sqf("MM01A")

    assert control.clock()["time"].startswith("2027-01-05T10:01:00.1")
    assert control.book("MRX", "SPY270115C00600000")["state"] == "halted"
    assert len(control.blocks("MRX")) == 2
    assert control.logins("MRX")["MM01A"]["persistent_timeout_ms"] == 2_500
    sqf.expect("AJ", badge="MM01", underlying="AAPL", interval=500, cum_qty=80)
    sqf.badge = "MM03"
    reply = sqf.replenish("AAPL", 1)
    assert (reply.active_counter_value, reply.set_contract_limit) == (1, 30)
    exchange.trade_feed("FEED01").wait_for(lambda message: message.get("volume") == 2)


def test_version_1_has_its_orders_in_their_places(exchange):
    control, fix, otto = exchange.control, exchange.fix("ABCD01"), exchange.otto("ABCD02")

    leaves = {order["client_id"]: order["leaves"] for order in control.orders("MRX")}
    assert leaves == {"GTC": 5, "RESERVE": 9, "STOP": 1, "REPRICED": 3, "SPREAD": 4, "POSTED": 3}
    otto.expect("c", cl_ord_id="AGENCY")
    otto.expect("n", auction_event="E")
    fix.expect("9", {11: fix.cancel("FILLED"), 58: "TARGET FILLED"})
    fix.expect("9", {11: fix.cancel("CANCELED"), 58: "TARGET CANCELLED"})

    control.order("MRX", "ABCD", CALL, "sell", 6, "1.00")
    fix.expect("8", {11: "GTC", 1: "ACCT", 14: 10, 425: 6})
    assert control.book("MRX", CALL)["bids"] == [{"price": "1.00", "size": 2}]
    assert control.book("MRX", PUT)["bids"] == [{"price": "1.09", "size": 3}]
    control.set_away(PUT, ask="1.20", ask_size=5)
    assert control.book("MRX", PUT)["bids"] == [{"price": "1.15", "size": 3}]
    assert control.book("MRX", "AAPL270115P00255000")["bids"][0]["price"] == "1.05"
    control.advance(1_000)
    assert control.book("MRX", "AAPL270115P00255000")["bids"][0]["price"] == "1.10"
    control.order("MRX", "ABCD", CALL, "buy", 1, "1.20")
    assert "order 'STOP' (buy 1 AAPL270115C00250000 at 1.25) elected" in exchange.explanations()[-1]
    fix.expect("8", {11: fix.cancel("SPREAD"), 150: 4, 654: "K255", 54: 2, 44: "0.02"})


@pytest.mark.parametrize("kind", WORDS)
def test_the_engine_still_knows_every_stored_word(kind):
    assert set(WORDS[kind].split(",")) <= {member.value for member in kind}


def test_every_instruction_is_stored():
    terms = Instructions(
        *(12_000, date(2027, 1, 15), True, True, PostOnly.CANCEL, Reserve(5, True, (3, 7))),
        *("MM01", "MM02", Response(9, AuctionKind.PIM), Exposure.ONLY, True, True, 0),
    )

    assert all(getattr(terms, field.name) is not field.default for field in fields(terms))
    assert read_instructions(write_instructions(terms)) == terms
