"""Every route of the control API."""

from http import HTTPStatus
from typing import Final

from mockpit.config.errors import shown
from mockpit.server.control.errors import ApiError
from mockpit.server.control.route import Route
from mockpit.server.control.routes import (
    books,
    clock,
    faults,
    listings,
    logins,
    messages,
    operations,
    orders,
    outside,
    risk,
    status,
    strategies,
    trades,
)

ROUTES: Final = (
    Route("GET", "/health", status.health),
    Route("POST", "/reset", status.reset),
    Route("GET", "/clock", clock.get_clock),
    Route("POST", "/clock/advance", clock.advance_clock),
    Route("POST", "/clock/next-phase", clock.next_phase),
    Route("POST", "/clock/next-day", clock.next_day),
    Route("PUT", "/away/{series}", outside.set_away),
    Route("PUT", "/underlyings/{symbol}", outside.set_underlying),
    Route("GET", "/venues", status.list_venues),
    Route("GET", "/venues/{venue}/classes", listings.list_classes),
    Route("GET", "/venues/{venue}/series", listings.list_series),
    Route("GET", "/venues/{venue}/chains/{symbol}", listings.get_chain),
    Route("GET", "/venues/{venue}/strategies", strategies.list_strategies),
    Route("GET", "/venues/{venue}/auctions", strategies.list_auctions),
    Route("GET", "/venues/{venue}/books/{series}", books.get_book),
    Route("GET", "/venues/{venue}/quotes", books.list_quotes),
    Route("GET", "/venues/{venue}/orders", orders.list_orders),
    Route("POST", "/venues/{venue}/orders", orders.enter_order),
    Route("DELETE", "/venues/{venue}/orders/{id}", orders.cancel_order),
    Route("GET", "/venues/{venue}/trades", trades.list_trades),
    Route("POST", "/venues/{venue}/trades/{id}/bust", trades.bust_trade),
    Route("GET", "/venues/{venue}/risk", risk.get_risk),
    Route("GET", "/venues/{venue}/blocks", risk.list_blocks),
    Route("GET", "/venues/{venue}/opening-duties", risk.list_duties),
    Route("GET", "/venues/{venue}/participants", operations.list_participants),
    Route("PUT", "/venues/{venue}/halts/{symbol}", operations.halt),
    Route("DELETE", "/venues/{venue}/halts/{symbol}", operations.resume),
    Route("POST", "/venues/{venue}/kill-switch", operations.kill_switch),
    Route("POST", "/venues/{venue}/re-entry", operations.allow_reentry),
    Route("GET", "/venues/{venue}/logins/{name}/faults", faults.list_faults),
    Route("POST", "/venues/{venue}/logins/{name}/faults", faults.inject_fault),
    Route("DELETE", "/venues/{venue}/logins/{name}/faults", faults.clear_faults),
    Route("GET", "/messages", messages.list_messages),
    Route("GET", "/venues/{venue}/logins", logins.list_logins),
    Route("PUT", "/venues/{venue}/logins/{name}/timeout", logins.set_timeout),
    Route("DELETE", "/venues/{venue}/logins/{name}/timeout", logins.clear_timeout),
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
