"""One venue's FIX port, shared by its order entry and drop copy logins."""

from collections import Counter

from mockpit.config.settings import Protocol
from mockpit.engine import events
from mockpit.engine.risk.notices import KillSwitchApplied, KillSwitchLifted
from mockpit.protocols.fix import framing
from mockpit.protocols.fix.describe import describe
from mockpit.protocols.fix.tags import Tag
from mockpit.server.gateways.base import Conversation, Gateway, Link
from mockpit.server.gateways.fix import kill_switch
from mockpit.server.gateways.fix.account import FixAccount
from mockpit.server.gateways.fix.conversation import FixConversation
from mockpit.server.gateways.fix.drop_copy import DropCopy
from mockpit.server.gateways.fix.instruments import Directory
from mockpit.server.gateways.fix.order_account import OrderAccount
from mockpit.server.market import Market


class FixGateway(Gateway):
    def __init__(self, market: Market) -> None:
        super().__init__(market)
        directory = Directory(market.settings.listing)
        self.traders = {
            login.name: OrderAccount(login, market, directory)
            for login in self.logins(Protocol.FIX)
        }
        drops = {login.name: FixAccount(login, market) for login in self.logins(Protocol.DROP)}
        self.accounts: dict[str, FixAccount] = {**self.traders, **drops}
        self.drop_copy = DropCopy(market, drops.values()) if drops else None
        market.listen(
            {
                events.PhaseChanged: self._on_phase,
                events.TradeBusted: self._on_bust,
                KillSwitchApplied: self._on_block,
                KillSwitchLifted: self._on_reentry,
            }
        )

    def connect(self, link: Link, now_ns: int) -> Conversation:
        return FixConversation(self.market, self.accounts, link, now_ns)

    def split(self, frames: bytes) -> list[bytes]:
        return framing.split(frames)

    def describe(self, frame: bytes, inbound: bool) -> dict[str, object]:
        """Fields are keyed like `Side(54)`, and a repeat like `LegSide(624) #2`."""
        description = describe(frame)
        repeats: Counter[str] = Counter()
        fields: dict[str, str] = {}
        for field in description.fields:
            key, shown = field.row
            if key in fields:
                repeats[key] += 1
                key = f"{key} #{repeats[key] + 1}"
            fields[key] = shown
        msg_type = next((each.value for each in description.fields if each.tag == Tag.MsgType), "")
        return {"type": msg_type, "name": description.name, "fields": fields}

    def _on_phase(self, event: events.PhaseChanged) -> None:
        for account in self.accounts.values():
            if account.day not in (None, event.day):
                account.start_day()
            account.day = event.day
            if event.phase is events.Phase.END_OF_DAY:
                account.end_day()
        if self.drop_copy and event.phase is events.Phase.START_OF_DAY:
            self.drop_copy.reports.earlier_days.clear()

    def _on_bust(self, event: events.TradeBusted) -> None:
        for fill in (event.trade.buy, event.trade.sell):
            if isinstance(fill, events.OrderFilled) and fill.order.login in self.traders:
                self.traders[fill.order.login].reporter.bust(fill)

    def _on_block(self, event: KillSwitchApplied) -> None:
        # A block on quotes alone leaves an order port free to trade, so the port is not told.
        if event.orders:
            self._notify({event.firm}, kill_switch.BLOCK, event.identifier)

    def _on_reentry(self, event: KillSwitchLifted) -> None:
        self._notify(event.firms_told, kill_switch.LIFT, event.identifier)

    def _notify(self, firms: set[str], action: str, identifier: str) -> None:
        for account in self.traders.values():
            if not firms.isdisjoint(account.login.firms):
                kill_switch.notify(account, action, identifier)
