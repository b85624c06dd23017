"""The server's side of one SoupBinTCP connection, without I/O. All times are monotonic."""

from collections import deque
from collections.abc import Callable, Iterator
from enum import Enum
from typing import NamedTuple

from mockpit.protocols.layout.fields import ENCODING, MalformedMessage
from mockpit.protocols.soup import packets
from mockpit.protocols.soup.packets import Framer, LoginAccepted, LoginRequest, packet
from mockpit.protocols.soup.stream import Stream

NS_PER_MS = 1_000_000
HEARTBEAT_INTERVAL_MS = 1000
LOGIN_TIMEOUT_MS = 30_000
PULL_BYTES = 256 * 1024

# The packets a client may send, each with the payload sizes it may have.
_ANY_SIZE = range(packets.MAX_PAYLOAD_BYTES + 1)
_ALWAYS = {packets.DEBUG: _ANY_SIZE, packets.CLIENT_HEARTBEAT: (0,), packets.LOGOUT_REQUEST: (0,)}
_BEFORE_LOGIN = {**_ALWAYS, packets.LOGIN_REQUEST: packets.LOGIN_SIZES}
_AFTER_LOGIN = {**_ALWAYS, packets.UNSEQUENCED_DATA: _ANY_SIZE}


class Cause(Enum):
    LOGOUT = "logout"
    TIMEOUT = "timeout"
    REJECTED = "login rejected"
    VIOLATION = "protocol violation"
    END_OF_SESSION = "end of session"


class Closed(NamedTuple):
    cause: Cause
    reason: str


class ServerSession:
    """Bytes and a time in; requests, bytes and the next deadline out.

    Once `closed` is set no more input is read. What is owed can still be pulled, after which the
    caller closes the socket. `tap` sees each whole packet that is read, without its password.
    """

    def __init__(self, now_ns: int, tap: Callable[[bytes], object] = lambda _: None) -> None:
        self._tap = tap
        self.closed: Closed | None = None
        self.stream: Stream | None = None
        self.timeout_ms = LOGIN_TIMEOUT_MS
        self.last_received_ns = now_ns
        self._last_sent_ns = now_ns
        self._framer = Framer()
        self.sent = 0
        """The number of the last sequenced message handed out."""
        self.asked_for_forgotten = False
        self._replay_end = 0
        # Other packets, each behind the sequenced message that was newest when it was queued.
        self._queue: deque[tuple[int, bytes | Iterator[bytes]]] = deque()
        self._queued_bytes = 0
        self._ended_at: int | None = None

    def receive(self, data: bytes, now_ns: int) -> Iterator[LoginRequest | bytes]:
        """Yield the login request, then each application message, one at a time.

        The caller answers a login with `accept` or `reject` before taking the next item. If it
        stops early, the rest is kept for the next call.
        """
        if not self.closed:
            self._framer.feed(data)
        return self._requests(now_ns)

    def _requests(self, now_ns: int) -> Iterator[LoginRequest | bytes]:
        try:
            for kind, payload in self._framer:
                if self.closed:
                    return
                self._tap(packets.without_password(kind, payload))
                if kind == packets.UNSEQUENCED_DATA and self.stream:
                    self.last_received_ns = now_ns
                    yield payload
                    continue
                self._check(kind, len(payload))
                if kind == packets.LOGIN_REQUEST:
                    self.last_received_ns = now_ns
                    yield LoginRequest.parse(payload)
                elif kind == packets.LOGOUT_REQUEST:
                    self.close(Cause.LOGOUT, "the client logged out")
                else:
                    self.heard(now_ns)
            if header := self._framer.unfinished():
                self._check(*header)
        except MalformedMessage as error:
            self.close(Cause.VIOLATION, str(error))

    def _check(self, kind: bytes, size: int) -> None:
        """Judge a packet by its header, so that another protocol's client is refused at once."""
        sizes = (_AFTER_LOGIN if self.stream else _BEFORE_LOGIN).get(kind)
        if sizes is not None and size in sizes:
            return
        name = repr(kind.decode(ENCODING))
        if sizes is not None:
            allowed = " or ".join(map(str, sizes))
            raise MalformedMessage(f"packet {name} must carry {allowed} bytes, not {size}")
        if kind == packets.LOGIN_REQUEST:
            raise MalformedMessage("a second login request arrived on one connection")
        if kind == packets.UNSEQUENCED_DATA:
            raise MalformedMessage("a data packet arrived before the login was accepted")
        raise MalformedMessage(f"{name} is not a SoupBinTCP packet type that a client sends")

    def accept(self, stream: Stream, sequence: int, timeout_ms: int) -> int:
        """Accept the login, replaying from `sequence`. Returns the number the client is told.

        A request for 0, or for a message beyond the next, starts at the next message.
        One for a message that the stream has forgotten is told 1 and gets no replay: the caller
        sees `asked_for_forgotten`, and sends what stands in for it.
        """
        first = sequence if 1 <= sequence <= stream.last else stream.last + 1
        self.asked_for_forgotten = first < stream.first
        if self.asked_for_forgotten:
            first = 1
        self._enqueue(LoginAccepted(stream.session, first).to_packet())
        self.stream = stream
        self.timeout_ms = timeout_ms
        self.sent = stream.last if self.asked_for_forgotten else first - 1
        self._replay_end = stream.last
        return first

    def reject(self, code: bytes, reason: str) -> None:
        self._enqueue(packet(packets.LOGIN_REJECTED, code))
        self.close(Cause.REJECTED, reason)

    def send(self, message: bytes, kind: bytes = packets.UNSEQUENCED_DATA) -> None:
        """Queue a message for this connection only, behind all that is in the stream now."""
        self._enqueue(packet(kind, message))

    def send_lazily(self, runs: Iterator[bytes]) -> None:
        """Like `send`, for runs of whole packets. Each is asked for only when it can be written."""
        self._queue.append((self._last_owed, runs))

    def end(self, reason: str) -> None:
        """Close, with End of Session after everything that is owed if the client is logged in."""
        if self.stream and not self.closed:
            self._enqueue(packet(packets.END_OF_SESSION))
            self.detach()
        self.close(Cause.END_OF_SESSION, reason)

    def detach(self) -> None:
        """Owe nothing beyond what is owed now."""
        self._ended_at = self._last_owed

    def close(self, cause: Cause, reason: str) -> None:
        """Stop reading. The first reason given stands."""
        self.closed = self.closed or Closed(cause, reason)

    def _enqueue(self, data: bytes) -> None:
        if self._ended_at is None:
            self._queue.append((self._last_owed, data))
            self._queued_bytes += len(data)

    def heard(self, now_ns: int) -> None:
        """Count the client as alive, as when its input is waiting unread.

        Nothing but a login request extends the time allowed for logging in.
        """
        if self.stream:
            self.last_received_ns = now_ns

    @property
    def logoff_ns(self) -> int:
        """When the client's silence reaches its timeout."""
        return self.last_received_ns + self.timeout_ms * NS_PER_MS

    @property
    def deadline_ns(self) -> int | None:
        """When `tick` is next due. Calling it early is harmless."""
        if self.closed:
            return None
        if not self.stream:
            return self.logoff_ns
        return min(self.logoff_ns, self._last_sent_ns + HEARTBEAT_INTERVAL_MS * NS_PER_MS)

    def tick(self, now_ns: int) -> None:
        """Close if the silence has reached the timeout, or queue a heartbeat if one is due."""
        deadline_ns = self.deadline_ns
        if deadline_ns is None or now_ns < deadline_ns:
            return
        if not self.stream:
            self.close(Cause.TIMEOUT, f"no login request arrived within {LOGIN_TIMEOUT_MS} ms")
        elif now_ns >= self.logoff_ns:
            silence_ms = (now_ns - self.last_received_ns) // NS_PER_MS
            self.close(
                Cause.TIMEOUT,
                f"nothing received for {silence_ms} ms, and the timeout is {self.timeout_ms} ms",
            )
        else:
            if not self.has_output:
                self._enqueue(packet(packets.SERVER_HEARTBEAT))
            self._last_sent_ns = now_ns

    @property
    def _last_owed(self) -> int:
        if self._ended_at is not None:
            return self._ended_at
        return self.stream.last if self.stream else 0

    @property
    def has_output(self) -> bool:
        return bool(self._queue) or self.sent < self._last_owed

    @property
    def live_bytes(self) -> int:
        """Output that is waiting, apart from the replay and shared runs."""
        if not self.stream:
            return self._queued_bytes
        return self._queued_bytes + self.stream.own_bytes_after(max(self.sent, self._replay_end))

    def pull(self, now_ns: int) -> bytes:
        """The next whole packets, stopping soon after PULL_BYTES. Empty when nothing is owed."""
        queue, last = self._queue, self._last_owed
        parts = []
        size = 0
        while size < PULL_BYTES:
            through = queue[0][0] if queue else last
            if self.stream and self.sent < through:
                data = self._read(self.stream, through)
            elif not queue:
                break
            elif isinstance(head := queue[0][1], bytes):
                queue.popleft()
                data = head
                self._queued_bytes -= len(data)
            elif not (data := next(head, b"")):
                queue.popleft()
            parts.append(data)
            size += len(data)
        if parts:
            self._last_sent_ns = now_ns
        return b"".join(parts)

    def _read(self, stream: Stream, through: int) -> bytes:
        if self._ended_at is not None and self.sent + 1 < stream.first:
            # A feed keeps nothing back for a connection that has ended.
            self.sent = self._ended_at
            self._queue.clear()
            return b""
        data, count = stream.read(self.sent, through)
        self.sent += count
        return data
