import io

import pytest

from mockpit.kit.cli import main

LOGON = "8=FIX.4.2|9=65|35=A|34=1|49=ABCD01|56=MCRY|52=20261221-15:00:01.000|98=0|108=30|10=140|"
QUOTE = """00 2e 55 | 51 41 | 4d 4d 30 31 | 00 00 00 00 00 00 00 01
    | 00 00 00 00 00 00 00 00 | 00 01
    | 00 00 00 07 | 00 00 30 d4 | 00 00 00 0a | 00 00 32 c8 | 00 00 00 14 | 4e"""
REPLY = "0025555153 4d4d3031 0000000000000001 0000000000000000 20 0001 0001 20 0000000000000001"
SOUP_LOGIN = b"\x00\x2fLMM01A hunter2   " + b" " * 10 + b"1".rjust(20)


@pytest.fixture
def decode(capsys):
    def decode(*words):
        status = main(["decode", *words])
        output, errors = capsys.readouterr()
        return status, [" ".join(line.split()) for line in (output + errors).splitlines()]

    return decode


@pytest.mark.parametrize(
    "text",
    [
        *(LOGON.replace("|", separator) for separator in ("|", "^A", "\x01", "\\x01")),
        LOGON[:-1],
        f"12:00:01 incoming: {LOGON} (87 bytes)",
        LOGON.replace("|", "\x01").encode().hex(" "),
    ],
)
def test_fix_in_any_usual_spelling(decode, text):
    status, lines = decode(text)

    assert (status, lines[0], lines[-2:]) == (
        0,
        "FIX Logon",
        ["HeartBtInt(108) 30", "CheckSum(10) 140"],
    )


def test_several_messages_from_standard_input(decode, monkeypatch):
    pasted = f"{LOGON}\n{LOGON.replace('10=140', '10=141')}\n"
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(pasted.encode())))

    status, lines = decode()

    assert (status, lines.count("FIX Logon")) == (1, 2)
    assert lines[-1] == "PROBLEM: CheckSum(10) is '141' but should be 140"


def test_packets_of_both_directions_need_no_options(decode):
    status, lines = decode(QUOTE, REPLY, "000148")

    titles = [line for line in lines if line.startswith("S")]
    assert status == 0
    assert [title.split(" (")[0].split()[-1] for title in titles] == [
        *("short_quote_block", "quote_block_reply", "server_heartbeat")
    ]
    assert "from the client" in titles[0]
    assert "from the exchange" in titles[1]
    assert "quotes[0].instrument_id 7" in lines


def test_a_message_without_its_packet_header(decode):
    assert decode(QUOTE[len("00 2e 55") :]) == decode(QUOTE)


@pytest.mark.parametrize(
    ("words", "status", "complaint"),
    [
        ([QUOTE[:-2]], 1, "gives its length as 46"),
        ([QUOTE[len("00 2e 55") : -2]], 1, "must be 45 bytes long, not 44"),
        (
            ["--protocol=sqf", "--sender=exchange", QUOTE],
            1,
            "is not a message that the exchange sends",
        ),
        (["35=D|11=X"], 1, "do not begin with 8=FIX"),
        (["00"], 1, "PROBLEM"),
        (["hello"], 2, "'h' is not a hex digit"),
        (["abc"], 2, "3 hex digits"),
        ([" "], 2, "nothing to decode"),
    ],
)
def test_what_is_wrong_is_named(decode, words, status, complaint):
    actual, lines = decode(*words)

    assert actual == status
    assert complaint in lines[-1]


@pytest.mark.parametrize(
    "text", [SOUP_LOGIN.hex(), LOGON.replace("98=0", "554=hunter2|58=\x1b[2J")]
)
def test_passwords_and_control_characters_are_not_printed(decode, text):
    shown = "".join(decode(text)[1])

    assert "MM01A" in shown or "\\x1b[2J" in shown
    assert "hunter2" not in shown
