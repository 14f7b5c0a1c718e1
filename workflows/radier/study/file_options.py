"""Keys beside a file's name that say how to read it."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BeforeValidator, StrictBool

from radier.study.key_types import FileName, Key, Label, Labels, Scalar, Vector, about
from radier.study.section import Section
from radier.study.values import Number, Place, Point, Several, is_list

Texts = Annotated[
    tuple[str, ...],
    BeforeValidator(
        lambda value: tuple(map(str, value if is_list(value) else [value])),
        json_schema_input_type=Label | list[Label],
    ),
]
Level = Annotated[float, Number("m", -1e4, 1e4)]
_Name = Annotated[str, BeforeValidator(str, json_schema_input_type=Label)]

_DRAWING_UNITS = (
    'The drawing\'s unit of length, such as "mm", which overrules the one that it states. It is '
    "needed if the drawing states none."
)


class TextOptions(Section):
    """How to read a CSV file or a workbook, where the file itself leaves that in doubt."""

    sheet: Key[_Name | None, Label] = about(
        "The sheet of the workbook to read. It is needed only where several sheets could be meant.",
        default=None,
    )
    encoding: str | None = about(
        'The code page of a text file, such as "cp1250". If it is left out, UTF-8, UTF-16 and '
        "Windows-1252 are recognised.",
        default=None,
    )
    decimal: Literal[".", ","] | None = about(
        "The table's decimal mark. If it is left out, the table's own numbers must prove it.",
        default=None,
    )
    skip_rows: Vector[Annotated[tuple[int, ...], Several(Number("1", 1, whole=True), 0)]] = about(
        "The rows not to read, counted from 1 as in a spreadsheet. Without it only titles, blank "
        "rows, totals, notes and repeated headers are skipped.",
        default=(),
    )
    hidden: Literal["read", "skip"] | None = about(
        "Whether to read or to skip a workbook's hidden rows, columns and sheets. If it is left "
        "out they are read, with a warning.",
        default=None,
    )


class TableOptions(TextOptions):
    """How to read the columns of a table."""

    columns: Key[dict[str, str | Literal[False]], Mapping[str, str | bool]] = about(
        'The heading of a column, as in `{ length = "Tiefe" }`, or that it is not read, as in `{ '
        "rake = false }`. Without it columns are found by their usual headings.",
        default_factory=dict,
    )
    units: Key[Any, str | Mapping[str, str]] = about(
        'The unit of a column, as in `{ diameter = "mm" }`, or one unit for x and y. Without it '
        "units are those that the table states, or else kN, m, kPa and degrees.",
        default=None,
    )


class Placement(Section):
    """Where the building's grid lies in the file's coordinates."""

    origin: Vector[Place] = about(
        "Where the building's origin lies in the file's coordinates, in m. If it is left out, the "
        "two share their origin.",
        default=(0.0, 0.0),
    )
    rotation: Scalar[Annotated[float, Number("deg", -360, 360)]] = about(
        "The angle of the building's x axis, in degrees anticlockwise from the file's.", default=0.0
    )


class PileOptions(TableOptions, Placement):
    """How to read piles from a schedule or a drawing."""

    table: Key[Any, FileName] = about(
        "A pile schedule or a DXF drawing to read the piles from, instead of `grid`, `rings` or "
        "`positions`.",
        default=None,
    )
    layer: Labels[Texts | None] = about(
        "The layers of the drawing that hold the piles. If it is left out, they are found by "
        "their names.",
        default=None,
    )
    cut_off_level: Scalar[Level | None] = about(
        "The level of all the piles' heads, in m, for a schedule that gives toe levels. Without "
        "it the schedule must give cut-off levels or lengths.",
        default=None,
    )
    raft_level: Scalar[Level | None] = about(
        "The level of the raft's underside, in m, from which cut-off levels give `head_depth`. If "
        "it is left out and they differ, it is that of the soil's table, or else the commonest.",
        default=None,
    )
    duplicates: Literal["first", "last"] | None = about(
        "Which to keep of two piles with the same mark or place. Without it such a pair is an "
        "error.",
        default=None,
    )


class LoadOptions(TableOptions, Placement):
    """How to read a table of column loads or of reactions."""

    table: Key[Any, FileName] = about(
        "A table of column loads or of reactions to read, instead of giving one load by its keys.",
        default=None,
    )
    joints: Key[Any, FileName] = about(
        "The file that has the coordinates of the joints. If it is left out, they are sought in "
        "the table's own file.",
        default=None,
    )
    joints_sheet: Key[_Name | None, Label] = about(
        "The sheet that has the coordinates of the joints. It is needed only where it cannot be "
        "found by its headings.",
        default=None,
    )
    reactions: StrictBool | None = about(
        "Whether the table holds reactions on the structure, not loads on the raft. It is needed "
        "only where the table leaves that in doubt.",
        default=None,
    )
    up: Literal["y", "z"] | None = about(
        "The vertical axis of the model that the table came from. If it is left out, it is the "
        "one that the table marks, or else y for STAAD and z for the others; Radier asks for it "
        "if the weight seems to act sideways.",
        default=None,
    )
    cases: Labels[Texts | None] = about(
        "The load cases to take from the table. If it is left out, all are taken but combinations "
        "and mode shapes.",
        default=None,
    )
    envelope: Literal["max", "min", "skip"] | None = about(
        "Whether to use the rows marked Max or those marked Min, or to skip both. Without it such "
        "rows are refused, as they do not act together.",
        default=None,
    )
    horizontal: StrictBool = about(
        "Whether to apply the table's `fx`, `fy` and `mz`; false drops them, with a warning.",
        default=True,
    )
    duplicates: Literal["first", "last", "add"] | None = about(
        "Whether to keep the first or the last of two loads of one case at one place, or to add "
        "them. Without it such a pair is an error.",
        default=None,
    )


class DepthOptions(TableOptions):
    """Where the raft's underside is, in a table that starts at the surface."""

    raft_depth: Scalar[Annotated[float, Number("m", 0.0, 10000.0)] | None] = about(
        "The depth of the raft's underside, in m, in a table that starts at the ground's surface. "
        "Without it the table starts at the raft.",
        default=None,
    )
    raft_level: Scalar[Level | None] = about(
        "The level of the raft's underside, in m, in a table of levels. Give it instead of "
        "`raft_depth`.",
        default=None,
    )

    _choices = ("raft_depth | raft_level",)


class LayerOptions(DepthOptions):
    """How to read a table of soil layers."""

    table: Key[Any, FileName] = about(
        "A table to read the layers from, instead of `layers` or `modulus`.", default=None
    )
    poisson: Scalar[Annotated[float, Number("1", 0.0, 0.5)] | None] = about(
        "Poisson's ratio of the layers for which the table has none. Without it the table must "
        "give every one.",
        default=None,
    )


class OutlineOptions(Placement):
    """How to read a raft's outline and holes from a drawing."""

    layer: Labels[Texts | None] = about(
        "The layers of the drawing that hold the raft's outline. If it is left out, they are "
        "found by their names.",
        default=None,
    )
    holes_layer: Labels[Texts | None] = about(
        "The layers of the drawing that hold the holes. If it is left out, they are found by "
        "their names.",
        default=None,
    )
    units: Key[Any, str] = about(_DRAWING_UNITS, default=None)


class WallOptions(Placement):
    """How to read the lines of walls from a drawing."""

    layer: Labels[Texts | None] = about(
        "The layers of the drawing that hold the walls' middle lines. If it is left out, the "
        "layer is found by its name.",
        default=None,
    )
    units: Key[Any, str] = about(_DRAWING_UNITS, default=None)


# A section that reads a file takes its options as arguments, but does not keep them as fields.
# It derives from one of these names so that type checkers know of those arguments.
if TYPE_CHECKING:
    TakesPileOptions = PileOptions
    TakesLoadOptions = LoadOptions
    TakesDepthOptions = DepthOptions
    TakesLayerOptions = LayerOptions
    TakesOutlineOptions = OutlineOptions
    TakesWallOptions = WallOptions
else:
    TakesPileOptions = TakesLoadOptions = TakesDepthOptions = Section
    TakesLayerOptions = TakesOutlineOptions = TakesWallOptions = Section


def turned(placement: Placement, x: float, y: float) -> Point:
    """A vector's components along the building's axes."""
    if not placement.rotation:
        return x, y
    cos, sin = (f(math.radians(placement.rotation)) for f in (math.cos, math.sin))
    return round(cos * x + sin * y, 9) + 0.0, round(cos * y - sin * x, 9) + 0.0


def placed(placement: Placement, x: float, y: float) -> Point:
    """A point on the building's grid. Rounded, since survey coordinates carry noise of 1e-9 m."""
    if placement.origin != (0.0, 0.0):
        x, y = round(x - placement.origin[0], 8) + 0.0, round(y - placement.origin[1], 8) + 0.0
    return turned(placement, x, y)


def placement_notes(placement: Placement) -> list[str]:
    if not placement._given("origin", "rotation"):
        return []
    x, y = placement.origin
    return [f"origin at ({x:.12g}, {y:.12g}) of the file, x axis at {placement.rotation:g}°"]
