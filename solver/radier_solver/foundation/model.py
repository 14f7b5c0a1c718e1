"""A foundation as the solver takes it: valid, near the origin, frozen and hashable."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple, cast, get_args

from radier_solver.arrays import Point
from radier_solver.mesh.outline import Outline
from radier_solver.movement.fields import Field
from radier_solver.piles.interface import Interface
from radier_solver.plate.elements import ElementName
from radier_solver.soil.interface import Continuum, Soil

Contact = Literal["bilateral", "unilateral", "none"]
PileElement = Literal["segments", "quadratic"]
Polygon = tuple[Point, ...]
Component = Literal["vertical", "mx", "my", "fx", "fy", "mz"]
COMPONENTS: tuple[Component, ...] = get_args(Component)

if TYPE_CHECKING:
    from radier_solver.foundation.building import Building


@dataclass(frozen=True)
class Ground:
    """`soil` is the profile divided by `modulus`. The limits, in kPa, go by layer from the top,
    and where given they replace a pile's own."""

    soil: Soil
    modulus: float
    boundaries: tuple[float, ...] = ()
    shaft_limits: tuple[float | None, ...] = (None,)
    base_limits: tuple[float | None, ...] = (None,)
    interface: Interface | None = None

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
    are the true ones, for the limits. With a `spring` stiffness the pile acts as that alone.
    The rest is for the general model: angles are in radians, and `height` is the head's."""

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
    shear_stiffness: float = math.inf
    bending_stiffness: float = math.inf
    torsional_stiffness: float = math.inf
    rake: float = 0.0
    rake_direction: float = 0.0
    height: float = 0.0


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
    component: Component = "vertical"


Load = AreaLoad | LineLoad | ColumnLoad


@dataclass(frozen=True)
class Foundation:
    """`loads` are unit shapes; a solve gives each its intensity.

    While `searching` the mesh is not refined round the piles, so that one factorised raft serves
    every layout, and the piles have fewer segments. In the `general` model the piles are beams, and
    the raft also moves in plan. `neighbours` are regions of the surface with their pressures.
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
    general: bool = False
    fixed_heads: bool = False
    building: "Building | None" = None
    movements: tuple[Field, ...] = ()
    neighbours: tuple[tuple[Polygon, float], ...] = ()

    @property
    def ground_moves(self) -> bool:
        return bool(self.movements or self.neighbours)
