"""Laying changes over a configuration, before it is loaded."""

from collections.abc import Mapping, Sequence
from typing import Any, Final

from mockpit.config.table import is_entries

_NAMED_BY: Final = {
    "class": "symbol",
    "series": "symbol",
    "firm": "id",
    "badge": "id",
    "login": "name",
}


def merge(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Tables merge key by key, and None removes a key. Neither argument is changed.

    A class, series, firm, badge or login merges into the one of the same name, or else is added.
    """
    merged = dict(base)
    for key, change in changes.items():
        old = merged.get(key)
        if change is None:
            merged.pop(key, None)
        elif isinstance(change, Mapping):
            merged[key] = merge(old if isinstance(old, Mapping) else {}, change)
        elif key in _NAMED_BY and is_entries(old) and is_entries(change):
            merged[key] = _merge_entries(merged[key], change, _NAMED_BY[key])
        else:
            merged[key] = change
    return merged


def _merge_entries(
    entries: Sequence[Mapping[str, Any]], changes: Sequence[Mapping[str, Any]], named_by: str
) -> list[Mapping[str, Any]]:
    merged = list(entries)
    positions = {str(entry.get(named_by)): position for position, entry in enumerate(entries)}
    for change in changes:
        position = positions.get(str(change.get(named_by)))
        if position is None:
            merged.append(merge({}, change))
        else:
            merged[position] = merge(merged[position], change)
    return merged
