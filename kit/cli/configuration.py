"""The settings that a command runs with: a file or the built-in exchange, and the environment."""

import os
from argparse import ArgumentParser
from dataclasses import replace
from datetime import date
from typing import Final

from mockpit.config import loader
from mockpit.config.builtin import builtin_settings
from mockpit.config.settings import Settings
from mockpit.config.table import Table

USUAL_FILE: Final = "exchange.toml"
TOKEN_VARIABLE: Final = "MOCKPIT_TOKEN"


def add_file_argument(parser: ArgumentParser, meaning: str) -> None:
    """The file is `args.config or args.file`."""
    either = parser.add_mutually_exclusive_group()
    either.add_argument(
        "file",
        nargs="?",
        default=USUAL_FILE,
        metavar="FILE",
        help=f"{meaning} (default: {USUAL_FILE})",
    )
    either.add_argument("--config", metavar="FILE", help="the same, spelled as for serve")


def load_settings(path: str | None, host: str | None = None, today: date | None = None) -> Settings:
    """`host` is for every port, and MOCKPIT_TOKEN outranks the file's. Raises ConfigError."""
    settings = builtin_settings(today=today) if path is None else loader.load_file(path, today)
    control = settings.control
    if host is not None:
        Table({"--host": host}, "command line").read({"--host": loader.host_name})
        settings, control = replace(settings, host=host), replace(control, host=host)
    if token := os.environ.get(TOKEN_VARIABLE):
        Table({TOKEN_VARIABLE: token}, "environment").read({TOKEN_VARIABLE: loader.token})
        control = replace(control, token=token)
    return replace(settings, control=control)
