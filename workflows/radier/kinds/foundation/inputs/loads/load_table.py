"""Column loads from a table: an engineer's own, or one that a structural program exported."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from radier.errors import InputError
from radier.io.tables.body import counted, some
from radier.io.tables.headers import factor, key_of
from radier.io.tables.sheets import Row, text_of
from radier.io.tables.table import NoTableError, naming
from radier.kinds.foundation.common.load_source import BESIDE_TABLE, DEFAULT_CASE, LoadSource
from radier.kinds.foundation.common.size_limits import MAX_LOADS
from radier.kinds.foundation.inputs import common
from radier.kinds.foundation.inputs.loads import load_signs
from radier.kinds.foundation.inputs.loads.joint_axes import JointAxes, to_global
from radier.kinds.foundation.inputs.loads.joints import Joints, label_of, whole
from radier.kinds.foundation.inputs.loads.load_cases import Entry, chosen_rows, never_together
from radier.kinds.foundation.inputs.loads.load_columns import CASE_COLUMNS, SIDE, read_loads
from radier.kinds.foundation.inputs.loads.load_signs import FORCES, MOMENTS, Force
from radier.kinds.foundation.inputs.loads.plan_axes import PlanAxes, Vector, upright
from radier.study.file_options import LoadOptions, placed, placement_notes, turned
from radier.study.section import Section, unknown
from radier.study.sources import is_path, located
from radier.study.values import Point, Several, at_key


def loads_from_file(load: type[Section], options: LoadOptions, given: dict[str, Any]) -> LoadSource:
    """Read a table of loads. `load` is the class of the loads to make."""
    path = located(given.pop("table"))
    for key in sorted(given.keys() - set(BESIDE_TABLE)):
        if key not in load.model_fields:
            raise InputError(unknown(key, [*BESIDE_TABLE, *LoadOptions.model_fields]), key)
        raise InputError("does not go with table; give it in an entry of its own", key)
    if options.joints is not None and not is_path(options.joints):
        raise InputError("needs the name of a file", "joints")
    if "size" in given:
        given["size"] = at_key("size", Several(SIDE, 2, 2), given["size"])
    with naming(path, "table"):
        return _Reading(load, path, options, given).source()


class _Reading:
    def __init__(
        self, load: type[Section], path: Path, options: LoadOptions, given: Mapping[str, Any]
    ) -> None:
        self.make_load = load
        self.path, self.options, self.given = path, options, given
        table, self.up = read_loads(path, options, "case" in given)
        self.table = table
        self.notes = table.source.notes
        self.joints = self._joints()
        self.plan = self.joints.plan if self.joints else PlanAxes(table, self.up, not options.up)
        self.reactions = load_signs.are_reactions(table, options, bool(self.joints))
        self.axes = self._joint_axes()
        self.wide = [name for name in CASE_COLUMNS if name in table]
        self._check_columns()
        self.in_plan: dict[str, list[tuple[float, float, float]]] = defaultdict(list)
        self.forces: list[Force] = []

    def source(self) -> LoadSource:
        table, entries = self.table, self._entries()
        if (count := len(entries) * max(len(self.wide), 1)) > MAX_LOADS:
            raise InputError(f"has {count:,} loads; the limit is {MAX_LOADS:,}. Choose some cases")
        points = [placed(self.options, *self._position(entry.row)) for entry in entries]
        source = LoadSource(self.path.name, self.notes, table.source.warnings)
        source.never_together = never_together(entries)
        for index in self._distinct(entries, points):
            for values in self._values(entries[index]):
                source.loads.append(self._load(entries[index].row, points[index], values))
                source.places.append(f"row {entries[index].row.number}")
        self._check_beside(entries)
        if self.reactions and not self.options.up:
            load_signs.check_upright(self.forces, self.up)
        with naming(self.plan.table.path):
            self.plan.check_level()
        self._describe(source)
        return source

    def _check_columns(self) -> None:
        table, up = self.table, f"f{self.up}"
        amounts = [name for name in ("vertical", up, *self.wide[:1]) if name in table]
        others = [name for name in ("case", *FORCES, *MOMENTS) if name in table and name != up]
        if len(amounts) > 1:
            one, other = (table.headings[name].text for name in amounts[:2])
            hint = f"if {one} only repeats the rest, add columns = {{ {amounts[0]} = false }}"
            if key_of(one) == "load" and "case" not in table:
                hint = f'if {one} is the load case, add columns = {{ case = "{one}" }}; {hint}'
            raise table.error(table.header, "", f"{one} does not go with {other}; {hint}")
        if self.wide and others:
            one, other = (table.headings[name].text for name in (self.wide[0], others[0]))
            hint = "give each case a row of its own, under the headings Case and Vertical"
            raise table.error(table.header, "", f"{one} does not go with {other}; {hint}")
        if self.reactions and not amounts and self.options.columns.get(up) is not False:
            hint = f'export it too, or name it with columns = {{ {up} = "heading" }}'
            raise table.error(table.header, "", f"has no {up.upper()}, the downward load; {hint}")

    def _joints(self) -> Joints | None:
        table, options = self.table, self.options
        if options.joints is not None:
            return Joints(located(options.joints), options, self.up)
        if "x" in table and not options.joints_sheet:
            if "y" in table or ("z" in table and self.up == "y"):
                return None
            hint = 'name it with columns = { y = "heading" }'
            raise table.error(table.header, "", f"has no y; {hint}")
        try:
            return Joints(self.path, options, self.up, table.book)
        except NoTableError:
            if options.joints_sheet:
                raise
        problem = "has no x and y, and no sheet of joint coordinates"
        raise InputError(f'{problem}; add joints = "joints.csv", or columns = {{ x = "heading" }}')

    def _joint_axes(self) -> JointAxes | None:
        """The joints' own axes, if the forces follow them.

        Only SAP2000 numbers its components, and only those follow a joint's own axes.
        """
        names = [self.table.headings[name].name for name in FORCES if name in self.table]
        if not (self.reactions and any(name[-1].isdigit() for name in names)):
            return None
        return JointAxes([self.table, *([self.joints.table] if self.joints else [])])

    def _entries(self) -> list[Entry]:
        fill = self.given.get("case", None if "case" in self.table else DEFAULT_CASE)
        if self.wide and (self.options.cases or "case" in self.given):
            hint = f"to leave one out, add columns = {{ {self.wide[-1]} = false }}"
            raise InputError(f"has a column for each case, so case and cases do not apply; {hint}")
        return chosen_rows(self.table, self.options, fill and str(fill), self.reactions)

    def _position(self, row: Row) -> Point:
        if self.joints:
            return self.joints.position(self.table, row)
        if self.plan.turned:
            self.plan.note_level(row)
        return self.plan.position(row)

    def _distinct(self, entries: list[Entry], points: list[Point]) -> list[int]:
        """The rows without repeats. Joints on different storeys may stand at one place in plan."""
        if self.options.duplicates == "add":
            return list(range(len(entries)))
        names = ("story", "name", "unique_name") if self.joints else ()
        keys = [
            (entry.case, point, *(self.table.text(entry.row, name) for name in names))
            for entry, point in zip(entries, points, strict=True)
        ]
        rows, rule = [entry.row for entry in entries], self.options.duplicates
        return common.without_repeats(self.table, rows, keys, rule, self._repeat)

    def _repeat(self, one: Row, other: Row) -> str:
        """Words for a row that repeats another.

        Two rows that an unread column tells apart may be two cases, and must not be added.
        """
        table, problem = self.table, "a duplicate place and load case"
        used = {heading.place for heading in table.headings.values()}
        cells = enumerate(map(text_of, table.header.cells))
        heading = next((h for i, h in cells if i not in used and one.at(i) != other.at(i)), "")
        if heading:
            problem += f", but they differ under {heading!r}, which is not read"
        if heading and "case" in table:
            return f"{problem}; keep the rows of only one {heading}, or give each its own case"
        if heading:
            problem += f'. If that is the load case, add columns = {{ case = "{heading}" }}'
        elif "case" not in table and not self.wide:
            problem += ". If they are of two load cases, name these in a column headed Case"
        if self.joints and self.reactions:
            hint = 'keep the right one with duplicates = "first" or "last"'
            return f"{problem}. A joint has one reaction in a case; {hint}"
        return (
            f'{problem}. If both act at once, add duplicates = "add"; if one replaces the other, '
            '"first" or "last"'
        )

    def _amount(self, row: Row, name: str) -> float:
        return self.table.number(row, name, hint="write 0 for none") if name in self.table else 0.0

    def _vector(self, row: Row, names: tuple[str, str, str]) -> Vector:
        """The force or the moment on the raft, along the building's axes."""
        table, sign = self.table, -1 if self.reactions else 1
        x, y, z = (sign * self._amount(row, name) + 0.0 for name in names)
        local = key_of(table.text(row, "system")) not in ("", "global")
        if local and not self.reactions and any(name in table for name in names):
            raise table.error(row, "system", "is not GLOBAL; give the load along the global axes")
        if self.axes and (angles := self.axes.angles(label_of(table, row, "name"))):
            if 0 < sum(name in table for name in names) < len(names):
                problem = "its joint's axes are turned, so all three components are needed"
                raise table.error(row, "", f"{problem}; export F1 to M3")
            x, y, z = to_global((x, y, z), angles)
        x, y, z = upright((x, y, z), self.up)
        return (*turned(self.options, x, y), z)

    def _values(self, entry: Entry) -> list[dict[str, Any]]:
        table, row = self.table, entry.row
        if self.wide:
            loads = {table.headings[name].name: self._amount(row, name) for name in self.wide}
            self.forces += [Force(case, 0.0, 0.0, load) for case, load in loads.items()]
            return [{"case": case, "vertical": load} for case, load in loads.items()]
        (fx, fy, fz), (mx, my, mz) = self._vector(row, FORCES), self._vector(row, MOMENTS)
        vertical, others = self._amount(row, "vertical") - fz + 0.0, {"mx": mx, "my": my}
        named = "case" in table or "case" in self.given
        self.forces.append(Force(entry.case if named else "", fx, fy, vertical))
        if fx or fy or mz:
            self.in_plan[entry.case].append((fx, fy, mz))
        if self.options.horizontal:
            others |= {"fx": fx, "fy": fy, "mz": mz}
        values = {"case": entry.case, "vertical": vertical}
        return [values | {name: value for name, value in others.items() if value}]

    def _size(self, row: Row) -> Point | None:
        side, x, y = (self.table.optional(row, name) for name in ("size", "size_x", "size_y"))
        x, y = x or side, y or side
        if (x is None) != (y is None):
            raise self.table.error(row, "", "gives only one of size_x and size_y; give both")
        if x is None or y is None:
            return None
        if self.options.rotation % 90 == 0 and self.options.rotation % 180:
            return y, x
        return x, y

    def _load(self, row: Row, at: Point, values: dict[str, Any]) -> Section:
        label = self.table.text(row, "name") or self.table.text(row, "unique_name")
        label = whole(label) if self.joints else label
        name = " ".join(filter(None, [str(self.given.get("name", "")), label])) or None
        if "case" not in self.table and "case" not in self.given and not self.wide:
            del values["case"]
        size = self._size(row) or self.given.get("size")
        try:
            return self.make_load(at=at, size=size, name=name, **values)
        except InputError as error:
            raise self.table.error(row, error.key, error.problem) from None

    def _check_beside(self, entries: list[Entry]) -> None:
        rows = [entry.row for entry in entries]
        others = {entry.parent.casefold() for entry in entries} - {
            str(self.given.get("case")).casefold()
        }
        if "case" in self.given and others and all(self.table.text(row, "case") for row in rows):
            hint = "remove case, or choose among them with cases = [...]"
            raise InputError(f"names its own load cases, so case has no use; {hint}")
        sizes = [self._size(row) for row in rows]
        merged = bool(self.table.merged & {"size", "size_x", "size_y"})
        common.check_agrees("size", self.given.get("size"), sizes, self.table.source, merged)

    def _describe(self, source: LoadSource) -> None:
        cases, places = ({getattr(x, key) for x in source.loads} for key in ("case", "at"))
        count = f"{counted(len(source.loads), 'load')} at {counted(len(places), 'place')}"
        signs = f"; reactions, so f{self.up} is the downward load and the rest change sign"
        self.notes.insert(0, f"{count}, in {counted(len(cases), 'case')}{signs * self.reactions}")
        if program := self.table.sheet.program:
            self.notes.append(f"laid out as {program}'s reactions; any rows of sums are skipped")
        if self.up == "y":
            self.notes.append("its Y is up, so x is its X, y is minus its Z, and z is its Y")
        if self.joints:
            about = self.joints.table.source
            self.notes += [f"joints from {about.file}: {about.notes[0]}"]
            source.warnings += [f"in the joints of {about.file}, {text}" for text in about.warnings]
        if self.axes and self.axes.table:
            joints = some(sorted(self.axes.turned)) or "none"
            self.notes.append(f"joints whose reactions are turned to the global axes: {joints}")
        elif self.axes:
            self.notes.append("no table of joint local axes, so axes 1, 2 and 3 are X, Y and Z")
        source.warnings += [*self.plan.warnings(), *load_signs.doubts(self.forces, self.up)]
        source.sideways = bool(load_signs.sideways_cases(self.forces))
        self.notes += placement_notes(self.options)
        self._describe_in_plan(source)
        source.warnings += self._unread()

    def _unread(self) -> Iterator[str]:
        """Warnings of loads that the file may hold, but that do not act."""
        table = self.table
        units = {text_of(cell): table.unit_at(i) for i, cell in enumerate(table.header.cells)}

        def is_force(heading: str) -> bool:
            fits = any(factor(units.get(heading, ""), unit) for unit in ("kN", "kN m"))
            return fits or bool(re.match(r"[fmr][xyz123]", key_of(heading)))

        unread = [heading for heading, numeric in table.unused if numeric]
        if self.reactions or self.options.columns:
            unread = list(filter(is_force, unread))
        if unread and False not in self.options.columns.values():
            yield f"the numbers under {some(unread)} are not read; see columns"
        titles = [sheet.title for sheet in table.book if sheet.title != table.sheet.title]
        others = [title for title in titles if key_of(title).startswith("loadassignments")]
        if others and not self.reactions:
            yield f"only its point loads are read, and not {some(others)}; add those to the study"

    def _describe_in_plan(self, source: LoadSource) -> None:
        if not self.in_plan:
            return
        if self.options.horizontal:
            why = "which needs piles or a rough base, and the slower general model"
            hint = "" if source.sideways else "; horizontal = false leaves them out"
            self.notes.append(f"fx, fy and mz act, {why}{hint}")
            return
        for case, rows in self.in_plan.items():
            fx, fy, mz = (round(math.fsum(part), 6) + 0.0 for part in zip(*rows, strict=True))
            totals = f"fx {fx:,.6g} kN, fy {fy:,.6g} kN and mz {mz:,.6g} kNm in all"
            self.notes.append(f"left out of {case}: {totals}")
        most = max(math.hypot(fx, fy) for rows in self.in_plan.values() for fx, fy, _ in rows)
        source.warnings.append(
            f"fx, fy and mz of {some(self.in_plan)} are left out, with up to {most:,.4g} kN on a "
            "column; check sliding, and the bending of any piles, separately"
        )
