"""Which ports a venue can have, and their usual numbers."""

from typing import Final

from mockpit.config.settings import Protocol
from mockpit.config.table import Table
from mockpit.config.values import whole
from mockpit.engine.rules import Profile

PORTS_OF: Final = {
    Protocol.SQF: ("sqf",),
    Protocol.FIX: ("fix",),
    Protocol.OTTO: ("otto",),
    Protocol.QUO: ("quo",),
    Protocol.DROP: ("fix",),
    Protocol.FEED: ("top", "trades"),
}
DEFAULT_PORTS: Final = {
    "MRX": {"sqf": 8401, "fix": 8402, "otto": 8403},
    "NOM": {"sqf": 8411, "fix": 8412, "quo": 8413},
}

port_number = whole(0, 65_535, "0 picks a free port")

_WHY_NOT: Final = {
    "otto": "its rule change on loss of communication deletes OTTO; use quo or fix there",
    "quo": "QUO is NOM's protocol for market makers' orders; use otto or fix there",
}


def not_offered(profile: Profile, port: str) -> str | None:
    """Why the venue has no such port, or None if it can have one."""
    if port in profile.ports or port in PORTS_OF[Protocol.FEED]:
        return None
    return f"{profile.name} does not offer {port.upper()}: {_WHY_NOT[port]}"


def read_ports(table: Table, profile: Profile, taken: dict[int, str]) -> dict[str, int]:
    """`taken` says what has each fixed port so far, and is added to."""
    names = (name for ports in PORTS_OF.values() for name in ports)
    ports = table.read(dict.fromkeys(names, port_number)) or dict(DEFAULT_PORTS[profile.name])
    for name, port in ports.items():
        if reason := not_offered(profile, name):
            raise table.error(name, reason)
        if port and port in taken:
            raise table.error(name, f"port {port} is already given to {taken[port]}")
        taken[port] = f"{profile.name} {name}"
    return ports
