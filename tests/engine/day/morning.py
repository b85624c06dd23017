"""A venue that follows the clock, starting on the morning of Monday 4 January 2027."""

from dataclasses import replace
from datetime import date, datetime, time

from mockpit.engine import commands, events
from mockpit.engine.eastern import from_eastern
from mockpit.engine.prices import format_price
from mockpit.engine.rules import Port, Schedule
from tests.engine.pit import CALL, Pit, listing, price

MONDAY = date(2027, 1, 4)
SWEEP = {"port": Port.SQF, "tif": "ioc", "capacity": "market-maker", "firm": "MMAA", "badge": "PMM"}
QUO = {"port": Port.QUO, "capacity": "market-maker", "firm": "MMBB", "badge": "CMM1"}
_ABOUT_THE_MARKET = ("PhaseChanged", "StateChanged", "AuctionNotice")


def moment(clock, day=MONDAY):
    return datetime.combine(day, time.fromisoformat(clock))


def with_class(venue_listing, symbol="AAA", **changes):
    """The listing with one class changed."""
    classes = {
        cls.symbol: replace(cls, **changes) if cls.symbol == symbol else cls
        for cls in venue_listing.classes
    }
    series = [replace(s, option_class=classes[s.option_class.symbol]) for s in venue_listing.series]
    return replace(venue_listing, classes=tuple(classes.values()), series=tuple(series))


class Morning(Pit):
    """Its lines leave out phases, states and imbalance messages, which have views of their own."""

    def __init__(self, at="09:26", day=MONDAY, aaa=None, schedule=Schedule.DAY, **options):
        venue_listing = with_class(listing(schedule=schedule, **options), **(aaa or {}))
        super().__init__(venue_listing, moment(at, day))
        self.day = self.venue.day

    def until(self, clock, day=None):
        return self.wait_until(from_eastern(moment(clock, day or self.day.date)))

    def next_morning(self, clock="09:26"):
        return self.wait_until(self.day.next_day_ns()) + self.until(clock)

    def underlying(self, bid="249.99", ask="250.01", symbol="AAA"):
        return self.run(commands.SetUnderlying(symbol, price(bid), price(ask)))

    def bell(self):
        """Open the underlying, and go to 9:30."""
        return self.underlying() + self.until("09:30")

    def state(self, series=CALL):
        return self.day.state_of(self.venue.series[series])

    def states(self, series=CALL):
        return [e.state for e in self.of_type(events.StateChanged) if e.instrument.id == series]

    def missing(self, series=CALL):
        return " | ".join(self.day.missing(self.venue.series[series]))

    def notices(self):
        return [
            "end"
            if e.stage is events.AuctionStage.END
            else f"{e.stage} {e.matched} at {e.price and format_price(e.price)}, "
            f"{e.side.word} {e.size}"
            for e in self.of_type(events.AuctionNotice)
        ]

    def _collect(self):
        return [line for line in super()._collect() if line not in _ABOUT_THE_MARKET]
