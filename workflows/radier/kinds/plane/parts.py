"""The entries of a plane study's lists: regions, supports and loads."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field

from radier.errors import InputError
from radier.study.key_types import Key, Keys, Matrix, Rows, Scalar, ScalarOrVector, Vector, about
from radier.study.section import Section
from radier.study.values import (
    LENGTH,
    POINT,
    Length,
    Modulus,
    Number,
    Place,
    Point,
    Poisson,
    Polygon,
    Several,
    is_list,
    one_or_more,
)
from radier_solver.plane.body import MAX_NODES

MAX_HOLES = 200
MOVEMENTS = ("ux", "uy")
SIDES = ("left", "bottom", "right", "top")
PLACES = ("at", "line", "edge", "node")
FORCES = ("fx", "fy", "vertical")
SPREAD = ("pressure", "qx", "qy", "distributed")
WEIGHTS = ("unit_weight", "bx", "by")
SHIFTS = (*MOVEMENTS, "settlement")
UPWARD = "is not in the plane; here x runs to the right and y upward"


def _as_shape(value: Any) -> Any:
    """The keys of a hole's shape. A hole may be just its corners, as a raft's is."""
    return {"outline": value} if is_list(value) else value


_NODE = Number("1", 0, MAX_NODES, whole=True)
_Movement = Literal["ux", "uy"]
_Names = Annotated[tuple[str, ...], Field(min_length=1), one_or_more(str)]
_Force = Annotated[float, Number("kN")]
_Weight = Annotated[float, Number("kN/m3")]
_Shift = Annotated[float, Number("m", -1e3, 1e3)]
_Pressure = Annotated[float | Point, Several(Number("kPa"), 2, 2, single=True)]
_Spread = Annotated[float | Point, Several(Number("kN/m"), 2, 2, single=True)]


class Shape(Section):
    """A rectangle, a circle or a polygon."""

    name: str | None = about(
        "A name by which supports and loads can refer to the shape. It may be left out.",
        default=None,
    )
    rectangle: Vector[Annotated[Point, Several(LENGTH, 2, 2)] | None] = about(
        "The width and the height of a rectangle, in m. Give it, `radius` or `outline`.",
        default=None,
    )
    radius: Scalar[Length | None] = about(
        "The radius of a circle, in m. Give it instead of `rectangle`.", default=None
    )
    outline: Matrix[Polygon | None] = about(
        "The corners of the shape, in order, in m. Give it instead of `rectangle`.", default=None
    )
    centre: Vector[Place | None] = about(
        "The centre of the rectangle or circle, in m. It is the origin if left out.", default=None
    )
    corner: Vector[Place | None] = about(
        "The rectangle's lower left corner, in m. Give it instead of `centre`.", default=None
    )

    _choices: ClassVar[tuple[str, ...]] = ("rectangle | radius | outline", "centre | corner")

    def _check(self) -> None:
        self._require("rectangle", "outline", "radius")
        if self.corner and not self.rectangle:
            raise InputError("applies only to a rectangle; remove it", "corner")
        if self.centre and self.outline:
            raise InputError("does not apply to an outline; remove it", "centre")


_OR_CORNERS = BeforeValidator(_as_shape, json_schema_input_type=Shape | Polygon)


class Region(Shape):
    """A part of the body of one material, drawn as a shape or given as listed elements."""

    holes: Key[
        Annotated[tuple[Annotated[Shape, _OR_CORNERS], ...], Field(max_length=MAX_HOLES)],
        Sequence[Shape | Keys | Rows],
    ] = about(
        "Shapes to cut out, or just their corners; one that crosses the region's edge makes a "
        "notch. There are none if it is left out.",
        default=(),
    )
    elements: Matrix[
        Annotated[tuple[tuple[int, ...], ...], Several(Several(_NODE, 3, 9), 1, MAX_NODES)] | None
    ] = about(
        "The nodes of each element of a mesh of your own, by their places in `nodes`, from 0. "
        "Give it instead of a shape.",
        default=None,
    )
    modulus: Scalar[Modulus] = about("Young's modulus of the region, in kPa.")
    poisson: Scalar[Poisson] = about("Poisson's ratio of the region.")
    thickness: Scalar[Length | None] = about(
        "The thickness across the plane, in m. Plane stress needs it; in plane strain it is 1 m "
        "if left out.",
        default=None,
    )

    _choices = ("rectangle | radius | outline | elements", "centre | corner")
    _refused: ClassVar[Mapping[str, str]] = {
        "unit_weight": 'is a load, to be combined: { unit_weight = 25, region = "wall" }'
    }

    def _check(self) -> None:
        self._require("rectangle", "outline", "radius", "elements")
        if not self.elements:
            super()._check()
        for key in self._given("centre", "corner", "holes") if self.elements else ():
            raise InputError("does not apply to listed elements; remove it", key)


class Placed(Section):
    """Where a support or a load acts."""

    at: Vector[Place | None] = about(
        "The point where it acts, in m. Give it, `line`, `edge` or `node`, unless it is a load "
        "over regions.",
        default=None,
    )
    line: Matrix[Annotated[tuple[Point, ...], Several(POINT, 2, 1000)] | None] = about(
        "Two or more points, in m, along an edge or through the body; a load must lie wholly on "
        "the body. Give it instead of `at`.",
        default=None,
    )
    edge: Key[_Names | None, str | Sequence[str]] = about(
        'One or more edges: "left", "right", "bottom" or "top" for the free edges on the box '
        "round the body, a hole's name for its rim, or a region's for the free part of its "
        "outline. Give it instead of `at`.",
        default=None,
    )
    node: ScalarOrVector[
        Annotated[int | tuple[int, ...], Several(_NODE, 1, MAX_NODES, single=True)] | None
    ] = about(
        "One or more nodes of a mesh of your own, by their places from 0. Give it instead of `at`.",
        default=None,
    )
    name: str | None = about(
        "A name to show in results and reports. It may be left out.", default=None
    )

    _choices: ClassVar[tuple[str, ...]] = (" | ".join(PLACES),)

    @property
    def nodes(self) -> tuple[int, ...]:
        return (self.node,) if isinstance(self.node, int) else self.node or ()


class Support(Placed):
    """A place where the body is held."""

    fix: Key[
        Annotated[tuple[_Movement, ...], Field(min_length=1), one_or_more(_Movement)],
        _Movement | Sequence[_Movement],
    ] = about("The movements that are held.")

    _refused: ClassVar[Mapping[str, str]] = {
        "type": 'is not a key of this support; list what is held: fix = ["ux", "uy"]',
        **dict.fromkeys(
            SHIFTS, 'is a load, so that it can be combined: { edge = "top", settlement = "15 mm" }'
        ),
    }

    def _check(self) -> None:
        self._require(*PLACES)


class Load(Placed):
    """A load at a point, along a line or over regions; or the movement of a support."""

    region: Key[_Names | None, str | Sequence[str]] = about(
        "The names of the regions that a weight or a body force acts on. It is all of them if "
        "left out.",
        default=None,
    )
    fx: Scalar[_Force] = about(
        "A force along x, in kN, on each node or spread evenly over a line or an edge.", default=0.0
    )
    fy: Scalar[_Force] = about(
        "A force along y, in kN, on each node or spread evenly over a line or an edge.", default=0.0
    )
    vertical: Scalar[_Force] = about("A downward force, in kN, given instead of `fy`.", default=0.0)
    pressure: ScalarOrVector[_Pressure] = about(
        "A pressure that pushes on a free edge, in kPa. On a `line` it may be the first and the "
        "last value.",
        default=0.0,
    )
    qx: ScalarOrVector[_Spread] = about(
        "The force along x on each metre of an edge or a line, in kN/m. On a `line` it may be the "
        "first and the last value.",
        default=0.0,
    )
    qy: ScalarOrVector[_Spread] = about(
        "The force along y on each metre of an edge or a line, in kN/m. On a `line` it may be the "
        "first and the last value.",
        default=0.0,
    )
    distributed: ScalarOrVector[_Spread] = about(
        "The downward force on each metre, in kN/m, given instead of `qy`.", default=0.0
    )
    unit_weight: Scalar[_Weight] = about(
        "The weight of the regions, in kN/m³, given instead of `by`.", default=0.0
    )
    bx: Scalar[_Weight] = about("A body force along x, in kN/m³.", default=0.0)
    by: Scalar[_Weight] = about("A body force along y, in kN/m³.", default=0.0)
    ux: Scalar[_Shift] = about("A movement along x of a place that is held, in m.", default=0.0)
    uy: Scalar[_Shift] = about("A movement along y of a place that is held, in m.", default=0.0)
    settlement: Scalar[_Shift] = about(
        "A downward movement, in m, given instead of `uy`.", default=0.0
    )
    case: str = about(
        "The load case that it belongs to, which `combinations` gives factors to.", default="dead"
    )

    _choices = (
        " | ".join((*PLACES, "region")),
        "vertical | fy",
        "distributed | qy",
        "unit_weight | by",
        "settlement | uy",
    )
    _refused: ClassVar[Mapping[str, str]] = {
        **dict.fromkeys(("fz", "qz", "uz"), UPWARD),
        **dict.fromkeys(("mz", "moment"), "cannot act at a point of a solid; give two forces"),
    }

    @property
    def force(self) -> Point:
        return self.fx, self.fy - self.vertical

    def _check(self) -> None:
        self._require(
            "pressure", "vertical", "distributed", *WEIGHTS, *FORCES[:2], *SPREAD[1:3], *SHIFTS
        )
        if self._given(*FORCES, *SPREAD, *SHIFTS):
            for key in self._given("region", *WEIGHTS):
                raise InputError(
                    "belongs to a load over regions; give that as a load of its own", key
                )
            self._require("edge", "line", "at", "node")
        for key in self._given(*PLACES) if self._given(*WEIGHTS) else ():
            raise InputError("does not apply to a load over regions; give region, or nothing", key)
        for key in self._given(*SPREAD):
            if self.at:
                raise InputError("needs an edge or a line; at a point give fx, fy or vertical", key)
            if isinstance(getattr(self, key), tuple) and not self.line:
                raise InputError("can vary only along a line; give line, from first to last", key)
