"""The user's own clients: the audit of what is sent to them, and the faults that they meet."""

import asyncio
import re
from collections.abc import Awaitable, Callable
from itertools import product
from random import Random
from typing import Final

from mockpit.config.settings import Protocol, VenueSettings
from mockpit.kit.soak.audit.findings import Findings
from mockpit.kit.soak.audit.guest import Guest
from mockpit.kit.soak.audit.tape import Tape
from mockpit.kit.soak.cast import is_built_in
from mockpit.protocols.fix.framing import ENCODING
from mockpit.server.faults.kinds import Kind
from mockpit.server.recording.tail import Entry

_TRADING: Final = (Protocol.SQF, Protocol.FIX, Protocol.OTTO, Protocol.QUO)
_SENDER: Final = re.compile(rb"\x0149=([^\x01]*)")
_FAULTS: Final = (Kind.CLOSE, Kind.RESET, Kind.HEARTBEAT_TIMEOUT)


class Guests:
    """One venue's. Their bytes are seen at the exchange's end of the socket."""

    def __init__(self, findings: Findings, tape: Tape, venue: VenueSettings) -> None:
        self.disturbed = 0
        self._tape = tape
        self._venue = venue.name
        self._guests = {
            login.name: Guest(findings, tape, venue.name, login)
            for login in venue.logins
            if login.protocol in _TRADING and not is_built_in(login.name)
        }
        self._arrived: dict[str, Guest] = {}

    @property
    def connections(self) -> dict[str, int]:
        """How often each login has connected."""
        return {name: guest.connections for name, guest in self._arrived.items()}

    def watch(self, entry: Entry) -> None:
        if len(entry) == 2 or entry[2].venue != self._venue:
            return
        _, _, line, inbound, data = entry
        if line.login is None:
            # What shares a write with a FIX Logon is seen before the login has been accepted.
            sender = _SENDER.search(data) if inbound and line.port == "fix" else None
            if sender and (guest := self._guests.get(sender[1].decode(ENCODING))):
                self._tape.has_guests = True
                guest.sent(line, data)
        elif guest := self._guests.get(line.login):
            self._tape.has_guests = True
            self._arrived[line.login] = guest
            guest.is_on(line)
            if not inbound:
                guest.reader.read(data)
            elif ids := guest.sent(line, data):
                # An id may be used again, even by another login of the same badge.
                for other, each in product(self._arrived.values(), ids):
                    other.removable.pop(each, None)
                guest.quoted(ids)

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
