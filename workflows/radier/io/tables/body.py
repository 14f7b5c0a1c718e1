"""Telling a table's rows from the totals, notes and repeated headers among them."""

import re
from collections.abc import Collection, Iterable

from radier.errors import InputError
from radier.io.tables.headers import key_of
from radier.io.tables.numbers import readings
from radier.io.tables.sheets import Cell, Row, Sheet, is_broken, text_of

_TOTAL = re.compile(
    r"((sub|grand)[ -]?)?(totals?|totais|sum|soma|somat[óo]rio|\u03c3|∑"
    r"|average|mean|m[ée]dia)(\W.*)?"
)
_MARK = re.compile(r"\D{0,8}\d[\d.]*\w?")


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(readings(cell)[0])


def row_below(sheet: Sheet, header: Row) -> Row | None:
    """The first row below the header, where the units may stand."""
    return next((r for r in sheet.rows if r.number > header.number and not _is_rule(r)), None)


def body_rows(
    sheet: Sheet,
    top: list[Row],
    used: Collection[int],
    numeric: Collection[int],
    free_text: Collection[int] = (),
) -> tuple[list[Row], list[str]]:
    """The rows below `top`, the header and its units, and notes on what was skipped.

    The places `used` are read, and `numeric` hold numbers. In `free_text`, "Total" may be a name.
    """
    rows = [row for row in sheet.rows if row.number > top[-1].number and not _is_rule(row)]
    last = max((r.number for r in rows if any(is_number(r.at(i)) for i in numeric)), default=0)
    headers, width = [_keys(row) for row in top], len(top[0].cells)
    kept: list[Row] = []
    skipped: dict[str, list[int]] = {}
    for row in rows:
        if _is_total(row, sheet, rows, numeric, free_text):
            skipped.setdefault("totals", []).append(row.number)
        elif _is_aside(row, sheet, used) or _is_note(row, 0 < last < row.number, width):
            skipped.setdefault("notes", []).append(row.number)
        elif not any(map(is_number, row.cells)) and _keys(row) in headers:
            skipped.setdefault("the header again", []).append(row.number)
        elif sheet.separator == "," and len(row.cells) > width:
            problem = f"has {len(row.cells)} cells under {width} headings"
            hint = "a comma within a cell needs quotes round it, and every column a heading"
            raise InputError(f"row {row.number} {problem}; {hint}")
        else:
            kept.append(row)
    if not kept:
        raise InputError(f"has no rows below its header, row {top[0].number}")
    if above := [row.number for row in sheet.rows if row.number < top[0].number]:
        skipped = {"above the header": above, **skipped}
    return kept, [f"skipped {rows_named(numbers)}: {why}" for why, numbers in skipped.items()]


def rows_named(numbers: Iterable[int]) -> str:
    listed = list(map(str, numbers))
    return f"row {listed[0]}" if len(listed) == 1 else f"rows {some(listed)}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some(names: Iterable[str], most: int = 8) -> str:
    listed = list(names)
    more = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + more


def _keys(row: Row) -> list[str]:
    return [key_of(text_of(cell)) for cell in row.cells]


def _is_rule(row: Row) -> bool:
    """Whether a row holds nothing but dashes, or the like."""
    return all(isinstance(cell, str) and not cell.strip("-–—_=:`* ") for cell in row.cells)


def _is_total(
    row: Row, sheet: Sheet, rows: list[Row], numeric: Collection[int], free_text: Collection[int]
) -> bool:
    own = (i for i, c in enumerate(row.cells) if c != "" and (row.number, i) not in sheet.copies)
    label = row.at(place := next(own, 0))
    if not (isinstance(label, str) and _TOTAL.fullmatch(label.lower())):
        return False
    if place not in free_text or any(row.at(i) == "" for i in numeric):
        return True
    return row is rows[-1] and len(rows) > 1 and sum(r.at(place) == label for r in rows) == 1


def _is_aside(row: Row, sheet: Sheet, used: Collection[int]) -> bool:
    """Whether a row holds only words, in columns that are not read."""
    own = (i for i, c in enumerate(row.cells) if c != "" and (row.number, i) not in sheet.copies)
    return not any(place in used or is_number(row.cells[place]) for place in own)


def _is_note(row: Row, below: bool, width: int) -> bool:
    """Whether a row is a comment, or prose under the table.

    A lone mark is a row that lacks its values.
    """
    if not below and text_of(row.cells[0])[:1] not in "#/":
        return False
    filled = [text_of(cell) for cell in row.cells if cell != ""]
    if any(map(is_broken, filled)):
        return False
    if filled[0].startswith(("#", "//")) and not any(map(is_number, row.cells)):
        return not _MARK.fullmatch(filled[0])
    prose = " " in filled[0] or filled[0].endswith(":")
    return below and prose and len(filled) < width and not _MARK.fullmatch(filled[0])
