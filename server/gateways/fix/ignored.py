"""Telling the log about what a login sends that is accepted but has no effect."""

from collections.abc import Iterator
from typing import Final

from mockpit.engine.rules import Profile
from mockpit.protocols.fix.layouts import LAYOUTS
from mockpit.protocols.fix.parsing import Message
from mockpit.protocols.fix.tags import Tag, label
from mockpit.server.gateways.fix.account import FixAccount
from mockpit.server.gateways.fix.tickets import Given

MAX_NOTES: Final = 64
"""For one login. Later ones are not explained."""


class Ignored:
    """Each thing is explained once, since a client sends the same all day."""

    def __init__(self, account: FixAccount) -> None:
        self.latest: tuple[int, ...] = ()
        """The tags last given to `note_tags`. Messages of one shape share the tuple."""
        self._account = account
        self._shapes: set[tuple[str, tuple[int, ...]]] = set()
        self._noted: set[str] = set()

    def note_tags(self, message: Message) -> None:
        """Explain the tags that are not part of the message's type."""
        self.latest = message.ignored
        shape = message.msg_type, message.ignored
        if shape not in self._shapes and len(self._shapes) < MAX_NOTES:
            self._shapes.add(shape)
            name = LAYOUTS[message.msg_type].name
            for tag in message.ignored:
                self._note(f"{label(tag)} is ignored: Nasdaq's {name} has no such field")

    def note_terms(self, given: Given) -> None:
        for text in _without_effect(given, self._account.market.venue.profile):
            self._note(text)

    def _note(self, text: str) -> None:
        if text not in self._noted and len(self._noted) < MAX_NOTES:
            self._noted.add(text)
            self._account.explain("ignored", text)


def _without_effect(given: Given, profile: Profile) -> Iterator[str]:
    if Tag.ExpireDate in given and given[Tag.TimeInForce] != "6":
        yield "ExpireDate(432) is ignored: TimeInForce(59) is not 6"
    if Tag.DisplayWhen in given and Tag.MaxFloor not in given:
        yield "DisplayWhen(1083) is ignored: without MaxFloor(111) the whole size is shown"
    if given.get(Tag.RoutingStrategy) in ("FIND", "SRCH"):
        yield "RoutingStrategy(847) FIND or SRCH is taken as DNR: mockpit routes no order"
    if given.get(Tag.SessionEligibility, "R") != "R":
        yield "SessionEligibility(9380) is ignored: no series has extended hours"
    if Tag.ExposureFlag in given and not profile.auctions_and_complex:
        yield f"ExposureFlag(9203) is ignored: {profile.name} has no attributable orders"
