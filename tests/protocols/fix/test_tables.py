"""What is generated from the tables: descriptions, the data dictionary and the docs."""

from xml.etree import ElementTree

from mockpit.protocols.fix.describe import describe
from mockpit.protocols.fix.dictionary import quickfix_dictionary
from mockpit.protocols.fix.encoding import Timestamp
from mockpit.protocols.fix.reference import reference
from tests.protocols.fix.peer import WALL_NS, message
from tests.protocols.fix.wire import EXAMPLES, raw
from tests.support import REPOSITORY


def meanings(data):
    return {field.tag: (field.name, field.value, field.meaning) for field in describe(data).fields}


def test_description_names_fields_and_codes():
    assert describe(EXAMPLES["order"]).name == "NewOrderSingle"
    assert meanings(EXAMPLES["order"])[54] == ("Side", "1", "buy")


def test_drop_copy_has_its_own_liquidity_codes():
    assert meanings(raw("35=8|9730=5|"))[9730][2] == "hidden"
    assert meanings(raw("35=8|50=INET|9730=5|"))[9730][2] == "opening"


def test_description_masks_passwords_and_survives_garbage():
    assert "hunter2" not in repr(describe(message("A", 1, "554=hunter2|96=hunter2|")))
    assert meanings(b"\xff\x01\xb2=1\x0154=9")[54] == ("Side", "9", None)


def test_timestamps_have_three_or_nine_places():
    assert Timestamp(WALL_NS + 20_000_999).text == "20261221-15:00:01.020"
    assert Timestamp(WALL_NS + 20_000_999, nanoseconds=True).text == "20261221-15:00:01.020000999"


def test_dictionary_requires_only_what_both_kinds_of_report_have():
    report = ElementTree.fromstring(quickfix_dictionary()).find("messages/message[@msgtype='8']")
    required = {field.get("name"): field.get("required") for field in report}

    assert (required["ExecID"], required["AvgPx"], required["QuoteID"]) == ("Y", "N", "N")


def test_message_tables_in_the_docs_are_current():
    assert (REPOSITORY / "docs" / "messages" / "fix.md").read_text() == reference()
