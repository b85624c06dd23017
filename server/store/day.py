"""The trading day, and the state of each class, series and strategy in it."""

from datetime import date
from itertools import islice

from mockpit.engine.book import Book, BookSide
from mockpit.engine.commands import Halt, Resume, SetAwayMarket, SetUnderlying
from mockpit.engine.day.duties import Duty, DutyStatus
from mockpit.engine.day.trading_day import Underlying
from mockpit.engine.events import (
    BookState,
    Phase,
    PhaseChanged,
    StateChanged,
    StrategyListed,
    Traded,
)
from mockpit.engine.instruments import Leg, Strategy
from mockpit.engine.rules import OpeningStyle
from mockpit.server.market import Market
from mockpit.server.store.errors import Mismatch
from mockpit.server.store.facts import Facts
from mockpit.server.store.schema import Json


class Day:
    def __init__(self, market: Market, facts: Facts) -> None:
        self._venue = market.venue
        self._facts = facts
        self._phase_changed = False
        self._classes: set[str] = set()
        self._series: set[int] = set()
        self._strategies: set[int] = set()
        self._books_saved = self._duties_saved = 0
        market.listen(
            {
                PhaseChanged: self._on_phase,
                StateChanged: self._on_state,
                Traded: lambda trade: self._series.add(trade.match.series.id),
                StrategyListed: lambda event: self._strategies.add(event.strategy.id),
            }
        )
        market.watched |= {
            SetAwayMarket: lambda command: self._series.add(command.series.id),
            SetUnderlying: lambda command: self._classes.add(command.symbol),
            Halt: lambda command: self._classes.add(command.underlying),
            Resume: lambda command: self._classes.add(command.underlying),
        }

    def _on_phase(self, event: PhaseChanged) -> None:
        self._phase_changed = True
        self._classes.update(self._venue.classes)
        if event.phase is Phase.START_OF_DAY:
            self._books_saved = 0
            self._strategies.update(map(int, self._facts.of("strategy")))

    def _on_state(self, event: StateChanged) -> None:
        self._classes.add(event.instrument.option_class.symbol)
        self._series.add(event.instrument.id)

    # Saving

    def save(self) -> None:
        venue, put = self._venue, self._facts.put
        day, books = venue.day, venue.books
        if self._phase_changed or len(day.duties.judged) != self._duties_saved:
            self._phase_changed, self._duties_saved = False, len(day.duties.judged)
            put("day", "", self._day())
        if len(books) != self._books_saved:
            self._series.update(islice(reversed(books), len(books) - self._books_saved))
            self._books_saved = len(books)
        while self._classes:
            if (symbol := self._classes.pop()) in venue.classes:
                put("class", symbol, self._class(symbol))
        while self._series:
            if (number := self._series.pop()) in books:
                put("series", number, self._book(books[number]))
        while self._strategies:
            strategy = venue.strategies.get(number := self._strategies.pop())
            put("strategy", number, _legs(strategy) if strategy else None)

    def _day(self) -> Json:
        day = self._venue.day
        return {
            "schedule": self._venue.listing.schedule,
            "date": day.date.isoformat(),
            "phase": day.phase,
            "duties": [
                {
                    "badge": duty.badge,
                    "class": duty.underlying,
                    "assigned": duty.assigned,
                    "quoted": duty.quoted,
                    "due_ns": duty.due_ns,
                    "status": duty.status,
                }
                for duty in day.duties.judged.values()
            ],
        }

    def _class(self, symbol: str) -> Json:
        day = self._venue.day
        value: Json = {
            "state": day.states.shared[symbol],
            "opened": symbol in day.states.opened_classes,
            "halted": symbol in day.halted,
        }
        if known := day.underlyings.get(symbol):
            value["underlying"] = {"bid": known.bid, "ask": known.ask, "opened_ns": known.opened_ns}
        return value

    def _book(self, book: Book) -> Json:
        day, number, symbol = self._venue.day, book.series.id, book.series.option_class.symbol
        value = {
            "state": book.state,
            "opened": number in day.states.opened,
            "last_price": book.last_price,
            "previous_close": day.closes.get(number),
            "away_bid": _away(book.bids),
            "away_ask": _away(book.asks),
        }
        if quoted := day.duties.quoted:
            badges = self._venue.makers.by_badge
            value["quoted_by"] = [b for b in badges if number in quoted.get((b, symbol), ())]
        return {key: each for key, each in value.items() if each is not None}

    # Restoring

    def restore(self) -> None:
        """Put everything back without a word. It comes before the venue starts."""
        venue, facts, stored = self._venue, self._facts, self._facts.one("day")
        day = venue.day
        if stored["schedule"] != venue.listing.schedule:
            now = venue.listing.schedule.value
            raise Mismatch(f"the schedule was {stored['schedule']!r} and is now {now!r}")
        day.date, day.phase = date.fromisoformat(stored["date"]), Phase(stored["phase"])
        for duty in stored["duties"]:
            key = duty["badge"], duty["class"]
            figures = duty["assigned"], duty["quoted"], duty["due_ns"]
            day.duties.judged[key] = Duty(*key, *figures, DutyStatus(duty["status"]))
        for symbol in venue.classes:
            self._restore_class(symbol, facts.of("class")[symbol])
        for number in sorted(facts.of("series"), key=int):
            self._restore_book(venue.book(int(number)), facts.of("series")[number])
        for number in sorted(facts.of("strategy"), key=int):
            given = facts.of("strategy")[number]["legs"]
            legs = tuple(Leg(venue.series[leg["series"]], leg["ratio"]) for leg in given)
            venue.directory.add(Strategy(int(number), legs[0].series.option_class, legs))

    def resume(self) -> None:
        """Set the openings going again. Price discovery stops, since its quotes are gone."""
        venue, day = self._venue, self._venue.day
        watches_duties = venue.profile.opening is OpeningStyle.PRICE_DISCOVERY
        for book in venue.books.values():
            if book.state is BookState.OPENING:
                day.states.move(book, BookState.PRE_OPEN)
            elif book.state is BookState.OPEN and watches_duties:
                day.duties.follow(book)
        for symbol in day.underlyings if day.scheduled else ():
            day.opening.underlying_opened(symbol)
        day.opening.review_all()

    def _restore_class(self, symbol: str, value: Json) -> None:
        day = self._venue.day
        day.states.shared[symbol] = BookState(value["state"])
        if value["opened"]:
            day.states.opened_classes.add(symbol)
        if value["halted"]:
            day.halted.add(symbol)
        if known := value.get("underlying"):
            day.underlyings[symbol] = Underlying(known["bid"], known["ask"], known["opened_ns"])

    def _restore_book(self, book: Book, value: Json) -> None:
        day, series = self._venue.day, book.series
        book.state, book.last_price = BookState(value["state"]), value.get("last_price")
        day.adopt(book)
        (day.states.opened.add if value["opened"] else day.states.opened.discard)(series.id)
        if "previous_close" in value:
            day.closes[series.id] = value["previous_close"]
        for side, away in ((book.bids, value.get("away_bid")), (book.asks, value.get("away_ask"))):
            if away:
                side.away, side.away_size = away["price"], away["size"]
                side.extend_reach(away["price"])
        for badge in value.get("quoted_by", ()):
            day.duties.quoted[badge, series.option_class.symbol].add(series.id)


def _away(side: BookSide) -> Json | None:
    return None if side.away is None else {"price": side.away, "size": side.away_size}


def _legs(strategy: Strategy) -> Json:
    return {"legs": [{"series": leg.series.id, "ratio": leg.ratio} for leg in strategy.legs]}
