"""Excel workbooks in which text stays text and numbers keep every digit."""

import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from radier.errors import InputError
from radier.io.files.output import whole_file

MAX_ROWS = 1_048_576
MAX_CHARACTERS = 32_767
NARROWEST, WIDEST = 11, 70
ROWS_MEASURED = 200


class Sheet(NamedTuple):
    """A worksheet to write. `heads` are the rows that stay in view above the frame's."""

    heads: Sequence[Sequence[str]]
    frame: pd.DataFrame

    @classmethod
    def of(cls, frame: pd.DataFrame) -> "Sheet":
        return cls([list(map(str, frame.columns))], frame)


def check_rows(count: int, table: str, path: Path) -> None:
    if count >= MAX_ROWS:
        problem = f"the {table} table has {count:,} rows, and Excel holds {MAX_ROWS - 1:,}"
        remedy = "write .csv or .parquet, or choose less with --table or --case"
        raise InputError(f"{problem}; {remedy}", str(path))


def write_workbook(sheets: Mapping[str, Sheet], path: Path) -> None:
    from openpyxl import Workbook

    for name, (heads, frame) in sheets.items():
        check_rows(len(frame) + len(heads) - 1, name, path)
    with whole_file(path) as partial, partial.open("wb") as file:
        book = Workbook(write_only=True)
        for name, sheet in sheets.items():
            _fill(book.create_sheet(name), sheet)
        book.save(file)


def _fill(page: Any, sheet: Sheet) -> None:
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    for index, (_, column) in enumerate(sheet.frame.head(ROWS_MEASURED).items()):
        texts = [cell for cell in (*sheet.heads[-2:][0][index:][:1], *column) if type(cell) is str]
        width = min(WIDEST, max(NARROWEST, *(len(text) + 2 for text in texts)))
        page.column_dimensions[get_column_letter(index + 1)].width = width
    page.freeze_panes = f"A{len(sheet.heads) + 1}"
    for head in sheet.heads:
        cells = _cells(page, head)
        for cell in filter(None, cells):
            cell.font = Font(name="Calibri", size=11, bold=True)
        page.append(cells)
    for row in sheet.frame.itertuples(index=False, name=None):
        page.append(_cells(page, row))


def _cells(page: Any, values: Iterable[Any]) -> list[Any]:
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    def cell(value: Any) -> Any:
        if isinstance(value, float) and math.isfinite(value):
            text, kind = repr(float(value)), "n"  # openpyxl itself writes one digit too few
        elif pd.isna(value) or value == "":
            return None
        elif isinstance(value, int):
            return value
        else:
            text, kind = ILLEGAL_CHARACTERS_RE.sub("\ufffd", str(value))[:MAX_CHARACTERS], "s"
        made = WriteOnlyCell(page, text)
        if made.data_type != "s":  # a formula or an error, which must not run when edited either
            made.quotePrefix = True
        made.data_type = kind
        return made

    return [cell(value) for value in values]
