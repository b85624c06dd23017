"""Seeded bad input: whatever arrives gets a 200 or a 4xx, and the exchange carries on."""

import json
import random
import re
import socket
from urllib.parse import quote, urlencode

import pytest

from mockpit.server.control.table import ROUTES
from tests.server.control.calls import (
    PATH_PARTS,
    SAMPLES,
    SCHEDULED,
    connect,
    encode,
    fill_in,
    read,
)
from tests.support import CALL

VALUES = [
    *(None, True, False, 0, 1, -1, 27, 10_000, 999_999_999, 2**31, 2**64, 1.5, 1e308),
    *("", " ", "0", "27", "1.05", "-1.05", "0.0001", "200000", "1e3", "٣", "\x00", "\ud800"),
    *("x" * 256, "9" * 256, "x" * 257, "<b>", "%", "../..", "2027-02-19", "0000-00-00"),
    *(CALL, "AAPL999999C00000000", "SPY", "NOM", "ABCD", "MMAA", "MM03", "ALPHA-DESK", "ABCD01"),
    *([], ["MM01"], ["ABCD", None], [[]], {}, {"a": 1}),
]


def random_request(chance):
    route = chance.choice(ROUTES)
    values = dict(SAMPLES.get(route.function.__name__, {}))
    for name, expected in route.inputs.items():
        if chance.random() < 0.25:
            values[name] = chance.choice(expected.kind.schema.get("enum", []) * 20 + VALUES)
    parts = {
        name: quote(str(chance.choice(VALUES)), safe="", errors="surrogatepass")
        for name in PATH_PARTS
        if chance.random() < 0.15
    }
    path = fill_in(route.path, **parts)
    if route.method == "GET":
        return encode("GET", f"{path}?{urlencode(values, errors='surrogatepass')}")
    return encode(route.method, path, json.dumps(values).encode())


def damaged(chance, request):
    data = bytearray(request)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(data))
        noise = chance.choice([b"", b"\r\n", b" ", b":", b"[", b"\xff", chance.randbytes(3)])
        data[at : at + chance.choice([0, 1, 1, 12])] = noise
    return bytes(data)


@pytest.mark.parametrize("changes", [{}, SCHEDULED], ids=["open", "day"])
def test_any_values_get_an_answer_or_a_named_error(start_exchange, changes, seed=1, rounds=600):
    exchange, chance, statuses = start_exchange(**changes), random.Random(seed), set()
    with connect(exchange) as connection:
        for _ in range(rounds):
            connection.sendall(request := random_request(chance))
            response = read(connection)
            statuses.add(response.status)
            assert response.status in (200, 400, 404, 409), (request, response.body)
            assert ("error" in json.loads(response.body)) == (response.status != 200)

    assert statuses == {200, 400, 404, 409}


def test_damaged_requests_are_refused_cleanly(exchange, seed=2, rounds=300):
    chance, statuses = random.Random(seed), set()
    for _ in range(rounds):
        with connect(exchange) as connection, connection.makefile("rb") as answers:
            connection.sendall(request := damaged(chance, random_request(chance)))
            connection.shutdown(socket.SHUT_WR)
            found = re.findall(rb"^HTTP/1.1 (\d)\d\d ", answers.read(), re.MULTILINE)
        assert found, request
        statuses.update(found)

    assert statuses == {b"2", b"4"}
    exchange.control.health()
