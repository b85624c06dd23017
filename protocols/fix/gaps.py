"""Inbound messages that arrived ahead of their turn."""

from mockpit.protocols.fix.parsing import Message
from mockpit.protocols.fix.tags import Tag

MAX_HELD_MESSAGES = 10_000
MAX_HELD_BYTES = 4 * 1024 * 1024


class Gap:
    """Holds messages until the ones before them have been resent or gap-filled."""

    def __init__(self) -> None:
        self.held: dict[int, Message | None] = {}
        self._bytes = 0
        self._revealed_by = 0

    def hold(self, number: int, message: Message | None) -> bool:
        """Keep a message, or just its place if it was served at once. False if there is no room."""
        if number not in self.held:
            self.held[number] = message
            self._bytes += _size(message)
        return len(self.held) <= MAX_HELD_MESSAGES and self._bytes <= MAX_HELD_BYTES

    def opens(self, expected: int, number: int) -> bool:
        """Whether `number` reveals a gap that no ResendRequest has been sent for."""
        if expected < self._revealed_by:
            return False
        self._revealed_by = number
        return True

    def take(self, number: int) -> Message | None:
        message = self.held.pop(number)
        self._bytes -= _size(message)
        return message

    def pass_over(self, first: int, end: int) -> None:
        """Drop the held messages from `first` up to but not including `end`."""
        skipped = range(first, end)
        # A jump may be of billions, so go through whichever of the two is the shorter.
        numbers = skipped if end - first < len(self.held) else list(self.held)
        for number in numbers:
            if number in skipped and number in self.held:
                self.take(number)


def _size(message: Message | None) -> int:
    return 0 if message is None else int(message[Tag.BodyLength])
