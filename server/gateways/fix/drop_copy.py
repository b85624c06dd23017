"""Drop copy (Nasdaq FIX DROP 2.1): a firm's orders and trades, whichever port they came by."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Final

from mockpit.engine import events
from mockpit.engine.complex.book import LeggingOrder
from mockpit.engine.complex.fills import LegInterest
from mockpit.engine.interest import Interest
from mockpit.engine.orders import Order
from mockpit.engine.reasons import CancelReason
from mockpit.protocols.fix.codes import CODES, DROP_LIQUIDITY
from mockpit.protocols.fix.describe import DROP_SUB_ID
from mockpit.protocols.fix.encoding import encode
from mockpit.protocols.fix.tags import Tag
from mockpit.server.gateways.fix import drop_fields
from mockpit.server.gateways.fix.account import FixAccount
from mockpit.server.gateways.fix.notation import CAPACITY_CODES
from mockpit.server.gateways.fix.reports import Report, Reports
from mockpit.server.market import Market

_DROP_CODES: Final = {meaning: code for code, meaning in DROP_LIQUIDITY.items()}
_LIQUIDITY: Final = {
    int(code): _DROP_CODES.get(meaning, code)
    for code, meaning in CODES[Tag.LiquidityIndicator].items()
}


class DropCopy:
    """Copies no rejects, restatements or done-for-day reports, as Nasdaq's port has none."""

    def __init__(self, market: Market, accounts: Iterable[FixAccount]) -> None:
        listing = market.settings.listing
        self.reports = reports = Reports()
        self._clearing_numbers = {firm.id: firm.occ_account for firm in listing.firms}
        self._badge_firms = {badge.id: badge.firm for badge in listing.badges}
        self._readers: dict[str, list[FixAccount]] = defaultdict(list)
        for account in accounts:
            for firm in account.login.firms:
                self._readers[firm].append(account)
        market.listen(
            {
                events.OrderAccepted: lambda event: self._accepted(event.order),
                events.CrossAccepted: lambda event: self._accepted(event.order, event.contra),
                events.OrderReplaced: lambda event: self._copy(reports.replaced(event)),
                events.OrderReduced: lambda event: self._copy(reports.reduced(event)),
                events.OrderCanceled: lambda event: self._copy(reports.canceled(event)),
                events.OrderFilled: lambda event: self._copy(reports.filled(event)),
                events.StrategyFilled: lambda event: self._copy(reports.strategy_filled(event)),
                events.OrderRestated: lambda event: reports.note_earlier_days(event.order),
                events.QuoteFilled: self._quote_filled,
                events.TradeBusted: self._busted,
            }
        )

    def _accepted(self, *orders: Order) -> None:
        for order in orders:
            self._copy(self.reports.accepted(order))

    def _busted(self, event: events.TradeBusted) -> None:
        for fill in (event.trade.buy, event.trade.sell):
            if isinstance(fill, events.OrderFilled):
                self._copy(self.reports.busted(fill))
            elif isinstance(fill, events.QuoteFilled):
                self._quote_filled(fill, busted=True)

    def _copy(self, reports: list[Report]) -> None:
        firm = reports[0].order.firm
        if firm not in self._readers:
            return
        for report in reports:
            fields = drop_fields.order_fields(report)
            if fill := report.fill:
                fields[Tag.ExecBroker] = self._give_up(report.order)
                fields |= {} if report.busts else self._trade_fields(fill)
            if report.canceled is CancelReason.SUPERVISOR:
                fields[Tag.Text] = f"{fields.get(Tag.Text) or ''}#SUP"
            self._send(firm, self.reports.render(report, encode(fields.items())), bool(report.fill))

    def _quote_filled(self, fill: events.QuoteFilled, busted: bool = False) -> None:
        firm = self._badge_firms[fill.badge]
        if firm in self._readers:
            fields = drop_fields.quote_fields(fill, busted)
            fields[Tag.ExecBroker] = self._clearing_numbers[firm]
            fields |= {} if busted else self._trade_fields(fill)
            self._send(firm, encode(fields.items()), is_trade=True)

    def _trade_fields(self, fill: events.Fill) -> drop_fields.Values:
        contra, auction = _owner(fill.contra), fill.match.auction
        fields: drop_fields.Values = {
            Tag.LiquidityIndicator: _LIQUIDITY[fill.liquidity],
            Tag.CounterpartyExecBroker: self._give_up(contra) or None,
            Tag.CounterpartyExecBrokerClearingFirm: drop_fields.given(contra).get(Tag.ClearingFirm),
            Tag.CounterpartyCustomerOrFirm: CAPACITY_CODES[contra.capacity],
        }
        if auction and auction.kind is events.AuctionKind.PIM:
            fields |= {Tag.AuctionType: "P", Tag.AuctionID: auction.id}
        return fields

    def _give_up(self, party: Interest) -> object:
        named = drop_fields.given(party).get(Tag.ExecBroker)
        return named or self._clearing_numbers.get(party.firm, 0)

    def _send(self, firm: str, fields: str, is_trade: bool) -> None:
        for account in self._readers[firm]:
            if account.login.drop_trades if is_trade else account.login.drop_orders:
                account.send_report(f"50={DROP_SUB_ID}\x0157={firm}\x01{fields}")


def _owner(party: Interest) -> Interest:
    """A leg or a legging order trades for its complex order."""
    if isinstance(party, LeggingOrder):
        return party.parent
    return party.order if isinstance(party, LegInterest) else party
