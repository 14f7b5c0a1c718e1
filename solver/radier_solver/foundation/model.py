"""A foundation as the solver takes it: valid, near the origin and frozen."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple, cast, get_args

import numpy as np
import shapely

from radier_solver.arrays import Floats, Point
from radier_solver.ground.at_rest import StressAtRest
from radier_solver.ground.elastic import ElasticGround
from radier_solver.ground.movement import Field
from radier_solver.ground.profile import Layer
from radier_solver.ground.protocol import Continuum, Soil
from radier_solver.ground.strength import Strength
from radier_solver.mesh.outline import Outline
from radier_solver.structures.pile.interface import Interface
from radier_solver.structures.pile.pile import Pile
from radier_solver.structures.plate.elements import ElementName
from radier_solver.structures.plate.zones import Zoning, zoning_of
from radier_solver.structures.walls.linework import Wall

Contact = Literal["bilateral", "unilateral", "none"]
PileElement = Literal["segments", "quadratic"]
Polygon = tuple[Point, ...]
Component = Literal["vertical", "mx", "my", "fx", "fy", "mz"]
COMPONENTS: tuple[Component, ...] = get_args(Component)


@dataclass(frozen=True)
class Ground:
    """`soil` is the profile divided by `modulus`. The limits, in kPa, go by layer from the top,
    and where given they replace a pile's own. Where neither is given, they follow from any
    `strength`."""

    soil: Soil
    modulus: float
    boundaries: tuple[float, ...] = ()
    shaft_limits: tuple[float | None, ...] = (None,)
    base_limits: tuple[float | None, ...] = (None,)
    interface: Interface | None = None
    strength: Strength | None = None

    @property
    def continuum(self) -> Continuum:
        """The soil, where piles are embedded in it rather than given as springs."""
        return cast(Continuum, self.soil)

    @property
    def layers(self) -> tuple[Layer, ...]:
        """Only for elastic ground. Their moduli are still to be multiplied by `modulus`."""
        return cast(ElasticGround, self.soil).layers


@dataclass(frozen=True)
class Reloading:
    """The same layers as they are in unloading and reloading, in `ground`. The stresses `at_rest`
    are by depth below a surface that lay `dug` above theirs."""

    ground: Ground
    at_rest: StressAtRest
    dug: float = 0.0

    def margin(self, depths: Floats) -> Floats:
        """How much more the ground has once carried than its own weight, in kPa."""
        at_rest, depths = self.at_rest, depths + self.dug
        more = at_rest.greatest(depths) - at_rest.effective(depths)
        return np.nan_to_num(more)  # a weight is unknown only where it does not count


class Zone(NamedTuple):
    region: Polygon
    thickness: float


@dataclass(frozen=True)
class Raft:
    """With no thickness the raft is rigid, and has no `walls`. `friction` bounds the shear on its
    base as a multiple of the pressure: it is None if the base is smooth, and infinite if bonded.
    """

    outline: Outline
    thickness: float | None
    modulus: float = 3e7
    poisson: float = 0.2
    element: ElementName = "dkmt"
    contact: Contact = "bilateral"
    bearing_limit: float = math.inf
    zones: tuple[Zone, ...] = ()
    mesh_size: float | None = None
    walls: tuple[Wall, ...] = ()
    friction: float | None = None

    @property
    def slides(self) -> bool:
        return self.friction is not None and self.friction < math.inf

    @property
    def base_components(self) -> int:
        """How many forces each contact patch puts on the ground."""
        return 1 if self.friction is None else 3

    @property
    def compliance(self) -> float:
        """The inverse of the bending rigidity."""
        if self.thickness is None:
            return 0.0
        return 12 * (1 - self.poisson**2) / (self.modulus * self.thickness**3)

    @property
    def zoning(self) -> Zoning:
        return zoning_of(self.outline, tuple(zone.region for zone in self.zones))

    def thickness_at(self, points: Floats) -> Floats:
        """At each (x, y): that of the innermost zone there, else the raft's own; 0 if rigid."""
        return self._thicknesses[self.zoning.at(np.reshape(points, (-1, 2)))]

    @property
    def mean_thickness(self) -> float:
        if not self.zones:
            return self.thickness or 0.0
        rises = [rise for _, rise in self.steps] @ shapely.area(self.zoning.on_plate)
        return float(self._thicknesses[-1] + rises / self.outline.area)

    @property
    def steps(self) -> list[tuple[Polygon, float]]:
        """Each zone's region, and how much thicker it is than what lies round it."""
        rises = self._thicknesses[:-1] - self._thicknesses[self.zoning.enclosing]
        return list(zip((zone.region for zone in self.zones), rises.tolist(), strict=True))

    @property
    def _thicknesses(self) -> Floats:
        """The zones' and then its own, which the index of no zone picks."""
        return np.array([*(zone.thickness for zone in self.zones), self.thickness or 0.0])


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
class Building:
    """A frame, condensed onto its column bases.

    `bases` hold each column's place and footprint. `stiffness` is the bytes of a matrix over the
    bases' movements, each in the order of `COMPONENTS`.
    """

    bases: tuple[tuple[Point, Point | None], ...]
    stiffness: bytes = field(repr=False)

    @cached_property
    def matrix(self) -> Floats:
        return np.frombuffer(self.stiffness).reshape(6 * len(self.bases), -1)

    def columns(self, freedoms: int) -> tuple[ColumnLoad, ...]:
        """The movements that follow the foundation; with three, the bases are held in plan."""
        return tuple(
            ColumnLoad(*base, name) for base in self.bases for name in COMPONENTS[:freedoms]
        )


class Swelling(NamedTuple):
    """Ground that has been taking in water for `open_for` days, with `flows` as in `Consolidation`.
    The heave still to come is the sum of the `weights` times how much less each of the `grounds`
    heaves than the drained one."""

    flows: tuple[float, ...]
    open_for: float
    grounds: tuple[Ground, ...] = ()
    weights: tuple[float, ...] = ()


class Pit(NamedTuple):
    """Digging has taken the effective stress `relief` off these regions of the surface. The share
    `later` of the heave that this causes comes after the foundation is built, unless its
    `swelling` says what does."""

    regions: tuple[Polygon, ...]
    relief: float
    later: float
    swelling: Swelling | None = None


LoadHistory = tuple[tuple[float, float], ...]
"""Times in days, each with the share of a load that then acts. There is none before the first."""
AT_ONCE: LoadHistory = ((0.0, 1.0),)


class Consolidation(NamedTuple):
    """`flows` are each layer's permeability in m/day over the weight of water, which is infinite if
    it drains at once. Each load has one of the `histories`. States are wanted at the `times`."""

    flows: tuple[float, ...]
    times: tuple[float, ...]
    histories: tuple[LoadHistory, ...]
    history_of: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Foundation:
    """`loads` are unit shapes, and `intensities` their sizes by (combination, load).

    Each site of a pile puts `components` on the ground: 1 for the axial force alone, or 6 for every
    force and couple. `neighbours` are regions of the surface with their pressures.
    """

    ground: Ground
    raft: Raft | None
    piles: tuple[Pile, ...]
    loads: tuple[Load, ...]
    intensities: Floats
    springs: tuple[Spring, ...] = ()
    components: Literal[1, 6] = 1
    fixed_heads: bool = False
    pile_element: PileElement = "segments"
    building: Building | None = None
    movements: tuple[Field, ...] = ()
    neighbours: tuple[tuple[Polygon, float], ...] = ()
    probes: tuple[Point, ...] = ()
    gauge_length: float | None = None
    pressure_width: float | None = None
    pit: Pit | None = None
    consolidation: Consolidation | None = None
    reloading: Reloading | None = None

    @property
    def freedoms(self) -> int:
        """How many of `COMPONENTS` the raft moves in. With three it is not followed in plan."""
        return max(3, self.components)

    @cached_property
    def embedded(self) -> tuple[Pile, ...]:
        """The piles that act through the ground: all of them, or none if they are springs."""
        return tuple(pile for pile in self.piles if pile.spring is None)

    @property
    def ground_moves(self) -> bool:
        return bool(self.movements or self.neighbours)

    @property
    def preloaded(self) -> bool:
        """Whether any ground is stiffer at first, for having carried more than it does now."""
        reloading = self.reloading
        return bool(reloading and (self.pit or max(reloading.at_rest.overconsolidation) > 1))

    @property
    def unloaded_ground(self) -> Ground:
        return self.reloading.ground if self.reloading else self.ground

    @property
    def heaves(self) -> bool:
        return bool(self.pit and (self.pit.later or self.pit.swelling))

    @property
    def piles_limited(self) -> bool:
        """Whether any pile has a limited shaft or base."""
        ground = self.ground
        by_layer = any(limit is not None for limit in ground.shaft_limits + ground.base_limits)
        own = any(min(pile.shaft_limit, pile.base_limit) < math.inf for pile in self.piles)
        return bool(self.piles) and (own or by_layer or bool(ground.interface or ground.strength))

    @property
    def has_limits(self) -> bool:
        """Whether any contact can yield or lift off."""
        return self.can_slip or bool(self.raft and self.raft.contact == "unilateral")

    @property
    def can_slip(self) -> bool:
        """Whether any contact can yield, so that the answer depends on the order of loading."""
        raft = self.raft
        return self.piles_limited or bool(raft and (raft.bearing_limit < math.inf or raft.slides))
