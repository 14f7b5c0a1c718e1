"""The ground's own settlement, from a table of depths or levels."""

from itertools import pairwise
from typing import Any

import numpy as np

from radier.errors import InputError
from radier.io.tables.body import rows_named
from radier.io.tables.headers import Column
from radier.io.tables.sheets import RowLimit
from radier.io.tables.table import Form, Table, naming, read_table
from radier.kinds.foundation.common.size_limits import MAX_DEPTHS
from radier.kinds.foundation.inputs import common
from radier.study.file_options import DepthOptions
from radier.study.sources import SOURCE, located
from radier.study.values import Number, Point

LARGEST_LIKELY = 0.5  # m; more than this, with no unit, may have been meant in mm
_MOVEMENT = Number("m", -5.0, 5.0)
_PROFILE = Form(
    "ground movements",
    (
        Column("depth", "depth, z, profundidade, prof", Number("m", 0.0, 1e5)),
        Column("level", "level, elevation, reduced level, rl, cota", common.LEVEL),
        Column(
            "settlement",
            "settlement, s, w, soil settlement, ground settlement, free field settlement, "
            "greenfield settlement, recalque, assentamento",
            _MOVEMENT,
        ),
        Column("heave", "heave, soil heave, ground heave, levantamento, empolamento", _MOVEMENT),
    ),
    needs=(("depth", "level"), ("settlement", "heave")),
    sheet_names=("profile", "groundmovement", "perfil"),
)


def profile_from_file(options: DepthOptions, given: dict[str, Any]) -> dict[str, Any]:
    """The keys of [ground_movement], where `profile` names the file."""
    path = located(given.pop("profile"))
    with naming(path, "profile"):
        table = read_table(path, _PROFILE, options, limit=RowLimit.of(MAX_DEPTHS, "depths"))
        if len(table.rows) > MAX_DEPTHS:
            raise InputError(f"has {len(table.rows):,} rows; the limit is {MAX_DEPTHS:,}")
        profile = _below_raft(table, _depths(table, options), _settlements(table))
    depths, settlements = zip(*profile, strict=True)
    span = f"from {1000 * min(settlements):.4g} to {1000 * max(settlements):.4g} mm"
    table.source.notes.insert(0, f"{len(depths):,} depths to {depths[-1]:g} m, settling {span}")
    table.source.keys = ["profile"]
    return {**given, "profile": profile, SOURCE: table.source}


def _depths(table: Table, options: DepthOptions) -> list[float]:
    """The depth of each row below the raft's underside."""
    name = "depth" if "depth" in table and options.raft_level is None else "level"
    if name not in table:
        raise InputError("gives depths, so use raft_depth, not raft_level")
    if name == "level" and options.raft_level is None:
        raise InputError("gives levels; say where the raft's underside is with raft_level")
    start, down = (options.raft_level or options.raft_depth or 0.0), 1 if name == "depth" else -1
    depths = [round(down * (table.number(row, name) - start), 9) + 0.0 for row in table.rows]
    for row, (upper, lower) in zip(table.rows[1:], pairwise(depths), strict=True):
        if lower <= upper:
            raise table.error(row, name, "is not below the row before; list them from the top")
    return depths


def _settlements(table: Table) -> list[float]:
    if "settlement" in table and "heave" in table:
        hint = "if it only repeats that, add columns = { heave = false }; otherwise join the two"
        raise table.error(table.header, "heave", f"does not go with a settlement; {hint}")
    name, sign = ("heave", -1) if "heave" in table else ("settlement", 1)
    values = [sign * table.number(row, name) + 0.0 for row in table.rows]
    if not table.has_unit(name) and (most := max(map(abs, values))) > LARGEST_LIKELY:
        problem = f"has no unit, and reaches {most:g}"
        raise table.error(table.header, name, f'{problem}; add units = {{ {name} = "mm" }}, or "m"')
    return values


def _below_raft(table: Table, depths: list[float], settlements: list[float]) -> list[Point]:
    profile = [point for point in zip(depths, settlements, strict=True) if point[0] >= 0]
    if above := [row.number for row, depth in zip(table.rows, depths, strict=True) if depth < 0]:
        table.source.notes.append(f"skipped {rows_named(above)}: above the raft's underside")
        if profile and profile[0][0] > 0:
            profile.insert(0, (0.0, float(np.interp(0.0, depths, settlements))))
    if len(profile) < 2:
        raise InputError("needs two depths or more, at or below the raft's underside")
    return profile
