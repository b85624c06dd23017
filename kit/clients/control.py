"""A client of the control API."""

import json
import selectors
import threading
from http.client import HTTPConnection
from typing import Any, Self
from urllib.parse import quote, urlencode

from mockpit.config.settings import LOOPBACK
from mockpit.kit.clients.notation import Instrument, Price, Side, dollars
from mockpit.server.control.inputs import MAX_PAGE

Json = dict[str, Any]


class ControlError(Exception):
    """The exchange refused a request. The message is its reason, and `status` the HTTP code."""

    def __init__(self, status: int, text: str) -> None:
        super().__init__(text)
        self.status = status


class ControlClient:
    """Each method returns once its effects have been written to the trading sockets.

    It keeps one connection, straight to the exchange whatever the proxy settings are.
    """

    def __init__(
        self, port: int, *, host: str = LOOPBACK, token: str | None = None, timeout: float = 30.0
    ) -> None:
        self._connection = HTTPConnection(host, port, timeout=timeout)
        self._headers = {"Authorization": f"Bearer {token}".encode()} if token else {}
        self._lock = threading.Lock()

    def request(self, method: str, path: str, /, **values: object) -> Json:
        """Call any route, with these values as its query or body. None is left out."""
        __tracebackhide__ = True
        given = {key: value for key, value in values.items() if value is not None}
        headers, body = dict(self._headers), None
        if method != "GET":
            headers["Content-Type"] = b"application/json"
            body = json.dumps(given, default=str).encode()
        elif given:
            spelled = {k: str(v).lower() if type(v) is bool else v for k, v in given.items()}
            path = f"{path}?{urlencode(spelled)}"
        with self._lock:
            self._drop_if_closed()
            try:
                self._connection.request(method, path, body, headers)
                response = self._connection.getresponse()
                answer: Json = json.loads(response.read())
            except BaseException:
                self.close()
                raise
        if response.status >= 400:
            raise ControlError(response.status, answer["error"])
        return answer

    def close(self) -> None:
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exc_info: object) -> None:
        self.close()

    # The exchange and the world outside

    def health(self) -> None:
        self.request("GET", "/health")

    def reset(self) -> None:
        """Go back to the configured start. Connections are closed and numbering restarts."""
        self.request("POST", "/reset")

    def clock(self) -> Json:
        return self.request("GET", "/clock")

    def advance(self, ms: int) -> Json:
        """Move a manual clock forward."""
        return self.request("POST", "/clock/advance", ms=ms)

    def next_phase(self) -> Json:
        """Jump to the next change of phase, on a venue whose schedule is "day"."""
        return self.request("POST", "/clock/next-phase")

    def next_day(self) -> Json:
        """Jump to the start of the next trading day."""
        return self.request("POST", "/clock/next-day")

    def set_away(
        self,
        series: str,
        *,
        bid: Price | None = None,
        bid_size: int | None = None,
        ask: Price | None = None,
        ask_size: int | None = None,
    ) -> None:
        """Set the other exchanges' best bid and offer. A side left out is absent."""
        sides = {
            "bid": dollars(bid),
            "bid_size": bid_size,
            "ask": dollars(ask),
            "ask_size": ask_size,
        }
        self.request("PUT", _path("away", series), **sides)

    def set_underlying(self, symbol: str, *, bid: Price, ask: Price) -> None:
        """The first of the day opens the underlying."""
        self.request("PUT", _path("underlyings", symbol), bid=dollars(bid), ask=dollars(ask))

    # One venue

    def book(self, venue: str, series: Instrument) -> Json:
        """Displayed size by price, in a series or in the strategy with this id."""
        return self.request("GET", _path("venues", venue, "books", series))

    def series(self, venue: str, prefix: str | None = None) -> list[Json]:
        """The series whose symbols begin so, with their instrument ids and best prices."""
        return self._every(venue, "series", prefix=prefix)

    def quotes(self, venue: str, **filters: str) -> list[Json]:
        """Live quotes. The filters are `badge`, `series` and `underlying`."""
        return self._every(venue, "quotes", **filters)

    def orders(self, venue: str, **filters: str) -> list[Json]:
        """Open orders, newest first. The filters are `login`, `firm`, `series` and `underlying`."""
        return self._every(venue, "orders", **filters)

    def trades(self, venue: str, **filters: str) -> list[Json]:
        """The latest trades, newest first. The filters are `firm`, `series` and `underlying`."""
        return self._every(venue, "trades", **filters)

    def risk(self, venue: str, **filters: str) -> list[Json]:
        """Live counters against their limits. The filters are `badge` and `underlying`."""
        return self._every(venue, "risk", **filters)

    def blocks(self, venue: str) -> list[Json]:
        """Every kill switch, speed bump and purge in force, with what lifts it."""
        return self._every(venue, "blocks")

    def logins(self, venue: str) -> dict[str, Json]:
        """By name."""
        return {login["name"]: login for login in self._every(venue, "logins")}

    def set_timeout(self, venue: str, login: str, ms: int | None) -> None:
        """Arrange a login's persistent timeout, or with None go back to the default."""
        path = _path("venues", venue, "logins", login, "timeout")
        self.request("DELETE" if ms is None else "PUT", path, ms=ms)

    def order(
        self,
        venue: str,
        firm: str,
        series: Instrument,
        side: Side,
        size: int,
        price: Price | None = None,
        **terms: str,
    ) -> Json:
        """Enter an order with no session. The terms are `tif`, `capacity` and `client_id`."""
        usual = {"firm": firm, "series": str(series), "side": side, "size": size}
        path = _path("venues", venue, "orders")
        return self.request("POST", path, **usual, price=dollars(price), **terms)

    def cancel(self, venue: str, order_id: int) -> Json:
        """Cancel anyone's open order, as exchange operations."""
        return self.request("DELETE", _path("venues", venue, "orders", order_id))

    def bust(self, venue: str, trade_id: int) -> Json:
        return self.request("POST", _path("venues", venue, "trades", trade_id, "bust"))

    def halt(self, venue: str, symbol: str) -> None:
        self.request("PUT", _path("venues", venue, "halts", symbol))

    def resume(self, venue: str, symbol: str) -> None:
        self.request("DELETE", _path("venues", venue, "halts", symbol))

    def kill_switch(
        self,
        venue: str,
        *identifiers: str,
        group: str | None = None,
        orders: bool = True,
        quotes: bool = False,
    ) -> list[str]:
        """Cancel and block for these firms and badges, or a group's. Returns who is blocked."""
        path = _path("venues", venue, "kill-switch")
        terms = {"identifiers": identifiers, "group": group, "orders": orders, "quotes": quotes}
        return list(self.request("POST", path, **terms)["identifiers"])

    def allow_reentry(self, venue: str, *identifiers: str, group: str | None = None) -> list[str]:
        """Lift kill switches and speed bumps. Returns who was blocked."""
        path = _path("venues", venue, "re-entry")
        return list(self.request("POST", path, identifiers=identifiers, group=group)["identifiers"])

    # Faults and the recording

    def inject(self, venue: str, login: str, kind: str, **options: int) -> None:
        """Make trouble for one login: `inject("MRX", "ABCD01", "delay", ms=250)`."""
        self.request("POST", _faults_path(venue, login), kind=kind, **options)

    def faults(self, venue: str, login: str) -> list[Json]:
        """The login's faults that are in force, or have yet to strike."""
        return list(self.request("GET", _faults_path(venue, login))["faults"])

    def clear_faults(self, venue: str, login: str, kind: str | None = None) -> None:
        self.request("DELETE", _faults_path(venue, login), kind=kind)

    def messages(self, **filters: str | int) -> list[Json]:
        """The latest traffic and explanations, oldest first. The filters are `GET /messages`'s."""
        return list(self.request("GET", "/messages", **filters)["messages"])

    def _every(self, venue: str, name: str, /, **filters: object) -> list[Json]:
        """A whole list, read page by page."""
        path = _path("venues", venue, name)
        answer = self.request("GET", path, **filters)
        found: list[Json] = answer[name]
        while answer.get("more"):
            answer = self.request("GET", path, **filters, offset=len(found), limit=MAX_PAGE)
            found += answer[name]
        return found

    def _drop_if_closed(self) -> None:
        """The server closes idle connections. Sending again after a failure could act twice."""
        if (connection := self._connection.sock) is not None:
            with selectors.DefaultSelector() as selector:
                selector.register(connection, selectors.EVENT_READ)
                if selector.select(0):
                    self.close()


def _path(*parts: object) -> str:
    return "".join(f"/{quote(str(part), safe='')}" for part in parts)


def _faults_path(venue: str, login: str) -> str:
    return _path("venues", venue, "logins", login, "faults")
