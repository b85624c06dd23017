from dataclasses import replace

import pytest

from mockpit.engine.commands import EnterQuotes, PurgeQuotes
from mockpit.engine.events import QuoteFilled
from mockpit.engine.participants import PostOnly
from mockpit.engine.prices import STANDARD
from mockpit.engine.reasons import Reason, Refusal
from mockpit.engine.rules import NOM, Rules
from tests.engine.pit import BADGES, CALL, PUT, Pit


def test_a_new_quote_replaces_both_sides_and_zero_by_zero_removes_it():
    pit = Pit()
    pit.quote("PMM", "1.00", 10, "1.10", 20)
    assert pit.quote("PMM", "1.10", 5, "1.20", 6) == []
    assert pit.shown() == (["5 at 1.10"], ["6 at 1.20"])
    pit.quote("PMM", None, 0, "1.05", 6)
    assert pit.shown() == ([], ["6 at 1.05"])
    assert pit.quote("PMM", None, 0, None, 0) == []
    assert pit.shown() == ([], [])


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        (("1.10", 1, "1.10", 1), "bad spread"),
        (("3.01", 1, "3.10", 1), "bad price"),
        (("0", 1, "1.10", 1), "bad price"),
        (("-1.00", 1, "1.10", 1), "bad price"),
        (("1.00", 10_001, "1.10", 1), "size limit"),
    ],
)
def test_a_refused_quote_also_pulls_the_old_one(terms, reason):
    pit = Pit()
    pit.quote("PMM", "1.00", 10, "1.10", 20)
    assert pit.quote("PMM", *terms) == [f"PMM quote refused: {reason}"]
    assert pit.shown() == ([], [])


def test_quotes_succeed_or_fail_one_by_one_and_are_numbered_per_underlying():
    narrow = replace(BADGES[0], classes=frozenset({"AAA", "BBB"}))
    pit = Pit(symbols=("AAA", "BBB", "CCC"), badges=(narrow, *BADGES[1:]))
    pit.quote("CMM1", "1.00", 1, "1.10", 1)
    rows = [(series, 10_000, 1, 11_000, 1) for series in (CALL, 13, 999, 25, PUT, CALL)]
    pit.run(EnterQuotes("PMM", rows, 6 * [b""], refused={4: Refusal(Reason.BAD_PARAMETER, "bad")}))
    assert pit.answer.sequences == [2, 1, 0, 0, 0, 3]
    assert pit.answer.refusals == {
        2: Reason.UNKNOWN_INSTRUMENT,
        3: Reason.NOT_PERMITTED,
        4: Reason.BAD_PARAMETER,
    }
    pit.run(PurgeQuotes("PMM", "AAA"))
    assert pit.answer == 4


def test_an_incoming_quote_trades_like_an_order_and_its_fill_names_it():
    pit = Pit()
    pit.quote("CMM1", "1.00", 10, "1.10", 4)
    pit.quote("PMM", "0.90", 10, "1.30", 10)
    pit.run(EnterQuotes("PMM", [(CALL, 11_200, 10, 13_000, 10)], [b"CROSSING"]))
    assert [(f.badge, f.quote_id, f.leaves) for f in pit.of_type(QuoteFilled)] == [
        ("CMM1", b"QUOTE-ID", 0),
        ("PMM", b"CROSSING", 6),
    ]
    assert pit.of_type(QuoteFilled)[1].reference == pit.answer.first_reference
    assert pit.shown() == (["6 at 1.12", "10 at 1.00"], ["10 at 1.30"])


@pytest.mark.parametrize(("size", "first"), [(9, "PMM"), (10, "PMM"), (11, "CMM1")])
def test_a_side_keeps_its_time_unless_its_size_is_raised(size, first):
    pit = Pit(profile=NOM)
    pit.quote("PMM", "1.00", 10, "1.10", 10)
    pit.quote("CMM1", "1.00", 10, "1.10", 10)
    pit.quote("PMM", "1.00", size, "1.20", 10)
    assert pit.sell("in", 1, "1.00")[1:] == [f"{first} buys 1 at 1.00 from in"]


def test_nom_rounds_a_quote_that_is_off_the_schedule():
    pit = Pit(profile=NOM, increments=STANDARD)
    assert pit.quote("PMM", "1.03", 10, "1.06", 10) == []
    assert pit.sell("in", 1, "1.00")[1:] == ["PMM buys 1 at 1.00 from in"]
    assert pit.shown() == (["9 at 1.00"], ["10 at 1.10"])


@pytest.mark.parametrize(
    ("choice", "line", "bids"),
    [
        (PostOnly.REPRICE, "post-only quote re-priced", ["10 at 1.04"]),
        (PostOnly.CANCEL, "post-only quote would take liquidity", []),
    ],
)
def test_a_post_only_quote_never_takes(choice, line, bids):
    pit = Pit(badges=(replace(BADGES[0], post_only=choice),))
    pit.sell("rest", 1, "1.05")
    assert pit.quote("PMM", "1.06", 10, "1.20", 10) == [f"PMM quote refused: {line}"]
    assert pit.shown()[0] == bids
    pit.cancel("rest")
    assert pit.quote("PMM", "1.06", 10, "1.20", 10) == []
    assert pit.shown()[0] == ["10 at 1.06"]


def test_a_quote_removed_as_its_bid_enters_leaves_no_offer_behind():
    pit = Pit(rules=Rules(trade_range_rounds=1))
    pit.sell("S", 1, "1.00")
    assert pit.quote("PMM", "2.00", 5, "2.10", 5) == [
        "PMM buys 1 at 1.00 from S",
        "PMM quote 1 removed: acceptable trade range",
    ]
    assert pit.shown() == ([], [])
