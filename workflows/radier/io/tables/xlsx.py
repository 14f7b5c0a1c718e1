"""The cells of an Excel workbook, as it shows them."""

import io
import posixpath
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import islice
from typing import Any
from xml.etree import ElementTree

from radier.errors import InputError
from radier.io.files.text import MAX_BYTES
from radier.io.tables.number_formats import as_shown
from radier.io.tables.sheets import (
    HEADER_ROWS,
    MAX_CELLS,
    UNCALCULATED,
    Row,
    RowLimit,
    Sheet,
    check_size,
    rows_of,
)

_EMPTY_RESULT = "''"
_LAST_COLUMN = 16_384
_LAYOUT_TAG = re.compile(rb"<(?:\w+:)?(row|col|mergeCell)\b([^<>]*)>")
_ATTRIBUTE = re.compile(rb"""(\w+)\s*=\s*["']([^"']*)""")
_RECALCULATE = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")


def workbook_sheets(raw: bytes, limit: RowLimit | None) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            if sum(item.file_size for item in archive.infolist()) > 10 * MAX_BYTES:
                raise InputError(f"unpacks to over {MAX_BYTES // 10**5} MB, the limit")
            index, parts = _parts(archive)
        lengths = [xml.count(b"</c></row>") for xml in parts.values()]
        for rows, xml in zip(lengths, parts.values(), strict=True):
            check_size(rows, xml.count(b"</c>"))
        if limit:
            limit.check(min(filter(None, lengths), default=0), _top_rows(raw))
        sheets = _read(raw, results=False)
        if any(UNCALCULATED in row.cells for sheet in sheets for row in sheet.rows):
            results = _read(raw, results=True)
            if not (_RECALCULATE.search(index) and _all_zero(sheets, results)):
                sheets = list(map(_calculated, sheets, results))
        return [_laid_out(sheet, parts[sheet.name]) for sheet in sheets]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        problem = f"is not an xlsx workbook that can be read ({error}); save it as .xlsx or CSV"
        raise InputError(problem) from None


def _parts(archive: zipfile.ZipFile) -> tuple[bytes, dict[str, bytes]]:
    """The XML of the workbook's index, and that of each sheet by its name."""

    def links(part: str) -> Iterator[tuple[str, str, str]]:
        folder, name = posixpath.split(part)
        listed = archive.read(posixpath.join(folder, "_rels", f"{name}.rels"))
        for link in ElementTree.fromstring(listed):
            target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"]))
            yield link.attrib["Id"], link.attrib["Type"], target.lstrip("/")

    book = next((to for _, kind, to in links("") if kind.endswith("/officeDocument")), "")
    index, targets = archive.read(book), {key: target for key, _, target in links(book)}
    return index, {
        sheet.attrib["name"]: archive.read(targets[value])
        for sheet in ElementTree.fromstring(index).iterfind(".//{*}sheet")
        for key, value in sheet.attrib.items()
        if key.endswith("}id") and targets.get(value) in archive.namelist()
    }


def _top_rows(raw: bytes) -> Iterator[Row]:
    """The rows of each sheet among which a header may stand."""
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # about styles and extensions
        book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True)
    page: Any
    for page in book.worksheets:
        page.reset_dimensions()
        yield from islice(rows_of(enumerate(page.iter_rows(values_only=True))), HEADER_ROWS)


def _read(raw: bytes, results: bool) -> list[Sheet]:
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # about styles and extensions
        book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=results)
        return [_sheet(page, results) for page in book.worksheets]


def _sheet(page: Any, results: bool) -> Sheet:
    page.reset_dimensions()  # some programs state them wrongly
    records, struck, count = [], set(), 0
    for number, cells in enumerate(page.iter_rows(), 1):
        if (count := count + len(cells)) > MAX_CELLS:
            problem = f"sheet {page.title} spreads over more than the limit of {MAX_CELLS:,} cells"
            raise InputError(f"{problem}; delete the rows and columns that it does not use")
        records.append((number, [_content(cell, results) for cell in cells]))
        styled = (i for i, cell in enumerate(cells) if cell.value is not None and cell.has_style)
        struck |= {(number, place) for place in styled if cells[place].font.strike}
    rows, hidden = list(rows_of(records)), page.sheet_state != "visible"
    return Sheet(page.title, rows, "", f"sheet {page.title}", hidden, struck=frozenset(struck))


def _content(cell: Any, results: bool) -> Any:
    value = cell.value
    if cell.data_type == "f":
        return UNCALCULATED
    if type(value) in (int, float) and cell.has_style:
        return as_shown(value, cell.number_format)
    # A formula whose result is empty text must not pass for one that has no result.
    return _EMPTY_RESULT if results and value is None and cell.data_type == "str" else value


def _all_zero(formulas: list[Sheet], results: list[Sheet]) -> bool:
    """Whether the formulas were saved without being calculated.

    A program that cannot calculate saves 0 for each formula, and asks Excel to do it.
    """
    for sheet, other in zip(formulas, results, strict=True):
        saved = {row.number: row for row in other.rows}
        for number, cells in sheet.rows:
            row = saved.get(number, Row(number, []))
            if any(row.at(i) for i, cell in enumerate(cells) if cell == UNCALCULATED):
                return False
    return True


def _calculated(formulas: Sheet, results: Sheet) -> Sheet:
    saved = {row.number: row for row in results.rows}
    records = []
    for number, cells in formulas.rows:
        row = saved.get(number, Row(number, []))
        values = [cell if row.at(i) == "" else row.at(i) for i, cell in enumerate(cells)]
        records.append((number, ["" if value == _EMPTY_RESULT else value for value in values]))
    return formulas._replace(rows=list(rows_of(records)))


def _laid_out(sheet: Sheet, xml: bytes) -> Sheet:
    """The sheet with its hidden and merged cells, which openpyxl leaves out when it streams."""
    rows: set[int] = set()
    columns: set[int] = set()
    ranges, number = [], 0
    for tag, text in _LAYOUT_TAG.findall(xml):
        given = {key.decode(): value.decode() for key, value in _ATTRIBUTE.findall(text)}
        hidden = given.get("hidden") in ("1", "true") or given.get("ht", given.get("width")) == "0"
        if tag == b"row":
            number = int(float(given.get("r", number + 1)))
            rows.update([number] * hidden)
        elif tag == b"col" and hidden:
            columns.update(range(max(int(given["min"]) - 1, 0), _LAST_COLUMN)[: _span(given)])
        elif tag == b"mergeCell":
            ranges.append(given["ref"])
    sheet = sheet._replace(hidden_rows=frozenset(rows), hidden_columns=frozenset(columns))
    return _merged(sheet, ranges) if ranges else sheet


def _span(column: dict[str, str]) -> int:
    return int(column["max"]) - int(column["min"]) + 1


def _merged(sheet: Sheet, ranges: list[str]) -> Sheet:
    """The sheet with the values of its merged cells spread.

    A merged cell holds for each row that it spans, and a number for each column too.

    Text that spans columns is a title or a note. A row with nothing of its own stays blank.
    """
    from openpyxl.utils import range_boundaries

    numbers, width = (
        [r.number for r in sheet.rows],
        max((len(r.cells) for r in sheet.rows), default=0),
    )
    filled = {row.number: list(row.cells) for row in sheet.rows}
    copies, count = set(), 0
    for bounds in map(range_boundaries, ranges):
        left, top, right, bottom = (bound or 1 for bound in bounds)
        value = Row(top, filled.get(top, [])).at(left - 1)
        spanned = numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
        places = range(left - 1, min(right, width))
        check_size(0, count := count + len(spanned) * len(places))
        for number in spanned:
            cells = filled[number]
            cells += [""] * (places.stop - len(cells))
            for place in places:
                cells[place] = "" if place >= left and isinstance(value, str) else value
                copies.add((number, place))
        copies.discard((top, left - 1))
    own = (
        (number, cells)
        for number, cells in filled.items()
        if any(cell != "" and (number, i) not in copies for i, cell in enumerate(cells))
    )
    return sheet._replace(rows=list(rows_of(own)), copies=frozenset(copies))
