"""What users test with. The names exported here are the public Python surface.

Each is imported on first use, so that the command line and the pytest plugin start quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mockpit.kit.clients.base import ExpectationFailed as ExpectationFailed
    from mockpit.kit.clients.base import LoginRejected as LoginRejected
    from mockpit.kit.clients.control import ControlClient as ControlClient
    from mockpit.kit.clients.control import ControlError as ControlError
    from mockpit.kit.clients.feed import Bbo as Bbo
    from mockpit.kit.clients.feed import TopOfMarketClient as TopOfMarketClient
    from mockpit.kit.clients.feed import TradeFeedClient as TradeFeedClient
    from mockpit.kit.clients.fix import FixClient as FixClient
    from mockpit.kit.clients.fix import FixMessage as FixMessage
    from mockpit.kit.clients.otto import OttoClient as OttoClient
    from mockpit.kit.clients.quo import QuoClient as QuoClient
    from mockpit.kit.clients.sqf import Quote as Quote
    from mockpit.kit.clients.sqf import SqfClient as SqfClient
    from mockpit.kit.exchange import LocalExchange as LocalExchange
    from mockpit.protocols.layout.records import Message as Message

_MODULES = {
    "Bbo": "clients.feed",
    "ControlClient": "clients.control",
    "ControlError": "clients.control",
    "ExpectationFailed": "clients.base",
    "FixClient": "clients.fix",
    "FixMessage": "clients.fix",
    "LocalExchange": "exchange",
    "LoginRejected": "clients.base",
    "Message": "clients.soup",
    "OttoClient": "clients.otto",
    "QuoClient": "clients.quo",
    "Quote": "clients.sqf",
    "SqfClient": "clients.sqf",
    "TopOfMarketClient": "clients.feed",
    "TradeFeedClient": "clients.feed",
}
__all__ = list(_MODULES)


def __dir__() -> list[str]:
    return __all__


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
