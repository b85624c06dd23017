import random

import pytest

from mockpit.protocols.fix.framing import Garbled
from mockpit.protocols.fix.parsing import COMPILE_AFTER, MAX_FIELDS, Parser
from mockpit.protocols.fix.shapes import Selection
from tests.protocols.fix.peer import NOW, ORDER, message
from tests.protocols.fix.wire import EXAMPLES, pairs, raw, sealed

LEG = "564=O|600=AAPL|608=OC|611=20270115|612=250|623=1|624=1|"
MULTILEG = f"11=S|38=5|40=2|44=1|204=0|60={NOW}|"


def parse(data):
    return Parser().parse(data)


def warmed(data):
    """A parser that has compiled this message's shape."""
    parser = Parser()
    for _ in range(COMPILE_AFTER + 1):
        parser.parse(data)
    assert parser._recent
    return parser


@pytest.mark.parametrize("name", sorted(EXAMPLES.keys() - {"bad_quantity"}))
def test_every_example_is_valid(name):
    parsed = parse(EXAMPLES[name])

    assert (parsed.fault, parsed.missing) == (None, None)


def test_fields_are_read_singly_or_together():
    for parser in (Parser(), warmed(EXAMPLES["order"])):
        parsed = parser.parse(EXAMPLES["order"])

        assert (parsed.msg_type, parsed[11], parsed.get(99)) == ("D", "B1", None)
        assert parsed.pick(Selection(44, 99, 38)) == ("4.2", None, "10")


def test_groups_follow_one_another_and_nest():
    cross, kill = parse(EXAMPLES["multileg_cross"]), parse(EXAMPLES["kill"])

    assert [(side[11], side[204]) for side in cross.group(552)] == [("X2A", "0"), ("X2C", "1")]
    assert [(leg[654], leg[612]) for leg in cross.group(555)] == [("L1", "250"), ("L2", "255")]
    assert [party[1691] for party in kill.group(1772)[0].group(1671)] == ["ABCD"]


def test_any_member_may_lead_the_sides_of_a_cross():
    cross = parse(message("s", 2, "552=2|54=1|11=A|54=2|11=C|"))

    assert [side[11] for side in cross.group(552)] == ["A", "C"]


@pytest.mark.parametrize(
    ("msg_type", "fields", "code", "tag"),
    [
        ("0", "999=x|", 0, 999),
        ("D", f"11=A|{ORDER}0=x|", 0, 0),
        ("D", f"11=A|{ORDER}-1=x|", 0, -1),
        ("1", "", 1, 112),
        ("0", "55=AAPL|", 2, 55),
        ("D", f"11=|{ORDER}", 4, 11),
        ("D", f"11=A|21=|{ORDER}", 4, 21),
        ("D", f"11=A|59=9|{ORDER}", 5, 59),
        ("D", f"11=A|18=G x|{ORDER}", 5, 18),
        ("D", "11=A|" + ORDER.replace("38=10", "38=+200"), 6, 38),
        ("D", "11=A|" + ORDER.replace("44=4.2", "44=4e2"), 6, 44),
        ("D", "11=A|" + ORDER.replace("38=10", "38=" + "9" * 5000), 6, 38),
        ("D", "11=A|" + ORDER.replace("38=10", "38=\xb2"), 6, 38),
        ("D", "11=A|" + ORDER.replace(".000", ".00"), 6, 60),
        ("D", "11=A|" + ORDER.replace("20270115", "20271301"), 6, 541),
        ("*", "", 11, None),
        ("d1", "", 11, None),
        ("D", f"11=A|50=ABCD|{ORDER}", None, 50),
        ("D", f"11=A|{ORDER}40=2|", None, 40),
        ("AB", f"{MULTILEG}555=3|654=1|{LEG}654=2|{LEG}", None, 555),
        ("AB", f"{MULTILEG}555=1|654=1|{LEG}654=2|{LEG}", None, 555),
        ("AB", f"{MULTILEG}555=1|{LEG}654=1|", None, 555),
    ],
)
def test_fault_is_named(msg_type, fields, code, tag):
    fault = parse(message(msg_type, 2, fields)).fault

    assert (fault.problem.code, fault.tag) == (code, tag)


@pytest.mark.parametrize(
    ("msg_type", "fields"),
    [
        ("D", f"21=1|167=OPT|200=202701|7777=a=b|11=A|{ORDER}"),
        ("D", "".join(f"{field}|" for field in reversed(f"11=A|{ORDER}".split("|")[:-1]))),
        ("D", "11=A|" + ORDER.replace(".000", "")),
        ("D", "11=A|" + ORDER.replace(".000", ".123456789")),
        ("AB", f"{MULTILEG}555=0|"),
        ("AB", f"555=2|654=1|7777=x|{LEG}654=2|7777=x|{LEG}{MULTILEG}"),
        ("A", "108=30|553=user|"),
    ],
)
def test_tolerated(msg_type, fields):
    parsed = parse(message(msg_type, 2, fields))

    assert (parsed.fault, parsed.missing) == (None, None)


def test_missing_application_tag_is_not_a_session_fault():
    parsed = parse(message("AB", 2, f"{MULTILEG}555=1|654=1|" + LEG.replace("623=1|", "")))

    assert (parsed.fault, parsed.missing) == (None, 623)


@pytest.mark.parametrize("fields", ["x=1|", "=1|", "58|", "|", "58=x|" * MAX_FIELDS])
def test_unreadable_fields_are_garbled(fields):
    assert isinstance(parse(message("0", 2, fields)), Garbled)


@pytest.mark.parametrize("name", ["order", "multileg_cross", "kill"])
def test_compiled_shapes_judge_as_the_slow_path_does(name, monkeypatch):
    rng, fields = random.Random(1), pairs(EXAMPLES[name])[2:-1]
    values = ["", "0", "1", "2", "02", "-1", "1.5", ".", "G", "G f", "F", "x=y", "\xff", "\n", NOW]
    mutants = []
    for _ in range(300):
        at = rng.randrange(len(fields))
        changed = [*fields[:at], (fields[at][0], rng.choice(values)), *fields[at + 1 :]]
        mutants.append(sealed("".join(f"{tag}={value}|" for tag, value in changed)))

    def verdicts(parser):
        return [
            (m.msg_type, m.fault, [m.get(t) for t, _ in fields]) for m in map(parser.parse, mutants)
        ]

    fast = verdicts(warmed(EXAMPLES[name]))
    monkeypatch.setattr(
        "mockpit.protocols.fix.parsing._Form.pattern",
        property(lambda _: None, lambda *_: None),
        raising=False,
    )
    assert fast == verdicts(Parser())
    assert {fault is None for _, fault, _ in fast} == {True, False}


def test_text_is_kept_byte_for_byte():
    text = "caf\xc3\xa9 = <b>%s"

    assert raw(parse(message("D", 2, f"11={text}|{ORDER}"))[11]) == raw(text)
