"""How a configuration's faults are told."""

from collections.abc import Iterable
from typing import Final

MAX_SHOWN: Final = 60
"""The most characters of a user's value that a message repeats."""
MAX_LISTED: Final = 30


class ConfigError(ValueError):
    """The configuration cannot be used. The message is one line: where, why, and what would do."""


class Invalid(ValueError):
    """One value is wrong. Whoever knows its place turns this into a ConfigError."""


def shown(value: object) -> str:
    """A user's value on one line, spelled much as TOML would."""
    if isinstance(value, dict):
        return "a table"
    if isinstance(value, list | tuple):
        return "a list"
    if isinstance(value, bool):
        return str(value).lower()
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= MAX_SHOWN else f"{text[:MAX_SHOWN]}..."


def not_allowed(value: object, allowed: str) -> Invalid:
    return Invalid(f"{shown(value)} is not allowed; use {allowed}")


def unknown(what: str, name: object, known: Iterable[str]) -> Invalid:
    """Says that there is no such name, which was probably meant, and which there are."""
    import difflib

    names = {candidate.lower(): candidate for candidate in known}
    likely = difflib.get_close_matches(str(name)[:MAX_SHOWN].lower(), names, n=1)
    hint = f" Did you mean {names[likely[0]]!r}?" if likely else ""
    listed = ", ".join(list(names.values())[:MAX_LISTED]) or "none"
    more = ", ..." if len(names) > MAX_LISTED else ""
    return Invalid(f"unknown {what} {shown(name)}.{hint} Allowed: {listed}{more}")
