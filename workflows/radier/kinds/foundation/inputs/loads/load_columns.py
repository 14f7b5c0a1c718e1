"""The columns that a table of loads may have, and finding that table in a file."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from radier.io.tables.headers import Column, is_unit, key_of, match
from radier.io.tables.sheets import Row, RowLimit
from radier.io.tables.table import Form, Table, read_table
from radier.kinds.foundation.common.size_limits import MAX_LOADS
from radier.kinds.foundation.inputs import common
from radier.kinds.foundation.inputs.loads import programs
from radier.kinds.foundation.inputs.loads.joints import STORY
from radier.kinds.foundation.inputs.loads.load_signs import CSI_CASE, FORCES, MOMENTS, upward_axis
from radier.study.file_options import LoadOptions
from radier.study.values import Number

MAX_ACTING_ROWS = 400_000  # far too many loads, and enough to be slow to read
_FORCE, _MOMENT, SIDE = Number("kN"), Number("kN m"), Number("m", 1e-3, 1e4)
_DIMENSION = Number("m", 0.0, SIDE.most)  # SAFE writes 0 for a load with no size
# A hand-made table often has a column of downward loads for each case.
CASE_COLUMNS = {
    "dead": "dead, dead load, dl, g, gk, permanent, permanente, carga permanente",
    "superimposed": "sdl, sidl, superimposed dead, super dead",
    "live": "live, live load, ll, q, qk, imposed, imposed load, sobrecarga, acidental",
    "wind": "wind, wind load, wl, wk, vento",
    "snow": "snow, snow load, neve",
}
_CASE = Column(
    "case",
    "case, output case, load case, load case combo, case combo, load pattern, caso, "
    "caso de carga, caso de carregamento, carregamento, ação, combination, combo, "
    "load combination, combinação",
)
_PROGRAM_CASE = "load pat, l/c, load case name"
LOADS = Form(
    "loads or reactions",
    (
        STORY,
        Column(
            "name",
            "name, label, joint label, joint, column, column id, column mark, column no, mark, "
            "col, pilar, nome, point, node, node no, nó, id, ref, no",
            ranked=True,
        ),
        Column("unique_name", "unique name"),
        Column("case", f"{_CASE.headings}, {_PROGRAM_CASE}"),
        Column("case_type", "case type"),
        Column("step_type", "step type"),
        Column("step_number", "step number, step num"),
        common.X,
        common.Y,
        Column("system", "coord sys"),
        Column(
            "vertical",
            "vertical, load, vertical load, vertical force, column load, axial, axial load, "
            "axial force, force, p, n, v, nk, carga, carga vertical, força vertical, força, "
            "esforço normal, normal, fgrav",
            _FORCE,
        ),
        Column("fz", "fz, f3, force z, força z", _FORCE),
        Column("fx", "fx, f1, hx, vx, force x, shear x, força x", _FORCE),
        Column("fy", "fy, f2, hy, vy, force y, shear y, força y", _FORCE),
        Column("mx", "mx, m1, mxx, moment x, momento x", _MOMENT),
        Column("my", "my, m2, myy, moment y, momento y", _MOMENT),
        Column("mz", "mz, m3, mzz, moment z, momento z, torsion, torque, torção", _MOMENT),
        Column(
            "size_x",
            "size x, bx, width x, lx, dimensão x, largura x, x dim, x dimension",
            _DIMENSION,
        ),
        Column(
            "size_y",
            "size y, by, width y, ly, dimensão y, largura y, y dim, y dimension",
            _DIMENSION,
        ),
        Column("size", "size, column size, width, side, largura, lado", SIDE),
        *(Column(name, headings, _FORCE) for name, headings in CASE_COLUMNS.items()),
    ),
    needs=(("vertical", "fz", "mx", "my", "fx", "fy", *CASE_COLUMNS), ("x", "name", "unique_name")),
    sheet_names=("jointreactions", "reactions", "loads", "cargas", "loadassignmentspointloads"),
    alike=(("x", "y"), ("size_x", "size_y"), ("vertical", "fz", "fx", "fy"), MOMENTS),
    remedy="; run the analysis, and export all its Joint Reactions",
    sums=("vertical", *FORCES, *MOMENTS, *CASE_COLUMNS),
    adapt=programs.in_plain_rows,
    shuns=programs.is_other_result,
)


def read_loads(path: Path, options: LoadOptions, case_given: bool) -> tuple[Table, str]:
    """The table of loads in a file, and the axis that is up in it.

    `case_given` says whether the study names a case beside the table.
    """
    limit = RowLimit(MAX_ACTING_ROWS, f"{MAX_LOADS:,} loads", partial(_may_skip_rows, options))
    table, columns = read_table(path, LOADS, options, limit=limit), list(LOADS.columns)
    if _case_is_something_else(table, case_given):
        columns = [_CASE if column.name == "case" else column for column in columns]
    if (up := upward_axis(table, options)) == "y":
        columns.append(common.axis("z", "z coord"))
    if columns != list(LOADS.columns):
        table = read_table(path, replace(LOADS, columns=columns), options, book=table.book)
    return table, up


def _may_skip_rows(options: LoadOptions, header: Row) -> bool:
    """Whether most rows may be combinations, modes or other cases that do not act."""
    found = match(header, LOADS.columns, options.columns)
    if options.cases or found.keys() & {"case_type", "step_type"}:
        return True
    if "case" not in found:
        return False
    exported = key_of(found["case"][0].name) in CSI_CASE
    return exported or bool(options.reactions) or "vertical" not in found


def _case_is_something_else(table: Table, case_given: bool) -> bool:
    """Whether a program's heading for the case has another meaning in an engineer's own table.

    LC may be a column's length, or a remark beside loads whose cases are known without it.
    """
    heading = table.headings.get("case")
    if not heading or table.sheet.program or table.sheet.title or "case" in table.options.columns:
        return False
    if _CASE.rank(key_of(heading.name)) is not None or table.sheet.columns:
        return False
    known = case_given and key_of(heading.name) == "lc"
    return known or is_unit(heading.unit) or any(name in table for name in CASE_COLUMNS)
