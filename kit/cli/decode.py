"""`mockpit decode`."""

import os
import sys
from argparse import ArgumentParser, Namespace
from typing import Final

from mockpit.kit.cli.errors import BAD_INPUT, FAILED, CommandError
from mockpit.kit.cli.output import printable
from mockpit.kit.decoding import PROTOCOLS, Unreadable, decode
from mockpit.protocols.fix.framing import ENCODING

MAX_INPUT_BYTES: Final = 4 * 1024 * 1024


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("text", nargs="*", metavar="TEXT", help="hex or FIX text; default: standard input")
    add("--protocol", choices=PROTOCOLS, help="default: the one that fits best")
    add("--sender", choices=("client", "exchange"), help="default: the one that fits")


def run(args: Namespace) -> int:
    if args.text in ([], ["-"]):
        pasted = sys.stdin.buffer.read(MAX_INPUT_BYTES + 1)
    else:
        pasted = os.fsencode(" ".join(args.text))
    if len(pasted) > MAX_INPUT_BYTES:
        raise CommandError(f"the input is over the limit of {MAX_INPUT_BYTES} bytes", BAD_INPUT)
    try:
        messages = decode(pasted.decode(ENCODING), args.protocol, args.sender)
    except Unreadable as error:
        raise CommandError(str(error), BAD_INPUT) from None
    for message in messages:
        print(printable(message.title))
        width = max((len(name) for name, _ in message.rows), default=0)
        for name, value in message.rows:
            print(printable(f"  {name:{width}}  {value}".rstrip()))
        if message.problem:
            print(printable(f"  PROBLEM: {message.problem}"))
    return FAILED if any(message.problem for message in messages) else 0
