"""The exchange as a whole."""

from mockpit.server.control.route import Done
from mockpit.server.exchange import Exchange


def health() -> Done:
    """Answers once the exchange is ready, for as long as its engine runs."""
    return Done(ok=True)


async def reset(exchange: Exchange) -> Done:
    """Go back to the configured start. Connections are closed and numbering restarts."""
    await exchange.reset()
    return Done(ok=True)
