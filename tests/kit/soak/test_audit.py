"""The auditor's reasoning, under the orders of arrival that a loaded machine can produce."""

import pytest

from mockpit.config.settings import Login, Protocol
from mockpit.kit.soak.audit import streams, tape
from mockpit.kit.soak.audit.findings import Findings
from mockpit.kit.soak.audit.ledger import Ledger
from mockpit.kit.soak.audit.reports import Accepted, Canceled, Filled, Why
from mockpit.kit.soak.figures import Latencies
from mockpit.protocols.soup.packets import LoginAccepted, packet


class Venue:
    def __init__(self):
        self.findings = Findings()
        self.tape = tape.Tape(self.findings, "MRX", ["MAKER", "TAKER"])
        self.maker, self.taker = (
            Ledger(self.findings, self.tape, "MRX", login)
            for login in (
                Login("MAKER", Protocol.SQF),
                Login("TAKER", Protocol.FIX, cancel_on_disconnect=True),
            )
        )
        self.maker.logged_in()
        self.taker.logged_in()

    def take(self, match_id):
        order = self.taker.order(buys=False, size=1, immediate=True)
        self.taker.report(Accepted(order.id))
        self.taker.report(fill(order.id, match_id, buys=False))

    def verdict(self):
        for ledger in (self.maker, self.taker):
            ledger.caught_up(ledger.tick())
        self.tape.finish()
        return [each.invariant for each in self.findings.violations]


def fill(request, match_id, buys=True):
    return Filled(request, match_id, buys, 1, 10_000)


@pytest.fixture
def venue():
    return Venue()


def test_a_fill_from_before_the_end_may_arrive_long_after_it(venue):
    quote = venue.maker.quotes()
    venue.take(2)
    venue.maker.ended(orderly=False)
    venue.taker.caught_up(venue.taker.tick())
    venue.maker.logged_in()
    venue.maker.report(fill(quote.id, 1))

    assert venue.verdict() == []
    assert venue.findings.checks["fills"] == 1


def test_a_quote_may_not_trade_with_an_order_sent_after_its_end(venue):
    quote = venue.maker.quotes()
    venue.maker.ended(orderly=True)
    venue.take(2)
    venue.maker.logged_in()
    venue.maker.report(fill(quote.id, 1))

    assert venue.verdict() == ["quotes"]


def test_the_last_trade_needs_both_sides_too(venue):
    venue.take(1)

    assert venue.verdict() == ["fills"]


@pytest.mark.parametrize(("orderly", "verdict"), [(False, []), (True, ["other_orders"])])
def test_only_a_lost_connection_cancels_elected_orders(venue, orderly, verdict):
    order = venue.taker.order(buys=True, size=5, immediate=False)
    venue.taker.ended(orderly)
    venue.taker.logged_in()
    venue.taker.report(Accepted(order.id))
    venue.taker.report(Canceled(order.id, Why.DISCONNECT))

    assert venue.verdict() == verdict


@pytest.mark.parametrize(("broken", "verdict"), [(True, []), (False, ["other_orders"])])
def test_an_order_may_go_unanswered_only_if_its_connection_broke(venue, broken, verdict):
    venue.taker.order(buys=True, size=5, immediate=False)
    if broken:
        venue.taker.logged_in()

    assert venue.verdict() == verdict


def test_a_guest_may_collect_its_fill_late_and_on_two_logins_but_not_twice(venue):
    venue.tape.has_guests = True
    venue.take(2)
    assert (venue.verdict(), venue.tape.unseen) == ([], 1)

    for login in ("MM01A", "MM01B"):
        venue.tape.add_guest(login, fill("theirs", 1))
    assert (venue.verdict(), venue.tape.unseen, venue.tape.guest_fills) == ([], 0, 1)

    venue.tape.add_guest("MM01A", fill("theirs", 1))
    assert venue.verdict() == ["fills"]


def test_a_guests_side_must_match(venue):
    venue.tape.has_guests = True
    venue.tape.add_guest("MM01A", fill("theirs", 1, buys=False))
    venue.take(2)

    assert venue.verdict() == ["fills"]


def test_a_guest_may_replay_more_than_the_auditor_remembers():
    findings, reports = Findings(), []
    reader = streams.SoupReader(findings, "NOM", Login("MM02Q", Protocol.QUO), whole=False)
    reader.on_report = reports.append
    count = 3 * streams.MESSAGES_KEPT
    day = b"".join(packet(b"S", b"J36000000%-20dO" % number) for number in range(count))

    for _ in range(2):
        reader.connect()
        reader.read(LoginAccepted("2027-01-04", 1).to_packet() + day)

    assert (len(reports), findings.violations) == (count, [])
    assert findings.checks["streams"] == streams.MESSAGES_KEPT


def test_latency_percentiles():
    latencies = Latencies()
    for ms in range(1, 1001):
        latencies.add(ms / 1000)

    expected = {"count": 1000, "p50": 500, "p99": 990, "max": 1000}
    assert latencies.summary() == pytest.approx(expected, rel=0.02)
