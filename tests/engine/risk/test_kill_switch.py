from dataclasses import replace

import pytest

from mockpit.engine.commands import AllowReentry, KillSwitch, PurgeQuotes, Reenter
from mockpit.engine.reasons import Reason
from mockpit.engine.risk.notices import KillSwitchLifted
from tests.engine.pit import FIRMS, Pit, price

OWN = {"firm": "MMAA", "capacity": "market-maker", "badge": "PMM"}


def test_it_cancels_and_blocks_one_identifier_and_no_other():
    pit = Pit()
    pit.buy("day", 1, "1.00")
    pit.buy("gtc", 2, "1.00", tif="gtc", login="OTHER-PORT")
    pit.buy("stop", 3, stop=price("2.00"))
    pit.buy("colleague", 4, "1.00", firm="EFGH")
    assert pit.run(KillSwitch(["ABCD"])) == [
        "ABCD killed",
        "day canceled 1: kill switch",
        "gtc canceled 2: kill switch",
        "stop canceled 3: kill switch",
    ]
    assert pit.buy("new", 1, "1.00") == ["new rejected: kill switch"]
    assert pit.buy("fine", 1, "1.00", firm="EFGH") == ["fine accepted"]

    assert pit.run(AllowReentry(["ABCD"])) == ["ABCD lifted"]
    assert pit.shown() == (["5 at 1.00"], [])
    assert pit.buy("again", 1, "1.00") == ["again accepted"]


def test_a_group_reaches_each_of_its_identifiers():
    pit = Pit()
    for firm in ("ABCD", "EFGH", "WXYZ"):
        pit.buy(firm.lower(), 1, "1.00", firm=firm)
    assert pit.run(KillSwitch(group="DESK")) == [
        *("ABCD killed", "abcd canceled 1: kill switch"),
        *("EFGH killed", "efgh canceled 1: kill switch"),
    ]
    assert pit.run(AllowReentry(group="DESK")) == ["ABCD lifted", "EFGH lifted"]


@pytest.mark.parametrize("identifier", ["PMM", "MMAA"])
def test_the_block_matches_what_was_killed_and_requests_add_up(identifier):
    pit = Pit()
    pit.quote("PMM", "1.00", 10, "1.20", 10)
    pit.buy("order", 1, "0.90", **OWN)
    lines = pit.run(KillSwitch([identifier], orders=False, quotes=True))
    assert lines == [f"{identifier} killed", "PMM AAA purged: kill switch"]
    assert pit.quote("PMM", "1.00", 10, "1.20", 10, reenter=True) == [
        "PMM quote refused: kill switch"
    ]
    assert pit.refused(Reenter("PMM", "AAA")) is Reason.KILL_SWITCH
    assert pit.shown() == (["1 at 0.90"], [])

    assert pit.run(KillSwitch([identifier]))[1:] == ["order canceled 1: kill switch"]
    assert pit.quote("PMM", "1.00", 10, "1.20", 10) == ["PMM quote refused: kill switch"]
    assert pit.run(AllowReentry([identifier])) == [f"{identifier} lifted", "PMM AAA re-entered"]
    assert pit.quote("PMM", "1.00", 10, "1.20", 10) == []


def test_killing_orders_leaves_quotes_alone():
    pit = Pit()
    pit.quote("PMM", "1.00", 10, "1.20", 10)
    assert pit.run(KillSwitch(["MMAA"])) == ["MMAA killed"]
    assert pit.quote("PMM", "1.01", 10, "1.20", 10) == []


def test_re_entry_by_staff_leaves_other_blocks_as_they_are():
    pit = Pit()
    pit.run(PurgeQuotes("PMM", "AAA"), KillSwitch(["PMM"], quotes=True), AllowReentry(["PMM"]))
    assert pit.quote("PMM", "1.00", 10, "1.20", 10) == ["PMM quote refused: re-entry needed"]


@pytest.mark.parametrize(
    ("command", "reason"),
    [
        (KillSwitch(["WXYZ"], member="ALPHA"), Reason.NOT_PERMITTED),
        (KillSwitch(["ABCD", "WXYZ"]), Reason.NOT_PERMITTED),
        (KillSwitch(["ABCD", "NONE"]), Reason.UNKNOWN_IDENTIFIER),
        (KillSwitch(group="NONE"), Reason.UNKNOWN_IDENTIFIER),
        (KillSwitch(["ABCD"], group="DESK"), Reason.BAD_PARAMETER),
        (KillSwitch(["ABCD"], orders=False), Reason.BAD_PARAMETER),
        (KillSwitch(), Reason.BAD_PARAMETER),
    ],
)
def test_a_bad_request_blocks_nothing(command, reason):
    pit = Pit()
    assert pit.refused(command) is reason
    assert not pit.venue.kill_switch.blocks


@pytest.mark.parametrize(("asked", "told"), [(True, "WXYZ"), (False, None)])
def test_the_clearing_member_is_told_of_re_entry_only_if_it_asked(asked, told):
    cleared = replace(FIRMS[0], clearing_firm="WXYZ", notify_clearing=asked)
    pit = Pit(firms=(cleared, *FIRMS[1:]))
    pit.run(KillSwitch(["ABCD"]), AllowReentry(["ABCD"]))
    assert [event.clearing_firm for event in pit.of_type(KillSwitchLifted)] == [told]
