"""A file's sheets: which one is read, and what in it is out of sight."""

from collections.abc import Callable, Collection, Mapping
from pathlib import Path

from radier.errors import InputError
from radier.io.files.text import read_bytes
from radier.io.tables.body import rows_named, some
from radier.io.tables.delimited import text_sheets
from radier.io.tables.headers import key_of
from radier.io.tables.sheets import Row, RowLimit, Sheet, rows_of
from radier.io.tables.xlsx import workbook_sheets
from radier.study.file_options import TextOptions
from radier.study.sources import Source

_MODELS = {".sdb": "SAP2000", ".edb": "ETABS", ".fdb": "SAFE", ".rtd": "Robot"}
_MODELS |= {".mgb": "Midas", ".mcb": "Midas", ".mdb": "Access", ".accdb": "Access"}


def read_book(
    path: Path, options: TextOptions, score: Callable[[Row], int], limit: RowLimit | None
) -> list[Sheet]:
    """The sheets of a workbook or a text file.

    `score` says how much a row looks like the header, which tells a text's separator.

    A file whose every sheet is over the `limit` is refused before its cells are read.
    """
    if program := _MODELS.get(path.suffix.lower()):
        raise InputError(f"is a file that only {program} reads; export its tables to Excel or CSV")
    raw = read_bytes(path)
    if raw.startswith(b"PK\x03\x04"):
        return workbook_sheets(raw, None if options.hidden == "skip" else limit)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old .xls workbook, or has a password; save it as .xlsx or CSV")
    return text_sheets(raw, path, options.encoding, score, limit)


def allowed(sheets: list[Sheet], options: TextOptions) -> list[Sheet]:
    """The sheets that the options allow, without the rows and columns that they skip."""
    if options.sheet:
        names = [sheet.name for sheet in sheets if sheet.name]
        sheets = [sheet for sheet in sheets if key_of(sheet.name) == key_of(options.sheet)]
        if not sheets:
            raise InputError(f"has no sheet {options.sheet!r}; it has {some(names, 20) or 'none'}")
    elif options.hidden == "skip":
        sheets = [sheet for sheet in sheets if not sheet.hidden]
    if options.hidden == "skip":
        sheets = list(map(_visible_part, sheets))
    skipped = set(options.skip_rows)
    return [s._replace(rows=[r for r in s.rows if r.number not in skipped]) for s in sheets]


def one_sheet(sheets: list[Sheet], names: Collection[str], what: str, option: str) -> Sheet:
    """The sheet to read.

    A visible sheet goes before a hidden one, and then one with a usual name or title.
    """
    sheets = [sheet for sheet in sheets if not sheet.hidden] or sheets
    usual = [s for s in sheets if key_of(s.name) in names]
    usual = usual or [s for s in sheets if key_of(s.title) in names]
    if len(usual or sheets) > 1:
        listed = some((repr(sheet.name) for sheet in sheets), 20)
        raise InputError(f"has {what} in several sheets: {listed}; choose one with {option}")
    return (usual or sheets)[0]


def note_unseen(
    source: Source, sheet: Sheet, rows: list[Row], used: Mapping[int, str], options: TextOptions
) -> None:
    """Tells what is read although the workbook hides it or strikes it out.

    `used` has the heading of each place that is read.
    """
    if options.hidden == "skip" and sheet.hidden_rows:
        source.notes.append(f"skipped {rows_named(sorted(sheet.hidden_rows))}: hidden")
    hidden = [row.number for row in rows if row.number in sheet.hidden_rows]
    unseen = [rows_named(hidden)] if hidden else []
    unseen += [
        f"the column {text}" for place, text in used.items() if place in sheet.hidden_columns
    ]
    unseen += [f"the sheet {sheet.name}"] if sheet.hidden and not options.sheet else []
    if unseen:
        fact = f"hidden or filtered out, but read all the same: {' and '.join(unseen)}"
        if options.hidden:
            source.notes.append(fact)
        else:
            source.warnings.append(f'{fact}; say hidden = "read" or "skip" beside the table')
    if sheet.struck and (
        struck := [r.number for r in rows if any((r.number, i) in sheet.struck for i in used)]
    ):
        source.warnings.append(f"struck through, but read all the same: {rows_named(struck)}")


def _visible_part(sheet: Sheet) -> Sheet:
    records = (
        (number, ["" if i in sheet.hidden_columns else cell for i, cell in enumerate(cells)])
        for number, cells in sheet.rows
        if number not in sheet.hidden_rows
    )
    return sheet._replace(rows=list(rows_of(records)))
