"""An order or a quote as a drop copy shows it."""

from mockpit.engine.events import QuoteFilled
from mockpit.engine.instruments import Series
from mockpit.engine.interest import BUY, SELL, Capacity, Interest
from mockpit.engine.orders import Order, TimeInForce
from mockpit.engine.rules import Port
from mockpit.protocols.fix.encoding import plain
from mockpit.protocols.fix.tags import Tag
from mockpit.server.gateways.fix.notation import (
    CAPACITY_CODES,
    SIDE_CODES,
    TIME_IN_FORCE_CODES,
    price_text,
)
from mockpit.server.gateways.fix.reports import Report, contracts_in
from mockpit.server.gateways.fix.tickets import given_of
from mockpit.server.gateways.soup.terms import ticket_of

Values = dict[int, object]

_AS_GIVEN = (
    *(Tag.Account, Tag.Text, Tag.OpenClose, Tag.ExecBroker, Tag.ClearingFirm, Tag.ClearingAccount),
    *(Tag.CrossID, Tag.RoutingStrategy, Tag.DisplayRange, Tag.StepUpPriceType, Tag.StepUpPrice),
    *(Tag.PriceProtectionScope, Tag.AuctionType),
)


def given(party: Interest, leg: int | None = None) -> Values:
    """What an order says beyond the engine's terms, under FIX's tags, whatever its port."""
    if not isinstance(party, Order) or party.port in (Port.SQF, Port.DESK):
        return {}
    if party.port is Port.FIX:
        return dict(given_of(party))
    ticket = ticket_of(party)
    fields: Values = {
        Tag.Account: plain(ticket.cust_acct),
        Tag.OpenClose: ticket.open_close(leg or 0).strip(),
        Tag.ExecBroker: ticket.occ_account,
        Tag.ClearingFirm: ticket.cmta,
        Tag.ClearingAccount: plain(ticket.clearing_account),
        Tag.AuctionType: ticket.auction_type == "P" and "P",
    }
    return {tag: value for tag, value in fields.items() if value}


def order_fields(report: Report) -> Values:
    order = report.order
    fields = _instrument(order, report.leg)
    fields[Tag.OrderQty] = order.size * contracts_in(order, report.leg)
    fields[Tag.CustomerOrFirm] = CAPACITY_CODES[order.capacity]
    fields[Tag.ClearingAccount] = plain(order.instructions.badge or "")
    if not report.busts:
        fields |= _terms(order)
    fields |= {tag: value for tag, value in given(order, report.leg).items() if tag in _AS_GIVEN}
    if fields.get(Tag.AuctionType) == "E":
        del fields[Tag.AuctionType]  # the drop port has no code for a complex auction
    return fields


def quote_fields(fill: QuoteFilled, busted: bool) -> Values:
    """Each fill of a quote is reported by itself, as of an order for the size that was quoted."""
    match, price = fill.match, price_text(fill.match.price)
    state = "1" if fill.leaves and not busted else "2"
    fields: Values = {
        Tag.OrderID: f"Q{fill.reference}",  # quotes and orders are numbered apart
        Tag.QuoteID: fill.quote_id.hex().upper(),
        Tag.ExecID: f"{fill.match_id}B" if busted else fill.match_id,
        Tag.ExecRefID: fill.match_id if busted else None,
        Tag.ExecTransType: int(busted),
        Tag.ExecType: state,
        Tag.OrdStatus: state,
        Tag.SecurityType: "OPT",
        **_series(match.series),
        Tag.Side: SIDE_CODES[fill.side],
        Tag.OrderQty: match.size + fill.leaves,
        Tag.CustomerOrFirm: CAPACITY_CODES[Capacity.MARKET_MAKER],
        Tag.ClearingAccount: fill.badge,
        Tag.LastShares: match.size,
        Tag.LastPx: price,
        Tag.CumQty: 0 if busted else match.size,
        Tag.LeavesQty: 0 if busted else fill.leaves,
        Tag.AvgPx: 0 if busted else price,
    }
    return fields if busted else fields | {Tag.OrdType: 2, Tag.TimeInForce: 0}


def _series(series: Series) -> Values:
    return {
        Tag.Symbol: series.option_class.symbol,
        Tag.MaturityDate: f"{series.expiry:%Y%m%d}",
        Tag.PutOrCall: int(series.is_call),
        Tag.StrikePrice: price_text(series.strike),
        Tag.SeriesID: series.id,
    }


def _instrument(order: Order, index: int | None) -> Values:
    instrument = order.instrument
    if isinstance(instrument, Series):
        return {Tag.SecurityType: "OPT", **_series(instrument), Tag.Side: SIDE_CODES[order.side]}
    leg = instrument.legs[index or 0]
    fields: Values = {Tag.SecurityType: "MLEG", Tag.MultiLegReportingType: 2, **_series(leg.series)}
    fields[Tag.Side] = SIDE_CODES[BUY if leg.ratio * order.side > 0 else SELL]
    if order.port is Port.FIX:
        _, echoes, _ = order.ticket
        for place, reference, open_close, _ in echoes:
            if place == index:
                fields |= {Tag.LegRefID: reference, Tag.OpenClose: open_close}
    return fields


def _terms(order: Order) -> Values:
    """Fill-or-kill shows as all-or-none IOC. A net price is positive when the order pays."""
    instructions, limit = order.instructions, order.limit
    fill_or_kill = order.tif is TimeInForce.FOK
    if limit is not None and not isinstance(order.instrument, Series):
        limit *= order.side
    fields: Values = {
        Tag.OrdType: (1 if limit is None else 2) + (0 if instructions.stop is None else 2),
        Tag.Price: None if limit is None else price_text(limit),
        Tag.StopPx: None if instructions.stop is None else price_text(instructions.stop),
        Tag.TimeInForce: TIME_IN_FORCE_CODES[TimeInForce.IOC if fill_or_kill else order.tif],
        Tag.ExpireDate: instructions.expires and f"{instructions.expires:%Y%m%d}",
        Tag.RoutingStrategy: instructions.post_only and "POST",
        Tag.AuctionID: instructions.response and instructions.response.auction_id,
    }
    if fill_or_kill or instructions.all_or_none or instructions.iso:
        fields[Tag.ExecInst] = "G" if fill_or_kill or instructions.all_or_none else "f"
    if reserve := instructions.reserve:
        fields |= {Tag.MaxFloor: reserve.size, Tag.DisplayWhen: 2 if reserve.when_used_up else 1}
    return fields
