"""SAP2000 gives a joint's reactions along the joint's own axes, which may be turned."""

import math
from collections.abc import Sequence

from radier.errors import InputError
from radier.io.tables.body import is_number
from radier.io.tables.headers import Column, key_of
from radier.io.tables.sheets import Row
from radier.io.tables.table import Form, NoTableError, Table, naming, read_table
from radier.kinds.foundation.inputs.loads.joints import label_of
from radier.kinds.foundation.inputs.loads.plan_axes import Vector
from radier.study.file_options import TableOptions
from radier.study.values import Number

_ANGLES = ("angle_a", "angle_b", "angle_c")
_AXES = Form(
    "joint axes",
    (
        Column("name", "joint"),
        *(Column(name, name, Number("deg", -720, 720)) for name in _ANGLES),
        Column("advanced", "advance axes, advanced axes"),
    ),
    needs=(("name",), *((name,) for name in _ANGLES)),
)


class JointAxes:
    """The joints' own axes, from the first of the `tables` whose file has a table of them;
    otherwise all are global."""

    def __init__(self, tables: Sequence[Table]) -> None:
        self.table: Table | None = None
        self.turned: set[str] = set()
        self._rows: dict[str, Row] = {}
        for beside in tables:
            options = TableOptions(decimal=beside.options.decimal)
            book = [s for s in beside.book if any(any(map(is_number, r.cells)) for r in s.rows)]
            with naming(beside.path):
                try:
                    table = read_table(beside.path, _AXES, options, None, book)
                except NoTableError:
                    _check_none_unread(beside)
                    continue
                self.table = table
                self._rows = {label_of(table, row, "name"): row for row in table.rows}
            return

    def angles(self, joint: str) -> Vector | None:
        """The angles by which a joint's axes are turned; None where they are the global ones."""
        if not (self.table and (row := self._rows.get(joint))):
            return None
        with naming(self.table.path):
            if key_of(self.table.text(row, "advanced")) in ("yes", "true"):
                problem = f"joint {joint} has advanced local axes, which Radier cannot follow"
                hint = "give its axes by angles alone, and export the reactions again"
                raise self.table.error(row, "advanced", f"{problem}; {hint}")
            a, b, c = (self.table.number(row, name) for name in _ANGLES)
        if not (a or b or c):
            return None
        self.turned.add(joint)
        return a, b, c


def to_global(vector: Vector, angles: Vector) -> Vector:
    """A vector along a joint's axes, in the global ones.

    The axes turn by A about 3, then by B about the new 2, then by C about the new 1.
    """
    parts = list(vector)
    for angle, (i, j) in zip(angles[::-1], ((1, 2), (2, 0), (0, 1)), strict=True):
        cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
        parts[i], parts[j] = cos * parts[i] - sin * parts[j], sin * parts[i] + cos * parts[j]
    x, y, z = (round(part, 9) + 0.0 for part in parts)
    return x, y, z


def _check_none_unread(beside: Table) -> None:
    for sheet in beside.book:
        if key_of(sheet.title).startswith("jointlocalaxes") and len(sheet.rows) > 3:
            problem = f"its table {sheet.title} turns some joints, but gives no AngleA, B and C"
            raise InputError(f"{problem}; export Joint Local Axes Assignments 1 - Typical whole")
