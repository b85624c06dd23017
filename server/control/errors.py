"""How the control API says no."""

from collections.abc import Iterable, Mapping
from http import HTTPStatus
from typing import Final, TypeVar

from mockpit.config.errors import unknown
from mockpit.engine.reasons import Reason, Refusal

T = TypeVar("T")

_NOT_FOUND: Final = {Reason.UNKNOWN_INSTRUMENT, Reason.UNKNOWN_IDENTIFIER, Reason.UNKNOWN_TRADE}


class ApiError(Exception):
    """Answered as `{"error": text}`."""

    def __init__(
        self,
        text: str,
        status: HTTPStatus = HTTPStatus.BAD_REQUEST,
        headers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(text)
        self.text = text
        self.status = status
        self.headers = headers or {}


def not_found(what: str, name: str, known: Iterable[str]) -> ApiError:
    return ApiError(str(unknown(what, name, known)), HTTPStatus.NOT_FOUND)


def pick(what: str, name: str, known: Mapping[str, T]) -> T:
    """The entry of that name, or a 404 that says which there are."""
    if name not in known:
        raise not_found(what, name, known)
    return known[name]


def granted(answer: T | Refusal) -> T:
    """The engine's answer. A refusal is raised: 404, 400 for a bad value, or else 409."""
    if not isinstance(answer, Refusal):
        return answer
    if answer.reason in _NOT_FOUND:
        raise ApiError(answer.text, HTTPStatus.NOT_FOUND)
    bad_value = answer.reason.name.startswith("BAD_")
    raise ApiError(answer.text, HTTPStatus.BAD_REQUEST if bad_value else HTTPStatus.CONFLICT)
