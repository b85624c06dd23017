"""A market maker with chosen limits, and a counterparty that trades against its quotes."""

from itertools import count

from mockpit.engine.participants import Badge, Firm, RapidFireLimits, SpeedBumpLimits
from tests.engine.pit import CALL, Pit

OFF = {"percentage": None, "volume": None, "delta": None, "vega": None}


class MakerPit(Pit):
    """Badges MM and MM2 belong to one firm, and OTHER to another. Limits not given are off."""

    def __init__(self, badge=None, bump=None, symbols=("AAA",), **limits):
        terms = {"rapid_fire": RapidFireLimits(**{**OFF, **limits}), **(badge or {})}
        firms = (
            Firm("ABCD", "ALPHA"),
            Firm("MMAA", "MAKER-A", speed_bump=bump or SpeedBumpLimits()),
            Firm("MMBB", "MAKER-B"),
        )
        badges = (
            Badge("MM", "MMAA", **terms),
            Badge("MM2", "MMAA", **terms),
            Badge("OTHER", "MMBB"),
        )
        super().__init__(symbols=symbols, firms=firms, badges=badges)
        self._names = (f"o{n}" for n in count())

    def quotes(self, *series, size=1_000, badge="MM", reenter=False):
        return [
            line
            for each in series
            for line in self.quote(badge, "1.00", size, "1.10", size, each, reenter)
        ]

    def buys(self, size, series=CALL):
        """The maker buys. Returns what followed the trade."""
        return self._after_trade(self.sell(next(self._names), size, "1.00", series=series), size)

    def sells(self, size, series=CALL):
        return self._after_trade(self.buy(next(self._names), size, "1.10", series=series), size)

    def _after_trade(self, lines, size):
        assert f" buys {size} at " in lines[1]
        return lines[2:]
