"""What may enter at which hour, and in a series that is not open."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mockpit.engine.day.timetable import closing_phase, time_of
from mockpit.engine.events import BookState, Phase
from mockpit.engine.instruments import Instrument, Series
from mockpit.engine.orders import IMMEDIATE, Order, TimeInForce
from mockpit.engine.reasons import Reason, Refusal
from mockpit.engine.rules import Port

if TYPE_CHECKING:
    from mockpit.engine.venue import Venue


def series_in(instrument: Instrument) -> list[Series]:
    if isinstance(instrument, Series):
        return [instrument]
    return [leg.series for leg in instrument.legs]


def why_closed(venue: Venue, series: Series) -> Refusal:
    if venue.day.has_expired(series):
        return Refusal(Reason.EXPIRED, f"{series.symbol} expired on {series.expiry}")
    option_class = series.option_class
    closed = time_of(venue.profile, closing_phase(option_class))
    return Refusal(
        Reason.CLOSED, f"{option_class.symbol} closed at {closed:%H:%M} ET on {venue.day.date}"
    )


def check_hours(venue: Venue, series: Series, first: Phase) -> None:
    """Refuse before the phase `first`, after the class's close, and after the series' expiry."""
    day = venue.day
    if day.has_expired(series) or day.has_closed(series.option_class):
        raise why_closed(venue, series)
    if not day.reached(first):
        what = "quotes and sweeps" if first is Phase.QUOTING else "orders"
        raise Refusal(
            Reason.CLOSED,
            f"{venue.name} takes {what} from {time_of(venue.profile, first):%H:%M} ET, and keeps "
            f"none sent earlier{' (MRX Options 3 §8(c))' if first is Phase.QUOTING else ''}",
        )


def check_order(venue: Venue, order: Order, state: BookState) -> None:
    for series in series_in(order.instrument):
        check_hours(venue, series, Phase.QUOTING if order.port is Port.SQF else Phase.PRE_OPEN)
    if order.tif is TimeInForce.GTD:
        _check_last_day(venue, order)
    if state is not BookState.OPEN:
        _check_may_wait(venue, order, state)
    elif order.tif is TimeInForce.OPG:
        raise Refusal(
            Reason.ALREADY_OPEN, "it is for the opening only, and that is over (Options 3 §7)"
        )


def _check_last_day(venue: Venue, order: Order) -> None:
    last_day, today = order.instructions.expires, venue.day.date
    if last_day is None or last_day < today:
        given = "" if last_day is None else f", not {last_day}"
        raise Refusal(
            Reason.BAD_TIME_IN_FORCE,
            f"a GTD order needs a last day of {today} or later{given} (Options 3 §7)",
        )


def _check_may_wait(venue: Venue, order: Order, state: BookState) -> None:
    terms, instrument = order.instructions, order.instrument
    if terms.post_only is not None:
        why = "an add-liquidity order cannot wait for the opening (Options 3 §7)"
    elif order.tif not in IMMEDIATE and terms.response is None:
        return
    elif order.tif is TimeInForce.FOK or terms.all_or_none or terms.iso:
        why = "a FOK, all-or-none or intermarket sweep order cannot wait (Options 3 §7)"
    elif not isinstance(instrument, Series):
        why = "an IOC order cannot wait for the opening (Options 3 §7)"
    elif (objection := venue.day.opening.objection(venue.book(instrument.id), order)) is None:
        return
    else:
        why = objection
    if state is BookState.HALTED:
        raise Refusal(Reason.HALTED, f"{instrument.symbol} is halted, and {why}")
    raise Refusal(Reason.NOT_OPEN, f"{instrument.symbol} is not open, and {why}")
