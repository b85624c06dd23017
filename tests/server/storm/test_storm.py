import json

import pytest

from mockpit.server.recording.reading import records
from tests.server.storm.storm import Storm, weather


@pytest.mark.parametrize("seed", [6, 12])
def test_strange_traffic_trades_and_breaks_nothing(seed):
    storm, kinds = Storm(seed), set()

    def record(entry):
        for each in records(entry):
            json.dumps(each)
            kinds.add((each.get("port"), each["direction"], each["type"]))

    storm.journal.tail.watchers.append(record)

    weather(storm, 500)

    assert {("sqf", "out", "NE"), ("otto", "out", "e"), ("trades", "out", "R")} <= kinds


def test_strange_traffic_can_be_stored_and_restarted_from(tmp_path):
    weather(Storm(4), 450, tmp_path)
