"""The audit of one of the user's own logins, which may do anything that its protocol allows."""

import contextlib
from collections.abc import Iterator
from typing import Final

from mockpit.config.settings import Login, Protocol
from mockpit.kit.soak.audit.findings import Findings
from mockpit.kit.soak.audit.recent import Recent
from mockpit.kit.soak.audit.reports import Accepted, Canceled, Filled, Report
from mockpit.kit.soak.audit.streams import FixReader, SoupReader
from mockpit.kit.soak.audit.tape import Interest, Tape
from mockpit.protocols.layout.fields import ENCODING, MalformedMessage
from mockpit.protocols.soup import packets
from mockpit.protocols.sqf.blocks import MAX_QUOTES, SIMPLE_BLOCKS
from mockpit.protocols.sqf.messages import SIMPLE_MSAR_REQUEST

_BLOCKS: Final = {form.request.prefix: form for form in SIMPLE_BLOCKS}
_FIX_LOGOUT: Final = b"\x0135=5\x01"


class Guest:
    """Its stream and its fills are checked, and that nothing trades which a disconnect removes."""

    def __init__(self, findings: Findings, tape: Tape, venue: str, login: Login) -> None:
        self.login = login
        self.connections = 0
        kind = FixReader if login.protocol is Protocol.FIX else SoupReader
        self.reader = kind(findings, venue, login, whole=False)
        self.reader.on_report = self._report
        self.removable: Recent[str, Interest] = Recent()
        """By id, its quotes or its elected orders."""
        self._tick = findings.tick
        self._tape = tape
        self._connection: object = None
        self._logouts: Recent[object, None] = Recent()

    def is_on(self, connection: object) -> None:
        """The login has been accepted on this connection, so any earlier one is over."""
        if connection is self._connection:
            return
        if self._connection not in self._logouts:
            now = self._tick()
            for interest in self.removable.values():
                interest.doomed = interest.doomed or now
        self._connection = connection
        self.connections += 1
        self.reader.connect()

    def sent(self, connection: object, frames: bytes) -> list[str]:
        """Note whole messages from the client, and return the SQF ids that they put to use."""
        if self.login.protocol is Protocol.SQF:
            return [each.decode(ENCODING) for each in _sqf_ids(frames)]
        if self.login.protocol is Protocol.FIX:
            logs_out = _FIX_LOGOUT in frames
        else:
            logs_out = any(kind == packets.LOGOUT_REQUEST for kind, _ in _packets(frames))
        if logs_out:
            self._logouts[connection] = None
        return []

    def quoted(self, ids: list[str]) -> None:
        if self.login.underlyings is None:  # or else its disconnect leaves some classes alone
            self.removable.update((each, Interest(each, sent=0)) for each in ids)

    def _report(self, report: Report) -> None:
        if isinstance(report, Filled):
            self._tape.add_guest(self.login.name, report, self.removable.get(report.id))
        elif isinstance(report, Canceled):
            self.removable.pop(report.id, None)
        elif isinstance(report, Accepted) and self.login.cancel_on_disconnect:
            self.removable[report.id] = Interest(report.id, sent=0, size=1)


def _packets(frames: bytes) -> Iterator[tuple[bytes, bytes]]:
    framer = packets.Framer()
    framer.feed(frames)
    with contextlib.suppress(MalformedMessage):
        yield from framer


def _sqf_ids(frames: bytes) -> Iterator[bytes]:
    """Those by which fills would name the quotes and sweeps in these packets."""
    for _, message in _packets(frames):
        with contextlib.suppress(MalformedMessage):
            if form := _BLOCKS.get(message[:2]):
                block = form.request.unpack(form.request.checked(message))
                if block.quote_count <= MAX_QUOTES:
                    body = message[form.request.size :]
                    yield from set(form.quote_ids(body, block.quote_count, block.message_id))
            elif message.startswith(SIMPLE_MSAR_REQUEST.prefix):
                yield SIMPLE_MSAR_REQUEST.unpack(SIMPLE_MSAR_REQUEST.checked(message)).message_id
