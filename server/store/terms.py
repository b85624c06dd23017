"""An order's terms as JSON, and back: what its sender said, as opposed to what became of it."""

from datetime import date
from typing import Any, Final

from mockpit.engine.events import AuctionKind
from mockpit.engine.instruments import Instrument
from mockpit.engine.interest import BUY, SELL, Capacity
from mockpit.engine.orders import (
    PLAIN,
    Exposure,
    Instructions,
    Order,
    Reserve,
    Response,
    TimeInForce,
)
from mockpit.engine.participants import PostOnly
from mockpit.engine.rules import Port
from mockpit.engine.venue import Venue
from mockpit.server.gateways.fix import tickets
from mockpit.server.gateways.soup.terms import Ticket, ticket_of
from mockpit.server.store.schema import Json

SIDES: Final = {"buy": BUY, "sell": SELL}

_SOUP_FIELDS: Final = (
    *("cmta", "clearing_account", "occ_account", "cust_acct", "position_effect_mask"),
    *("price_protection", "auction_type", "auction_id"),
)


def instrument_of(venue: Venue, number: int) -> Instrument:
    return venue.series.get(number) or venue.strategies[number]


def write_terms(order: Order) -> Json:
    value: Json = {
        "login": order.login,
        "port": order.port,
        "firm": order.firm,
        "client_id": order.client_id,
        "instrument": order.instrument.id,
        "side": order.side.word,
        "size": order.size,
        "limit": order.limit,
        "capacity": order.capacity,
        "tif": order.tif,
    }
    if order.instructions is not PLAIN:
        value["instructions"] = write_instructions(order.instructions)
    if order.port is Port.FIX:
        value["fix"] = _write_fix(order.ticket)
    elif order.port in (Port.OTTO, Port.QUO):
        ticket = ticket_of(order)
        value["soup"] = {name: getattr(ticket, name) for name in _SOUP_FIELDS}
    return value


def read_terms(venue: Venue, value: Json) -> Order:
    ticket: Any = None
    if "fix" in value:
        ticket = _read_fix(value["fix"])
    elif "soup" in value:
        ticket = tuple(Ticket(**{name: value["soup"][name] for name in _SOUP_FIELDS}))
    return Order(
        login=value["login"],
        port=Port(value["port"]),
        firm=value["firm"],
        client_id=value["client_id"],
        instrument=instrument_of(venue, value["instrument"]),
        side=SIDES[value["side"]],
        size=value["size"],
        limit=value["limit"],
        capacity=Capacity(value["capacity"]),
        tif=TimeInForce(value["tif"]),
        instructions=read_instructions(value["instructions"]) if "instructions" in value else PLAIN,
        ticket=ticket,
    )


def write_instructions(terms: Instructions) -> Json:
    """Those that are absent or false are left out."""
    reserve, response = terms.reserve, terms.response
    value = {
        "stop": terms.stop,
        "expires": terms.expires and terms.expires.isoformat(),
        "all_or_none": terms.all_or_none,
        "iso": terms.iso,
        "post_only": terms.post_only,
        "display_size": reserve and reserve.size,
        "display_when_used_up": reserve and reserve.when_used_up,
        "display_range": reserve and reserve.random_range,
        "preferred": terms.preferred,
        "badge": terms.badge,
        "response_to": response and response.auction_id,
        "response_kind": response and response.kind,
        "exposure": terms.exposure,
        "no_trade_through": terms.no_trade_through,
        "auto_match": terms.auto_match,
        "auto_match_limit": terms.auto_match_limit,
    }
    return {key: each for key, each in value.items() if each is not None and each is not False}


def read_instructions(value: Json) -> Instructions:
    get = value.get
    reserve = response = None
    if "display_size" in value:
        bounds = tuple(value["display_range"]) if "display_range" in value else None
        reserve = Reserve(value["display_size"], get("display_when_used_up", False), bounds)
    if "response_to" in value:
        kind = AuctionKind(value["response_kind"]) if "response_kind" in value else None
        response = Response(value["response_to"], kind)
    return Instructions(
        stop=get("stop"),
        expires=date.fromisoformat(value["expires"]) if "expires" in value else None,
        all_or_none=get("all_or_none", False),
        iso=get("iso", False),
        post_only=PostOnly(value["post_only"]) if "post_only" in value else None,
        reserve=reserve,
        preferred=get("preferred"),
        badge=get("badge"),
        response=response,
        exposure=Exposure(value["exposure"]) if "exposure" in value else None,
        no_trade_through=get("no_trade_through", False),
        auto_match=get("auto_match", False),
        auto_match_limit=get("auto_match_limit"),
    )


def _write_fix(ticket: tickets.Ticket) -> Json:
    """All of it is FIX's own: the client's values by tag, and the fields that reports repeat."""
    _, echo, given = ticket
    tags = {str(int(tag)): text for tag, text in given}
    if isinstance(echo, str):
        return {"tags": tags, "echo": echo}
    legs = [
        {"leg": leg, "ref_id": ref_id, "open_close": open_close, "echo": text}
        for leg, ref_id, open_close, text in echo
    ]
    return {"tags": tags, "legs": legs}


def _read_fix(value: Json) -> tickets.Ticket:
    given = {int(tag): text for tag, text in value["tags"].items()}
    echo = value.get("echo") or tuple(
        (leg["leg"], leg["ref_id"], leg["open_close"], leg["echo"]) for leg in value["legs"]
    )
    return tickets.route(given), echo, tuple(given.items())
