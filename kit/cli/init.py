"""`mockpit init`."""

import shlex
from argparse import ArgumentParser, Namespace

from mockpit.config.builtin import builtin_text
from mockpit.kit.cli.configuration import add_file_argument
from mockpit.kit.cli.output import write_text


def add_arguments(parser: ArgumentParser) -> None:
    add_file_argument(parser, "where to write it, or - for standard output")
    parser.add_argument("--force", action="store_true", help="overwrite the file if it exists")


def run(args: Namespace) -> int:
    path = args.config or args.file
    write_text(path, builtin_text(), overwrite=args.force)
    if path != "-":
        print(f"Wrote {path}. Run it with: mockpit serve --config {shlex.quote(path)}")
    return 0
