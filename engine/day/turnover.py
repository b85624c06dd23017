"""What the close ends, what it carries, and what a new day starts afresh."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

from mockpit.engine.day.admission import series_in
from mockpit.engine.day.timetable import closing_phase, next_trading_date
from mockpit.engine.events import OrderCarried, OrderRestated, Phase
from mockpit.engine.orders import Order, TimeInForce
from mockpit.engine.reasons import CancelReason

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue


def close(venue: Venue, phase: Phase) -> None:
    """Close the classes that trade until this phase. Their quotes go without a notice."""
    day = venue.day
    symbols = {cls.symbol: None for cls in venue.listing.classes if closing_phase(cls) is phase}
    if not symbols:
        return
    venue.auctions.end_all(symbols)
    for symbol in symbols:
        day.halted.discard(symbol)
        day.states.refresh(symbol)
    for maker in venue.makers:
        for quote in maker.quotes.values():
            if quote.seat.option_class.symbol in symbols:
                venue.quoting.pull(quote)
    ended = Counter[tuple[str, str]]()
    for order in venue.orders.all():
        if order.instrument.option_class.symbol not in symbols:
            continue
        if (why := _why_it_ends(venue, order)) is None:
            venue.emit(OrderCarried(order))
        else:
            venue.orders.cancel(order, CancelReason.EXPIRED)
            ended[order.login, why] += 1
    for (login, why), count in ended.items():
        text = f"{login}: {count} order(s) ended at the close: {why} (Options 3 §7)"
        venue.explain("cancel", login, text)


def begin_day(venue: Venue) -> None:
    """Blocks that only exchange staff can lift stay, as do the limits that market makers set."""
    day = venue.day
    day.underlyings.clear()
    day.duties.begin_day()
    day.states.begin_day()
    venue.executions.trades.clear()
    for book in venue.books.values():
        if book.last_price is not None:
            day.closes[book.series.id], book.last_price = book.last_price, None
        for side in (book.bids, book.asks):
            side.away, side.away_size = None, 0
    for sequence in venue.makers.sequences.values():
        sequence.last = 0
    for maker in venue.makers:
        for seat in maker.seats.values():
            seat.counter, seat.block = 0, None
            seat.window.clear()
    venue.directory.begin_day()
    for order in venue.orders.all():
        venue.emit(OrderRestated(order))


def _why_it_ends(venue: Venue, order: Order) -> str | None:
    """A date that falls on a weekend ends with Friday."""
    if order.tif not in (TimeInForce.GTC, TimeInForce.GTD):
        return "only GTC and GTD orders outlive the day"
    tomorrow = next_trading_date(venue.day.date)
    if any(series.expiry < tomorrow for series in series_in(order.instrument)):
        return "the series has expired"
    if order.tif is TimeInForce.GTD and (order.instructions.expires or tomorrow) < tomorrow:
        return "this was the last day of a GTD order"
    return None
