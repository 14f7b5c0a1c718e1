"""A table of cases for a sweep: study keys in its header, and a case in each row."""

import re
from pathlib import Path
from typing import Any

from radier.errors import InputError
from radier.io.files.text import read_value
from radier.io.tables.body import body_rows, counted, is_number, row_below, some
from radier.io.tables.book import allowed, note_unseen, one_sheet, read_book
from radier.io.tables.headers import factor, is_unit, key_of
from radier.io.tables.numbers import HALF_WIDTH, MARKS, cell_readings, decimal_mark, why_no_number
from radier.io.tables.sheets import HEADER_ROWS, Row, RowLimit, Sheet, is_broken, text_of
from radier.io.tables.table import naming
from radier.study.file_options import TextOptions
from radier.study.keys import canonical, unit_of
from radier.study.section import Section
from radier.study.sources import Source, spelled
from radier.study.sweep_settings import MAX_AXIS_VALUES
from radier.study.units import miscased, unit_question

_HEADING = re.compile(r"([^\W\d]\w*(?:\.[^.(\[]+?|\[\d+\])+?) ?(?:[(\[](\D[^(\[]*|1)[)\]])?")
_LABELS = re.compile(
    r"|(case|caso|run)(no|id|name)?|name|nome|no|id|label|index|unnamed\d+"
    r"|(note|nota|comment|comentario|remark|description)s?|descricao|obs|observac(ao|oes)"
)


def read_cases(
    path: Path, schema: type[Section], options: TextOptions
) -> tuple[list[dict[str, Any]], Source]:
    def keys_in(row: Row) -> int:
        found = filter(None, (_HEADING.fullmatch(text_of(cell)) for cell in row.cells))
        keys = [each[1] for each in found if not re.search(r"[,;|\t]|\. ", each[1])]
        return sum(re.split(r"\W", key)[0].lower() in schema.model_fields for key in keys)

    def header(sheet: Sheet) -> Row | None:
        return next(filter(keys_in, sheet.rows[:HEADER_ROWS]), None)

    with naming(path):
        book = read_book(path, options, keys_in, RowLimit.of(MAX_AXIS_VALUES, "cases"))
        sheets = list(filter(header, allowed(book, options)))
        if not sheets:
            raise InputError("needs a row of study keys, such as piles.length, then the cases")
        sheet = one_sheet(sheets, ("cases", "casos"), "cases", "sheet")
        top = header(sheet)
        assert top
        return _Cases(path, schema, options, sheet, top).read()


class _Cases:
    def __init__(
        self, path: Path, schema: type[Section], options: TextOptions, sheet: Sheet, header: Row
    ) -> None:
        self.path, self.schema, self.sheet, self.header = path, schema, sheet, header
        self.options = options
        self.keys: dict[int, str] = {}
        self.units: dict[int, str] = {}
        self.doubts: set[str] = set()
        for place, cell in enumerate(header.cells):
            self._add_column(place, text_of(cell))
        top = [header, *self._unit_row()]
        self.rows, self.notes = body_rows(sheet, top, self.keys, self.keys)
        self.numeric = {i for i in self.keys if any(is_number(row.at(i)) for row in self.rows)}
        cells = (
            (r.number, c) for r in self.rows for i in self.keys if isinstance(c := r.at(i), str)
        )
        try:
            self.mark = options.decimal or decimal_mark(cells, sheet.separator)
        except InputError as error:
            hint = f'. Options go beside the name: cases = {{ table = "{path.name}", … }}'
            raise InputError(error.problem + hint * ("ambiguous" in error.problem)) from None

    def read(self) -> tuple[list[dict[str, Any]], Source]:
        if len(self.rows) > MAX_AXIS_VALUES:
            raise InputError(f"has {len(self.rows):,} cases; the limit is {MAX_AXIS_VALUES:,}")
        cases = [{key: self._value(row, i) for i, key in self.keys.items()} for row in self.rows]
        about = [f"{counted(len(cases), 'case')} of {some(self.keys.values())}"]
        about += [f"{self.sheet.form}, decimal {MARKS[self.mark]}", *self.notes]
        width = max(len(row.cells) for row in self.rows)
        others = [
            text_of(self.header.at(i)) or f"number {i + 1}"
            for i in range(width)
            if i not in self.keys
        ]
        about += [f"columns not used: {some(others)}"] if others else []
        source = Source(self.path.name, about, places=[f"row {r.number}" for r in self.rows])
        source.warnings += sorted(self.doubts)
        note_unseen(source, self.sheet, self.rows, self.keys, self.options)
        return cases, source

    def _add_column(self, place: int, text: str) -> None:
        if _LABELS.fullmatch(key_of(text)):
            return
        found = _HEADING.fullmatch(text.translate(HALF_WIDTH))
        key = found and spelled(self.schema, found[1])
        if not (found and key) or key in self.keys.values():
            problem = f"{text!r} must be a study key, such as piles.length, that stands once"
            raise InputError(f"row {self.header.number}: {problem}")
        self.keys[place], self.units[place] = key, found[2] or ""

    def _unit_row(self) -> list[Row]:
        row = row_below(self.sheet, self.header)
        if not row or any(is_number(row.at(place)) for place in self.keys):
            return []
        merged = {place for place in self.keys if (row.number, place) in self.sheet.copies}
        units = {place: "" if place in merged else text_of(row.at(place)) for place in self.keys}
        if not any(is_unit(unit) and factor(unit, self._unit_of(i)) for i, unit in units.items()):
            return []
        self.units = {place: self.units[place] or unit for place, unit in units.items()}
        return [row]

    def _unit_of(self, place: int) -> str:
        return unit_of(self.schema, canonical(self.keys[place]))

    def _value(self, row: Row, place: int) -> Any:
        cell, where = row.at(place), f"row {row.number}, {self.keys[place]}"
        if cell == "":
            raise InputError(f"{where}: the cell is empty; every case needs a value")
        if is_broken(cell):
            raise InputError(f"{where}: {why_no_number(cell, '')}")
        values, unit = cell_readings(cell, self.mark)
        if not values:
            text = text_of(cell)
            if place in self.numeric and not re.fullmatch(r"\[.*\]|[\d.]+ ?/ ?[\d.]+", text):
                raise InputError(f"{where}: {text[:40]!r} is not a number, as others there are")
            return read_value(text)
        unit = unit or (self.units[place] if is_unit(self.units[place]) else "")
        scale = factor(unit, self._unit_of(place)) if unit else 1.0
        if scale is None and unit != self.units[place] and isinstance(cell, str):
            return cell  # text that begins with a number; the key will judge it
        if scale is None:
            wanted = self._unit_of(place)
            question = unit_question(unit, wanted)
            raise InputError(f"{where}: {unit!r} does not convert to {wanted}{question}")
        if unit and (meant := miscased(unit, self._unit_of(place))):
            self.doubts.add(f"{unit} under {self.keys[place]} is taken as {meant}")
        if self.mark not in values:
            raise InputError(f"{where}: {cell!r} is not a number with a decimal {MARKS[self.mark]}")
        return values[self.mark] if scale == 1 else float(f"{values[self.mark] * scale:.15g}")
