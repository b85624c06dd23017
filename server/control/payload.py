"""A request's values: the JSON body, or the query string."""

import json
import re
from collections.abc import Iterable
from email.message import Message
from http import HTTPStatus
from typing import Final, NoReturn
from urllib.parse import parse_qsl

from mockpit.config.errors import shown
from mockpit.server.control.errors import ApiError

MAX_BODY: Final = 64 * 1024


def body_length(headers: Message) -> int:
    """How many bytes follow the headers. Refuses too many before any is read."""
    if "Transfer-Encoding" in headers:
        text = "send the body with a Content-Length, not a Transfer-Encoding"
        raise ApiError(text, HTTPStatus.LENGTH_REQUIRED)
    stated = ",".join(map(str, headers.get_all("Content-Length", ["0"]))).strip()
    if not re.fullmatch("[0-9]{1,20}", stated):
        raise ApiError(f"the Content-Length {shown(stated)} is not one whole number")
    if int(stated) > MAX_BODY:
        text = f"a body of {stated} bytes is over the limit of {MAX_BODY}"
        raise ApiError(text, HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
    return int(stated)


def read_values(method: str, query: str, headers: Message, body: bytes) -> dict[str, object]:
    """A GET has a query and no body, and every other method the reverse."""
    if method == "GET":
        if body:
            raise ApiError("a GET takes no body; put its values in the query string")
        return _unique(parse_qsl(query, keep_blank_values=True))
    if query:
        raise ApiError(f"a {method} takes no query string; put its values in a JSON body")
    if not body:
        return {}
    if headers.get_content_type() != "application/json":
        text = "a body must be JSON, sent with the header 'Content-Type: application/json'"
        raise ApiError(text, HTTPStatus.UNSUPPORTED_MEDIA_TYPE)
    try:
        values = json.loads(body, object_pairs_hook=_unique, parse_constant=_no_constant)
    except RecursionError:
        raise ApiError("the body is nested too deeply") from None
    except ValueError as error:
        raise ApiError(f"the body is not valid JSON: {error}") from None
    if not isinstance(values, dict):
        raise ApiError("the body must be a JSON object")
    return values


def _unique(pairs: Iterable[tuple[str, object]]) -> dict[str, object]:
    values: dict[str, object] = {}
    for key, value in pairs:
        if key in values:
            raise ApiError(f"the key {shown(key)} is given twice")
        values[key] = value
    return values


def _no_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is not a number")
