"""A table of the configuration that knows its place, so that every error can name it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from mockpit.config.errors import ConfigError, Invalid, not_allowed, shown, unknown
from mockpit.config.values import Reader, one_of, set_of
from mockpit.engine.rules import PROFILES

T = TypeVar("T")
Keys = Mapping[str, Reader[Any]]

venues = set_of(one_of(PROFILES, "venue"))


def read_keys(value: object, keys: Keys, required: Collection[str] = ()) -> dict[str, Any]:
    """The typed values of the keys that are present. Raises Invalid for any other key."""
    if not isinstance(value, Mapping):
        raise not_allowed(value, f"one table, with keys among {', '.join(keys)}")
    for key in value:
        if key not in keys:
            raise unknown("key", key, keys)
    for key in required:
        if key not in value:
            raise Invalid(f"the key {key!r} is missing")
    values = {}
    for key, item in value.items():
        try:
            values[key] = keys[key](item)
        except Invalid as error:
            raise Invalid(f"{key}: {error}") from None
    return values


def record(make: Callable[..., T], keys: Keys) -> Reader[T]:
    """A reader for a nested table whose keys are the arguments of `make`."""
    return lambda value: make(**read_keys(value, keys))


def is_entries(value: object) -> bool:
    """Whether it has the shape of a [[key]] array."""
    return isinstance(value, list | tuple) and all(isinstance(each, Mapping) for each in value)


def unread(value: object) -> object:
    """For a key that is read later, as a Table."""
    return value


@dataclass(frozen=True, slots=True)
class Table:
    data: Any
    place: str
    """Such as `exchange.toml: [[login]] 'MM01A'`."""

    def read(self, keys: Keys, required: Collection[str] = ()) -> dict[str, Any]:
        with self.blamed():
            return read_keys(self.data, keys, required)

    def error(self, key: str, problem: object) -> ConfigError:
        return ConfigError(f"{self.place}: {key}: {problem}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        try:
            yield
        except Invalid as error:
            raise ConfigError(f"{self.place}: {error}") from None

    def section(self, *path: str) -> Table:
        """A table inside this one, empty if it is absent. Its parents must have been read."""
        data = self.data
        for key in path:
            data = data.get(key, {})
        return Table(data, f"{self.place}: [{'.'.join(path)}]")

    def entries(self, key: str, named_by: str) -> Iterator[Table]:
        """The tables of a [[key]] array."""
        entries = self.data.get(key, [])
        if not is_entries(entries):
            raise self.error(key, f"begin each entry with [[{key}]], in double brackets")
        for position, entry in enumerate(entries, 1):
            name = shown(entry[named_by]) if named_by in entry else f"number {position}"
            yield Table(entry, f"{self.place}: [[{key}]] {name}")


@dataclass(frozen=True, slots=True)
class Entry(Generic[T]):
    """A class, firm, badge or login, and the venues that it asked for; None means all."""

    item: T
    table: Table
    venues: frozenset[str] | None

    def is_on(self, venue: str, obstacle: str | None = None) -> bool:
        """An obstacle keeps it off the venue, and is an error if it asked for that venue."""
        if self.venues is None:
            return obstacle is None
        if obstacle is not None and venue in self.venues:
            raise self.table.error("venues", obstacle)
        return venue in self.venues
