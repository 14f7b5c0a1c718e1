"""A file's cells, before anything is known of their meaning."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from radier.errors import InputError

MAX_CELLS = 5_000_000
MAX_ROWS = 1_250_000
HEADER_ROWS = 60  # a header is looked for this far down
UNCALCULATED = "a formula with no saved result"
_ERRORS = ("#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#N/A", "#SPILL!", "#CALC!")
_PLAIN = re.compile(r"[-+.,0-9A-Za-z]*").fullmatch  # most cells, which need no tidying
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))

Cell = str | float
Places = frozenset[tuple[int, int]]


class Shown(float):
    """A number as its format shows it: with a `unit` after it, or as a `fraction` such as 1/6."""

    unit = ""
    fraction = ""


class Row(NamedTuple):
    """A row of a sheet. Cells are trimmed, and blank ones at the end are left off."""

    number: int
    cells: list[Cell]

    def at(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""


class Sheet(NamedTuple):
    """A worksheet, or one `TABLE:` of a text file. Blank rows are left out.

    A cell is known by its row's number and its place in the row, which counts from 0.
    """

    name: str
    rows: list[Row]
    separator: str = ""
    form: str = ""
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    struck: Places = frozenset()
    copies: Places = frozenset()
    """The cells that take their value from the first of a merged range."""
    program: str = ""
    """The structural program whose layout it has, if that is known."""
    columns: Mapping[str, str] = MappingProxyType({})
    """The headings that mean something of their own in that program."""

    @property
    def title(self) -> str:
        """What follows `TABLE:` in a structural program's export."""
        firsts = (text_of(row.cells[0]) for row in self.rows[:HEADER_ROWS])
        return next((text[6:].strip(' "') for text in firsts if text[:6].upper() == "TABLE:"), "")


class RowLimit(NamedTuple):
    """The most rows that a kind of table can have, and the limit that this stands for."""

    rows: int
    limit: str
    unless: Callable[[Row], bool] = lambda header: False
    """Whether a table with this header may have any number of rows that are skipped."""

    @classmethod
    def of(cls, most: int, what: str) -> "RowLimit":
        """The limit for a table with one thing in each row, with room for titles and totals."""
        return cls(most + 10_000, f"{most:,} {what}")

    def check(self, rows: int, top: Iterable[Row] = ()) -> None:
        """Refuse too many rows. `top` has the header among its rows, and is read only then."""
        if rows > self.rows and not any(map(self.unless, top)):
            raise InputError(f"has {rows:,} rows; the limit is {self.limit}")


def text_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    return cell.fraction if isinstance(cell, Shown) and cell.fraction else f"{cell:.15g}"


def is_broken(cell: Cell) -> bool:
    """Whether it is a formula that has failed, or was never calculated."""
    return cell == UNCALCULATED or cell in _ERRORS


def check_size(rows: int, cells: int) -> None:
    for count, most, what in ((rows, MAX_ROWS, "rows"), (cells, MAX_CELLS, "cells")):
        if count > most:
            raise InputError(f"has more than the limit of {most:,} {what}; export less of it")


def rows_of(records: Iterable[tuple[int, Iterable[Any]]]) -> Iterator[Row]:
    """The rows that are not blank, from records that come with their row numbers."""
    for number, record in records:
        cells = list(map(_cell, record))
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            yield Row(number, cells)


def _cell(value: Any) -> Cell:
    if type(value) is str and _PLAIN(value):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return value if isinstance(value, Shown) else float(value)
    text = "" if value is None else " ".join(str(value).translate(_INVISIBLE).split())
    text = unicodedata.normalize("NFC", text)
    # An apostrophe keeps a spreadsheet from running the text as a formula.
    return text[1:] if text.startswith(("'=", "'+", "'-", "'@")) else text
