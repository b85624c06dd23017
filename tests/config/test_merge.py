from mockpit.config.merge import merge


def test_tables_merge_entries_merge_by_name_and_none_removes():
    base = {"clock": {"mode": "real", "start": 1}, "firm": [{"id": "A", "groups": ["x"]}]}
    changes = {"clock": {"start": None}, "firm": [{"id": "B"}, {"id": "A", "groups": ["y"]}]}

    assert merge(base, changes) == {
        "clock": {"mode": "real"},
        "firm": [{"id": "A", "groups": ["y"]}, {"id": "B"}],
    }
    assert base == {"clock": {"mode": "real", "start": 1}, "firm": [{"id": "A", "groups": ["x"]}]}
