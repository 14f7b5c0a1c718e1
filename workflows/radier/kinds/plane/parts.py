"""The entries of a plane study's lists: regions, supports and loads."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field

from radier.errors import InputError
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


def _as_list(value: Any) -> Any:
    return value if is_list(value) else [value]


def _as_shape(value: Any) -> Any:
    """A hole may be just its corners, as a raft's is."""
    return {"outline": value} if is_list(value) else value


_NODE = Number("1", 0, MAX_NODES, whole=True)
_Names = Annotated[tuple[str, ...], BeforeValidator(_as_list), Field(min_length=1)]
_Force = Annotated[float, Number("kN")]
_Weight = Annotated[float, Number("kN/m3")]
_Shift = Annotated[float, Number("m", -1e3, 1e3)]
_Pressure = Annotated[float | Point, Several(Number("kPa"), 2, 2, single=True)]
_Spread = Annotated[float | Point, Several(Number("kN/m"), 2, 2, single=True)]


class Shape(Section):
    name: str | None = None
    rectangle: Annotated[Point, Several(LENGTH, 2, 2)] | None = None
    radius: Length | None = None
    outline: Polygon | None = None
    centre: Place | None = None
    corner: Place | None = None

    _choices: ClassVar[tuple[str, ...]] = ("rectangle | radius | outline", "centre | corner")

    def _check(self) -> None:
        self._require("rectangle", "outline", "radius")
        if self.corner and not self.rectangle:
            raise InputError("applies only to a rectangle; remove it", "corner")
        if self.centre and self.outline:
            raise InputError("does not apply to an outline; remove it", "centre")


class Region(Shape):
    """One material, over a shape or over listed elements."""

    holes: Annotated[
        tuple[Annotated[Shape, BeforeValidator(_as_shape)], ...], Field(max_length=MAX_HOLES)
    ] = ()
    elements: (
        Annotated[tuple[tuple[int, ...], ...], Several(Several(_NODE, 3, 9), 1, MAX_NODES)] | None
    ) = None
    modulus: Modulus
    poisson: Poisson
    thickness: Length | None = None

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
    at: Place | None = None
    line: Annotated[tuple[Point, ...], Several(POINT, 2, 1000)] | None = None
    edge: _Names | None = None
    node: Annotated[int | tuple[int, ...], Several(_NODE, 1, MAX_NODES, single=True)] | None = None
    name: str | None = None

    _choices: ClassVar[tuple[str, ...]] = (" | ".join(PLACES),)

    @property
    def nodes(self) -> tuple[int, ...]:
        return (self.node,) if isinstance(self.node, int) else self.node or ()


class Support(Placed):
    fix: Annotated[tuple[Literal["ux", "uy"], ...], BeforeValidator(_as_list), Field(min_length=1)]

    _refused: ClassVar[Mapping[str, str]] = {
        "type": 'is not a key of this support; list what is held: fix = ["ux", "uy"]',
        **dict.fromkeys(
            SHIFTS, 'is a load, so that it can be combined: { edge = "top", settlement = "15 mm" }'
        ),
    }

    def _check(self) -> None:
        self._require(*PLACES)


class Load(Placed):
    """At a point, along a line or over regions; or the movement of a support."""

    region: _Names | None = None
    fx: _Force = 0.0
    fy: _Force = 0.0
    vertical: _Force = 0.0
    pressure: _Pressure = 0.0
    qx: _Spread = 0.0
    qy: _Spread = 0.0
    distributed: _Spread = 0.0
    unit_weight: _Weight = 0.0
    bx: _Weight = 0.0
    by: _Weight = 0.0
    ux: _Shift = 0.0
    uy: _Shift = 0.0
    settlement: _Shift = 0.0
    case: str = "dead"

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
