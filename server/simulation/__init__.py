"""The simulated market: house market makers, an away market and customers, all on market time.

It reads the venue as a gateway does, and changes it only through ordinary commands.
"""

from mockpit.config.settings import SimulationSettings
from mockpit.server.market import Market
from mockpit.server.simulation.customers import Customers
from mockpit.server.simulation.house import House


def simulate(market: Market, settings: SimulationSettings, start_ns: int) -> None:
    """Set the timers that run it, which end with the market. Prices walk from `start_ns`."""
    House(market, settings, start_ns).start()
    if settings.customer_orders_per_s:
        Customers(market, settings).start()
