import socket
from contextlib import ExitStack

import pytest

from mockpit.kit.clients.control import ControlClient
from mockpit.server.control import handler, listener
from tests.server.control.calls import connect, encode, read, refused, send

OK = (200, {"ok": True})


def advance(body, **headers):
    return encode("POST", "/clock/advance", body, **headers)


REFUSALS = [
    (encode("GET", "/nowhere"), 404, "no route '/nowhere'"),
    (encode("GET", "/console/../control/guard.py"), 404, "no route"),
    (encode("GET", "/reset"), 405, "takes POST, not GET"),
    (encode("BREW", "/health"), 405, "takes GET"),
    (encode("GET", "/venues/mrx/orders"), 404, "Did you mean 'MRX'?"),
    (encode("GET", "/venues/MRX/orders?limit=1001"), 400, "limit: 1001 is not allowed"),
    (encode("GET", "/venues/MRX/orders?limit=1&limit=2"), 400, "'limit' is given twice"),
    (encode("GET", "/venues/MRX/orders?frim=ABCD"), 400, "Did you mean 'firm'?"),
    (encode("GET", "/health", b"{}"), 400, "takes no body"),
    (encode("POST", "/clock/advance?ms=1"), 400, "takes no query"),
    (encode("GET", "/health", Host="example.test"), 403, "Host 'example.test' is foreign"),
    (encode("GET", "/", Host="localhost.example.test"), 403, "is foreign"),
    (encode("GET", "/health", Host="example.test@localhost"), 403, "is foreign"),
    (encode("GET", "/health", Host=None), 400, "one Host"),
    (advance(b'{"ms": 1}', Origin="http://example.test"), 403, "Origin"),
    (advance(b'{"ms": 1}', Origin="http://localhost:3000"), 403, "Origin"),
    (advance(b'{"ms": 1}', Origin="null"), 403, "Origin"),
    (advance(b'{"ms": 1}', Content_Type="text/plain"), 415, "must be JSON"),
    (advance(b'{"ms": 1}', Content_Type=None), 415, "must be JSON"),
    (advance(b"ms=1"), 400, "not valid JSON"),
    (advance(b'{"ms": NaN}'), 400, "not valid JSON"),
    (advance(b'{"ms": "\xff"}'), 400, "not valid JSON"),
    (advance(b'{"ms": ' + b"9" * 5000 + b"}"), 400, "not valid JSON"),
    (advance(b"[" * 60_000), 400, "nested too deeply"),
    (advance(b"[1]"), 400, "JSON object"),
    (advance(b"{}"), 400, "ms is missing"),
    (advance(b'{"ms": 1, "ms": 2}'), 400, "given twice"),
    (advance(b'{"ms": 1, "s": 2}'), 400, "unknown key 's'"),
    *(
        (advance(b'{"ms": %b}' % ms), 400, "whole number")
        for ms in (b"-1", b"1.5", b'"1"', b"true")
    ),
    (advance(b"", Content_Length=65_537), 413, "limit of 65536"),
    (advance(b" " * 1_000_000), 413, "limit of 65536"),
    (advance(b"", Content_Length="-1"), 400, "Content-Length"),
    (advance(b"0\r\n\r\n", Transfer_Encoding="chunked"), 411, "Content-Length"),
    (encode("GET", "/" + "a" * 300_000), 431, "limit of 262144"),
    (encode("GET", "/health", **{f"X{n}": n for n in range(101)}), 431, "100 headers"),
    (b"GET /health HTTP/2.0\r\n\r\n", 400, "not valid HTTP"),
    (b"8=FIX.4.2\x019=5\n", 400, "not valid HTTP"),
]


def test_each_bad_request_is_told_its_cause_and_changes_nothing(exchange):
    for request, status, cause in REFUSALS:
        got, answer = send(exchange, request)
        assert (got, cause in answer["error"]) == (status, True), (request[:200], answer)

    assert exchange.control.clock()["time"] == "2027-01-04T10:00:00.000-05:00"


def test_loopback_names_and_the_consoles_own_origin_are_let_in(exchange):
    for host in ("localhost", "LOCALHOST:9000", "127.0.0.1:8400", "[::1]:8400"):
        assert send(exchange, encode("POST", "/reset", Host=host, Origin=f"http://{host}")) == OK


def test_one_connection_serves_many_requests_even_after_an_error(exchange):
    with connect(exchange) as connection:
        statuses = []
        for request in (advance(b"{"), b"\r\n" + advance(b'{"ms": 5}'), encode("GET", "/health")):
            for byte in request:
                connection.sendall(bytes([byte]))
            statuses.append(read(connection).status)

    assert statuses == [400, 200, 200]


def test_client_that_expects_100_continue_gets_it(exchange):
    with connect(exchange) as connection:
        connection.sendall(advance(b"", Content_Length=9, Expect="100-continue"))
        assert connection.recv(100) == b"HTTP/1.1 100 Continue\r\n\r\n"
        connection.sendall(b'{"ms": 5}')
        assert read(connection).status == 200


def test_head_has_no_body(exchange):
    with connect(exchange) as connection:
        connection.sendall(encode("HEAD", "/health", Connection="close"))
        answer = connection.makefile("rb").read()

    assert answer.startswith(b"HTTP/1.1 200 OK\r\n")
    assert answer.endswith(b"\r\n\r\n")


def test_request_cut_short_is_not_carried_out(exchange):
    with connect(exchange) as connection:
        connection.sendall(advance(b'{"ms": 5}', Content_Length=20))
        connection.shutdown(socket.SHUT_WR)
        assert b"ended after 9 of its 20 bytes" in read(connection).body


def test_request_that_stalls_is_timed_out(exchange, monkeypatch):
    monkeypatch.setattr(handler, "REQUEST_S", 0.05)

    status, answer = send(exchange, b"GET /health HTTP/1.1\r\nHost: loc")

    assert (status, answer["error"]) == (408, "the request did not arrive in full within 0.05 s")


def test_idle_connection_is_closed(exchange, monkeypatch):
    monkeypatch.setattr(handler, "IDLE_S", 0.05)
    with connect(exchange) as connection:
        assert connection.recv(1) == b""


def test_idle_connections_make_way_and_the_client_connects_again(exchange):
    exchange.control.health()
    with ExitStack() as stack:
        idle = [stack.enter_context(connect(exchange)) for _ in range(listener.MAX_CONNECTIONS)]
        assert send(exchange, encode("GET", "/health")) == OK
        assert idle[0].recv(1) == b""
        assert exchange.control.clock()["mode"] == "manual"


def test_token_guards_every_route_but_not_the_consoles_files(start_exchange):
    exchange = start_exchange(control={"token": "open-sesame"})
    for token, fault in ((None, "missing"), ("open-sesam", "wrong"), ("é", "wrong")):
        with ControlClient(exchange.ports["control"], token=token) as client, refused(401, fault):
            client.health()

    assert send(exchange, encode("GET", "/health", Authorization="bearer open-sesame")) == OK
    with connect(exchange) as connection:
        connection.sendall(encode("GET", "/"))
        page = read(connection)
    assert page.status == 200
    assert page.headers["Content-Security-Policy"].startswith("default-src 'none'")


@pytest.mark.parametrize("variable", ["http_proxy", "HTTP_PROXY"])
def test_client_ignores_proxy_settings(exchange, monkeypatch, variable):
    monkeypatch.setenv(variable, f"http://127.0.0.1:{exchange.ports['MRX']['sqf']}")
    monkeypatch.setenv("no_proxy", "")
    with ControlClient(exchange.ports["control"]) as client:
        assert client.clock()["mode"] == "manual"
