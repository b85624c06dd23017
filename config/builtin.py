"""The exchange that runs when no file is given. `mockpit init` writes out the same text."""

import tomllib
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any, Final

from mockpit.config.loader import load_dict
from mockpit.config.merge import merge
from mockpit.config.settings import Settings

NAME: Final = "the built-in exchange"
PASSWORD: Final = "secret"
"""Every built-in login's. It is published, so the banner may show it."""


def builtin_text() -> str:
    return Path(__file__).with_name("builtin.toml").read_text(encoding="utf-8")


def builtin_data(isolated: bool = False) -> dict[str, Any]:
    """For `merge` and `load_dict`. Isolated means free ports and no simulated market."""
    data = tomllib.loads(builtin_text())
    return merge(data, {**_free_ports(data), "simulation": None}) if isolated else data


def builtin_settings(isolated: bool = False, today: date | None = None) -> Settings:
    return load_dict(builtin_data(isolated), NAME, today=today)


def _free_ports(data: Mapping[str, Any]) -> dict[str, Any]:
    venues = data["venue"].items()
    return {
        "control": {"port": 0},
        "venue": {name: {"ports": dict.fromkeys(venue["ports"], 0)} for name, venue in venues},
    }
