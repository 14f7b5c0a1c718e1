"""The joints of a structural model that lie on its raft, from a table of all of its joints."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from radier.errors import InputError
from radier.io.tables.headers import key_of
from radier.io.tables.sheets import Row
from radier.io.tables.table import naming
from radier.kinds.foundation.inputs.loads.joints import Joints, whole
from radier.kinds.foundation.inputs.loads.plan_axes import LEVEL_TOLERANCE, PlanAxes
from radier.study.file_options import LoadOptions, placed
from radier.study.section import unknown
from radier.study.sources import is_path
from radier.study.values import at_key
from radier_solver.arrays import Floats

OPTIONS = ("table", "sheet", "encoding", "decimal", "hidden", "units", "up", "origin", "rotation")
MAX_JOINTS = 100_000


class ModelJoints(NamedTuple):
    """`places` are in the study's coordinates, and `notes` say what was left out."""

    file: str
    labels: list[str]
    places: Floats
    notes: list[str]


def read_joints(given: Any, depth: float) -> ModelJoints:
    """The joints of the lowest storey, or else those within `depth` of the lowest level.

    `given` is the table's path, or a mapping with that as `table` and the options to read it.
    """
    values = dict(given) if isinstance(given, Mapping) else {"table": given}
    for key in values.keys() - set(OPTIONS):
        raise InputError(f"{key}: {unknown(str(key), OPTIONS, 'option')}", "--joints")
    if not is_path(name := values.pop("table", None)):
        raise InputError("needs the name of a table of joints", "--joints")
    values = {"joints_sheet" if key == "sheet" else key: value for key, value in values.items()}
    options = at_key("--joints", lambda: LoadOptions(**values))
    reader = _Reader(Path(name), options, options.up or "z")
    with naming(reader.path):
        return reader.lowest(options, depth)


class _Reader(Joints):
    def lowest(self, options: LoadOptions, depth: float) -> ModelJoints:
        table = self.table
        # A node of a meshed slab is no joint, and cannot be given a spring.
        every = [r for r in table.rows if key_of(table.text(r, "type")) in ("", "joint", "point")]
        if not every:
            raise InputError("lists no joints")
        if not options.up and self._is_level(every, "y") and not self._is_level(every, "z"):
            self.plan = PlanAxes(table, "y", guessed=True)
        rows = self._lowest_rows(every, depth)
        if len(rows) > MAX_JOINTS:
            raise InputError(f"has {len(rows):,} joints on the raft; the limit is {MAX_JOINTS:,}")
        kept: dict[tuple[float, ...], Row] = {}
        for row in rows:
            self._check_global(row)
            kept.setdefault(tuple(round(value, 3) for value in self.plan.position(row)), row)
        rows = sorted(kept.values(), key=lambda row: row.number)
        notes = list(table.source.warnings)
        if count := len(every) - len(rows):
            notes.append(
                f"left out {count:,} of its joints, which lie above the raft or repeat one"
            )
        places = np.array([placed(options, *self.plan.position(row)) for row in rows])
        return ModelJoints(self.path.name, self._labels(rows), places, notes)

    def _is_level(self, rows: list[Row], axis: str) -> bool:
        values = [value for row in rows if (value := self.table.optional(row, axis)) is not None]
        return not values or max(values) - min(values) <= LEVEL_TOLERANCE

    def _lowest_rows(self, rows: list[Row], depth: float) -> list[Row]:
        """The rows of the raft's joints, from the lowest up."""
        table, axis = self.table, "y" if self.plan.turned else "z"
        storeys = {key_of(table.text(row, "story")) for row in rows}
        if not any(table.text(row, axis) for row in rows):
            if len(storeys) > 1:
                raise InputError("has several storeys and no levels; list only the raft's joints")
            return rows
        rows = sorted(rows, key=lambda row: table.number(row, axis))
        if len(storeys) > 1:
            base = key_of(table.text(rows[0], "story"))
            return [row for row in rows if key_of(table.text(row, "story")) == base]
        top = table.number(rows[0], axis) + depth + LEVEL_TOLERANCE
        return [row for row in rows if table.number(row, axis) <= top]

    def _labels(self, rows: list[Row]) -> list[str]:
        column = next(name for name in ("name", "unique_name", "element") if name in self.table)
        found: dict[str, Row] = {}
        for row in rows:
            if not (label := whole(self.table.text(row, column))):
                raise self.table.error(row, column, "names no joint; fill it in")
            if (other := found.setdefault(label, row)) is not row:
                problem = f"rows {other.number} and {row.number} put joint {label} in two places"
                raise InputError(f"{problem}; remove the wrong one")
        return list(found)
