"""A route is a plain function, whose signature is both its input check and its description.

Positional parameters are filled by name: `exchange`, `market` (the path's `{venue}`), and the
path's other parts. Keyword-only ones are the JSON body's keys, or for a GET the query's. Inputs
are annotated with a kind from `inputs`, and the answer with a TypedDict. The function runs in the
engine task, unless it is a coroutine, and refuses by raising ApiError.
"""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, TypedDict, get_args
from urllib.parse import unquote

from mockpit.config.errors import Invalid, unknown
from mockpit.server.control.errors import ApiError, pick
from mockpit.server.control.inputs import Kind
from mockpit.server.exchange import Exchange


class Done(TypedDict):
    """The answer of a request that has nothing else to tell."""

    ok: bool


@dataclass(frozen=True, slots=True)
class Input:
    kind: Kind
    default: object

    @property
    def required(self) -> bool:
        return self.default is inspect.Parameter.empty


def _kind_in(annotation: object) -> Kind:
    """The kind of `Annotated[T, kind]`, or of that `| None`."""
    first, second, *_ = get_args(annotation)
    return second if isinstance(second, Kind) else _kind_in(first)


@dataclass(frozen=True)
class Route:
    method: str
    path: str
    function: Callable[..., Any]

    @cached_property
    def signature(self) -> inspect.Signature:
        return inspect.signature(self.function, eval_str=True)

    @cached_property
    def inputs(self) -> dict[str, Input]:
        """The keys of the body or query."""
        return {
            name: Input(_kind_in(parameter.annotation), parameter.default)
            for name, parameter in self.signature.parameters.items()
            if parameter.kind is parameter.KEYWORD_ONLY
        }

    def path_kind(self, name: str) -> Kind:
        return _kind_in(self.signature.parameters[name].annotation)

    def match(self, path: str) -> dict[str, str] | None:
        """The path's named parts, or None if it is not this route's."""
        wanted, given = self.path.split("/"), path.split("/")
        if len(wanted) != len(given):
            return None
        parts = {}
        for pattern, part in zip(wanted, given, strict=True):
            if pattern.startswith("{") and part:
                parts[pattern[1:-1]] = unquote(part)
            elif pattern != part:
                return None
        return parts

    def read(self, parts: Mapping[str, str], given: Mapping[str, object]) -> dict[str, Any]:
        """Check a request's values and convert them. A null is the same as a key left out."""
        values: dict[str, Any] = {}
        for name, text in parts.items():
            values[name] = (
                text if name == "venue" else _read(name, self.path_kind(name), text, True)
            )
        for name, value in given.items():
            if name not in self.inputs:
                raise ApiError(str(unknown("key", name, self.inputs)))
            if value is not None:
                values[name] = _read(name, self.inputs[name].kind, value, self.method == "GET")
        for name, expected in self.inputs.items():
            if expected.required and name not in values:
                raise ApiError(f"{name} is missing; give {expected.kind.allowed}")
        return values

    async def answer(self, exchange: Exchange, values: Mapping[str, Any]) -> object:
        """Returns once the effects have been written to the sockets."""
        if inspect.iscoroutinefunction(self.function):
            return await self._call(exchange, values)
        return await exchange.call(partial(self._call, exchange, values))

    def _call(self, exchange: Exchange, values: Mapping[str, Any]) -> Any:
        arguments = {**values, "exchange": exchange}
        if "venue" in values:
            arguments["market"] = pick("venue", values["venue"], exchange.markets)
        wanted = self.signature.parameters
        return self.function(**{name: arguments[name] for name in wanted if name in arguments})


def _read(name: str, kind: Kind, value: object, in_url: bool) -> object:
    try:
        return kind.read(kind.from_query(str(value)) if in_url else value)
    except Invalid as error:
        raise ApiError(f"{name}: {error}") from None
