"""The OpenAPI description, worked out from the routes. Run this module to rewrite the file."""

import inspect
import json
import re
from enum import Enum
from types import NoneType, UnionType
from typing import Any, Final, Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

from mockpit.engine.rules import PROFILES
from mockpit.server.control.answers import Hyphenated
from mockpit.server.control.files import OPENAPI_FILE
from mockpit.server.control.route import Input, Route
from mockpit.server.control.table import ROUTES

Json = dict[str, Any]

_SCALARS: Final = {
    str: "string",
    int: "integer",
    float: "number",
    bool: "boolean",
    NoneType: "null",
}
_INFO: Final = {
    "title": "mockpit control API",
    "version": "1",
    "description": "Each answer comes once the request's effects have been written to the "
    "trading sockets. Prices are decimal strings, and a series is its OSI symbol without padding.",
}


def describe_api() -> Json:
    named: Json = {}
    paths: Json = {}
    for route in ROUTES:
        paths.setdefault(route.path, {})[route.method.lower()] = _operation(route, named)
    error = _object({"error": {"type": "string"}}, ["error"])
    return {
        "openapi": "3.1.0",
        "info": _INFO,
        "security": [{}, {"token": []}],
        "paths": paths,
        "components": {
            "schemas": named,
            "responses": {"Error": {"description": "Refused, with the cause", **_content(error)}},
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }


def _operation(route: Route, named: Json) -> Json:
    parameters = [
        {"name": name, "in": "path", "required": True, "schema": _path_schema(route, name)}
        for name in re.findall("{(.*?)}", route.path)
    ]
    operation: Json = {
        "operationId": route.function.__name__,
        "description": " ".join((inspect.getdoc(route.function) or "").split()),
        "parameters": parameters,
    }
    keys = {name: _input_schema(one) for name, one in route.inputs.items()}
    required = [name for name, one in route.inputs.items() if one.required]
    if route.method == "GET":
        parameters += (
            {"name": name, "in": "query", "required": name in required, "schema": schema}
            for name, schema in keys.items()
        )
    elif keys:
        body = {**_object(keys, required), "additionalProperties": False}
        operation["requestBody"] = {"required": bool(required), **_content(body)}
    answer = _schema(route.signature.return_annotation, named)
    operation["responses"] = {
        "200": {"description": "Done", **_content(answer)},
        "4XX": {"$ref": "#/components/responses/Error"},
    }
    return operation


def _path_schema(route: Route, name: str) -> Json:
    if name == "venue":
        return {"type": "string", "enum": list(PROFILES)}
    return dict(route.path_kind(name).schema)


def _input_schema(one: Input) -> Json:
    stated = not one.required and one.default is not None
    return {**one.kind.schema, **({"default": one.default} if stated else {})}


def _schema(annotation: Any, named: Json) -> Json:
    """The JSON Schema of an answer's type. Each TypedDict is added to `named`."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if is_typeddict(annotation):
        hints = get_type_hints(annotation)
        keys = {key: _schema(hint, named) for key, hint in hints.items()}
        schema = _object(keys, [key for key in keys if key in annotation.__required_keys__])
        if named.setdefault(annotation.__name__, schema) != schema:
            raise TypeError(f"two different answers are named {annotation.__name__}")
        return {"$ref": f"#/components/schemas/{annotation.__name__}"}
    if origin in (Union, UnionType):
        return {"anyOf": [_schema(argument, named) for argument in arguments]}
    if origin is list:
        return {"type": "array", "items": _schema(arguments[0], named)}
    if origin is dict:
        return {"type": "object", "additionalProperties": _schema(arguments[1], named)}
    if origin is Literal:
        return {"enum": list(arguments)}
    if origin is Hyphenated:
        return {"type": "string", "enum": [Hyphenated(member) for member in arguments[0]]}
    if annotation in (object, Any):
        return {}
    if issubclass(annotation, Enum):
        return {"type": "string", "enum": [member.value for member in annotation]}
    return {"type": _SCALARS[annotation]}


def _object(keys: Json, required: list[str]) -> Json:
    return {"type": "object", "properties": keys, "required": required}


def _content(schema: Json) -> Json:
    return {"content": {"application/json": {"schema": schema}}}


def _lay_out(value: object, margin: str = "") -> str:
    """JSON with whatever is short kept on one line."""
    flat, inner = json.dumps(value), margin + " "
    if len(margin + flat) > 120 and isinstance(value, dict):
        lines = [f"{inner}{json.dumps(key)}: {_lay_out(one, inner)}" for key, one in value.items()]
    elif len(margin + flat) > 120 and isinstance(value, list) and isinstance(value[0], dict):
        lines = [inner + _lay_out(one, inner) for one in value]
    else:
        return flat
    return flat[0] + "\n" + ",\n".join(lines) + "\n" + margin + flat[-1]


if __name__ == "__main__":
    OPENAPI_FILE.write_text(_lay_out(describe_api()) + "\n", encoding="utf-8")
