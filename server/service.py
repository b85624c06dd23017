"""The exchange and its control API, as one thing to start and stop."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from mockpit.config.settings import Settings
from mockpit.server.control.listener import ControlListener
from mockpit.server.exchange import Exchange
from mockpit.server.journal import Journal

if TYPE_CHECKING:
    from mockpit.server.store.store import Store


class Service:
    """Create and use it on its event loop."""

    def __init__(self, settings: Settings, journal: Journal, store: Store | None = None) -> None:
        self.exchange = Exchange(settings, journal, store)
        self._control = ControlListener(self.exchange)

    @property
    def ports(self) -> dict[str, Any]:
        """What the ready file holds: `control`, and each venue's ports by name."""
        return {"control": self._control.port, **self.exchange.ports}

    async def start(self) -> None:
        """Listen on every port. Raises StartError, leaving nothing open."""
        self._control.bind()
        try:
            await self.exchange.start()
        except BaseException:
            await self._control.stop()
            raise
        self._control.serve()

    async def stop(self) -> None:
        """End every session properly, and leave no socket or thread behind."""
        await self._control.stop()
        await self.exchange.stop()
