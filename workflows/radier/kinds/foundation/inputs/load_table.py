"""Column loads from a table: an engineer's own, or the reactions from ETABS or SAP2000."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from radier.errors import InputError
from radier.files.tables.body import some
from radier.files.tables.headers import Column, key_of
from radier.files.tables.sheets import Row
from radier.files.tables.table import Form, naming, read_table
from radier.kinds.foundation.inputs import common
from radier.kinds.foundation.inputs.joints import STORY, Joints
from radier.kinds.foundation.inputs.load_cases import Entry, chosen_rows, never_together
from radier.kinds.foundation.load_source import BESIDE_TABLE, DEFAULT_CASE, IN_PLAN, LoadSource
from radier.kinds.foundation.size_limits import MAX_LOADS
from radier.study.file_options import LoadOptions, placed, placement_notes, turned
from radier.study.section import Section, unknown
from radier.study.sources import is_path, located
from radier.study.values import Number, Point, Several, at_key

_FORCE, _MOMENT, _SIDE = Number("kN"), Number("kN m"), Number("m", 1e-3, 1e4)
# A hand-made table often has a column of downward loads for each case.
_CASES = {
    "dead": "dead, dead load, dl, g, gk, permanent, permanente, carga permanente",
    "superimposed": "sdl, sidl, superimposed dead, super dead",
    "live": "live, live load, ll, q, qk, imposed, imposed load, sobrecarga, acidental",
    "wind": "wind, wind load, wl, wk, vento",
    "snow": "snow, snow load, neve",
}
_LOADS = Form(
    "loads",
    (
        STORY,
        Column(
            "name",
            "name, label, joint label, joint, column, column id, column mark, column no, mark, "
            "col, pilar, nome, point, node, nó, id, ref, no",
            ranked=True,
        ),
        Column("unique_name", "unique name"),
        Column(
            "case",
            "case, output case, load case, load case combo, case combo, load pattern, caso, "
            "caso de carga, caso de carregamento, carregamento, ação, combination, combo, "
            "load combination, combinação",
        ),
        Column("case_type", "case type"),
        Column("step_type", "step type"),
        Column("step_number", "step number, step num"),
        common.X,
        common.Y,
        Column(
            "vertical",
            "vertical, load, vertical load, vertical force, column load, axial, axial load, "
            "axial force, force, p, n, v, nk, carga, carga vertical, força vertical, força, "
            "esforço normal, normal",
            _FORCE,
        ),
        Column("fz", "fz, f3, force z, força z", _FORCE),
        Column("fx", "fx, f1, hx, vx, force x, shear x, força x", _FORCE),
        Column("fy", "fy, f2, hy, vy, force y, shear y, força y", _FORCE),
        Column("mx", "mx, m1, mxx, moment x, momento x", _MOMENT),
        Column("my", "my, m2, myy, moment y, momento y", _MOMENT),
        Column("mz", "mz, m3, mzz, moment z, momento z, torsion, torque, torção", _MOMENT),
        Column("size_x", "size x, bx, width x, lx, dimensão x, largura x", _SIDE),
        Column("size_y", "size y, by, width y, ly, dimensão y, largura y", _SIDE),
        Column("size", "size, column size, width, side, largura, lado", _SIDE),
        *(Column(name, headings, _FORCE) for name, headings in _CASES.items()),
    ),
    needs=(("vertical", "fz", "mx", "my", "fx", "fy", *_CASES), ("x", "name", "unique_name")),
    sheet_names=("jointreactions", "reactions", "loads", "cargas"),
    alike=(("x", "y"), ("size_x", "size_y"), ("vertical", "fz", "fx", "fy"), ("mx", "my", "mz")),
)


def loads_from_file(load: type[Section], options: LoadOptions, given: dict[str, Any]) -> LoadSource:
    """`load` is the class of the loads to make."""
    path = located(given.pop("table"))
    for key in sorted(given.keys() - set(BESIDE_TABLE)):
        if key not in load.model_fields:
            raise InputError(unknown(key, [*BESIDE_TABLE, *LoadOptions.model_fields]), key)
        raise InputError("does not go with table; give it in an entry of its own", key)
    if options.joints is not None and not is_path(options.joints):
        raise InputError("needs the name of a file", "joints")
    if "size" in given:
        given["size"] = at_key("size", Several(_SIDE, 2, 2), given["size"])
    with naming(path, "table"):
        return _Reading(load, path, options, given).source()


class _Reading:
    def __init__(
        self, load: type[Section], path: Path, options: LoadOptions, given: Mapping[str, Any]
    ) -> None:
        self.make_load = load
        self.path, self.options, self.given = path, options, given
        self.table = table = read_table(path, _LOADS, options)
        self.notes = table.source.notes
        self.joints = self._joints()
        self.reactions = self._are_reactions()
        self.wide = [name for name in _CASES if name in table]
        amounts = [name for name in ("vertical", "fz", *self.wide[:1]) if name in table]
        if self.wide:
            amounts += [name for name in ("case", "mx", "my", *IN_PLAN) if name in table]
        if len(amounts) > 1:
            one, other = (table.headings[name].text for name in amounts[:2])
            hint = f"leave one unread, as with columns = {{ {amounts[0]} = false }}"
            raise table.error(table.header, "", f"{one} does not go with {other}; {hint}")
        if self.reactions and not amounts and options.columns.get("fz") is not False:
            hint = 'export it too, or name it with columns = { fz = "heading" }'
            raise table.error(table.header, "", f"has no FZ, the downward load; {hint}")
        self.in_plan: dict[str, list[tuple[float, float, float]]] = defaultdict(list)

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
        self._describe(source)
        return source

    def _joints(self) -> Joints | None:
        table, options = self.table, self.options
        if options.joints is not None:
            return Joints(located(options.joints), options)
        if "x" in table and "y" in table and not options.joints_sheet:
            return None
        if "x" in table and not options.joints_sheet:
            raise table.error(
                table.header, "", 'has no y; name it with columns = { y = "heading" }'
            )
        try:
            return Joints(self.path, options)
        except InputError as error:
            if options.joints_sheet or "has no header" not in str(error):
                raise
        problem = "has no x and y, and no sheet of joint coordinates"
        raise InputError(f'{problem}; add joints = "joints.csv", or columns = {{ x = "heading" }}')

    def _are_reactions(self) -> bool:
        """A program reports forces on the structure; a table of loads, those on the raft."""
        table = self.table
        if self.options.reactions is not None:
            return self.options.reactions
        case = key_of(table.headings["case"].name) if "case" in table else ""
        exported = re.search(r"TABLE:.*reactions", table.title, re.IGNORECASE)
        if exported or case in ("outputcase", "loadcasecombo") or (self.joints and "fz" in table):
            return True
        signed = [name for name in ("fz", "mx", "my", *IN_PLAN) if name in table]
        titled = re.search(r"reaction|reac?[çc][ãõao]", table.title, re.IGNORECASE)
        lifts = sum(table.optional(row, "fz") or 0 for row in table.rows) > 0
        if lifts or (
            titled and any(table.optional(r, name) for r in table.rows for name in signed)
        ):
            why = "its fz adds up to an upward force" if lifts else "its title speaks of reactions"
            raise InputError(
                f"its signs are ambiguous, since {why}. Add reactions = true if these are forces "
                "on the structure, or reactions = false if they act on the raft, with z upward; "
                "or head a column of downward loads Vertical"
            )
        return False

    def _entries(self) -> list[Entry]:
        fill = self.given.get("case", None if "case" in self.table else DEFAULT_CASE)
        if self.wide and (self.options.cases or "case" in self.given):
            hint = f"to leave one out, add columns = {{ {self.wide[-1]} = false }}"
            raise InputError(f"has a column for each case, so case and cases do not apply; {hint}")
        return chosen_rows(self.table, self.options, fill and str(fill), self.reactions)

    def _position(self, row: Row) -> Point:
        if self.joints:
            return self.joints.position(self.table, row)
        return self.table.number(row, "x"), self.table.number(row, "y")

    def _distinct(self, entries: list[Entry], points: list[Point]) -> list[int]:
        """Joints on different storeys may stand at one place in plan."""
        if self.options.duplicates == "add":
            return list(range(len(entries)))
        names = ("story", "name", "unique_name") if self.joints else ()
        keys = [
            (entry.case, point, *(self.table.text(entry.row, name) for name in names))
            for entry, point in zip(entries, points, strict=True)
        ]
        what = 'a duplicate place and load case; add duplicates = "add", "first" or "last"'
        rows = [entry.row for entry in entries]
        return common.without_repeats(self.table, rows, keys, self.options.duplicates, what)

    def _values(self, entry: Entry) -> list[dict[str, Any]]:
        table, row = self.table, entry.row

        def amount(name: str) -> float:
            return table.number(row, name, hint="write 0 for none") if name in table else 0.0

        if self.wide:
            return [{"case": table.headings[n].name, "vertical": amount(n)} for n in self.wide]
        sign = -1 if self.reactions else 1
        fx, fy = turned(self.options, sign * amount("fx"), sign * amount("fy"))
        mx, my = turned(self.options, sign * amount("mx"), sign * amount("my"))
        others, mz = {"mx": mx, "my": my}, sign * amount("mz")
        if fx or fy or mz:
            self.in_plan[entry.case].append((fx, fy, mz))
        if self.options.horizontal:
            others |= {"fx": fx, "fy": fy, "mz": mz}
        values = {"case": entry.case, "vertical": amount("vertical") - sign * amount("fz") + 0.0}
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
        common.check_agrees("size", self.given.get("size"), sizes, self.path.name)

    def _describe(self, source: LoadSource) -> None:
        cases, places = ({getattr(x, key) for x in source.loads} for key in ("case", "at"))
        count = f"{len(source.loads):,} loads at {len(places):,} places, in {len(cases)} case"
        signs = "; reactions, so fz is the downward load and the rest change sign"
        self.notes.insert(0, count + "s" * (len(cases) > 1) + signs * self.reactions)
        if self.joints:
            about = self.joints.table.source
            self.notes += [f"joints from {about.file}: {about.notes[0]}"]
            source.warnings += self.joints.warnings
        self.notes += placement_notes(self.options)
        self._describe_in_plan(source)
        unread = [heading for heading, numeric in self.table.unused if numeric]
        if unread and not (self.reactions or self.options.columns):
            source.warnings.append(f"the numbers under {some(unread)} are not read; see columns")

    def _describe_in_plan(self, source: LoadSource) -> None:
        if not self.in_plan:
            return
        if self.options.horizontal:
            why = "which needs piles and the slower general model"
            self.notes.append(f"fx, fy and mz act, {why}; horizontal = false leaves them out")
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
