"""The kinds of fault, and the options of each."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Final

from mockpit.config.settings import Protocol

Options = dict[str, int]


class BadFault(ValueError):
    """The request names no fault that this login can have."""


class Kind(StrEnum):
    HEARTBEAT_TIMEOUT = "heartbeat-timeout"
    CLOSE = "close"
    RESET = "reset"
    SILENCE = "silence"
    DELAY = "delay"
    SLICE = "slice"
    DROP = "drop"
    REFUSE_LOGINS = "refuse-logins"
    SKIP_SEQUENCE = "skip-sequence"
    REPEAT_SEQUENCE = "repeat-sequence"
    GARBLE = "garble"
    REJECT_ORDER = "reject-order"
    FILL_BEFORE_CANCEL = "fill-before-cancel"


_DEFAULTS: Final[dict[Kind, dict[str, int | None]]] = {
    Kind.SILENCE: {"ms": None},
    Kind.DELAY: {"ms": 100},
    Kind.SLICE: {"bytes": 5, "ms": 1},
    Kind.DROP: {"after": 0},
    Kind.REFUSE_LOGINS: {"count": None},
    Kind.SKIP_SEQUENCE: {"count": 1},
    Kind.REPEAT_SEQUENCE: {"poss_dup": False},
    Kind.GARBLE: {"count": 1},
    Kind.REJECT_ORDER: {"count": 1},
    Kind.FILL_BEFORE_CANCEL: {"size": None},
}
"""The options that each kind takes. None means without limit."""

_FIX: Final = (Protocol.FIX, Protocol.DROP)
_ORDER_ENTRY: Final = (Protocol.FIX, Protocol.OTTO, Protocol.QUO)
_ONLY_FOR: Final[dict[Kind, tuple[Protocol, ...]]] = {
    Kind.SKIP_SEQUENCE: _FIX,
    Kind.REPEAT_SEQUENCE: _FIX,
    Kind.REJECT_ORDER: (*_ORDER_ENTRY, Protocol.SQF),
    Kind.FILL_BEFORE_CANCEL: _ORDER_ENTRY,
}


def settle(kind: Kind, given: Mapping[str, int | None], protocol: Protocol) -> Options:
    """The fault's options, with defaults for those not given. Raises BadFault."""
    if protocol not in (allowed := _ONLY_FOR.get(kind, tuple(Protocol))):
        raise BadFault(f"{kind} is for {', '.join(allowed)} logins, and this one is {protocol}")
    defaults = _DEFAULTS.get(kind, {})
    chosen = {name: value for name, value in given.items() if value is not None}
    if unknown := [name for name in chosen if name not in defaults]:
        raise BadFault(f"{kind} takes {' and '.join(defaults) or 'no options'}, not {unknown[0]}")
    return {name: value for name, value in (defaults | chosen).items() if value is not None}
