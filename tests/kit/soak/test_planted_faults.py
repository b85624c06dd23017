"""The auditor must catch each of these faults, planted in the exchange that it runs against."""

import time
from dataclasses import replace

import pytest

from mockpit.engine.commands import CancelOrders
from mockpit.engine.events import OrderFilled, QuoteFilled
from mockpit.engine.order_entry import OrderEntry
from mockpit.engine.reasons import CancelReason
from mockpit.engine.risk import requests
from mockpit.engine.venue import Venue
from mockpit.kit import FixClient, Quote, SqfClient
from mockpit.protocols.fix import outbox
from mockpit.protocols.soup.session import Cause, ServerSession
from mockpit.server.gateways.soup.orders import OrderAccount
from mockpit.server.gateways.sqf.account import SqfAccount


def assert_caught(result, invariant, *words):
    assert not result["passed"]
    found = [each["text"] for each in result["violations"] if each["invariant"] == invariant]
    assert any(word in text for text in found for word in words), result["violations"]


def rewrite_events(monkeypatch, rewrite):
    take = Venue.take_events
    monkeypatch.setattr(
        Venue, "take_events", lambda venue: [new for old in take(venue) for new in rewrite(old)]
    )


def test_quotes_that_are_never_purged(soak, monkeypatch):
    monkeypatch.setattr(requests, "purge_on_disconnect", lambda venue, command: None)

    assert_caught(soak(), "quotes", "after the end of its connection", "which was gone")


def test_quotes_that_are_purged_only_at_the_next_login(soak, monkeypatch):
    monkeypatch.setattr(
        SqfAccount, "connected", lambda account, purge=SqfAccount.disconnected: purge(account, None)
    )
    monkeypatch.setattr(SqfAccount, "disconnected", lambda account, cause: None)

    assert_caught(soak(), "quotes", "after the end of its connection")


def test_elected_orders_that_are_not_canceled(soak, monkeypatch):
    monkeypatch.setattr(OrderEntry, "cancel_matching", lambda entry, command: 0)

    assert_caught(soak(), "elected_orders", "was not canceled", "after the end of its connection")


def test_orders_canceled_without_the_election(soak, monkeypatch):
    def disconnected(account, cause):
        if cause is not Cause.LOGOUT:
            account.market.run(CancelOrders(CancelReason.DISCONNECT, logins=[account.login.name]))

    monkeypatch.setattr(OrderAccount, "disconnected", disconnected)

    assert_caught(soak(), "other_orders", "was canceled for a disconnect")


def test_orders_that_vanish_without_a_report(soak, monkeypatch):
    usual = OrderAccount.disconnected

    def disconnected(account, cause):
        usual(account, cause)
        for order in list(account.open_orders.values()):
            order.desk.withdraw(order)
            account.market.venue.orders.close(order)
            account.finished(order)

    monkeypatch.setattr(OrderAccount, "disconnected", disconnected)

    assert_caught(soak(), "other_orders", "was not on the book", "could not be canceled")


@pytest.mark.parametrize(
    ("rewrite", "words"),
    [
        pytest.param(lambda fill: [], "reached nobody", id="lost"),
        pytest.param(lambda fill: [fill, fill], "reported twice", id="doubled"),
        pytest.param(
            lambda fill: [replace(fill, match=replace(fill.match, size=fill.match.size + 1))],
            "two sides of one trade",
            id="resized",
        ),
    ],
)
def test_a_quote_fill_that_is_misreported(soak, monkeypatch, rewrite, words):
    rewrite_events(monkeypatch, lambda e: rewrite(e) if isinstance(e, QuoteFilled) else [e])

    assert_caught(soak(), "fills", words)


def test_a_fix_resend_that_leaves_a_message_out(soak, monkeypatch):
    replay = outbox._replay
    monkeypatch.setattr(outbox, "_replay", lambda *terms: iter(list(replay(*terms))[:-1]))

    assert_caught(soak(), "streams", "gap after a resend")


def test_a_replay_that_starts_late_and_does_not_say_so(soak, monkeypatch):
    accept = ServerSession.accept

    def accept_late(session, stream, sequence, timeout_ms):
        first = accept(session, stream, sequence, timeout_ms)
        session.sent += 1 < first < stream.last
        return first

    monkeypatch.setattr(ServerSession, "accept", accept_late)

    assert_caught(soak(), "streams", "two different messages")


@pytest.mark.parametrize(
    ("login", "invariant"), [("MM01A", "quotes"), ("EFGH01", "elected_orders")]
)
def test_a_guests_interest_that_outlives_its_connection(soak, monkeypatch, login, invariant):
    apply = Venue.apply

    def spare_the_guest(venue, command):
        names = [*getattr(command, "badges", ()), *(getattr(command, "logins", None) or ())]
        return None if names in (["MM01"], ["EFGH01"]) else apply(venue, command)

    def guest(running):
        ports, series = running.exchange.ports["MRX"], running.venues[0].series[0]
        account = running.exchange.markets["MRX"].accounts[login]
        for first in (True, False):
            if login == "MM01A":
                client = SqfClient(ports["sqf"], login, "secret", badge="MM01", timeout=30)
                if first:
                    client.quote(Quote(series.id, "1.10", 900))
            else:
                client = FixClient(ports["fix"], login, timeout=30).logon(reset=True)
                if first:
                    client.expect("8", {11: client.order(series.symbol, "buy", 9_000, "1.10")})
            with client:
                if not first:
                    client.wait_closed()
            while account.link is not None:
                time.sleep(0.005)

    monkeypatch.setattr(Venue, "apply", spare_the_guest)

    assert_caught(soak(guest=guest), invariant, f"({login} bought")


def test_a_bug_that_stops_the_engine_fails_the_run(soak, monkeypatch):
    rewrite_events(monkeypatch, lambda event: [1 / 0 if type(event) is OrderFilled else event])

    result = soak()

    assert not result["passed"]
    assert result["fault"]
