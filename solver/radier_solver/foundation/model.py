"""A foundation as the solver takes it: valid, near the origin, frozen and hashable."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple, cast

from radier_solver.arrays import Point
from radier_solver.mesh.outline import Outline
from radier_solver.plate.elements import ElementName
from radier_solver.soil.interface import Continuum, Soil

Contact = Literal["bilateral", "unilateral", "none"]
PileElement = Literal["segments", "quadratic"]
Polygon = tuple[Point, ...]


@dataclass(frozen=True)
class Ground:
    """`soil` is the profile divided by `modulus`. The limits, in kPa, go by layer from the top,
    and where given they replace a pile's own."""

    soil: Soil
    modulus: float
    boundaries: tuple[float, ...] = ()
    shaft_limits: tuple[float | None, ...] = (None,)
    base_limits: tuple[float | None, ...] = (None,)

    @property
    def continuum(self) -> Continuum:
        """The soil, where piles are embedded in it rather than given as springs."""
        return cast(Continuum, self.soil)


class Zone(NamedTuple):
    region: Polygon
    thickness: float


@dataclass(frozen=True)
class Raft:
    """With no thickness the raft is rigid."""

    outline: Outline
    thickness: float | None
    modulus: float = 3e7
    poisson: float = 0.2
    element: ElementName = "dkmt"
    contact: Contact = "bilateral"
    bearing_limit: float = math.inf
    zones: tuple[Zone, ...] = ()
    mesh_size: float | None = None

    @property
    def compliance(self) -> float:
        """The inverse of the bending rigidity."""
        if self.thickness is None:
            return 0.0
        return 12 * (1 - self.poisson**2) / (self.modulus * self.thickness**3)


class Pile(NamedTuple):
    """The diameters are those of the round pile that the soil feels; `perimeter` and `base_area`
    are the true ones, for the limits. With a `spring` stiffness the pile acts as that alone."""

    x: float
    y: float
    length: float
    diameter: float
    base_diameter: float
    axial_stiffness: float
    perimeter: float
    base_area: float
    shaft_limit: float = math.inf
    base_limit: float = math.inf
    spring: float | None = None


class Spring(NamedTuple):
    x: float
    y: float
    diameter: float
    stiffness: float


@dataclass(frozen=True)
class AreaLoad:
    """1 kPa on a region, or on the whole raft."""

    region: Polygon | None = None


@dataclass(frozen=True)
class LineLoad:
    """1 kN, spread evenly along a line."""

    start: Point
    end: Point


@dataclass(frozen=True)
class ColumnLoad:
    """1 kN or 1 kNm on a rectangular footprint, or on a small disc if it has no size."""

    at: Point
    size: Point | None = None
    component: Literal["vertical", "mx", "my"] = "vertical"


Load = AreaLoad | LineLoad | ColumnLoad


@dataclass(frozen=True)
class Foundation:
    """`loads` are unit shapes; a solve gives each its intensity.

    While `searching` the mesh is not refined round the piles, so that one factorised raft serves
    every layout, and the piles have fewer segments.
    """

    ground: Ground
    raft: Raft | None
    piles: tuple[Pile, ...]
    loads: tuple[Load, ...]
    springs: tuple[Spring, ...] = ()
    pile_element: PileElement = "segments"
    probes: tuple[Point, ...] = ()
    gauge_length: float | None = None
    pressure_width: float | None = None
    searching: bool = False
