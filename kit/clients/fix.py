"""A small FIX client for tests and examples."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC, datetime
from typing import Final, Self

import simplefix

from mockpit.config.errors import unknown
from mockpit.config.settings import LOOPBACK
from mockpit.kit.clients.base import Client, ExpectationFailed, LoginRejected
from mockpit.kit.clients.notation import Price, Side, dollars, new_id, side_code, split_osi
from mockpit.protocols.fix.layouts import BEGIN_STRING
from mockpit.server.gateways.fix.notation import COMP_IDS, price_text

Pairs = Mapping[int, object] | Iterable[tuple[int, object]]
"""Fields by tag. Use a list of pairs where tags repeat. A value of None leaves its tag out."""

_HEADER: Final = frozenset({43, 50, 57, 97, 122})


class FixMessage:
    """A message received. `message[39]` is a field's value, as text."""

    def __init__(self, pairs: list[tuple[int, str]]) -> None:
        self.pairs = pairs
        self._first = dict(reversed(pairs))
        self.type = self._first[35]

    def __getitem__(self, tag: int) -> str:
        return self._first[tag]

    def __contains__(self, tag: int) -> bool:
        return tag in self._first

    def get(self, tag: int) -> str | None:
        return self._first.get(tag)

    def __repr__(self) -> str:
        return "".join(f"{tag}={value}|" for tag, value in self.pairs)


class FixClient(Client[FixMessage]):
    """One connection to a FIX port. It heartbeats and answers TestRequests by itself.

    To resume a session, pass the `next_out` and `next_in` of the previous connection. It discards
    what is garbled. On a gap it asks for a resend, and delivers each message once, though not
    always in order.
    """

    def __init__(
        self,
        port: int,
        login: str,
        venue: str = "MRX",
        *,
        host: str = LOOPBACK,
        next_out: int = 1,
        next_in: int = 1,
        timeout: float = 5.0,
    ) -> None:
        if venue not in COMP_IDS:
            raise ValueError(str(unknown("venue", venue, COMP_IDS)))
        self.sender = login
        self.target = COMP_IDS[venue]
        self.next_out = next_out
        self.next_in = next_in
        """The lowest number that has not been received yet."""
        self.recovers = True
        """Set it to False to ask for no resends, and to be given what is repeated or garbled."""
        self._heartbeat_s = 0
        self._ahead: set[int] = set()
        self._parser = simplefix.FixParser()
        super().__init__(host, port, timeout)
        self._start()

    def logon(self, heartbeat_s: int = 30, *, reset: bool = False) -> Self:
        """Log on and wait for the answer. `reset` starts both sides' numbers again at 1.

        Raises LoginRejected if the exchange hangs up instead.
        """
        if reset:
            self.next_out = self.next_in = 1
            self._ahead.clear()
        self.send("A", {98: 0, 108: heartbeat_s, 141: "Y" if reset else None})
        try:
            self.expect("A")
        except ExpectationFailed:
            refused = self.closed
            self.close()
            if not refused:
                raise
            texts = [message[58] for message in self.unread if 58 in message]
            raise LoginRejected(self.sender, "; ".join(texts) or "the exchange hung up") from None
        self._heartbeat_s = heartbeat_s
        return self

    def logout(self) -> None:
        """Log out in good order, which cancels nothing, and close."""
        self.send("5")
        self.expect("5")
        self.close()

    def order(
        self,
        series: str,
        side: Side,
        size: int,
        price: Price | None = None,
        fields: Mapping[int, object] | None = None,
    ) -> str:
        """Send a customer's day order, at the market if it has no price. Returns its ClOrdID.

        `series` is an OSI symbol such as AAPL270115C00250000. `fields` adds or overrides tags.
        """
        return self._request("D", order_fields(series, side, size, price), fields)

    def replace(
        self,
        original: str,
        series: str,
        side: Side,
        size: int,
        price: Price | None = None,
        fields: Mapping[int, object] | None = None,
    ) -> str:
        """Replace the order whose latest ClOrdID is `original`. Returns the new ClOrdID."""
        order = {41: original, **order_fields(series, side, size, price)}
        return self._request("G", order, fields)

    def cancel(self, original: str, fields: Mapping[int, object] | None = None) -> str:
        """Cancel an order. Returns the request's ClOrdID."""
        return self._request("F", {41: original}, fields)

    def kill_switch(self, firm: str) -> None:
        """Cancel and block a firm's orders."""
        self.send("UDA", {1770: new_id(), 1772: 1, 1324: "D", 1671: 1, 1691: firm, 1693: 59})

    def request_resend(self, first: int, last: int = 0) -> None:
        """Ask for messages again; 0 means through the latest."""
        self.send("2", {7: first, 16: last})

    def sync(self) -> None:
        """Wait until the exchange has answered everything sent so far."""
        self.send("1", {112: (request := new_id())})
        self.expect("0", {112: request})

    def expect(
        self,
        msg_type: str,
        fields: Mapping[int, object] | None = None,
        *,
        timeout: float | None = None,
    ) -> FixMessage:
        """Take the oldest unread message of this type that has these values."""
        __tracebackhide__ = True
        wanted = {35: msg_type} | {tag: str(value) for tag, value in (fields or {}).items()}
        return self.wait_for(
            lambda message: all(message.get(tag) == value for tag, value in wanted.items()),
            "|".join(f"{tag}={value}" for tag, value in wanted.items()),
            timeout=timeout,
        )

    def send(self, msg_type: str, fields: Pairs = ()) -> None:
        with self._sending:
            self.send_bytes(self.encode(msg_type, fields))

    def encode(self, msg_type: str, fields: Pairs = ()) -> bytes:
        """Give a message the next number without sending it, so that several can go at once."""
        with self._sending:
            self.next_out += 1
            return self._encode(msg_type, self.next_out - 1, fields)

    def _encode(self, msg_type: str, number: int, fields: Pairs) -> bytes:
        message = simplefix.FixMessage()
        header = {8: BEGIN_STRING, 35: msg_type, 34: number, 49: self.sender, 56: self.target}
        for tag, value in (header | {52: _now()}).items():
            message.append_pair(tag, value, header=True)
        for tag, value in fields.items() if isinstance(fields, Mapping) else fields:
            message.append_pair(tag, value, header=tag in _HEADER)
        return bytes(message.encode())

    def _request(
        self, msg_type: str, usual: Mapping[int, object], fields: Mapping[int, object] | None
    ) -> str:
        merged = {11: new_id(), **usual, 60: _now(), **(fields or {})}
        self.send(msg_type, merged)
        return str(merged[11])

    def _parse(self, data: bytes) -> Iterator[FixMessage]:
        self._parser.append_buffer(data)
        while (parsed := self._parser.get_message()) is not None:
            if self.recovers and not _checksum_fits(parsed):
                continue
            pairs = [(int(tag), value.decode(errors="replace")) for tag, value in parsed.pairs]
            message = FixMessage(pairs)
            if self._count(message) and not self._answer(message):
                yield message

    def _count(self, message: FixMessage) -> bool:
        """Note the message's number. False if it is a duplicate, to be left out."""
        number = int(message[34])
        is_new = number >= self.next_in and number not in self._ahead
        if number > self.next_in and not self._ahead and self.recovers and message.type != "5":
            self.request_resend(self.next_in)
        end = int(message[36]) if message.type == "4" else number + 1
        self._ahead.update(range(max(number, self.next_in), end))
        while self.next_in in self._ahead:
            self._ahead.remove(self.next_in)
            self.next_in += 1
        return is_new or message.get(43) != "Y" or not self.recovers

    def _answer(self, message: FixMessage) -> bool:
        """Reply to a session message if one is due. True if there is no more to it than that."""
        if message.type == "1" and self.heartbeats:
            self.send("0", {112: message[112]})
            return True
        if message.type == "2" and self.recovers:
            with self._sending:
                gap_fill = {43: "Y", 122: _now(), 123: "Y", 36: self.next_out}
                self.send_bytes(self._encode("4", int(message[7]), gap_fill))
        is_gap_fill = message.type == "4" and self.recovers
        return is_gap_fill or (message.type == "0" and 112 not in message)

    def _idle(self, quiet_s: float) -> None:
        if 0 < self._heartbeat_s / 2 <= quiet_s:
            self.send("0")


def order_fields(series: str, side: Side, size: int, price: Price | None) -> dict[int, object]:
    root, year, month, day, kind, strike = split_osi(series)
    expiry = f"20{year:02}{month:02}{day:02}"
    named = {55: root, 541: expiry, 201: int(kind == "C"), 202: price_text(strike)}
    terms = {38: size, 40: 1 if price is None else 2, 44: dollars(price)}
    return {**named, 54: 1 if side_code(side) == "B" else 2, **terms, 77: "O", 204: 0}


def _checksum_fits(message: simplefix.FixMessage) -> bool:
    summed, _, checksum = message.encode(raw=True).rpartition(b"10=")
    return bool(checksum == b"%03d\x01" % (sum(summed) % 256))


def _now() -> str:
    return f"{datetime.now(UTC):%Y%m%d-%H:%M:%S.%f}"[:-3]
