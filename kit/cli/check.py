"""`mockpit check`."""

from argparse import ArgumentParser, Namespace

from mockpit.kit.cli.banner import contents, warnings
from mockpit.kit.cli.configuration import add_file_argument, load_settings


def add_arguments(parser: ArgumentParser) -> None:
    add_file_argument(parser, "the configuration")


def run(args: Namespace) -> int:
    path = args.config or args.file
    settings = load_settings(path)
    print(f"{path} is valid.")
    for venue in settings.venues:
        print(f"{venue.name}: {contents(venue)}")
    for warning in warnings(settings):
        print(warning)
    return 0
