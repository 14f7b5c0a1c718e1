"""A table whose columns are known, and whose cells are read in Radier's units."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from radier.errors import InputError
from radier.io.tables.body import body_rows, is_number, row_below, rows_named, some
from radier.io.tables.book import allowed, note_unseen, one_sheet, read_book
from radier.io.tables.headers import Column, Heading, factor, heading_of, is_unit, match
from radier.io.tables.numbers import MARKS, cell_readings, decimal_mark, readings, why_no_number
from radier.io.tables.sheets import HEADER_ROWS, Row, RowLimit, Sheet, is_broken, text_of
from radier.study.file_options import TableOptions
from radier.study.section import unknown
from radier.study.sources import Source
from radier.study.units import miscased, unit_question
from radier.study.values import Number

_IMPERIAL = re.compile(r"(?i)\b(ft|feet|in|inch|kips?|lb[fs]?|[kpt](sf|si|lf|cf|ci))(?![a-z])")
_AXES = ("x", "y", "z")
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
    remedy: str = ""
    """Ends the message for a program's export that lacks this table."""
    sums: Collection[str] = ()
    """Columns whose values add up, so that one merged over several rows may be their total."""
    adapt: Callable[[Sheet], Sheet] = lambda sheet: sheet
    """Rewrites a program's own layout as plain rows."""
    shuns: Callable[[Sheet], bool] = lambda sheet: False
    """Whether a sheet holds something else, whatever its headings. The study may still name it."""


class NoTableError(InputError):
    """No sheet of the file has the table that was looked for."""


@contextmanager
def naming(path: Path, key: str = "") -> Iterator[None]:
    """Puts the file's name into any error, and files it under the study's key."""
    try:
        yield
    except InputError as error:
        named = str(error).startswith(str(path))
        kind = NoTableError if isinstance(error, NoTableError) else InputError
        raise kind(str(error) if named else f"{path}: {error}", key) from None


def read_table(
    path: Path,
    form: Form,
    options: TableOptions,
    option: str | None = "sheet",
    book: list[Sheet] | None = None,
    limit: RowLimit | None = None,
) -> "Table":
    """Find and read a table of this form in a file.

    `option` is the key that chooses a sheet, and `book` the file's sheets if they are at hand.

    Under any other option, the table serves another one, and the study's `columns` and `skip_rows`
    are not its own.
    """
    names = [column.name for column in form.columns]
    units = options.units if isinstance(options.units, Mapping) else {}
    for key, given in (("columns", options.columns), ("units", units)):
        for name in given.keys() - set(names):
            raise InputError(f"{key}.{name}: {unknown(name, names, 'column')}")

    def found(row: Row, sheet: Sheet | None = None) -> dict[str, list[Heading]]:
        own = sheet.columns if sheet else {}
        chosen = {k: v for k, v in own.items() if v not in options.columns.values()}
        numbers = all(map(is_number, row.cells))
        return {} if numbers else match(row, form.columns, {**chosen, **options.columns})

    def header(sheet: Sheet) -> Row | None:
        for above, row in zip([None, *sheet.rows], sheet.rows[:HEADER_ROWS], strict=False):
            have = found(row, sheet).keys()
            if all(have & set(need) for need in form.needs):
                return _completed(row, above)
        return None

    book = book or read_book(path, options, lambda row: len(found(row)), limit)
    sheets = allowed(list(map(form.adapt, book)), options)
    suitable = [s for s in sheets if (options.sheet or not form.shuns(s)) and header(s)]
    if not suitable:
        raise _no_table(form, sheets, found, option == "sheet")
    sheet = one_sheet(suitable, form.sheet_names, form.what, option or "a file that has only one")
    row = header(sheet)
    assert row
    table = Table(path, form, options, book, sheet, row, found(row, sheet), option == "sheet")
    if others := [other.name for other in suitable if other is not sheet]:
        table.source.notes.append(f"skipped the sheets {some(others)}")
    return table


def _completed(row: Row, above: Row | None) -> Row:
    """A header with its blank cells filled from the row above.

    In a header of two rows, a heading that spans both stands in the upper one.
    """
    if not above or above.number != row.number - 1 or sum(c != "" for c in above.cells) < 2:
        return row
    width = max(len(row.cells), len(above.cells))
    return Row(row.number, [row.at(i) or above.at(i) for i in range(width)])


def _no_table(
    form: Form, sheets: list[Sheet], found: Callable[[Row], Mapping[str, object]], own: bool
) -> NoTableError:
    rows = [row for sheet in sheets for row in sheet.rows[:HEADER_ROWS]]
    if not rows:
        return NoTableError("is empty")
    row = max(rows, key=lambda row: (len(found(row)), len(row.cells)))
    lacks = [next(iter(need)) for need in form.needs if not found(row).keys() & set(need)]
    titles = [sheet.title or sheet.name for sheet in sheets if sheet.rows]
    if not lacks or any(sheet.title for sheet in sheets):
        held = some(filter(None, titles), 12) or "other results"
        return NoTableError(f"has no table of {form.what}, only {held}{form.remedy}")
    cells = some((text_of(cell)[:30] for cell in row.cells if cell != ""), 12)
    problem = f"has no header with {' and '.join(lacks)} for {form.what}"
    problem += f" in any of {some(titles, 12)}" * (len(titles) > 1)
    way = f'name it with columns = {{ {lacks[0]} = "heading" }}' if own else f"head it {lacks[0]}"
    hint = f"if a column holds {lacks[0]}, {way}"
    return NoTableError(f"{problem} (row {row.number} reads {cells}); {hint}")


class Table:
    """A table whose columns have been matched to their meanings.

    `own` says whether the study's `columns` and `skip_rows` apply to it.
    """

    def __init__(
        self,
        path: Path,
        form: Form,
        options: TableOptions,
        book: list[Sheet],
        sheet: Sheet,
        header: Row,
        found: Mapping[str, list[Heading]],
        own: bool,
    ) -> None:
        self.path, self.options, self.book = path, options, book
        self.sheet, self.header, self._sums, self._own = sheet, header, form.sums, own
        self.columns = {column.name: column for column in form.columns}
        self.headings = {
            name: self._only(name, found[name]) for name in self.columns if name in found
        }
        for name, wanted in options.columns.items():
            if wanted and name not in found:
                raise InputError(f"row {header.number} has no heading {wanted!r} (columns.{name})")
        self._numbers = {n: c.number for n, c in self.columns.items() if c.number and n in found}
        places = [self.headings[name].place for name in self._numbers]
        self._below = below = self._unit_row(places)
        self._units = {name: self._unit(name, below) for name in self._numbers}
        self.check_units(form.alike)
        cases = [self.headings["case"].place] if "case" in found else []
        top, used = [header, *filter(None, [below])], [h.place for h in self.headings.values()]
        self.rows, notes = body_rows(sheet, top, used, places, cases)
        self.source = Source(path.name, [self._described(), *notes])
        if options.skip_rows:
            self.source.notes.append(f"skipped {rows_named(options.skip_rows)}: skip_rows")
        self.source.notes += self._not_used()
        texts = {heading.place: heading.text for heading in self.headings.values()}
        note_unseen(self.source, sheet, self.rows, texts, options)
        self._warn_of_bare_columns()

    def __contains__(self, name: str) -> bool:
        return name in self.headings

    def add_text_column(self, name: str, heading: Heading) -> None:
        """Read one more column, which has had no say in which rows belong to the table."""
        stale = self._not_used()
        self.headings[name] = heading
        del self.unused
        notes = (note for note in self.source.notes[1:] if note not in stale)
        self.source.notes = [self._described(), *notes, *self._not_used()]

    def _not_used(self) -> list[str]:
        unused = [heading for heading, _ in self.unused]
        return [f"columns not used: {some(unused, 20)}"] if unused else []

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
            rows = (row for row in self.rows if (row.number, place) not in self.sheet.copies)
            cells = {text_of(row.at(place)) for row in rows} - {""}
            if cells:
                numeric = any(any(readings(cell)[0].values()) for cell in cells)
                columns.append((text_of(self.header.at(place)) or f"number {place + 1}", numeric))
        return columns

    @cached_property
    def merged(self) -> set[str]:
        """The columns in which some rows take their values from merged cells."""
        numbers = {row.number for row in self.rows}
        places = {place for number, place in self.sheet.copies if number in numbers}
        return {name for name, heading in self.headings.items() if heading.place in places}

    @cached_property
    def mark(self) -> str:
        places = [self.headings[name].place for name in self._numbers]
        cells = ((r.number, c) for r in self.rows for i in places if isinstance(c := r.at(i), str))
        return self.options.decimal or decimal_mark(cells, self.sheet.separator)

    def has_unit(self, name: str) -> bool:
        return bool(self._units[name])

    def text(self, row: Row, name: str) -> str:
        text = text_of(row.at(self.headings[name].place)) if name in self else ""
        if is_broken(text):
            raise self.error(row, name, why_no_number(text, ""))
        return text

    def unit_at(self, place: int) -> str:
        """The unit of the column at this place, whether it is read or not."""
        below = text_of(self._below.at(place)) if self._below else ""
        return heading_of(place, text_of(self.header.at(place))).unit or below

    def optional(self, row: Row, name: str) -> float | None:
        """A cell's number in Radier's units; None if it is blank, or the table lacks its column."""
        if (text := self.text(row, name)).lower() in _BLANK:
            return None
        place, read = self.headings[name].place, self._numbers[name]
        values, unit = cell_readings(row.at(place), self.mark)
        if name == "y" and unit in ("N", "mN"):  # a northing, as surveyors mark it
            unit = unit.removesuffix("N")
        scale = factor(unit, read.unit) if unit else self._scale(name)
        if values and scale and self.mark not in values:
            problem = f"{text[:40]!r} is not a number with a decimal {MARKS[self.mark]}"
            raise self.error(row, name, f"{problem}; mend it")
        if not values or scale is None:
            problem = why_no_number(row.at(place), read.unit)
            raise self.error(row, name, problem + self._skipping(row))
        if name in self._sums and values[self.mark] and (row.number, place) in self.sheet.copies:
            problem = "is a merged cell, whose value may be that of each or their total"
            raise self.error(row, name, f"{problem}; unmerge it, and give each its own")
        self._warn_of_letter_case(name, unit or self._units[name])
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
            ways = "fill it in" + (f", or {hint}" if hint else "") + self._skipping(row)
            cell = f"holds only {text!r}" if (text := self.text(row, name)) else "is empty"
            raise self.error(row, name, f"the cell {cell}; {ways}")
        return (fill or 0.0) if value is None else value

    def error(self, row: Row, name: str, problem: str) -> InputError:
        column = f", {self.headings[name].text}" if name in self else ""
        return InputError(f"row {row.number}{column}: {problem}")

    def _skipping(self, row: Row) -> str:
        return f". If the row is no part of the table, add skip_rows = [{row.number}]" * self._own

    def _only(self, name: str, headings: list[Heading]) -> Heading:
        if len(headings) > 1:
            texts = " and ".join(repr(heading.text) for heading in headings)
            hint = "only one is read, so rename the other"
            hint += f', or choose with columns = {{ {name} = "heading" }}' * self._own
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
        """A column's unit.

        The heading, the row of units and the study may each give it, but must agree.
        """
        heading, unit, units = self.headings[name], self._numbers[name].unit, self.options.units
        asked = units.get(name) if isinstance(units, Mapping) else units if name in _AXES else None
        stated = [heading.unit]
        if below and (below.number, heading.place) not in self.sheet.copies:
            stated.append(text_of(below.at(heading.place)))
        given = [text.strip("()[] ") for text in stated if is_unit(text)]
        if not (given or asked) and factor(shared := self._group_unit(heading.place), unit):
            given = [shared]
        if asked:
            given = [str(asked), *(text for text in given if factor(text, unit))]
        where = f"row {self.header.number}, {heading.text}"
        for text in given:
            if factor(text, unit) is None:
                problem = f"{text!r} is not a unit that converts to {unit}"
                question = unit_question(text, unit)
                question += "" if question.endswith("?") else "."
                hint = f'Mend it there, or give its true unit with units = {{ {name} = "…" }}'
                raise InputError(f"{where}: {problem}{question} {hint}")
            if factor(text, unit) != factor(given[0], unit):
                raise InputError(f"{where}: is said to be both in {given[0]} and in {text}")
        return given[0] if given else ""

    def _group_unit(self, place: int) -> str:
        """The unit in a heading over several columns, such as "Coordinates (mm)" over X and Y."""
        number = self.header.number - 1
        above = next((r for r in self.sheet.rows[:HEADER_ROWS] if r.number == number), None)
        if not above or sum(cell != "" for cell in above.cells) < 2:
            return ""
        while place and above.at(place) == "" and (number, place) in self.sheet.copies:
            place -= 1
        return heading_of(place, text_of(above.at(place))).unit

    def _scale(self, name: str) -> float | None:
        return factor(self._units[name], self._numbers[name].unit) if self._units[name] else 1.0

    def check_units(self, alike: Sequence[Sequence[str]]) -> None:
        for group in alike:
            names = [name for name in group if name in self]
            bare = [name for name in names if not self._units[name]]
            for name in (name for name in names if bare and self._scale(name) != 1):
                problem = f"has no unit, while {self.headings[name].text} is in {self._units[name]}"
                hint = f'if it is too, add units = {{ {bare[0]} = "{self._units[name]}" }}'
                raise self.error(self.header, bare[0], f"{problem}; {hint}")

    def _warn_of_bare_columns(self) -> None:
        """Warn of columns with no unit.

        Beside feet or kips, or a force that is not in kN, Radier's own unit is unlikely.
        """
        for name, unit in self._units.items():
            imperial, force = _IMPERIAL.search(unit), self._numbers[name].unit == "kN"
            if not (imperial or (force and self._scale(name) != 1)):
                continue
            bare = [
                f"{self.headings[other].text} in {read.unit}"
                for other, read in self._numbers.items()
                if read.unit not in ("1", "deg") and (imperial or read.unit in ("kN", "kN m"))
                if not self._units[other] and any(self._is_bare(row, other) for row in self.rows)
            ]
            if bare:
                problem = f"{self.headings[name].name} is in {unit}, but for want of a unit"
                self.source.warnings.append(f"{problem} it takes {some(bare)}; see units")
                return

    def _warn_of_letter_case(self, name: str, unit: str) -> None:
        if unit and (meant := miscased(unit, self._numbers[name].unit)):
            warning = f"{unit} under {self.headings[name].name} is taken as {meant}"
            if warning not in self.source.warnings:
                self.source.warnings.append(warning)

    def _is_bare(self, row: Row, name: str) -> bool:
        values, unit = cell_readings(row.at(self.headings[name].place), self.mark)
        return any(values.values()) and not unit

    def _described(self) -> str:
        def described(name: str, heading: Heading) -> str:
            read = self._numbers.get(name, Number())
            unit = self._units.get(name) or ("" if read.unit == "1" else f"taken as {read.unit}")
            return f"{name} = {heading.name}" + (f" ({unit})" if unit else "")

        columns = ", ".join(described(*item) for item in self.headings.items())
        return f"{self.sheet.form}, decimal {MARKS[self.mark]}; {columns}"
