"""Memory of what guests have done, which they are free to make as large as they like."""

from collections import OrderedDict
from typing import Final, TypeVar

MAX_REMEMBERED: Final = 10_000

K = TypeVar("K")
V = TypeVar("V")


class Recent(OrderedDict[K, V]):
    """Forgets its oldest entries. That can cost a check, but never raises a false alarm."""

    def __setitem__(self, key: K, value: V) -> None:
        super().__setitem__(key, value)
        if len(self) > MAX_REMEMBERED:
            self.popitem(last=False)
