"""The checks of a client on SoupBinTCP, and of a market maker's re-entry."""

from collections.abc import Iterator
from itertools import islice
from typing import Final

from mockpit.engine.makers import Seat
from mockpit.engine.provoked import TripProtection
from mockpit.kit.certify.checks import MAX_EVIDENCE, Check, Checks, Failed, allowed_silence_s
from mockpit.kit.certify.trial import NotExercised, Seen
from mockpit.protocols.catalogues import CATALOGUES
from mockpit.protocols.layout.fields import MalformedMessage
from mockpit.protocols.soup import packets
from mockpit.protocols.soup.packets import LoginAccepted, LoginRequest
from mockpit.protocols.soup.session import HEARTBEAT_INTERVAL_MS
from mockpit.protocols.sqf.messages import SQF
from mockpit.server.gateways.sqf.status import BAD_FORMAT
from mockpit.server.market import Market

_DATA: Final = (packets.SEQUENCED_DATA, packets.UNSEQUENCED_DATA)
_QUOTE_REPLIES: Final = (b"QS", b"Qs")
_BLOCKED: Final = ("I", "L")
"""The statuses of a quote sent before re-entry."""


def _kind(seen: Seen) -> bytes:
    return seen.frame[2 : packets.HEADER.size]


def _payload(seen: Seen) -> bytes:
    return seen.frame[packets.HEADER.size :]


def _position(messages: list[Seen]) -> LoginAccepted:
    """The session and the next sequence number, after these messages of one connection."""
    sent = [seen for seen in messages if not seen.inbound]
    answer = next(seen for seen in sent if _kind(seen) == packets.LOGIN_ACCEPTED)
    start = LoginAccepted.parse(_payload(answer))
    count = sum(_kind(seen) == packets.SEQUENCED_DATA for seen in sent)
    return LoginAccepted(start.session, start.sequence + count)


class SoupChecks(Checks):
    def provocations(self) -> dict[str, Check]:
        return {}

    def heartbeat_terms(self, login: Seen) -> tuple[float, float]:
        name = self.trial.login.name
        timeout_s = self.trial.in_market(lambda market: market.accounts[name].timeout_ms) / 1000
        interval_s = HEARTBEAT_INTERVAL_MS / 1000
        return min(interval_s, timeout_s), min(allowed_silence_s(interval_s), timeout_s)

    def is_heartbeat(self, seen: Seen) -> bool:
        return _kind(seen) == packets.CLIENT_HEARTBEAT

    def is_login(self, seen: Seen) -> bool:
        return _kind(seen) == packets.LOGIN_REQUEST

    def resume(self) -> str:
        settled, everything, login = self.drop()
        lowest, position = _position(settled).sequence, _position(everything)
        self.check_still_in(login)
        asked = LoginRequest.parse(_payload(login)).sequence
        if not lowest <= asked <= position.sequence:
            harm = "repeats messages" if 0 < asked < lowest else "can miss messages"
            detail = f"it asked for sequence {asked} where {position.sequence} was next, and {harm}"
            raise Failed(detail, [login])
        return f"logged in again at sequence {asked}"

    def offences(self) -> Iterator[object]:
        catalogue = CATALOGUES[self.trial.login.protocol]
        for seen in self.trial.seen:
            if seen.inbound and _kind(seen) == packets.UNSEQUENCED_DATA:
                try:
                    catalogue.find(_payload(seen), inbound=True).checked(_payload(seen))
                except MalformedMessage:
                    yield seen
        yield from self.trial.violations


class SqfChecks(SoupChecks):
    def provocations(self) -> dict[str, Check]:
        return {"re-entry": self.reentry}

    def reentry(self) -> str:
        """Quotes that were on their way when the purge struck may be refused; later ones not."""
        trial = self.trial
        trial.connected()
        quoted = (trial.in_market(self._quoted_seat) for _ in trial.ticks(trial.patience_s))
        if (seat := next(filter(None, quoted), None)) is None:
            raise NotExercised(f"the client had no live quote within {trial.patience_s:g} s")
        mark = trial.mark()
        trip = TripProtection(seat.maker.badge.id, seat.option_class.symbol)
        trial.meddle(lambda market: market.run(trip))
        for _ in trial.ticks(trial.patience_s):
            if trial.in_market(lambda _: seat.block is None or _is_quoted(seat)):
                return f"re-entered {seat.option_class.symbol} after a purge"
        since = trial.seen[mark:]
        if refusals := list(islice(filter(_refuses_blocked_quote, since), MAX_EVIDENCE // 2)):
            way = "RG with 0" if seat.maker.active_quote else "RU, or the re-entry indicator R"
            notices = [seen for seen in since if _payload(seen).startswith(b"NU")][:1]
            raise Failed(f"{seat} was purged, and it quoted on without {way}", notices + refusals)
        raise NotExercised(f"the client sent no quote for {seat} after the purge")

    def offences(self) -> Iterator[object]:
        yield from super().offences()
        yield from filter(_reports_bad_format, self.trial.seen)

    def _quoted_seat(self, market: Market) -> Seat | None:
        makers = map(market.venue.makers.get, self.trial.login.badges)
        return next((s for maker in makers for s in maker.seats.values() if _is_quoted(s)), None)


def _is_quoted(seat: Seat) -> bool:
    return any(quote.live for quote in seat.quotes)


def _refuses_blocked_quote(seen: Seen) -> bool:
    if seen.inbound or not _payload(seen).startswith(_QUOTE_REPLIES):
        return False
    reply = SQF.decode(_payload(seen), inbound=False)
    return any(each.quote_status_code in _BLOCKED for each in reply.responses)


def _reports_bad_format(seen: Seen) -> bool:
    if seen.inbound or _kind(seen) not in _DATA:
        return False
    fields = SQF.find(_payload(seen), inbound=False).unpack(_payload(seen))._asdict()
    return BAD_FORMAT in (fields.get("status_code"), fields.get("block_status_code"))
