"""The files that are served as they are: the console, and the API's description."""

from functools import cache
from pathlib import Path
from typing import Final

OPENAPI_FILE: Final = Path(__file__).with_name("openapi.json")
_CONSOLE: Final = Path(__file__).parent.parent / "console"

MEDIA_TYPES: Final = {
    ".html": "text/html; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".svg": "image/svg+xml",
    ".json": "application/json",
}


@cache
def served_files() -> dict[str, Path]:
    """By URL path. A request only ever picks from these, so it cannot name any other file."""
    assets = {
        f"/console/{file.relative_to(_CONSOLE).as_posix()}": file
        for file in _CONSOLE.rglob("*")
        if file.suffix in MEDIA_TYPES
    }
    return {"/": _CONSOLE / "index.html", "/openapi.json": OPENAPI_FILE, **assets}
