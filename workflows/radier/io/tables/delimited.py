"""The cells of a text file that commas, semicolons, tabs or bars divide."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

from radier.errors import InputError
from radier.io.files.text import decoded
from radier.io.tables.sheets import HEADER_ROWS, Row, RowLimit, Sheet, check_size, rows_of, text_of

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
# How the text files of structural programs begin. Their lines are commands, not rows of cells.
_MODEL_TEXTS = {
    "SAP2000, SAFE or ETABS": r'^TABLE: +"[^"\n]+" *\n\s*"?\w[\w ]*"?=',
    "ETABS": r"^\$ (PROGRAM INFORMATION|STORIES - IN SEQUENCE)",
    "STAAD": r"^[ \d.]*STAAD +(SPACE|PLANE|FLOOR|TRUSS)\b",
    "Midas": r"^\*(VERSION|UNIT)\b",
}


def text_sheets(
    raw: bytes,
    path: Path,
    encoding: str | None,
    score: Callable[[Row], int],
    limit: RowLimit | None,
) -> list[Sheet]:
    """The tables in a text file.

    `score` says how much a row looks like the header, which tells the separator.
    """
    text, encoding = decoded(raw, path, encoding, fallback="Windows-1252")
    for program, pattern in _MODEL_TEXTS.items():
        if re.search(pattern, text[:20_000], re.MULTILINE):
            problem = f"is a text file of {program}, which has no columns for Radier to read"
            raise InputError(f"{problem}; export the tables from that program to Excel or CSV")
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        start = "\n".join(text.lstrip("\n").split("\n", 4 * HEADER_ROWS)[:-1] or [text])
        separator = max(SEPARATORS, key=lambda s: _best_score(start or text, s, score))
    _check_size(text, separator, None if "TABLE:" in text.upper() else limit)
    form = f"{encoding}, {SEPARATORS.get(separator, separator)}"
    return [Sheet(name, rows, separator, form) for name, rows in _tables(text, separator)]


def _best_score(text: str, separator: str, score: Callable[[Row], int]) -> int:
    try:
        return max(map(score, rows_of(enumerate(_reader(text, separator)))), default=0)
    except csv.Error:
        return 0


def _reader(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _tables(text: str, separator: str) -> list[tuple[str, list[Row]]]:
    """Each table in the text, with its title.

    Structural programs write several tables into one file, each under a title.
    """
    tables: list[tuple[str, list[Row]]] = [("", [])]
    for row in rows_of(_records(text, separator)):
        if (first := text_of(row.cells[0])).upper().startswith("TABLE:"):
            tables.append((first[6:].strip(' "'), []))
        tables[-1][1].append(row)
    return [table for table in tables if table[1]]


def _check_size(text: str, separator: str, limit: RowLimit | None) -> None:
    """Refuse a text that is too large, by counting, which is many times quicker than reading."""
    try:
        widths = list(map(len, filter(any, _reader(text, separator))))
    except csv.Error:
        return  # reading will tell the row
    check_size(len(widths), sum(widths))
    if limit:
        top = islice(rows_of(enumerate(_reader(text, separator))), HEADER_ROWS)
        limit.check(len(widths), top)


def _records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    number = 0
    try:
        for number, values in enumerate(_reader(text, separator), 1):
            if not any(values):
                continue
            if "\n" in "".join(values) and any(
                _swallows_rows(value, separator, len(values)) for value in values
            ):
                raise InputError(f"row {number} opens a quote that is not closed")
            yield number, values
    except csv.Error as error:
        raise InputError(f"after row {number}: {error}; is a quote open?") from None


def _swallows_rows(cell: str, separator: str, width: int) -> bool:
    """Whether a later line of the cell is itself a row of numbers."""
    lines = cell.split("\n")[1:]
    return any(
        line.count(separator) >= max(width - 1, 1) and re.search(r"\d", line) for line in lines
    )
