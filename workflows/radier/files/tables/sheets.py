"""A file's cells, before anything is known of their meaning."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from radier.errors import InputError
from radier.files.text import MAX_BYTES, decoded, read_bytes

MAX_CELLS = 5_000_000
HEADER_ROWS = 60  # a header is looked for this far down
SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
UNCALCULATED = "a formula with no saved result"
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))

Cell = str | float


class Row(NamedTuple):
    """Cells are trimmed, and blank ones at the end are left off."""

    number: int
    cells: list[Cell]

    def at(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""


class Sheet(NamedTuple):
    """A worksheet, or one `TABLE:` of a text file. Blank rows are left out."""

    name: str
    rows: list[Row]
    separator: str = ""
    form: str = ""


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def read_sheets(path: Path, encoding: str | None, score: Callable[[Row], int]) -> list[Sheet]:
    """`score` says how much a row looks like the header, which tells the separator."""
    raw = read_bytes(path)
    if raw.startswith(b"PK\x03\x04"):
        return _worksheets(raw, path)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        problem = "is an old .xls workbook, or has a password; save it as .xlsx or CSV"
        raise InputError(problem, str(path))
    text, encoding = decoded(raw, path, encoding, fallback="Windows-1252")
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        start = "\n".join(text.lstrip("\n").split("\n", 4 * HEADER_ROWS)[:-1] or [text])
        separator = max(SEPARATORS, key=lambda s: _best_score(start or text, s, score))
    form = f"{encoding}, {SEPARATORS.get(separator, separator)}"
    return [Sheet(name, rows, separator, form) for name, rows in _tables(text, separator, path)]


def _best_score(text: str, separator: str, score: Callable[[Row], int]) -> int:
    try:
        return max(map(score, _rows(_records(text, separator))), default=0)
    except csv.Error:
        return 0


def _records(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _tables(text: str, separator: str, path: Path) -> list[tuple[str, list[Row]]]:
    """Structural programs write several tables into one file, each under a title."""
    tables: list[tuple[str, list[Row]]] = [("", [])]
    number = 0
    try:
        for row in _rows(_records(text, separator), path, separator):
            number, first = row.number, text_of(row.cells[0])
            if first.upper().startswith("TABLE:"):
                tables.append((first[6:].strip(' "'), []))
            tables[-1][1].append(row)
    except csv.Error as error:
        raise InputError(f"after row {number}: {error}; is a quote open?", str(path)) from None
    return [table for table in tables if table[1]]


def _rows(
    records: Iterable[Iterable[Any]], path: Path | None = None, separator: str = ""
) -> Iterator[Row]:
    count = 0
    for number, record in enumerate(records, 1):
        values = list(record)
        if separator and any(_swallows_rows(value, separator, len(values)) for value in values):
            raise InputError(f"row {number} opens a quote that is not closed", str(path))
        if (count := count + len(values) + 1) > MAX_CELLS:
            raise InputError(f"has more than the limit of {MAX_CELLS:,} cells", str(path))
        cells = list(map(_cell, values))
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            yield Row(number, cells)


def _swallows_rows(cell: str, separator: str, width: int) -> bool:
    """Whether a later line of the cell is itself a row of numbers."""
    lines = cell.split("\n")[1:] if "\n" in cell else ()
    return any(
        line.count(separator) >= max(width - 1, 1) and re.search(r"\d", line) for line in lines
    )


def _cell(value: Any) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    text = "" if value is None else " ".join(str(value).translate(_INVISIBLE).split())
    # An apostrophe keeps a spreadsheet from running the text as a formula.
    return text[1:] if text.startswith(("'=", "'+", "'-", "'@")) else text


def _worksheets(raw: bytes, path: Path) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            size = sum(item.file_size for item in archive.infolist())
        if size > 10 * MAX_BYTES:
            raise InputError(f"unpacks to over {MAX_BYTES // 10**5} MB, the limit", str(path))
        sheets = _workbook(raw, path, results=False)
        if any(_is_formula(cell) for s in sheets for row in s.rows for cell in row.cells):
            sheets = list(map(_calculated, sheets, _workbook(raw, path, results=True)))
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        problem = f"is not an xlsx workbook that can be read ({error}); save it as .xlsx or CSV"
        raise InputError(problem, str(path)) from None
    return sheets


def _workbook(raw: bytes, path: Path, results: bool) -> list[Sheet]:
    import openpyxl

    sheets = []
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions
        book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=results)
        page: Any
        for page in book.worksheets:
            page.reset_dimensions()  # some programs state them wrongly
            values = ([_content(cell, results) for cell in row] for row in page.iter_rows())
            sheets.append(Sheet(page.title, list(_rows(values, path)), form=f"sheet {page.title}"))
    return sheets


def _content(cell: Any, results: bool) -> Any:
    if cell.data_type == "f":
        return UNCALCULATED
    # A formula whose result is empty text must not pass for one that has no result.
    return "''" if results and cell.value is None and cell.data_type == "str" else cell.value


def _is_formula(cell: Cell) -> bool:
    return cell == UNCALCULATED


def _calculated(formulas: Sheet, results: Sheet) -> Sheet:
    saved = {row.number: row for row in results.rows}
    rows = []
    for number, cells in formulas.rows:
        values = [saved.get(number, Row(number, [])).at(i) for i in range(len(cells))]
        merged = [
            c if v == "" else "" if v == "''" else v for c, v in zip(cells, values, strict=True)
        ]
        rows += [Row(number, row.cells) for row in _rows([merged])]
    return formulas._replace(rows=rows)
