"""What the clients share: a socket, a thread that reads and heartbeats, and `expect`."""

from __future__ import annotations

import contextlib
import socket
import struct
import threading
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable
from typing import Final, Generic, Self, TypeVar

M = TypeVar("M")

MAX_UNREAD: Final = 1_000_000
SHOWN_ON_TIMEOUT: Final = 20
_POLL_S: Final = 0.02


class ExpectationFailed(AssertionError):
    """What a client waited for did not come. The text lists what did."""


class LoginRejected(ConnectionError):
    """`code` is SoupBinTCP's "A", not authorized, or "S", session not available. FIX has none."""

    def __init__(self, login: str, reason: str, code: str | None = None) -> None:
        super().__init__(
            f"the login of {login} was rejected: {reason}. The exchange's log says why"
        )
        self.code = code


class Client(ABC, Generic[M]):
    """One connection. Messages wait in `unread`, oldest first, until they are taken."""

    def __init__(self, host: str, port: int, timeout: float) -> None:
        self.timeout = timeout
        """Seconds that each wait lasts, unless it is given its own."""
        self.heartbeats = True
        """Set it to False to fall silent."""
        self.unread: deque[M] = deque(maxlen=MAX_UNREAD)
        self.closed = False
        self._taken: deque[M] = deque(maxlen=SHOWN_ON_TIMEOUT)
        self._failure: Exception | None = None
        self._arrival = threading.Condition()
        self._sending = threading.RLock()
        self._last_sent = time.monotonic()
        self._socket = socket.create_connection((host, port), timeout)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._stop = threading.Event()
        self._threads = [threading.Thread(target=f, daemon=True) for f in (self._read, self._beat)]

    def _start(self) -> None:
        """Subclasses call this once `_parse` and `_idle` are ready to run."""
        for thread in self._threads:
            thread.start()

    @abstractmethod
    def _parse(self, data: bytes) -> Iterable[M]:
        """Turn the next bytes into messages for `unread`. Runs on the reading thread."""

    @abstractmethod
    def _idle(self, quiet_s: float) -> None:
        """Send a heartbeat if one is due after this long without sending."""

    def send_bytes(self, data: bytes) -> None:
        """Write raw bytes, in one piece."""
        with self._sending:
            self._socket.sendall(data)
            self._last_sent = time.monotonic()

    def wait_for(
        self, wanted: Callable[[M], bool], what: str = "a match", *, timeout: float | None = None
    ) -> M:
        """Take the oldest unread message that is wanted, leaving the others unread."""
        __tracebackhide__ = True  # pytest then shows the caller's line, and not this source
        deadline = time.monotonic() + (self.timeout if timeout is None else timeout)
        checked = 0
        with self._arrival:
            while True:
                for index in range(checked, len(self.unread)):
                    if wanted(message := self.unread[index]):
                        del self.unread[index]
                        self._taken.append(message)
                        return message
                checked = len(self.unread)
                if self.closed or (left := deadline - time.monotonic()) <= 0:
                    raise self._failed(what)
                self._arrival.wait(left)

    def next(self, timeout: float | None = None) -> M:
        """Take the oldest unread message, whatever it is."""
        return self.wait_for(lambda _: True, "a message", timeout=timeout)

    def drain(self) -> list[M]:
        """Take everything that has arrived so far."""
        with self._arrival:
            messages = list(self.unread)
            self.unread.clear()
        return messages

    def wait_closed(self, timeout: float | None = None) -> None:
        """Wait for the exchange to hang up."""
        self._wait_until(lambda: self.closed, "the connection to close", timeout)

    def close(self, *, reset: bool = False) -> None:
        """Drop the connection without logging out. `reset` sends a TCP reset."""
        self._stop.set()
        with contextlib.suppress(OSError):
            if reset:
                linger = struct.pack("ii", 1, 0)
                self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, linger)
            self._socket.shutdown(socket.SHUT_RD if reset else socket.SHUT_RDWR)
        for thread in self._threads:
            if thread.is_alive() and thread is not threading.current_thread():
                thread.join()
        self._socket.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exc_info: object) -> None:
        self.close()

    def _wait_until(
        self, done: Callable[[], object], what: str, timeout: float | None = None
    ) -> None:
        __tracebackhide__ = True
        seconds = self.timeout if timeout is None else timeout
        with self._arrival:
            self._arrival.wait_for(lambda: done() or self.closed, seconds)
            if not done():
                raise self._failed(what)

    def _read(self) -> None:
        try:
            while not self._stop.is_set():
                try:
                    data = self._socket.recv(1 << 18)
                except TimeoutError:
                    continue
                if not data:
                    break
                for message in self._parse(data):
                    with self._arrival:
                        self.unread.append(message)
                        self._arrival.notify_all()
        except Exception as error:
            self._failure = error
        with self._arrival:
            self.closed = True
            self._arrival.notify_all()

    def _beat(self) -> None:
        with contextlib.suppress(OSError):
            while not self._stop.wait(_POLL_S) and not self.closed:
                if self.heartbeats:
                    self._idle(time.monotonic() - self._last_sent)

    def _failed(self, what: str) -> ExpectationFailed:
        ending = "the connection closed" if self.closed else "the time ran out"
        if self._failure is not None:
            ending += f" ({self._failure!r})"
        lines = [f"waited for {what}, but {ending}"]
        for title, messages in (("already taken", self._taken), ("unread", self.unread)):
            latest = list(messages)[-SHOWN_ON_TIMEOUT:]
            lines.append(f"{title}, latest last:" if latest else f"{title}: nothing")
            lines += [f"  {message!r}" for message in latest]
        return ExpectationFailed("\n".join(lines))
