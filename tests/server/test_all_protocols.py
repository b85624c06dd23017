"""Every port type in one book: the owners' reports, the drop copy and the feeds must agree."""

from decimal import Decimal

import pytest

from mockpit.kit import Quote
from tests.server.wire import FEED_LOGIN, FEED_PORTS
from tests.support import CALL

DROP = {"name": "DROP01", "protocol": "drop", "firms": ["ABCD", "WXYZ", "MMAA", "MMBB"]}


class Session:
    """Three trades, one for each pair of ports.

    A fill is (match id, size, price in dollars). `binary` is OTTO on MRX and QUO on NOM.
    """

    def __init__(self, open_floor, venue):
        self.floor = floor = open_floor(venue, FEED_PORTS, login=[FEED_LOGIN, DROP])
        self.is_otto = venue == "MRX"
        self.firm = "WXYZ" if self.is_otto else "MMBB"
        self.sqf, self.fix = floor.exchange.sqf("MM01A", sequence=0), floor.exchange.fix("ABCD01")
        self.binary = floor.otto() if self.is_otto else floor.quo()
        self.drop, self.top, self.tape = floor.exchange.fix("DROP01"), floor.top(), floor.trades()

        self.sqf.quote(Quote(5, "1.00", 10, "1.10", 10))
        self.fix.order(CALL, "buy", 3, "1.10")
        self.fix.sync()
        self.binary.order(CALL, "sell", 4, "1.00", cmta=123, occ_account=456)
        self.binary.order(CALL, "buy", 8, "1.05", cmta=123, occ_account=456)
        self.fix.order(CALL, "sell", 5, "1.05")
        self.fix.sync()

    def binary_fills(self):
        if self.is_otto:
            reports = [self.binary.expect("e") for _ in range(2)]
            return [(r.match_id, r.quantity, Decimal(r.price) / 10**6) for r in reports]
        reports = [self.binary.expect("E") for _ in range(2)]
        return [
            (r.match_id, r.executed_contracts, Decimal(r.execution_price) / 10**4) for r in reports
        ]


def fix_trades(client, transaction="0"):
    client.sync()
    return [m for m in client.drain() if m.get(20) == transaction and m.get(32) not in (None, "0")]


def fix_fills(reports):
    return [(int(report[17]), int(report[32]), Decimal(report[31])) for report in reports]


@pytest.fixture(params=["MRX", "NOM"])
def session(request, open_floor):
    return Session(open_floor, request.param)


def test_reports_drop_copy_and_feeds_agree(session):
    first, second, third = (3, Decimal("1.10")), (4, Decimal("1.00")), (5, Decimal("1.05"))
    expected = {
        "MMAA": [(1, *first), (3, *second)],
        "ABCD": [(2, *first), (6, *third)],
        session.firm: [(4, *second), (5, *third)],
    }
    quoted = [session.sqf.expect("NE") for _ in range(2)]
    assert [(m.match_id, m.contracts, Decimal(m.price) / 10**4) for m in quoted] == expected["MMAA"]
    assert fix_fills(fix_trades(session.fix)) == expected["ABCD"]
    assert session.binary_fills() == expected[session.firm]

    copies = fix_trades(session.drop)
    assert len(copies) == 6
    for firm, fills in expected.items():
        assert fix_fills(copy for copy in copies if copy[57] == firm) == fills
    assert {(c[439], c[76], c[77]) for c in copies if c[57] == session.firm} == {
        ("123", "456", "O")
    }

    prints = [m for m in session.floor.heard(session.tape) if m.code == "R"]
    assert [(m.volume, Decimal(m.price) / 10**4) for m in prints] == [first, second, third]
    assert [m.cross_id for m in prints[:2]] == [m.cross_id for m in quoted]
    session.floor.heard(session.top)
    assert session.top.bbo(CALL) == (Decimal("1.05"), 3, Decimal("1.10"), 7)


def test_busts_reach_every_protocol(session):
    """SQF has no message for one, so a market maker learns of it from its drop copy."""
    floor = session.floor
    for trade_id in (1, 2, 3):
        floor.control.bust(floor.venue, trade_id)
    assert [report[19] for report in fix_trades(session.fix, "1")] == ["2", "6"]
    assert sorted(report[19] for report in fix_trades(session.drop, "1")) == list("123456")
    code, fields = ("t", {"trans_type": "B"}) if session.is_otto else ("B", {})
    assert [session.binary.expect(code, **fields).match_id for _ in range(2)] == [4, 5]
    breaks = [m for m in floor.heard(session.tape) if m.code == "X"]
    assert [(m.original_cross_id, m.original_volume) for m in breaks] == [(1, 3), (2, 4), (3, 5)]
    assert floor.depth(CALL, "bids") == [("1.05", 3), ("1.00", 6)]
