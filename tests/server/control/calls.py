"""What tests of the control API share."""

import json
import socket
from contextlib import contextmanager
from http.client import HTTPResponse

import pytest

from mockpit.kit.clients.control import ControlError
from tests.support import CALL

SPY = "SPY270115C00600000"
CALL_ID = 5
SCHEDULED = {
    "clock": {"start": "2027-01-04T09:26:00"},
    "venue": {"MRX": {"schedule": "day"}, "NOM": None},
}


@contextmanager
def refused(status, text):
    with pytest.raises(ControlError) as caught:
        yield
    assert text in str(caught.value)
    assert caught.value.status == status


def connect(exchange):
    return socket.create_connection(("127.0.0.1", exchange.ports["control"]), timeout=10)


def encode(method, path, body=b"", **headers):
    """A request's bytes. A header of None is left out."""
    usual = {"Host": "localhost", "Content_Type": "application/json", "Content_Length": len(body)}
    lines = [f"{k.replace('_', '-')}: {v}" for k, v in (usual | headers).items() if v is not None]
    return "\r\n".join([f"{method} {path} HTTP/1.1", *lines, "", ""]).encode() + body


def read(connection):
    response = HTTPResponse(connection)
    response.begin()
    response.body = response.read()
    return response


def send(exchange, request):
    """The status and the JSON that these bytes get."""
    with connect(exchange) as connection:
        connection.sendall(request)
        response = read(connection)
    return response.status, json.loads(response.body)


def columns(rows, *keys):
    return [tuple(row[key] for key in keys) for row in rows]


PATH_PARTS = {"venue": "MRX", "series": CALL, "symbol": "AAPL", "name": "MM01A", "id": 1}
SAMPLES = {
    "advance_clock": {"ms": 100},
    "set_away": {"bid": "0.90", "bid_size": 10, "ask": "1.30", "ask_size": 10},
    "set_underlying": {"bid": "249.99", "ask": "250.01"},
    "enter_order": {"firm": "ABCD", "series": CALL, "side": "buy", "size": 1, "price": "1.00"},
    "kill_switch": {"identifiers": ["ABCD"]},
    "allow_reentry": {"identifiers": ["ABCD"]},
    "set_timeout": {"ms": 20_000},
    "inject_fault": {"kind": "delay"},
}
"""Values that make a good request, for the routes that need any."""


def fill_in(path, **parts):
    return path.format_map(PATH_PARTS | parts)
