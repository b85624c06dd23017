"""[simulation], and the house accounts through which the simulated market trades."""

from typing import Final

from mockpit.config.participants import Roster
from mockpit.config.settings import SimulationSettings
from mockpit.config.table import Entry, Keys, Table
from mockpit.config.values import flag, number, whole
from mockpit.engine.participants import Badge, Firm, RapidFireLimits, SpeedBumpLimits

CUSTOMER_FIRM: Final = "SIMC"
MAX_MAKERS: Final = 9

SIMULATION_KEYS: Final[Keys] = {
    "enabled": flag,
    "seed": whole(0, 2**63 - 1),
    "interval_ms": whole(10, 3_600_000),
    "makers": whole(0, MAX_MAKERS),
    "away": flag,
    "customer_orders_per_s": number(0, 1_000),
}

_GENEROUS: Final = RapidFireLimits(percentage=10_000, volume=10_000, delta=10_000, vega=10_000)
_NEVER: Final = SpeedBumpLimits(purges=1_000_000, period_ms=1)


def read_simulation(root: Table) -> SimulationSettings | None:
    """The table's presence turns the simulated market on, unless it says enabled = false."""
    values = root.section("simulation").read(SIMULATION_KEYS)
    enabled = values.pop("enabled", "simulation" in root.data)
    return SimulationSettings(**values) if enabled else None


def house_badges(settings: SimulationSettings) -> list[Badge]:
    """SIM1, SIM2 and so on, each of a firm and a member of its own."""
    makers = range(1, settings.makers + 1)
    return [Badge(f"SIM{maker}", f"HSE{maker}", rapid_fire=_GENEROUS) for maker in makers]


def add_house(roster: Roster, settings: SimulationSettings, table: Table) -> None:
    badges = house_badges(settings)
    firm_ids = [CUSTOMER_FIRM, *(badge.firm for badge in badges)]
    taken = {identifier.upper() for identifier in (*roster.firms, *roster.badges)}
    for identifier in (*firm_ids, *(badge.id for badge in badges)):
        if identifier in taken:
            raise table.error("enabled", f"the house needs the id {identifier}; rename yours")
    firms = [Firm(firm, f"HOUSE-{firm}", speed_bump=_NEVER) for firm in firm_ids]
    roster.add_firms(Entry(firm, table, None) for firm in firms)
    roster.add_badges(Entry(badge, table, None) for badge in badges)
