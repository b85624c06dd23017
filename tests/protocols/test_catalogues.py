"""Every layout against its example. The examples were laid out from the specifications' field
tables, a space between fields, and not by mockpit's encoder.
"""

import json
from pathlib import Path

import pytest

from mockpit.protocols.catalogues import CATALOGUES
from mockpit.protocols.layout.tables import page
from mockpit.protocols.quo.messages import ENTER_ORDER
from mockpit.protocols.sqf.messages import QUOTE_BLOCK_REPLY, SHORT_QUOTE_BLOCK

HERE = Path(__file__).parent
OPAQUE = ("message_id", "quote_id")


def opaque_as_bytes(values):
    return {name: value.encode() if name in OPAQUE else value for name, value in values.items()}


def examples(protocol):
    lines = (HERE / "examples" / f"{protocol}.jsonl").read_text().splitlines()
    return [json.loads(line, object_hook=opaque_as_bytes) for line in lines]


@pytest.mark.parametrize("protocol", CATALOGUES)
def test_every_message_has_its_size_and_bytes(protocol):
    catalogue = CATALOGUES[protocol]
    assert sorted(each["name"] for each in examples(protocol)) == sorted(
        layout.name for layout in catalogue
    )
    for example in examples(protocol):
        data = bytes.fromhex(example["hex"])
        message = catalogue.decode(data, inbound=example["flow"] == "INBOUND")
        layout = message.layout
        assert (layout.code, layout.name, layout.flow.name, layout.size) == (
            example["code"],
            example["name"],
            example["flow"],
            example["size"],
        )
        assert message == example["fields"], layout.name
        assert layout.build(**example["fields"]) == data, layout.name


def test_a_quote_and_its_reply():
    header = {"badge": "MM01", "message_id": (1).to_bytes(8)}
    quote = {"bid_price": 12500, "bid_size": 10, "ask_price": 13000, "ask_size": 20}
    assert SHORT_QUOTE_BLOCK.build(
        **header, quotes=[{"instrument_id": 7, **quote, "reentry_indicator": "N"}]
    ) == bytes.fromhex(
        "5141 4d4d3031 0000000000000001 0000000000000000 0001"
        "00000007 000030d4 0000000a 000032c8 00000014 4e"
    )
    assert QUOTE_BLOCK_REPLY.build(
        **header, valid_quote_count=1, responses=[{"sequence": 1}]
    ) == bytes.fromhex(
        "5153 4d4d3031 0000000000000001 0000000000000000 20 0001 0001 20 0000000000000001"
    )


def test_a_quo_order_is_plain_ascii():
    order = ENTER_ORDER.pack(
        "T1", "MMA1", "B", 10, "AAPL", 27, 1, 15, "C", 1500000, 12500, 99998, "Y", "M", "O", "N"
    )
    assert order == (
        b"OT1                  MMA1B000010AAPL  270115C0001500000000001250099998YMON    0000000000"
    )


@pytest.mark.parametrize("protocol", CATALOGUES)
def test_the_docs_tables_are_current(protocol):
    written = (HERE.parents[1] / "docs" / "messages" / f"{protocol}.md").read_text("utf-8")
    assert written == page(CATALOGUES[protocol]), (
        "run: python -m mockpit.protocols.layout.tables docs/messages"
    )
