"""The tail of the recording."""

import asyncio
from typing import Annotated, TypedDict

from mockpit.server.control.answers import PAGE
from mockpit.server.control.errors import pick
from mockpit.server.control.inputs import Flag, Id, Limit, Text, choice
from mockpit.server.exchange import Exchange
from mockpit.server.recording.reading import DIRECTIONS
from mockpit.server.recording.search import Query


class Messages(TypedDict):
    messages: list[dict[str, object]]
    last: int
    cut_short: bool


async def list_messages(
    exchange: Exchange,
    *,
    venue: Text | None = None,
    login: Text | None = None,
    direction: Annotated[str, choice(DIRECTIONS)] | None = None,
    type: Text | None = None,
    text: Text | None = None,
    heartbeats: Flag = True,
    after: Id | None = None,
    limit: Limit = PAGE,
) -> Messages:
    """The latest messages and explanations, oldest first. Pass `last` as `after` to follow them."""
    if venue is not None:
        pick("venue", venue, exchange.markets)
    tail = exchange.journal.tail
    accounts = [market.accounts.get(login or "") for market in exchange.markets.values()]
    users = frozenset(
        user for each in accounts if each for user in (*each.login.badges, *each.login.firms)
    )
    query = Query(venue, login, direction, type, text, heartbeats, after, limit, users)
    found = await asyncio.to_thread(query.run, list(tail.entries), tail.end)
    return Messages(messages=found.records, last=found.last, cut_short=found.cut_short)
