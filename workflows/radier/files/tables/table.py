"""A table whose columns are known, and whose cells are read in Radier's units."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from radier.errors import InputError
from radier.files.tables.body import body_rows, is_number, row_below, rows_named, some
from radier.files.tables.headers import Column, Heading, factor, is_unit, key_of, match
from radier.files.tables.numbers import MARKS, decimal_mark, readings
from radier.files.tables.sheets import HEADER_ROWS, UNCALCULATED, Row, Sheet, read_sheets, text_of
from radier.study.file_options import TableOptions, TextOptions
from radier.study.section import unknown
from radier.study.sources import Source
from radier.study.values import Number

_BLANK = ("", "-", "–", "—", "n/a", "na")


@dataclass(frozen=True)
class Form:
    """A kind of table. Its header has one column from each of `needs`."""

    what: str
    columns: Sequence[Column]
    needs: Sequence[Collection[str]]
    sheet_names: Collection[str] = ()
    alike: Sequence[Sequence[str]] = (("x", "y"),)
    """Columns that must all have a unit if one has."""
    shuns: Collection[str] = ()


@contextmanager
def naming(path: Path, key: str = "") -> Iterator[None]:
    """Puts the file's name into any error, and files it under the study's key."""
    try:
        yield
    except InputError as error:
        named = str(error).startswith(str(path))
        raise InputError(str(error) if named else f"{path}: {error}", key) from None


def sheets_of(path: Path, options: TextOptions, score: Callable[[Row], int]) -> list[Sheet]:
    """Those that the options allow, without the rows that they skip."""
    sheets = read_sheets(path, options.encoding, score)
    if options.sheet:
        names = [sheet.name for sheet in sheets if sheet.name]
        sheets = [sheet for sheet in sheets if key_of(sheet.name) == key_of(options.sheet)]
        if not sheets:
            raise InputError(f"has no sheet {options.sheet!r}; it has {some(names, 20) or 'none'}")
    skipped = set(options.skip_rows)
    return [s._replace(rows=[r for r in s.rows if r.number not in skipped]) for s in sheets]


def one_sheet(sheets: list[Sheet], names: Collection[str], what: str, option: str) -> Sheet:
    usual = [sheet for sheet in sheets if key_of(sheet.name) in names]
    if len(usual or sheets) > 1:
        listed = some((repr(sheet.name) for sheet in sheets), 20)
        raise InputError(f"has {what} in several sheets: {listed}; choose one with {option}")
    return (usual or sheets)[0]


def read_table(path: Path, form: Form, options: TableOptions, option: str = "sheet") -> "Table":
    """`option` is the key that chooses a sheet."""
    names = [column.name for column in form.columns]
    units = options.units if isinstance(options.units, Mapping) else {}
    for key, given in (("columns", options.columns), ("units", units)):
        for name in given.keys() - set(names):
            raise InputError(f"{key}.{name}: {unknown(name, names, 'column')}")

    def found(row: Row) -> dict[str, list[Heading]]:
        return {} if all(map(is_number, row.cells)) else match(row, form.columns, options.columns)

    def header(sheet: Sheet) -> Row | None:
        for above, row in zip([None, *sheet.rows], sheet.rows[:HEADER_ROWS], strict=False):
            have = found(row).keys()
            if all(have & set(need) for need in form.needs) and not have & set(form.shuns):
                return _completed(row, above)
        return None

    sheets = sheets_of(path, options, lambda row: len(found(row)))
    if not (suitable := [sheet for sheet in sheets if header(sheet)]):
        rows = [row for sheet in sheets for row in sheet.rows[:HEADER_ROWS]]
        raise _no_header(form, rows, found)
    sheet = one_sheet(suitable, form.sheet_names, form.what, option)
    row = header(sheet)
    assert row
    table = Table(path, form, options, sheet, row, found(row))
    if others := [other.name for other in suitable if other is not sheet]:
        table.source.notes.append(f"skipped the sheets {some(others)}")
    return table


def _completed(row: Row, above: Row | None) -> Row:
    """In a header of two rows, a heading that spans both stands in the upper one."""
    if not above or above.number != row.number - 1 or sum(c != "" for c in above.cells) < 2:
        return row
    width = max(len(row.cells), len(above.cells))
    return Row(row.number, [row.at(i) or above.at(i) for i in range(width)])


def _no_header(
    form: Form, rows: list[Row], found: Callable[[Row], Mapping[str, object]]
) -> InputError:
    if not rows:
        return InputError("is empty")
    row = max(rows, key=lambda row: (len(found(row)), len(row.cells)))
    lacks = [next(iter(need)) for need in form.needs if not found(row).keys() & set(need)]
    if not lacks:
        return InputError(f"has no table of {form.what}")
    cells = some((text_of(cell)[:30] for cell in row.cells if cell != ""), 12)
    problem = f"has no header with {' and '.join(lacks)} for {form.what} (row {row.number} reads"
    return InputError(f'{problem} {cells}); name it with columns = {{ {lacks[0]} = "heading" }}')


class Table:
    def __init__(
        self,
        path: Path,
        form: Form,
        options: TableOptions,
        sheet: Sheet,
        header: Row,
        found: Mapping[str, list[Heading]],
    ) -> None:
        self.options, self.sheet, self.header = options, sheet, header
        self.columns = {column.name: column for column in form.columns}
        self.headings = {
            name: self._only(name, found[name]) for name in self.columns if name in found
        }
        for name, wanted in options.columns.items():
            if wanted and name not in found:
                raise InputError(f"row {header.number} has no heading {wanted!r} (columns.{name})")
        self._numbers = {n: c.number for n, c in self.columns.items() if c.number and n in found}
        places = [self.headings[name].place for name in self._numbers]
        below = self._unit_row(places)
        self._units = {name: self._unit(name, below) for name in self._numbers}
        self._check_units(form.alike)
        cases = [self.headings["case"].place] if "case" in found else []
        top, used = [header, *filter(None, [below])], [h.place for h in self.headings.values()]
        self.rows, notes = body_rows(sheet, top, used, places, cases)
        self.source = Source(path.name, [self._described(), *notes])
        if options.skip_rows:
            self.source.notes.append(f"skipped {rows_named(options.skip_rows)}: skip_rows")
        if unused := [heading for heading, _ in self.unused]:
            self.source.notes.append(f"columns not used: {some(unused, 20)}")

    def __contains__(self, name: str) -> bool:
        return name in self.headings

    @property
    def title(self) -> str:
        above = (row for row in self.sheet.rows if row.number < self.header.number)
        return " ".join([self.sheet.name, *(text_of(c) for row in above for c in row.cells)])

    @cached_property
    def unused(self) -> list[tuple[str, bool]]:
        """The other columns that hold anything, and whether they hold numbers other than 0."""
        used = {heading.place for heading in self.headings.values()}
        columns = []
        for place in sorted(set(range(max(len(row.cells) for row in self.rows))) - used):
            cells = {text_of(row.at(place)) for row in self.rows} - {""}
            if cells:
                numeric = any(any(readings(cell)[0].values()) for cell in cells)
                columns.append((text_of(self.header.at(place)) or f"number {place + 1}", numeric))
        return columns

    @cached_property
    def mark(self) -> str:
        places = [self.headings[name].place for name in self._numbers]
        cells = ((r.number, c) for r in self.rows for i in places if isinstance(c := r.at(i), str))
        return self.options.decimal or decimal_mark(cells, self.sheet.separator)

    def has_unit(self, name: str) -> bool:
        return bool(self._units[name])

    def text(self, row: Row, name: str) -> str:
        text = text_of(row.at(self.headings[name].place)) if name in self else ""
        if text == UNCALCULATED:
            raise self.error(row, name, f"is {text}; open the workbook and save it again")
        return text

    def optional(self, row: Row, name: str) -> float | None:
        """None for a blank cell, or a column that the table lacks."""
        if (text := self.text(row, name)).lower() in _BLANK:
            return None
        cell, read = row.at(self.headings[name].place), self._numbers[name]
        values, unit = readings(cell) if isinstance(cell, str) else ({self.mark: cell}, "")
        scale = factor(unit, read.unit) if unit else self._scale(name)
        if self.mark not in values or scale is None:
            wanted = (
                f"a number with a decimal {MARKS[self.mark]}" if values and scale else "a number"
            )
            raise self.error(row, name, f"{text[:40]!r} is not {wanted}; mend it, or use skip_rows")
        value = values[self.mark]
        try:
            return read(value if scale == 1 else float(f"{value * scale:.15g}"))
        except ValueError as error:
            bare = not (unit or self._units[name] or read.unit == "1")
            hint = f'; if it is not in {read.unit}, add units = {{ {name} = "…" }}' if bare else ""
            raise self.error(row, name, f"{error}{hint}") from None

    def number(self, row: Row, name: str, fill: float | None = None, hint: str = "") -> float:
        value = self.optional(row, name)
        if value is None and fill is None:
            ways = f"fill it in, {hint}{hint and ', '}or add skip_rows = [{row.number}]"
            cell = f"holds only {text!r}" if (text := self.text(row, name)) else "is empty"
            raise self.error(row, name, f"the cell {cell}; {ways}")
        return (fill or 0.0) if value is None else value

    def error(self, row: Row, name: str, problem: str) -> InputError:
        column = f", {self.headings[name].text}" if name in self else ""
        return InputError(f"row {row.number}{column}: {problem}")

    def _only(self, name: str, headings: list[Heading]) -> Heading:
        if len(headings) > 1:
            texts = " and ".join(repr(heading.text) for heading in headings)
            hint = f'choose with columns = {{ {name} = "{headings[0].text}" }}, or rename one'
            raise InputError(f"row {self.header.number}: {texts} may each be {name}; {hint}")
        return headings[0]

    def _unit_row(self, places: list[int]) -> Row | None:
        row = row_below(self.sheet, self.header)
        if not row or any(is_number(row.at(i)) and row.at(i) != "1" for i in places):
            return None
        cells = [
            (text_of(row.at(self.headings[n].place)), r.unit) for n, r in self._numbers.items()
        ]
        return row if any(is_unit(cell) and factor(cell, unit) for cell, unit in cells) else None

    def _unit(self, name: str, below: Row | None) -> str:
        """The heading, the row of units and the study may each give it, but must agree."""
        heading, unit, units = self.headings[name], self._numbers[name].unit, self.options.units
        asked = units.get(name) if isinstance(units, Mapping) else units if name in "xy" else None
        stated = [heading.unit, text_of(below.at(heading.place)) if below else ""]
        given = [text.strip("()[] ") for text in stated if is_unit(text)]
        if asked:
            given = [str(asked), *(text for text in given if factor(text, unit))]
        where = f"row {self.header.number}, {heading.text}"
        for text in given:
            if factor(text, unit) is None:
                hint = f'say which is meant with units = {{ {name} = "{unit}" }}'
                raise InputError(f"{where}: {text!r} is not a unit that converts to {unit}; {hint}")
            if factor(text, unit) != factor(given[0], unit):
                raise InputError(f"{where}: is said to be both in {given[0]} and in {text}")
        return given[0] if given else ""

    def _scale(self, name: str) -> float | None:
        return factor(self._units[name], self._numbers[name].unit) if self._units[name] else 1.0

    def _check_units(self, alike: Sequence[Sequence[str]]) -> None:
        for group in alike:
            names = [name for name in group if name in self]
            bare = [name for name in names if not self._units[name]]
            for name in (name for name in names if bare and self._scale(name) != 1):
                problem = f"has no unit, while {self.headings[name].text} is in {self._units[name]}"
                hint = f'add units = {{ {bare[0]} = "{self._units[name]}" }}'
                raise self.error(self.header, bare[0], f"{problem}; {hint}")

    def _described(self) -> str:
        def described(name: str, heading: Heading) -> str:
            read = self._numbers.get(name, Number())
            unit = self._units.get(name) or ("" if read.unit == "1" else f"taken as {read.unit}")
            return f"{name} = {heading.name}" + (f" ({unit})" if unit else "")

        columns = ", ".join(described(*item) for item in self.headings.items())
        return f"{self.sheet.form}, decimal {MARKS[self.mark]}; {columns}"
