"""Which gateway serves each port name."""

from collections.abc import Callable
from typing import Final

from mockpit.server.gateways.base import Gateway
from mockpit.server.gateways.feeds.top import TopFeed
from mockpit.server.gateways.feeds.trades import TradeFeed
from mockpit.server.gateways.fix.gateway import FixGateway
from mockpit.server.gateways.otto.gateway import OttoGateway
from mockpit.server.gateways.quo.gateway import QuoGateway
from mockpit.server.gateways.sqf.gateway import SqfGateway
from mockpit.server.market import Market

GATEWAYS: Final[dict[str, Callable[[Market], Gateway]]] = {
    "fix": FixGateway,
    "otto": OttoGateway,
    "quo": QuoGateway,
    "sqf": SqfGateway,
    "top": TopFeed,
    "trades": TradeFeed,
}
