"""A CSV file as a spreadsheet saves it: any delimiter, a title, blank rows, loose headings."""

import csv
import io
import re
from collections.abc import Mapping
from itertools import islice
from pathlib import Path
from typing import Final, TypeVar

from mockpit.config.errors import ConfigError, Invalid, shown
from mockpit.config.text import read_text
from mockpit.config.values import Reader

T = TypeVar("T")

MAX_TITLE_LINES: Final = 50
MAX_HEADER_LENGTH: Final = 10_000
_DELIMITERS: Final = ",;\t|"
_COMMENT: Final = re.compile(r"#(?!N/A|[A-Z/0]+[!?])")
"""Not a spreadsheet's error value, such as #REF!, whose row must not vanish."""
_PADDING: Final = " \t\n\u00a0\u200b\"'="
"""Includes what forces a cell to be text in a spreadsheet: 'AAPL and ="AAPL"."""


class Sheet:
    """`names` maps each accepted heading, in lower-case letters only, to its column's name."""

    def __init__(self, path: Path, names: Mapping[str, str]) -> None:
        self.path = path
        self.lines: list[int] = []
        """Each row's line in the file."""
        self.columns: dict[str, int] = {}
        self.other_headings: list[str] = []
        self._rows: list[list[str]] = []
        text = io.StringIO(read_text(path))
        self.header_line, self.delimiter, header = self._find_header(text, names)
        for position, heading in enumerate(header):
            name = names.get(fold(heading))
            if name is None:
                self.other_headings.append(heading)
            elif self.columns.setdefault(name, position) != position:
                raise self.error(self.header_line, f"{shown(heading)} is a second {name} column")
        self._read_rows(text, header)

    def error(self, line: int, problem: object) -> ConfigError:
        return ConfigError(f"{self.path}: line {line}: {problem}")

    def distinct(self, name: str) -> list[str]:
        """The different things that a column holds, blanks aside."""
        cells = (cell.strip(_PADDING) for cell in dict.fromkeys(self._cells(name)))
        return [cell for cell in cells if cell]

    def column(self, name: str, read: Reader[T]) -> list[T]:
        """Every row's value. Each different cell is read once."""
        cells = self._cells(name)
        values = {}
        for cell in dict.fromkeys(cells):
            try:
                values[cell] = read(cell.strip(_PADDING))
            except Invalid as error:
                problem = error if cell.strip(_PADDING) else "the cell is blank"
                raise self.error(self.lines[cells.index(cell)], f"{name}: {problem}") from None
        return [values[cell] for cell in cells]

    def _cells(self, name: str) -> list[str]:
        position = self.columns[name]
        return [row[position] for row in self._rows]

    def _find_header(
        self, text: io.StringIO, names: Mapping[str, str]
    ) -> tuple[int, str, list[str]]:
        """The first of the lines with the most known headings. Leaves `text` just after it."""
        found, most, end = None, 0, 0
        for number, line in enumerate(islice(text, MAX_TITLE_LINES), 1):
            for delimiter in sorted(_DELIMITERS, key=line.count, reverse=True):
                cells = next(csv.reader([line[:MAX_HEADER_LENGTH]], delimiter=delimiter), [])
                known = sum(fold(cell) in names for cell in cells)
                if known > most:
                    found, most, end = (number, delimiter, cells), known, text.tell()
        if found is None:
            raise ConfigError(
                f"{self.path}: no header row in the first {MAX_TITLE_LINES} lines; name the "
                f"columns from: {', '.join(dict.fromkeys(names.values()))}"
            )
        text.seek(end)
        return found

    def _read_rows(self, text: io.StringIO, header: list[str]) -> None:
        reader = csv.reader(text, delimiter=self.delimiter, skipinitialspace=True)
        width = max(position for position, heading in enumerate(header, 1) if heading.strip())
        try:
            for row in reader:
                line = self.header_line + reader.line_num
                content = "".join(row).lstrip()
                if not content or _COMMENT.match(content) or row == header:
                    continue
                if len(row) != width:
                    if "".join(row[width:]).strip():
                        problem = f"{len(row)} cells under {width} headings"
                        raise self.error(line, f"{problem}; quote a cell with {self.delimiter!r}")
                    row += [""] * (width - len(row))
                if "\n" in content and content.count(self.delimiter) >= width - 1:
                    raise self.error(line, "a quote opened above has swallowed whole rows")
                self._rows.append(row)
                self.lines.append(line)
        except csv.Error as error:
            raise self.error(self.header_line + reader.line_num, error) from None


def fold(heading: str) -> str:
    return re.sub("[^a-z]", "", heading.lower())
