import pytest

from mockpit.engine.day.duties import Duty
from mockpit.engine.eastern import from_eastern
from mockpit.engine.rules import NOM, Schedule
from tests.engine.day.morning import Morning, moment


@pytest.mark.parametrize(("quoted", "status"), [(11, "met"), (10, "missed")])
def test_primary_market_maker_must_quote_nine_series_in_ten_within_a_minute(quoted, status):
    pit = Morning("09:31")
    assert pit.day.pmm_duties() == [Duty("PMM", "AAA", 12, 0, None, "pending")]
    pit.underlying()
    pit.quote("PMM", "1.00", 1, "7.00", 1, 12)
    pit.until("09:31:59.999")
    for series in range(1, quoted + 1):
        pit.quote("PMM", "1.00", 1, "1.10", 1, series)
    pit.wait(1)
    pit.quote("PMM", "1.00", 1, "1.10", 1, 12)

    due_ns = from_eastern(moment("09:32"))
    assert pit.day.pmm_duties() == [Duty("PMM", "AAA", 12, quoted, due_ns, status)]
    assert any("in 10 of 12 series" in text for text in pit.explanations()) == (status == "missed")
    assert pit.state(12) == "open"
    pit.next_morning()
    assert pit.day.pmm_duties() == [Duty("PMM", "AAA", 12, 0, None, "pending")]


def test_quote_counts_once_pulled_and_in_a_series_that_another_opened():
    pit = Morning()
    pit.quote("PMM", "1.00", 1, "1.10", 1, 1)
    pit.quote("CMM1", "1.00", 1, "1.10", 1, 2)
    pit.bell()
    pit.quote("PMM", None, 0, None, 0, 1)
    pit.quote("PMM", "1.00", 1, "1.10", 1, 2)
    pit.quote("PMM", None, 0, None, 0, 2)
    pit.wait(60_000)
    (duty,) = pit.day.pmm_duties()
    assert (duty.quoted, duty.due_ns) == (2, from_eastern(moment("09:31")))


@pytest.mark.parametrize("options", [{"profile": NOM}, {"schedule": Schedule.OPEN}])
def test_there_is_no_duty_without_an_mrx_morning(options):
    assert Morning(**options).day.pmm_duties() == []
