"""From what a test gives as its configuration to settings that cannot clash with another test's."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from mockpit.config import builtin, loader
from mockpit.config.merge import merge
from mockpit.config.settings import LOOPBACK, Settings
from mockpit.config.text import read_text
from mockpit.config.toml import parse_toml

Source = str | os.PathLike[str] | Mapping[str, Any] | None


def read_source(source: Source, changes: Mapping[str, Any]) -> Settings:
    """A string with a line break is TOML text, and any other is a path. Raises ConfigError."""
    data: Mapping[str, Any]
    name, folder = loader.UNNAMED, Path()
    if source is None:
        data, name = builtin.builtin_data(isolated=True), builtin.NAME
    elif isinstance(source, Mapping):
        data = source
    elif isinstance(source, str) and "\n" in source:
        data = parse_toml(source, name)
    else:
        file = Path(source)
        name, folder = str(file), file.parent
        data = parse_toml(read_text(file), name)
    changes = {key.removesuffix("_"): value for key, value in changes.items()}
    return loader.load_dict(merge(data, changes), name, folder)


def on_free_ports(settings: Settings) -> Settings:
    venues = tuple(replace(each, ports=dict.fromkeys(each.ports, 0)) for each in settings.venues)
    control = replace(settings.control, host=LOOPBACK, port=0)
    return replace(settings, venues=venues, control=control, host=LOOPBACK)
