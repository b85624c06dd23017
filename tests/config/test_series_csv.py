import pytest

from mockpit.config.errors import ConfigError
from mockpit.config.loader import load_file

HEADER = "symbol,expiry,strike,type\n"
EXPECTED = ["AAPL270115C00252500", "NDX270305P21000000"]


@pytest.fixture
def load(tmp_path):
    def load(text, options="", encoding="utf-8"):
        (tmp_path / "series.csv").write_bytes(text.encode(encoding))
        (tmp_path / "x.toml").write_text(f'[series_csv]\npath = "series.csv"\n{options}')
        return load_file(tmp_path / "x.toml").venues[0].listing.series

    return load


def symbols(series):
    return [each.symbol for each in series]


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "AAPL,2027-01-15,252.5,C\nNDX,2027-03-05,21000,P",
        HEADER + 'AAPL,1/15/2027,$252.50,Call\r\nNDX,3/5/2027,"$21,000.00",PUT\r\n',
        HEADER + "AAPL,15-Jan-27,252.5,C\n,,,\n\n# indexes\nndx , 5 March 2027 , 21000 , p\n",
        HEADER + 'AAPL,"Friday, January 15, 2027",252.5,C\nNDX,2027-03-05 00:00:00,21000,P',
        "\ufeffsep=;\nRoot;Expiration Date;Strike Price;Put/Call;;\n"
        "AAPL;15.01.2027;252,5;C;;\nNDX;05.03.2027;21.000;P;;",
        "Series\n\nNote\tTYPE\tUnderlying\tSTRIKE\tExpiry\n"
        "x\tC\tAAPL\t252.500\t20270115\n\tP\tNDX\t21000\t20270305",
        "OSI symbol\nAAPL  270115C00252500\nNDX270305P21000000",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_files_as_spreadsheets_save_them_load_the_same(load, text, encoding):
    assert symbols(load(text, encoding=encoding)) == EXPECTED


def test_rows_join_a_declared_class_and_may_give_details(load):
    spy = '[[class]]\nsymbol = "SPY"\nprice = 600\nexpiries = [2027-01-15]\nstrikes = [600]'
    text = "symbol,previous close\nSPY270115P00600000,4.25\nSPY270115C00605000,\n"

    assert [
        (each.id, each.previous_close, each.option_class.price) for each in load(text, spy)
    ] == [
        (1, None, 6_000_000),
        (2, 42_500, 6_000_000),
        (3, None, 6_000_000),
    ]


@pytest.mark.parametrize(
    ("row", "doubt", "option", "symbol"),
    [
        ("F,3/5/2027,9,C", "2027-03-05 or 2027-05-03", 'date_order = "dmy"', "F270503C00009000"),
        ("F,15/01/27,9,C", "2015-01-27 or 2027-01-15", 'date_order = "dmy"', "F270115C00009000"),
        ('F,20270115,"1,250",C', "1250 or 1.250", 'decimal_mark = "."', "F270115C01250000"),
    ],
)
def test_what_reads_two_ways_is_never_guessed(load, row, doubt, option, symbol):
    with pytest.raises(ConfigError, match=f"could be {doubt}; .* set {option.split()[0]}"):
        load(HEADER + row)

    assert symbols(load(HEADER + row, option)) == [symbol]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEADER + "F,2027-01-15,9,C\n\nF,2027-02-30,9,C", "line 4: expiry: '2027-02-30' is not"),
        (HEADER + "F,46402,9,C", "a spreadsheet's day count"),
        (HEADER + "F,2027-01-15,9,5,C", "line 2: 5 cells under 4 headings"),
        (HEADER + "F,2027-01-15,2.5E+02,C", "may have lost digits"),
        (HEADER + "F,2027-01-15,9", "line 2: type: the cell is blank"),
        (HEADER + "#REF!,2027-01-15,9,C", "line 2: symbol: '#REF!' is not allowed"),
        (HEADER + "F,2027-01-15,9,C\nF,1/15/2027,9.0,call", "line 3: the same series as on line 2"),
        ('symbol,note\nF270115C00009000,"5\nF270115P00009000,x', "swallowed whole rows"),
        ("symbol,expiry,strik,type\n", "unknown column 'strik'. Did you mean 'strike'?"),
        ("symbol,expiry,strike\n", "there is no type column"),
        ("F,2027-01-15,9,C\n", "no header row"),
        (HEADER, "no rows under the header"),
        ("PK\x03\x04", "save it as CSV"),
    ],
)
def test_the_file_the_line_and_the_cause_are_named(load, text, words):
    with pytest.raises(ConfigError, match=r"series\.csv: ") as raised:
        load(text)

    assert words in str(raised.value)
