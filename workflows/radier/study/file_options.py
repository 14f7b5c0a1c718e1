"""Keys beside a file's name that say how to read it."""

import math
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, StrictBool

from radier.study.section import Section
from radier.study.values import Number, Place, Point, Several, is_list

Texts = Annotated[
    tuple[str, ...],
    BeforeValidator(lambda value: tuple(map(str, value if is_list(value) else [value]))),
]
Level = Annotated[float, Number("m", -1e4, 1e4)]
_Name = Annotated[str, BeforeValidator(str)]


class TextOptions(Section):
    """Settles what a CSV file or a workbook leaves open."""

    sheet: _Name | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    skip_rows: Annotated[tuple[int, ...], Several(Number("1", 1, whole=True), 0)] = ()
    hidden: Literal["read", "skip"] | None = None


class TableOptions(TextOptions):
    columns: dict[str, str | Literal[False]] = {}  # noqa: RUF012
    units: Any = None


class Placement(Section):
    """Where the building's grid lies in the file's coordinates."""

    origin: Place = (0.0, 0.0)
    rotation: Annotated[float, Number("deg", -360, 360)] = 0.0


class PileOptions(TableOptions, Placement):
    layer: Texts | None = None
    cut_off_level: Level | None = None
    duplicates: Literal["first", "last"] | None = None


class LoadOptions(TableOptions, Placement):
    joints: Any = None
    joints_sheet: _Name | None = None
    reactions: StrictBool | None = None
    up: Literal["y", "z"] | None = None
    cases: Texts | None = None
    envelope: Literal["max", "min", "skip"] | None = None
    horizontal: StrictBool = True
    duplicates: Literal["first", "last", "add"] | None = None


class DepthOptions(TableOptions):
    """Where the raft's underside is, in a table that starts at the surface."""

    raft_depth: Annotated[float, Number("m", 0.0, 1e4)] | None = None
    raft_level: Level | None = None

    _choices = ("raft_depth | raft_level",)


class LayerOptions(DepthOptions):
    poisson: Annotated[float, Number("1", 0.0, 0.5)] | None = None


class OutlineOptions(Placement):
    layer: Texts | None = None
    holes_layer: Texts | None = None
    units: Any = None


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
