"""TOML, with the usual slips named."""

import re
import tomllib
from typing import Any, Final

from mockpit.config.errors import ConfigError
from mockpit.config.text import plain_lines

_SLIPS: Final = {
    r"[\u2018\u2019\u201c-\u201e]": 'use straight quotes ("), not curly ones',
    r"[\u00a0\u200b\u202f]": "the line has a non-breaking or invisible space; use a plain one",
    r'"[^"]*\\': "write a path with forward slashes, or in single quotes",
    r"=.*\b(?!\d{4}-\d\d-\d\d)\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4}": "write a date as 2027-01-15",
    r"\d[T ]\d?\d:\d\d(?!:)": "write a time with seconds, as 2027-01-04T10:00:00",
    r"=\s*\d+,\d": "write a number with a decimal point and no commas",
    r"=.*;": "separate the items of a list with commas",
    r"=\s*(?i:true|false|yes|no|on|off)\s*$": "write true or false, in lower case",
    r"=\s*\[?\s*[A-Za-z]": "put text in quotes",
    r"^\s*\w+\s*:": "write key = value",
    r"^\s*[^=\[]+$": "begin a title or a comment with #",
}
_STRIKES: Final = re.compile(r"^[ \t]*strikes\s*=\s*\[([^\]#]*)", re.MULTILINE)


def parse_toml(text: str, name: str) -> dict[str, Any]:
    """Raises ConfigError. It never repeats the line, which may hold a password."""
    text = plain_lines(text)
    try:
        data = tomllib.loads(text)
    except ValueError as error:
        raise ConfigError(f"{name}: not valid TOML: {error}{_hint(text, str(error))}") from None
    except RecursionError:
        raise ConfigError(f"{name}: lists or tables are nested too deeply") from None
    _refuse_decimal_commas(text, name)
    return data


def _hint(text: str, message: str) -> str:
    lines = text.split("\n")
    position = re.search(r"at line (\d+)", message)
    line = lines[int(position[1]) - 1 if position else -1].partition("#")[0][:500]
    if "Cannot" in message:
        return "; a key or a [table] may appear only once"
    return next((f"; {hint}" for slip, hint in _SLIPS.items() if re.search(slip, line)), "")


def _refuse_decimal_commas(text: str, name: str) -> None:
    """[600, 602,5] is valid TOML, for three strikes that nobody meant."""
    for strikes in _STRIKES.finditer(text):
        for pair in re.finditer(r"(?<![\d.])(\d{1,5}),(\d{1,3})(?![\d.])", strikes[1]):
            left, right = map(int, pair.groups())
            if ", " in strikes[1] and not left < right < 10 * left:
                line = text.count("\n", 0, strikes.start()) + 1
                raise ConfigError(
                    f"{name}: line {line}: strikes: {pair[0]} would be read as two strikes; "
                    "write one number with a decimal point, or put a space after the comma"
                )
