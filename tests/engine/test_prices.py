import pytest

from mockpit.engine.prices import PENNY, format_price, parse_price


@pytest.mark.parametrize(
    ("text", "units", "written"),
    [
        ("1.25", 12_500, "1.25"),
        ("250", 2_500_000, "250.00"),
        (".5", 5_000, "0.50"),
        ("-0.0501000", -501, "-0.0501"),
    ],
)
def test_prices_are_read_and_written_exactly(text, units, written):
    assert parse_price(text) == units
    assert format_price(units) == written


@pytest.mark.parametrize(
    "text", ["", "-", ".", "1e3", "+1", "1,25", "1.00001", " 1", "\u0661", "1\n"]
)
def test_anything_else_is_not_a_price(text):
    with pytest.raises(ValueError, match="is not a price"):
        parse_price(text)


def test_one_increment_away_depends_on_the_direction_at_three_dollars():
    assert PENNY.behind(30_000, 1) == 29_900
    assert PENNY.behind(30_000, -1) == 30_500
