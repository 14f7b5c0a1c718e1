"""The coordinates of the joints that a table of reactions names."""

import re
from collections import defaultdict
from pathlib import Path

from radier.errors import InputError
from radier.io.tables.headers import Column, key_of
from radier.io.tables.sheets import Row, Sheet
from radier.io.tables.table import Form, Table, naming, read_table
from radier.kinds.foundation.inputs import common
from radier.kinds.foundation.inputs.loads.plan_axes import PlanAxes
from radier.kinds.foundation.inputs.loads.programs import has_results
from radier.study.file_options import LoadOptions, TableOptions
from radier.study.values import Point

STORY = Column("story", "story, storey, story name, pavimento, piso")
_LABEL = (
    "object label, joint label, label, joint, joint elem, joint object, point bay, point, node, "
    "nó, column, pilar, name, mark, id, no"
)
_JOINTS = Form(
    "joint coordinates",
    (
        STORY,
        Column("unique_name", "object name, unique name", ranked=True),
        Column("element", "element name"),
        Column("name", _LABEL, ranked=True),
        Column("type", "object type, obj type"),
        Column("system", "coord sys"),
        Column("system_type", "coord type"),
        Column("x", f"global x, x or r, {common.X.headings}", common.COORDINATE, ranked=True),
        Column("y", f"global y, {common.Y.headings}", common.COORDINATE, ranked=True),
        Column("z", "global z, z", common.COORDINATE, ranked=True),
    ),
    needs=(("x",), ("y", "z"), ("name", "unique_name", "element")),
    sheet_names=(
        "objectsandelementsjoints",
        "jointcoordinates",
        "joints",
        "nodes",
        "objectgeometrypointcoordinates",
    ),
    remedy="; export the coordinates of the joints too",
    shuns=has_results,
)


def label_of(table: Table, row: Row, name: str) -> str:
    return whole(table.text(row, name)).upper()


def whole(label: str) -> str:
    """A label without a decimal point, since a program may save joint 11 as 11.0."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", label)


class Joints:
    """The coordinates of joints.

    They are found by unique name, or else by label and storey, since a label repeats on every
    storey.
    """

    def __init__(
        self, path: Path, options: LoadOptions, up: str, book: list[Sheet] | None = None
    ) -> None:
        units = options.units
        if isinstance(units, dict):
            units = {name: unit for name, unit in units.items() if name in ("x", "y", "z")}
        shared = {"encoding": options.encoding, "decimal": options.decimal, "units": units}
        # A joint that no reaction names is idle, so hidden ones are never skipped.
        own = TableOptions(**shared, sheet=options.joints_sheet, hidden=options.hidden and "read")
        self.path = path
        self._index: dict[tuple[str, str], list[Row]] = defaultdict(list)
        with naming(path):
            self.table = table = read_table(path, _JOINTS, own, "joints_sheet", book)
            self.plan = PlanAxes(table, up, guessed=not options.up)
            for row in table.rows:
                # A node of a meshed slab or frame carries that object's name, not a joint's.
                joint = key_of(table.text(row, "type")) in ("", "joint", "point")
                for name in ("unique_name", "name", "element") if joint else ("element",):
                    self._index[name, label_of(table, row, name)].append(row)

    def position(self, reactions: Table, row: Row) -> Point:
        found = self._rows_for(reactions, row)
        label = reactions.text(row, "name") or reactions.text(row, "unique_name")
        if not found:
            raise InputError(f"row {row.number}: joint {label} is not in {self.path.name}")
        with naming(self.path):
            points = list(map(self.plan.position, found))
            for other, point in zip(found, points, strict=True):
                self._check_global(other)
                if point != points[0]:
                    problem = f"rows {found[0].number} and {other.number} put joint {label}"
                    raise InputError(f"{problem} in two places; remove the wrong one")
            if len(found) == 1:
                self.plan.note_level(found[0])
        return points[0]

    def _rows_for(self, reactions: Table, row: Row) -> list[Row]:
        unique, label = (label_of(reactions, row, name) for name in ("unique_name", "name"))
        if unique and ("unique_name" in self.table or "element" in self.table):
            return self._index["unique_name", unique] or self._index["element", unique]
        if not (label or unique):
            raise reactions.error(row, "name", "names no joint; fill it in")
        column = next(name for name in ("name", "unique_name", "element") if name in self.table)
        found = self._index[column, label or unique]
        if "story" in self.table and (story := key_of(reactions.text(row, "story"))):
            return [other for other in found if key_of(self.table.text(other, "story")) == story]
        return found

    def _check_global(self, row: Row) -> None:
        systems = {key_of(self.table.text(row, name)) for name in ("system", "system_type")}
        local = not key_of(self.table.headings["x"].name).startswith("global")
        if local and systems - {"", "global", "cartesian"}:
            problem = "is not in global Cartesian coordinates; export GlobalX and GlobalY too"
            raise self.table.error(row, "x", problem)
