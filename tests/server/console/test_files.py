import re

from mockpit.server.control.files import served_files
from mockpit.server.faults.kinds import _DEFAULTS, Kind


def test_console_offers_every_fault_with_its_options():
    source = served_files()["/console/views/faults.js"].read_text(encoding="utf-8")
    offered = re.findall(r'^  "?([a-z-]+)"?: \[".*?"(.*)\],$', source, re.MULTILINE)

    assert {kind: re.findall(r"\w+", names) for kind, names in offered} == {
        kind: list(_DEFAULTS.get(kind, {})) for kind in Kind
    }
