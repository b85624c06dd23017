"""The `mockpit` command. Only the module of the command in hand is imported."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from mockpit.config.errors import ConfigError
from mockpit.kit.cli.errors import BAD_INPUT, FAILED, INTERRUPTED, CommandError
from mockpit.kit.cli.output import printable
from mockpit.kit.cli.table import COMMANDS


def main(argv: Sequence[str] | None = None) -> int:
    """Returns the exit status."""
    words = sys.argv[1:] if argv is None else list(argv)
    parser = _build_parser(words[0] if words else None)
    args, extra = parser.parse_known_args(words)
    if extra:  # argparse would show the usage of `mockpit`, which lacks the command's options
        getattr(args, "parser", parser).error(f"unrecognized arguments: {' '.join(extra)}")
    if args.version:
        from importlib.metadata import version

        print(f"mockpit {version('mockpit')}")
        return 0
    if "run" not in args:
        parser.print_help(sys.stderr)
        return BAD_INPUT
    try:
        status: int = args.run(args)
        sys.stdout.flush()
    except (ConfigError, CommandError) as error:
        print(f"mockpit: {printable(str(error))}", file=sys.stderr)
        return error.status if isinstance(error, CommandError) else BAD_INPUT
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except KeyboardInterrupt:
        return INTERRUPTED
    return status


def _build_parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="mockpit",
        description="A local Nasdaq MRX and NOM options exchange for testing trading clients.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name == chosen:
            module = import_module(f"{__name__}.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run, parser=command)
    return parser
