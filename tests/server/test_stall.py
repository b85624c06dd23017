import pytest

from mockpit.server.stall import Stall

MB = 1024 * 1024


def looks_until_dropped(readings):
    stall = Stall(0)
    return next((n for n, reading in enumerate(readings) if stall.look(0, *reading)), None)


@pytest.mark.parametrize(
    ("readings", "dropped_at"),
    [
        ([(MB, MB)] * 40, 15),
        ([(33 * MB + n, MB - n) for n in range(40)], 3),
        ([(32 * MB, MB - n) for n in range(40)], None),
        ([(99 * MB - n, 99 * MB - n) for n in range(40)], None),
        ([(MB, 0)] * 40, None),
    ],
    ids=["stuck", "falling behind", "at the limit", "catching up", "held by a fault"],
)
def test_a_reader_is_judged_by_its_progress(readings, dropped_at):
    assert looks_until_dropped(readings) == dropped_at
