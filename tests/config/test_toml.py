import pytest

from mockpit.config.errors import ConfigError
from mockpit.config.text import read_text
from mockpit.config.toml import parse_toml


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_any_usual_encoding_and_line_ending_reads_the_same(tmp_path, encoding, newline):
    path = tmp_path / "exchange.toml"
    path.write_bytes(f"# café{newline}a = 1{newline}b = 2".encode(encoding))

    assert parse_toml(read_text(path), "x") == {"a": 1, "b": 2}


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("mode = \u201cmanual\u201d", "straight quotes"),
        ("mode = manual", "put text in quotes"),
        ("away = True", "in lower case"),
        ("price = 250,5", "decimal point"),
        ("strikes = [1; 2]", "with commas"),
        ("strikes = [595, 600, 602,5]", "602,5 would be read as two strikes"),
        ("strikes = [1,250, 1,300]", "1,250 would be read as two strikes"),
        ("expiries = [1/15/2027]", "write a date as 2027-01-15"),
        ("expiries = [15-Jan-2027]", "write a date as 2027-01-15"),
        (r'path = "C:\Users\me\series.csv"', "forward slashes"),
        ("My exchange", "begin a title or a comment with #"),
        ("a = 2", "only once"),
    ],
)
def test_a_slip_is_named_with_its_line(line, words):
    with pytest.raises(ConfigError, match=r"my\.toml: .*line 2") as raised:
        parse_toml(f"a = 1\n{line}\n", "my.toml")

    assert words in str(raised.value)


def test_strikes_need_no_spaces():
    assert parse_toml("strikes = [240,245, 250]", "x") == {"strikes": [240, 245, 250]}
