"""The simulated market: house market makers, an away market and customers, all on market time.

It reads the venue as a gateway does, and changes it only through ordinary commands.
"""

from mockpit.config.settings import SimulationSettings
from mockpit.server.market import Market
from mockpit.server.simulation.customers import Customers
from mockpit.server.simulation.house import House


def simulate(market: Market, settings: SimulationSettings) -> None:
    """Set the timers that run it. They end with the market."""
    House(market, settings).start()
    if settings.customer_orders_per_s:
        Customers(market, settings).start()
