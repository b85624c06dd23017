"""The kill switch over FIX (MRX Options 3 §17(a)(1)): orders only, at user level."""

from mockpit.engine.commands import KillSwitch
from mockpit.engine.reasons import Refusal
from mockpit.protocols.fix.encoding import encode
from mockpit.protocols.fix.parsing import Fields, Message
from mockpit.protocols.fix.tags import Tag
from mockpit.protocols.fix.values import quoted
from mockpit.server.gateways.fix.account import FixAccount
from mockpit.server.gateways.fix.rejections import (
    Answer,
    Rejection,
    answer_to,
    missing,
    not_offered,
)
from mockpit.server.gateways.fix.terms import TermsReader

BLOCK = "D"
LIFT = "R"
_FIRM_ROLE = "59"
_ACCEPTED, _REJECTED = 0, 2
_OTHER_REASON = 99


def request_kill(account: FixAccount, terms: TermsReader, message: Message) -> None:
    """Answer a request (UDA) with a response (UDB). It succeeds or fails as a whole."""
    market = account.market
    try:
        identifiers = _identifiers(message)
        asker = terms.firm(message.get(Tag.SenderSubID))
    except Rejection as rejection:
        _refuse(account, message, rejection)
        return
    member = market.venue.firms[asker].member
    with market.request(KillSwitch(identifiers, member=member)) as outcome:
        if isinstance(outcome, Refusal):
            _refuse(account, message, Rejection(answer_to(outcome), outcome.text))
        else:
            _respond(account, message, None)


def notify(account: FixAccount, action: str, identifier: str) -> None:
    """Tell a login that a block was applied or lifted (UDC)."""
    account.set_clocks()
    party = f"1671=1\x011691={identifier}\x011693={_FIRM_ROLE}\x01"
    account.send("UDC", f"60={account.transact_time.text}\x011772=1\x011324={action}\x01{party}")


def _identifiers(message: Message) -> list[str]:
    entitlements = message.group(Tag.NoPartyEntitlements)
    parties = [party for entry in entitlements for party in entry.group(Tag.NoPartyDetails)]
    if not parties:
        raise missing(Tag.PartyDetailID, "to say whose orders to cancel")
    if any(entry[Tag.ListUpdateAction] != BLOCK for entry in entitlements):
        reason = "only exchange staff can enable re-entry (MRX Options 3 §17(a)(3))"
        raise Rejection(Answer("ONLY MARKET OPERATIONS CAN RESET"), reason)
    if any(party[Tag.PartyDetailRole] != _FIRM_ROLE for party in parties):
        raise not_offered("blocking a single port")
    return list(dict.fromkeys(party[Tag.PartyDetailID] for party in parties))


def _refuse(account: FixAccount, request: Message, rejection: Rejection) -> None:
    _respond(account, request, rejection.answer)
    name = quoted(request[Tag.EntitlementRequestID])
    account.explain("reject", f"kill switch request {name} rejected: {rejection.reason}")


def _respond(account: FixAccount, request: Message, refusal: Answer | None) -> None:
    status = _REJECTED if refusal else _ACCEPTED
    entitlements = request.group(Tag.NoPartyEntitlements)
    fields = [
        (Tag.EntitlementRequestID, request[Tag.EntitlementRequestID]),
        (Tag.NoPartyEntitlements, len(entitlements)),
        *(field for entry in entitlements for field in _entitlement(entry, status)),
        (Tag.EntitlementRequestStatus, status),
        (Tag.EntitlementRequestResult, _OTHER_REASON if refusal else None),
        (Tag.Text, refusal.text if refusal else None),
    ]
    account.send("UDB", encode(fields))


def _entitlement(entry: Fields, status: int) -> list[tuple[int, object]]:
    parties = entry.group(Tag.NoPartyDetails)
    return [
        (Tag.ListUpdateAction, entry[Tag.ListUpdateAction]),
        (Tag.NoPartyDetails, len(parties)),
        *(
            (tag, party[tag])
            for party in parties
            for tag in (Tag.PartyDetailID, Tag.PartyDetailRole)
        ),
        (Tag.EntitlementStatus, status),
    ]
