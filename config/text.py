"""Reading a file in whichever encoding an editor or a spreadsheet saved it."""

import codecs
from pathlib import Path
from typing import Final

from mockpit.config.errors import ConfigError

MAX_FILE_BYTES: Final = 128 << 20

_MARKS: Final = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WORKBOOKS: Final = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_text(path: Path) -> str:
    """The file's text with plain newlines. Raises ConfigError.

    Every value that mockpit reads is ASCII, bar file names, so a legacy code page can only touch
    comments and unused columns. Its bytes become U+FFFD, which no value accepts.
    """
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise ConfigError(f"{path}: cannot read the file: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise ConfigError(f"{path}: the file is larger than {MAX_FILE_BYTES >> 20} MB")
    if data.startswith(_WORKBOOKS):
        raise ConfigError(f"{path}: this is a workbook or an archive; save it as CSV or plain text")
    text = data.decode(_encoding(data), errors="replace")
    if "\0" in text:
        raise ConfigError(f"{path}: this is not a text file; save it as UTF-8")
    return plain_lines(text)


def plain_lines(text: str) -> str:
    """Without byte-order marks, carriage returns or a DOS end-of-file mark."""
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    if b"\0" in data[:2]:
        return "utf-16-le" if data[0] else "utf-16-be"
    return "utf-8"
