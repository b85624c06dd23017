"""The user's own clients: the audit of what is sent to them, and the faults that they meet."""

import asyncio
from collections.abc import Awaitable, Callable
from random import Random
from typing import Final

from mockpit.config.settings import Protocol, VenueSettings
from mockpit.kit.soak.audit.findings import Findings
from mockpit.kit.soak.audit.reports import Filled, Report
from mockpit.kit.soak.audit.streams import Reader, guest_reader
from mockpit.kit.soak.audit.tape import Tape
from mockpit.kit.soak.cast import is_built_in
from mockpit.server.faults.kinds import Kind
from mockpit.server.recording.tail import Entry, Line

_TRADING: Final = (Protocol.SQF, Protocol.FIX, Protocol.OTTO, Protocol.QUO)
_FAULTS: Final = (Kind.CLOSE, Kind.RESET, Kind.HEARTBEAT_TIMEOUT)


class Guests:
    """One venue's. Their bytes are read as the exchange writes them to the socket."""

    def __init__(self, findings: Findings, tape: Tape, venue: VenueSettings) -> None:
        self.connections: dict[str, int] = {}
        """How often each login has connected."""
        self.disturbed = 0
        self._findings = findings
        self._tape = tape
        self._venue = venue.name
        self._logins = {
            login.name: login
            for login in venue.logins
            if login.protocol in _TRADING and not is_built_in(login.name)
        }
        self._readers: dict[str, Reader] = {}
        self._lines: dict[str, Line] = {}

    def watch(self, entry: Entry) -> None:
        if len(entry) == 2 or entry[2].venue != self._venue:
            return
        _, _, line, inbound, data = entry
        if line.login is None:
            # A FIX order can share a write with the Logon, and then the answers may go nowhere.
            if inbound and any(f"\x0149={name}\x01".encode() in data for name in self._logins):
                self._tape.has_guests = True
        elif line.login in self._logins:
            self._tape.has_guests = True
            if not inbound:
                self._reader(line.login, line).read(data)

    async def disturb(
        self,
        inject: Callable[[str, Kind], Awaitable[bool]],
        every_s: float,
        seed: int,
        stopping: asyncio.Future[None],
    ) -> None:
        """End one guest's connection about every `every_s`."""
        random = Random(f"{seed} {self._venue} guests")
        while not (await asyncio.wait([stopping], timeout=every_s * random.uniform(0.5, 1.5)))[0]:
            kind, names = random.choice(_FAULTS), sorted(self.connections)
            for name in random.sample(names, len(names)):
                if await inject(name, kind):
                    self.disturbed += 1
                    break

    def _reader(self, name: str, line: Line) -> Reader:
        if name not in self._readers:
            self._readers[name] = guest_reader(self._findings, self._venue, self._logins[name])
            self._readers[name].on_report = lambda report: self._report(name, report)
        if self._lines.get(name) is not line:
            self._lines[name] = line
            self._readers[name].connect()
            self.connections[name] = self.connections.get(name, 0) + 1
        return self._readers[name]

    def _report(self, name: str, report: Report) -> None:
        if isinstance(report, Filled):
            self._tape.add_guest(name, report)
