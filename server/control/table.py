"""Every route of the control API."""

from http import HTTPStatus
from typing import Final

from mockpit.config.errors import shown
from mockpit.server.control.errors import ApiError
from mockpit.server.control.route import Route
from mockpit.server.control.routes import books, clock, operations, outside, status

ROUTES: Final = (
    Route("GET", "/health", status.health),
    Route("POST", "/reset", status.reset),
    Route("GET", "/clock", clock.get_clock),
    Route("POST", "/clock/advance", clock.advance_clock),
    Route("PUT", "/away/{series}", outside.set_away),
    Route("PUT", "/underlyings/{symbol}", outside.set_underlying),
    Route("GET", "/venues/{venue}/books/{series}", books.get_book),
    Route("PUT", "/venues/{venue}/halts/{symbol}", operations.halt),
    Route("DELETE", "/venues/{venue}/halts/{symbol}", operations.resume),
    Route("POST", "/venues/{venue}/kill-switch", operations.kill_switch),
    Route("POST", "/venues/{venue}/re-entry", operations.allow_reentry),
)


def find_route(method: str, path: str) -> tuple[Route, dict[str, str]]:
    """The route and the path's named parts. Raises a 404 or a 405."""
    methods = []
    for route in ROUTES:
        if (parts := route.match(path)) is not None:
            if route.method == method:
                return route, parts
            methods.append(route.method)
    if not methods:
        text = f"there is no route {shown(path)}; GET /openapi.json lists them"
        raise ApiError(text, HTTPStatus.NOT_FOUND)
    text = f"{shown(path)} takes {' or '.join(methods)}, not {method}"
    raise ApiError(text, HTTPStatus.METHOD_NOT_ALLOWED, {"Allow": ", ".join(methods)})
