"""Piles as beams in space, divided into the forces and couples that they put on the soil.

A *site* is a shaft segment or a base. Each has six unknowns, in its pile's own axes (see `rod`), so
unknown 6 × site + component. A segment is the pile's wall between two level planes, and its forces
are uniform tractions; a base is a level rigid punch. Couples follow the right-hand rule about the
same axes as the forces. Six-vectors in x, y, z are (fx fy fz mx my mz) or (ux uy uz rx ry rz).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.sparse

from radier_solver.arrays import Floats, Ints, Sparse, even_rows, gauss
from radier_solver.piles import cantilever
from radier_solver.piles.grading import levels_along
from radier_solver.piles.rod import GREATEST_RAKE, Rod
from radier_solver.piles.segments import PileSegments

__all__ = ["Profiles", "Rod", "SpatialPiles", "divide_rods"]

AXIAL, LATERAL_1, LATERAL_2, TORQUE, BENDING_1, BENDING_2 = range(6)
ALONG, ALONG_WEIGHTS = gauss(3)
ROUND = np.array([(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)])
PUNCH_RING = math.sqrt(2 / 3)  # the root mean square radius of a rigid punch's load


class Profiles(NamedTuple):
    """By (pile, place). `displacement` is in x, y, z.

    The rest is what the pile above a section puts on the pile below: `shear` along the two lateral
    axes, `moment` about them, and `torque` about the axis that points to the head. So at the head
    of a vertical pile they are the load's −fz, (fx, fy), (mx, my) and mz.
    """

    displacement: Floats
    axial: Floats
    shear: Floats
    moment: Floats
    torque: Floats


@dataclass(frozen=True, eq=False)
class SpatialPiles:
    """The levels of `segments` run along each axis from the ground, where its centres lie."""

    rods: tuple[Rod, ...]
    segments: PileSegments

    @cached_property
    def site(self) -> Ints:
        return np.repeat(np.arange(len(self.segments.levels)), 6)

    @cached_property
    def component(self) -> Ints:
        return np.tile(np.arange(6), len(self.segments.levels))

    @cached_property
    def owner(self) -> Ints:
        return self.segments.owner[self.site]

    @cached_property
    def axes(self) -> Floats:
        """(pile, own axis, x y z)."""
        return np.array([rod.axes for rod in self.rods]).reshape(-1, 3, 3)

    @cached_property
    def depths(self) -> Floats:
        """Of each segment's middle, or base, below the ground."""
        return np.asarray(-self._middles * self.axes[self.segments.owner, 0, 2])

    @cached_property
    def transfer(self) -> Floats:
        """(unknown, 6): each unit unknown's force, and moment about its pile's head, in x, y, z."""
        owner = self.segments.owner
        arms = self._middles + np.array([rod.free_length for rod in self.rods])[owner]
        own = cantilever.lever(arms).mT.reshape(-1, 12, 3)
        return np.asarray(own @ self.axes[owner]).reshape(-1, 6)

    def levels_of(self, pile: int) -> Floats:
        return self.segments.levels[self.segments.forces_of(pile)]

    def unknowns_of(self, pile: int) -> slice:
        return slice(6 * self.segments.first[pile], 6 * self.segments.first[pile + 1])

    def own_flexibility(self, stiffnesses: Sequence[Floats]) -> Sparse:
        """Of the piles held at their heads, from EA, κGA, EI and GJ by pile; infinity is rigid."""
        units: dict[bytes, Floats] = {}
        blocks = []
        for pile, compliance in enumerate(cantilever.compliances(*stiffnesses)):
            levels = self._from_head(pile)
            if levels.tobytes() not in units:
                units[levels.tobytes()] = cantilever.unit_flexibilities(levels)
            blocks.append(Sparse(np.tensordot(compliance, units[levels.tobytes()], 1)))
        return Sparse(scipy.sparse.block_diag(blocks)) if blocks else Sparse((0, 0))

    def profiles(
        self, forces: Floats, heads: Floats, stiffnesses: Sequence[Floats], fractions: Floats
    ) -> Profiles:
        """At fractions of the whole length from head to toe.

        `heads` is (pile, 6) movements, and `stiffnesses` as for `own_flexibility`.
        """
        moved, inner = (np.empty((len(self.rods), len(fractions), width)) for width in (3, 6))
        for pile, compliance in enumerate(cantilever.compliances(*stiffnesses)):
            levels, axes, own = self._from_head(pile), self.axes[pile], self.unknowns_of(pile)
            places = levels[-1] * np.asarray(fractions)
            inner[pile] = cantilever.section_forces(levels, places) @ forces[own]
            rigid = heads[pile, :3] + np.outer(places, np.cross(heads[pile, 3:], axes[0]))
            bent = cantilever.deflections(levels, compliance, forces[own], places)
            moved[pile] = rigid - bent @ axes
        return Profiles(moved, inner[..., 0], inner[..., 1:3], inner[..., 4:], -inner[..., 3])

    @cached_property
    def sample_points(self) -> Floats:
        """(point, x y z): rings of points on every site, none of them above the ground."""
        points = [np.empty((0, 3))]
        for pile, rod in enumerate(self.rods):
            levels = self.levels_of(pile)
            along = levels[:, None] + np.outer(np.diff(levels, append=levels[-1]), ALONG)
            centres = rod.points_at(along.ravel()).reshape(len(levels), -1, 1, 3)
            ring = np.pad(ROUND @ rod.section.T, ((0, 0), (0, 1)))
            points.append((centres + self._rings(pile)[:, None, None, None] * ring).reshape(-1, 3))
        return np.concatenate(points)

    @cached_property
    def averaging(self) -> Sparse:
        """From the ground's (ux uy uz) at the sample points, flattened, to each unknown's own."""
        each, rows = 3 * len(ALONG) * len(ROUND), []
        for pile, rod in enumerate(self.rods):
            radii = self._rings(pile)[:, None, None, None]
            couples = 2 * ROUND @ np.linalg.inv(rod.section) @ rod.dipoles.mT / radii
            forces = np.broadcast_to(rod.axes[:, None], couples.shape)
            round_ring = np.concatenate([forces, couples], axis=1)[:, :, None] / len(ROUND)
            rows.append((ALONG_WEIGHTS[:, None, None] * round_ring).reshape(-1, each))
        columns = each * self.site[:, None] + np.arange(each)
        values = np.concatenate([np.empty((0, each)), *rows])
        return even_rows(values, columns, each * len(self.segments.levels))

    @cached_property
    def _middles(self) -> Floats:
        return self.segments.levels + self.segments.lengths / 2

    def _from_head(self, pile: int) -> Floats:
        return self.levels_of(pile) + self.rods[pile].free_length

    def _rings(self, pile: int) -> Floats:
        radii = np.full(len(self.levels_of(pile)), self.segments.radii[pile])
        radii[-1] = PUNCH_RING * self.segments.base_radii[pile]
        return radii


def divide_rods(
    rods: Sequence[Rod], boundaries: Sequence[float] = (), fineness: float = 1.0
) -> SpatialPiles:
    """Segments end on the layer boundaries, given as depths."""
    levels = []
    for rod in rods:
        if rod.base_diameter < rod.diameter:
            raise ValueError("a pile's base cannot be narrower than its shaft")
        if not abs(rod.rake) <= GREATEST_RAKE + 1e-9:
            raise ValueError("a pile cannot be raked by more than 45 degrees")
        crossings = tuple(depth / math.cos(rod.rake) for depth in boundaries)
        levels.append(levels_along(rod.length, rod.diameter, crossings, fineness))
    segments = PileSegments(
        first=np.cumsum([0, *map(len, levels)]),
        levels=np.concatenate([np.empty(0), *levels]),
        centres=np.array([rod.points_at(np.zeros(1))[0, :2] for rod in rods]).reshape(-1, 2),
        radii=np.array([rod.diameter / 2 for rod in rods]),
        base_radii=np.array([rod.base_diameter / 2 for rod in rods]),
    )
    return SpatialPiles(tuple(rods), segments)
