"""A pit with strategies and auctions."""

from mockpit.engine import commands, events
from mockpit.engine.instruments import Leg
from mockpit.engine.interest import BUY
from mockpit.engine.orders import Response
from mockpit.engine.prices import format_price
from tests.engine.pit import Pit, depth

A, B = 7, 1
"""The 245 calls of the later and the earlier expiry, so that long A and short B is a calendar."""
CALENDAR = {A: 1, B: -1}


def leg_text(fill):
    size, at = fill.match.size, format_price(fill.match.price)
    return f"{fill.side * size:+d} of {fill.match.series.id} at {at}"


class Floor(Pit):
    """Its lines leave out the prints of complex orders' legs, which `legs` gives instead."""

    def define(self, ratios):
        legs = [Leg(self.venue.series[number], ratio) for number, ratio in ratios.items()]
        self.run(commands.DefineStrategy(legs, "ABCD"))
        return self.answer.strategy

    def calendar(self):
        """A is 2.00 x 2.20 and B is 1.00 x 1.10, 50 a side, so the spread is 0.90 x 1.20."""
        self.quote("CMM1", "2.00", 50, "2.20", 50, A)
        self.quote("CMM1", "1.00", 50, "1.10", 50, B)
        return self.define(CALENDAR)

    def cross(self, size, at, series=B, side=BUY, percent=40, **contra_terms):
        agency = self.order("agency", side, size, at, series, capacity="customer")
        contra = self.order("contra", side.opposite, size, at, series, **contra_terms)
        return self.run(commands.EnterCross(events.AuctionKind.PIM, agency, contra, percent))

    def respond(self, name, size, at, **terms):
        auction = list(self.venue.auctions.running.values())[-1]
        terms = {"response": Response(auction.ref.id), "firm": "WXYZ", **terms}
        side, instrument = auction.order.side.opposite, auction.order.instrument
        return self.run(commands.EnterOrder(self.order(name, side, size, at, instrument, **terms)))

    def fills(self, name):
        return [one for one in self.of_type(events.StrategyFilled) if one.order.client_id == name]

    def legs(self, name):
        return [leg_text(leg) for fill in self.fills(name) for leg in fill.legs]

    def resting(self, strategy):
        return depth(self.venue.complex.books[strategy.id])

    def legging(self, series):
        """The legging bid and offer, each as "10 at 2.05" or None."""
        book = self.venue.book(series)
        held = (book.bids.legging, book.asks.legging)
        return tuple(one and f"{one.leaves} at {format_price(one.price)}" for one in held)

    def line(self, event):
        match event:
            case events.StrategyFilled(order=order):
                terms = f"{event.size} at {format_price(event.price)} net"
                return f"{order.client_id} {order.side.word}s {terms}"
            case events.Traded() if events.LegFilled in (type(event.buy), type(event.sell)):
                return None
            case events.AuctionNotice():
                return f"{event.auction.kind} {event.stage}"
            case events.CrossAccepted():
                return "cross accepted"
            case events.CrossRejected():
                return f"cross rejected: {event.refusal.reason}"
            case events.StateChanged():
                listed = event.instrument.id in self.venue.strategies
                return f"strategy {event.state}" if listed else None
        return super().line(event)
