"""Which gateway serves each port name."""

from collections.abc import Callable
from typing import Final

from mockpit.server.gateways.base import Gateway
from mockpit.server.gateways.fix.gateway import FixGateway
from mockpit.server.gateways.sqf.gateway import SqfGateway
from mockpit.server.market import Market

GATEWAYS: Final[dict[str, Callable[[Market], Gateway]]] = {
    "fix": FixGateway,
    "sqf": SqfGateway,
}
