"""The faults that strike orders. They act on engine commands, so every gateway has them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from mockpit.engine.commands import CancelOrder, Command, EnterCross, EnterOrder
from mockpit.engine.provoked import FillOrder, RejectEntry
from mockpit.engine.reasons import CancelReason
from mockpit.server.faults.kinds import Kind

if TYPE_CHECKING:
    from mockpit.server.market import Market


def interfere(market: Market, command: Command[Any]) -> Command[Any]:
    """Run whatever comes ahead of the command, and return what is to be run in its place."""
    if isinstance(command, EnterOrder | EnterCross):
        order = command.order if isinstance(command, EnterOrder) else command.agency
        if market.faults.spend(order.login, Kind.REJECT_ORDER):
            return RejectEntry(command, f"the {Kind.REJECT_ORDER} fault was injected")
    elif isinstance(command, CancelOrder) and command.reason is CancelReason.REQUESTED:
        order = command.order
        options = market.faults.of(order.login).get(Kind.FILL_BEFORE_CANCEL)
        if options is not None and market.run(FillOrder(order, options.get("size"))):
            market.faults.disarm(order.login, Kind.FILL_BEFORE_CANCEL)
    return command
