"""What commands write: safe lines, and files."""

import sys
from pathlib import Path

from mockpit.kit.cli.errors import CommandError


def printable(text: str) -> str:
    """With control characters escaped, so that it is one line and cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() else repr(each)[1:-1] for each in text)


def write_text(path: str, text: str, overwrite: bool) -> None:
    """Write a file, or standard output for "-"."""
    if path == "-":
        sys.stdout.write(text)
        return
    try:
        with Path(path).open("w" if overwrite else "x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise CommandError(f"{path} already exists; --force overwrites it") from None
    except OSError as error:
        raise CommandError(f"cannot write {path}: {error.strerror}") from None
