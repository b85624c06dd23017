import json
import re

from mockpit.kit.clients.sqf import Quote
from mockpit.server.control.files import OPENAPI_FILE
from mockpit.server.control.openapi import describe_api
from mockpit.server.control.table import ROUTES
from tests.server.control.calls import CALL_ID, SAMPLES, encode, fill_in, send
from tests.support import CALL, REPOSITORY

API = json.loads(OPENAPI_FILE.read_text())
TYPES = {
    "string": {str},
    "integer": {int},
    "number": {int, float},
    "boolean": {bool},
    "null": {type(None)},
    "array": {list},
    "object": {dict},
}


def conforms(value, schema):
    if "$ref" in schema:
        return conforms(value, API["components"]["schemas"][schema["$ref"].split("/")[-1]])
    if "anyOf" in schema:
        return any(conforms(value, option) for option in schema["anyOf"])
    if "type" in schema and type(value) not in TYPES[schema["type"]]:
        return False
    if "properties" in schema:
        keys = schema["properties"]
        known = set(schema["required"]) <= value.keys() <= keys.keys()
        return known and all(conforms(value[key], keys[key]) for key in value)
    if "additionalProperties" in schema:
        return all(conforms(one, schema["additionalProperties"]) for one in value.values())
    if "items" in schema:
        return all(conforms(one, schema["items"]) for one in value)
    return value in schema.get("enum", [value])


def test_shipped_file_describes_the_routes():
    assert describe_api() == API, "run: python -m mockpit.server.control.openapi"


def test_file_is_served(exchange):
    assert send(exchange, encode("GET", "/openapi.json")) == (200, API)


def test_every_route_answers_as_described(start_exchange):
    exchange = start_exchange(venue={"NOM": {"schedule": "day"}})
    maker = exchange.sqf("MM01A")
    maker.quote(Quote(CALL_ID, "1.00", 10, "1.20", 10))
    maker.add_strategy("AAPL", [(CALL_ID, 1), (CALL_ID + 2, -1)])
    maker.purge("SPY")
    exchange.control.order("MRX", "WXYZ", CALL, "buy", 1, "1.05")
    exchange.control.order("MRX", "WXYZ", CALL, "buy", 1, "1.20")

    for route in sorted(ROUTES, key=lambda route: (route.method != "GET", route.path == "/reset")):
        values = SAMPLES.get(route.function.__name__, {})
        answer = exchange.control.request(route.method, fill_in(route.path), **values)
        described = API["paths"][route.path][route.method.lower()]["responses"]["200"]
        assert conforms(answer, described["content"]["application/json"]["schema"]), answer


def test_manual_lists_exactly_the_routes():
    manual = (REPOSITORY / "docs" / "control-api.md").read_text()
    listed = re.findall(r"^\| `([A-Z]+) (\S+)` \|", manual, re.MULTILINE)

    assert sorted((method, path.replace("…", "/venues/{venue}")) for method, path in listed) == (
        sorted((route.method, route.path) for route in ROUTES)
    )
