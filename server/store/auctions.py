"""The auctions that are running. A restart ends them, and tells those who saw them start."""

from mockpit.engine.events import AuctionKind, AuctionNotice, AuctionRef, AuctionStage
from mockpit.engine.interest import Capacity
from mockpit.server.market import Market
from mockpit.server.store.facts import Facts
from mockpit.server.store.terms import SIDES, instrument_of


class Auctions:
    def __init__(self, market: Market, facts: Facts) -> None:
        self._venue = market.venue
        self._facts = facts
        self._notices: list[AuctionNotice] = []
        market.listen({AuctionNotice: self._notices.append})

    def save(self) -> None:
        for notice in self._notices:
            value = {
                "kind": notice.auction.kind,
                "instrument": notice.instrument.id,
                "side": notice.side.word,
                "price": notice.price,
                "size": notice.size,
                "capacity": notice.capacity,
            }
            ended = notice.stage is AuctionStage.END
            self._facts.put("auction", notice.auction.id, None if ended else value)
        self._notices.clear()

    def end_all(self) -> None:
        venue, running = self._venue, self._facts.of("auction")
        for number in sorted(running, key=int):
            value = running[number]
            auction = AuctionRef(int(number), AuctionKind(value["kind"]))
            instrument = instrument_of(venue, value["instrument"])
            terms = instrument, SIDES[value["side"]], value["price"], value["size"]
            capacity = value["capacity"] and Capacity(value["capacity"])
            venue.emit(AuctionNotice(auction, AuctionStage.END, *terms, capacity=capacity))
            text = f"auction {number} ({auction.kind}) in {instrument.symbol} ended with no trade"
            venue.explain("auction", instrument.option_class.symbol, f"{text}: mockpit restarted")
