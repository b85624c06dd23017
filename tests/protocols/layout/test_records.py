import random
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mockpit.protocols.catalogues import CATALOGUES
from mockpit.protocols.layout.fields import MalformedMessage
from mockpit.protocols.quo.messages import CANCEL_ORDER
from mockpit.protocols.sqf import messages as sqf

LAYOUTS = [layout for catalogue in CATALOGUES.values() for layout in catalogue]


def any_value(field, rng):
    if field.kind == "bytes":
        return rng.randbytes(field.size)
    if field.kind == "alpha":
        text = rng.randbytes(rng.randint(1, field.size)).decode("latin-1")
        return text if field.size == 1 else text.rstrip(" ")
    span = 10**field.size if field.kind == "digits" else 256**field.size
    lowest = -span // 2 if field.kind == "int" else 0
    return lowest + rng.choice([0, span - 1, rng.randrange(span)])


def any_values(record, rng):
    return {field.name: any_value(field, rng) for field in record.fields if not field.reserved}


@settings(derandomize=True, deadline=None, max_examples=10)
@given(st.integers())
def test_struct_and_construct_agree_on_every_layout(seed):
    rng = random.Random(seed)
    for layout in LAYOUTS:
        fixed, group, tail = any_values(layout, rng), {}, b""
        if layout.group:
            name, entry, counter = layout.group
            group[name] = [any_values(entry, rng) for _ in range(rng.randrange(4))]
            fixed[counter] = len(group[name])
            tail = b"".join(entry.pack(**each) for each in group[name])
            offsets = range(0, len(tail), entry.size)
            assert [entry.unpack(tail, at)._asdict() for at in offsets] == group[name]
        data = layout.pack(**fixed) + tail
        assert data == layout.build(**fixed, **group)
        assert layout.unpack(data)._asdict() == fixed
        assert layout.parse(data) == layout.unpack_whole(data) == fixed | group


def test_garbage_is_decoded_or_called_malformed():
    rng = random.Random(1)
    outcomes = set()
    for layout in LAYOUTS:
        for size in (0, 1, layout.size - 2, layout.size - 1, layout.size, layout.size + 9):
            data = (layout.prefix + rng.randbytes(size))[:size]
            try:
                outcomes.add(repr(layout.parse(data)).startswith(layout.code))
            except MalformedMessage as error:
                outcomes.add(type(error))
    assert outcomes == {True, MalformedMessage}


def test_a_wrong_length_is_explained():
    block = sqf.SHORT_QUOTE_BLOCK.pack(quote_count=2) + bytes(21)
    with pytest.raises(MalformedMessage, match="quote_count 2 must be 66 bytes long, not 45"):
        sqf.SQF.decode(block, inbound=True)


def test_an_unknown_code_is_explained():
    with pytest.raises(MalformedMessage, match="'QS' is not a message that a client sends"):
        sqf.SQF.decode(b"QS", inbound=True)


def test_a_purge_without_its_last_byte_means_simple_instruments():
    request = b"Pu" + b"MM01" + bytes(16) + b"AAPL         "
    assert sqf.SQF.decode(request, inbound=True).instrument_type == "O"


@pytest.mark.parametrize("contracts", [b"  1234", b"+00012", b"1_0000"])
def test_digits_are_only_digits(contracts):
    for decode in (CANCEL_ORDER.unpack, CANCEL_ORDER.parse):
        with pytest.raises(MalformedMessage, match="contracts must be 6 digits"):
            decode(b"X" + b"T1".ljust(20) + contracts)


@pytest.mark.parametrize("values", [{"token": "x" * 21}, {"contracts": 10**6}, {"contracts": -1}])
def test_a_value_that_does_not_fit_is_never_cut_short(values):
    for encode in (CANCEL_ORDER.pack, CANCEL_ORDER.build):
        with pytest.raises(ValueError, match="cannot hold"):
            encode(**values)


def test_a_misspelt_field_is_refused():
    with pytest.raises(ValueError, match="short quote has no field bid;"):
        sqf.SHORT_QUOTE_BLOCK.build(quotes=[{"bid": 1}])


def test_a_message_shows_prices_and_the_meaning_of_codes():
    request = sqf.SIMPLE_MSAR_REQUEST.pack("MM01", b"\xff" * 8, 7, "M", 0, -500, "?", 3)
    assert sqf.SQF.decode(request, inbound=True).show() == {
        "badge": "MM01",
        "message_id": "ffffffffffffffff",
        "instrument_id": 7,
        "msar_type": "'M' (market sweep)",
        "auction_id": 0,
        "price": "-0.0500",
        "side": "'?' (not a known code)",
        "contracts": 3,
    }


def test_declaring_layouts_does_not_import_construct():
    script = "import sys, mockpit.protocols.catalogues; print('construct' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"
