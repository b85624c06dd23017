"""An SQF login: which function takes each request, and how requests are answered."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any, Final

from mockpit.config.settings import Login
from mockpit.engine.commands import Command, PurgeOnDisconnect
from mockpit.engine.instruments import OptionClass
from mockpit.protocols.layout.fields import MalformedMessage
from mockpit.protocols.layout.records import Flow, Layout, Message
from mockpit.protocols.soup.session import Cause
from mockpit.protocols.sqf import messages
from mockpit.protocols.sqf.blocks import COMPLEX_BLOCKS, SIMPLE_BLOCKS, VALID
from mockpit.protocols.sqf.codes import SUBSCRIPTIONS
from mockpit.server.gateways.soup.account import SoupAccount
from mockpit.server.gateways.sqf import risk, status
from mockpit.server.gateways.sqf.quotes import enter_block
from mockpit.server.gateways.sqf.status import Refused, status_of
from mockpit.server.gateways.sqf.strategies import add_complex_instrument
from mockpit.server.gateways.sqf.sweeps import Sweeps

if TYPE_CHECKING:
    from mockpit.server.gateways.sqf.gateway import SqfGateway

_IDENTITY: Final = ("badge", "message_id", "sent_timestamp")
"""The fields that open a request, and by which a client knows its reply."""


class SqfAccount(SoupAccount):
    letters = "".join(SUBSCRIPTIONS)

    def __init__(self, login: Login, gateway: SqfGateway) -> None:
        super().__init__(login, gateway.market)
        self.gateway = gateway
        self.sweeps = Sweeps(self)

    def handle(self, message: bytes) -> None:
        layout = messages.SQF.find(message, inbound=True)
        if len(message) < _IDENTITY_SIZES[layout]:
            raise MalformedMessage(f"{layout} has only {len(message)} bytes, too few to answer")
        if form := _BLOCKS.get(layout):
            enter_block(self, form, message)
            return
        try:
            request = _read(layout, message)
        except MalformedMessage as error:
            values = layout.unpack(message.ljust(layout.size, b"\0"))._asdict()
            request = Message(layout, {k: values[k] for k in _IDENTITY if k in values}, message)
            self._refuse(request, Refused(status.BAD_FORMAT, str(error)))
            return
        try:
            self.check_badge(request.badge)
            _REQUESTS[layout][0](self, request)
        except Refused as refused:
            self._refuse(request, refused)

    def disconnected(self, cause: Cause | None) -> None:
        """Any end of a connection purges, a logout included (NOM Options 3 §18(a) and (d))."""
        self.market.run(PurgeOnDisconnect(self.login.badges, self.login.underlyings))
        self.sweeps.cancel_all()

    def serves(self, option_class: OptionClass) -> bool:
        """A login quotes and sweeps only in the classes that its disconnect purges."""
        return self.login.underlyings is None or option_class.symbol in self.login.underlyings

    @cached_property
    def served_text(self) -> str:
        served = ", ".join(sorted(self.login.underlyings or ())) or "no class on this venue"
        return f"the underlyings of login {self.login.name} are {served} (Options 3 §18(a))"

    def check_badge(self, badge: str) -> None:
        if badge not in self.login.badges:
            text = f"badge {badge!r} is not on this login, which has {', '.join(self.login.badges)}"
            raise Refused(status.BAD_BADGE, text)

    def answer(self, request: Message, command: Command[Any]) -> None:
        """Run a command, and reply with its status ahead of its notifications."""
        with self.market.request(command) as answer:
            self.reply(request, status_of(answer))

    def reply(self, request: Message, status_code: str, **fields: int) -> None:
        """Send the request's reply, echoing the fields that the two have in common."""
        layout = _REQUESTS[request.layout][1]
        echoed = {name: request[name] for name in layout.names if name in request}
        deliver = self.publish if layout.flow is Flow.SEQUENCED else self.send
        deliver(layout.pack(status_code=status_code, **echoed, **fields))

    def explain_refusal(self, layout: Layout, refused: Refused) -> None:
        self.explain("reject", f"had {layout} rejected with status {refused.status}: {refused}")

    def _refuse(self, request: Message, refused: Refused) -> None:
        self.explain_refusal(request.layout, refused)
        self.reply(request, refused.status)


def _read(layout: Layout, message: bytes) -> Message:
    if layout.group:
        return layout.parse(message)
    return Message(layout, layout.unpack(layout.checked(message))._asdict(), message)


def _subscribe(account: SqfAccount, request: Message) -> None:
    letters = request.subscription.replace(" ", "")
    if unknown := "".join(sorted(set(letters).difference(account.letters))):
        text = f"the subscription letters are {account.letters}, and do not include {unknown!r}"
        raise Refused(status.BAD_ATTRIBUTE, text)
    account.subscriptions = letters
    account.reply(request, VALID)


def _sweep(account: SqfAccount, request: Message) -> None:
    account.sweeps.enter(request)


_BLOCKS: Final = {form.request: form for form in (*SIMPLE_BLOCKS, *COMPLEX_BLOCKS)}

# For each other request: the function that takes it, and the reply that carries its status.
_REQUESTS: Final[dict[Layout, tuple[Callable[[SqfAccount, Message], None], Layout]]] = {
    messages.SQF.requests[request]: (function, messages.SQF.responses[reply])
    for request, function, reply in (
        (b"AB", _subscribe, b"Ab"),
        (b"AC", add_complex_instrument, b"Ac"),
        (b"AE", risk.set_parameters, b"Ae"),
        (b"AF", risk.configure_rapid_fire, b"AA"),
        (b"AG", risk.set_contract_limit, b"Ag"),
        (b"Pu", risk.purge, b"Pr"),
        (b"RU", risk.reenter, b"RR"),
        (b"RG", risk.replenish, b"Rg"),
        (b"SB", _sweep, b"SR"),
        (b"SX", _sweep, b"SN"),
    )
}

_IDENTITY_SIZES: Final = {
    layout: len(layout.prefix) + sum(f.size for f in layout.fields if f.name in _IDENTITY)
    for layout in messages.SQF.requests.values()
}
