"""`mockpit dictionary`."""

from argparse import ArgumentParser, Namespace

from mockpit.kit.cli.output import write_text
from mockpit.protocols.fix.dictionary import quickfix_dictionary


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", default="-", metavar="FILE", help="default: standard output"
    )


def run(args: Namespace) -> int:
    write_text(args.file, quickfix_dictionary(), overwrite=True)
    return 0
