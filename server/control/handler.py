"""One HTTP connection, served on a thread of its own."""

from __future__ import annotations

import io
import json
import socket
import time
from collections.abc import Mapping
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from typing import TYPE_CHECKING, Any, Final

from mockpit.config.errors import shown
from mockpit.server.control.errors import ApiError
from mockpit.server.control.files import MEDIA_TYPES, served_files
from mockpit.server.control.guard import check_site, check_token
from mockpit.server.control.payload import body_length, read_values
from mockpit.server.control.table import find_route
from mockpit.server.market import EngineFault

if TYPE_CHECKING:
    from mockpit.server.control.listener import ControlListener

IDLE_S = 60.0
REQUEST_S = 10.0
"""How long a request may take to arrive once it has begun, and its answer to leave."""
MAX_REQUEST: Final = 256 * 1024
"""Line, headers and body together."""
LINGER_S: Final = 1.0

_HEADERS: Final = {
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "require-trusted-types-for 'script'"
    ),
}


class _Intake(io.RawIOBase):
    """Reads a socket, with a bound on each request's time and size."""

    def __init__(self, connection: socket.socket) -> None:
        self._connection = connection
        self.allow(IDLE_S)

    def allow(self, seconds: float) -> None:
        self._deadline = time.monotonic() + seconds
        self._room = MAX_REQUEST

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if self._room <= 0:
            text = f"the request is over the limit of {MAX_REQUEST} bytes"
            raise ApiError(text, HTTPStatus.REQUEST_HEADER_FIELDS_TOO_LARGE)
        if (left_s := self._deadline - time.monotonic()) > 0:
            self._connection.settimeout(left_s)
            try:
                count = self._connection.recv_into(buffer)
            except TimeoutError:
                pass
            else:
                self._room -= count
                return count
        text = f"the request did not arrive in full within {REQUEST_S:g} s"
        raise ApiError(text, HTTPStatus.REQUEST_TIMEOUT)


class Handler(BaseHTTPRequestHandler):
    """The standard library parses the request line and the headers; the rest is done here."""

    protocol_version = default_request_version = "HTTP/1.1"

    def __init__(self, connection: socket.socket, listener: ControlListener) -> None:
        self.connection = connection
        self._listener = listener
        self._intake = _Intake(connection)
        self.rfile = self._reader = io.BufferedReader(self._intake)

    def serve(self) -> None:
        """Answer requests until the connection ends. Raises OSError if it breaks."""
        self.connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        self.close_connection = False
        while not self.close_connection:
            if not self._has_more(IDLE_S):
                return
            self._listener.used(self.connection)
            self._serve_one()
        # Closing with input unread would reset the socket, and could destroy the answer.
        self.connection.shutdown(socket.SHUT_WR)
        self.connection.settimeout(LINGER_S)
        deadline = time.monotonic() + LINGER_S
        while self.connection.recv(MAX_REQUEST) and time.monotonic() < deadline:
            pass

    def send_error(self, code: int, message: str | None = None, explain: str | None = None) -> None:
        """The standard library's complaints about a request's form."""
        status = HTTPStatus(code if code < 500 else 400)
        raise ApiError(f"this is not valid HTTP/1.1: {shown(explain or message)}", status)

    def handle_expect_100(self) -> bool:
        body_length(self.headers)
        self.connection.sendall(b"HTTP/1.1 100 Continue\r\n\r\n")
        return True

    def _has_more(self, within_s: float) -> bool:
        self._intake.allow(within_s)
        try:
            return bool(self._reader.peek(1))
        except ApiError:
            return False

    def _serve_one(self) -> None:
        self._intake.allow(REQUEST_S)
        self.command = ""
        try:
            if (body := self._receive()) is not None:
                self._answer(body)
        except ApiError as error:
            self._send_json(error.status, {"error": error.text}, error.headers)

    def _receive(self) -> bytes | None:
        """Read one request and return its body, or None for a blank line."""
        try:
            self.raw_requestline = self.rfile.readline()
            if not self.parse_request():
                self.close_connection = False
                return None
            length = body_length(self.headers)
            if len(body := self.rfile.read(length)) < length:
                raise ApiError(f"the body ended after {len(body)} of its {length} bytes")
        except ApiError:
            self.close_connection = True
            raise
        return body

    def _answer(self, body: bytes) -> None:
        settings = self._listener.settings
        method = "GET" if self.command == "HEAD" else self.command
        path, _, query = self.path.partition("?")
        check_site(settings, self.headers)
        if method == "GET" and (file := served_files().get(path)):
            self._send(HTTPStatus.OK, file.read_bytes(), {"Content-Type": MEDIA_TYPES[file.suffix]})
            return
        check_token(settings, self.headers)
        route, parts = find_route(method, path)
        values = route.read(parts, read_values(method, query, self.headers, body))
        try:
            answer = self._listener.ask(route, values)
        except EngineFault as fault:
            raise ApiError(str(fault), HTTPStatus.INTERNAL_SERVER_ERROR) from None
        self._send_json(HTTPStatus.OK, answer, {})

    def _send_json(self, status: HTTPStatus, answer: object, headers: Mapping[str, str]) -> None:
        body = json.dumps(answer).encode() + b"\n"
        self._send(status, body, {"Content-Type": "application/json", **headers})

    def _send(self, status: HTTPStatus, body: bytes, headers: Mapping[str, str]) -> None:
        fields = {**headers, **_HEADERS, "Content-Length": str(len(body))}
        fields["Connection"] = "close" if self.close_connection else "keep-alive"
        lines = [f"HTTP/1.1 {status.value} {status.phrase}", *map(": ".join, fields.items())]
        head = "\r\n".join([*lines, "", ""]).encode()
        self.connection.settimeout(REQUEST_S)
        self.connection.sendall(head if self.command == "HEAD" else head + body)
