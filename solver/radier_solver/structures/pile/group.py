"""Piles divided into the forces and couples that they put on the ground.

A *site* is a shaft segment or a base. It has the first `components` of six unknowns, so that
unknown = components × site + component. They are the forces along the pile's own axes, the first of
which points to the toe, and then the right-handed couples about those. A segment is the pile's wall
between two level planes. Six-vectors in x, y and z are (fx fy fz mx my mz) or (ux uy uz rx ry rz).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Floats, Ints, Sparse, even_rows, gauss
from radier_solver.structures.pile.grading import Division, Grading, divide
from radier_solver.structures.pile.pile import Pile
from radier_solver.structures.pile.segments import Segments

ALONG, ALONG_WEIGHTS = gauss(3)
ROUND = np.array([(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)])
PUNCH_RING = math.sqrt(2 / 3)  # the root mean square radius of a rigid punch's load


@dataclass(frozen=True, eq=False)
class PileGroup:
    """`geometry` has a row of `Pile.geometry` for each pile. `components` is 1 or 6."""

    geometry: Floats
    division: Division
    components: int

    @classmethod
    def of(
        cls,
        piles: Sequence[Pile],
        boundaries: Sequence[float],
        grading: Grading,
        components: int,
        like: "PileGroup | None" = None,
    ) -> "PileGroup":
        """With `like`, each pile keeps the number of segments that it has there."""
        geometry = np.array([pile.geometry for pile in piles], dtype=float).reshape(-1, 8)
        _, _, lengths, diameters, _, rakes, _, free = geometry.T
        counts, starts = like.division if like else None, np.maximum(-free, 0.0)
        division = divide(lengths, diameters, rakes, boundaries, grading, counts, starts)
        return cls(geometry, division, components)

    def joined(self, other: "PileGroup") -> "PileGroup":
        """These piles, followed by the other group's."""
        mine, theirs = self.division, other.division
        theirs = theirs._replace(first=theirs.first[1:] + mine.first[-1])
        division = Division._make(map(np.append, mine, theirs))
        return PileGroup(np.vstack([self.geometry, other.geometry]), division, self.components)

    def copies(self, piles: Ints, places: Floats) -> "PileGroup":
        """These piles, any of which may be repeated, with their heads at other places."""
        geometry, (first, levels, *_) = self.geometry[piles], self.division
        geometry[:, :2] = places
        levels = np.concatenate([levels[first[pile] : first[pile + 1]] for pile in piles])
        first = np.append(0, np.diff(first)[piles].cumsum())
        return PileGroup(
            geometry, self.division._replace(first=first, levels=levels), self.components
        )

    def __len__(self) -> int:
        return len(self.geometry)

    @property
    def rakes(self) -> Floats:
        return self.geometry[:, 5]

    @property
    def directions(self) -> Floats:
        return self.geometry[:, 6]

    @property
    def free_lengths(self) -> Floats:
        return self.geometry[:, 7]

    @cached_property
    def segments(self) -> Segments:
        centres = self.geometry[:, :2] + self.free_lengths[:, None] * self.axes[:, 0, :2]
        radii = self.geometry[:, 3] / 2, self.geometry[:, 4] / 2
        return Segments(self.division.first, self.division.levels, centres, *radii)

    @cached_property
    def owner(self) -> Ints:
        """The pile of each unknown."""
        return np.repeat(self.segments.owner, self.components)

    @cached_property
    def kinds(self) -> tuple[Ints, Ints]:
        """Each pile's kind, and one pile of each. Upright piles that differ only in their place are
        of one kind, and a raked pile is of its own."""
        alike = np.empty(len(self))
        for number, piles in enumerate(self.segments.alike()):
            alike[piles] = number
        raked = self.rakes[:, None] != 0
        sizes = np.delete(self.geometry, [0, 1, 6], axis=1)
        rows = np.column_stack([sizes, raked * self.geometry[:, [0, 1, 6]], alike])
        _, first, kind = np.unique(rows, axis=0, return_index=True, return_inverse=True)
        return kind, first

    @cached_property
    def middles(self) -> Floats:
        """The level of each site's middle."""
        return self.segments.levels + self.segments.lengths / 2

    @property
    def depths(self) -> Floats:
        """The depth of each site's middle."""
        return np.asarray(self.middles * np.cos(self.rakes)[self.segments.owner])

    @cached_property
    def axes(self) -> Floats:
        """(pile, own axis, x y z). The lateral axes are x and y, tilted with the pile about the
        level line that is square to its rake."""
        return axes_of(self.rakes, self.directions)

    @cached_property
    def transfer(self) -> Floats:
        """(unknown, 6): each unit unknown's force, and its moment about its pile's head."""
        owner = self.segments.owner
        axes, arms = self.axes[owner], (self.middles + self.free_lengths[owner])[:, None]
        transfer = np.zeros((len(owner), 6, 6))
        transfer[:, :3, :3] = transfer[:, 3:, 3:] = axes
        transfer[:, 1, 3:], transfer[:, 2, 3:] = -arms * axes[:, 2], arms * axes[:, 1]
        return transfer[:, : self.components].reshape(-1, 6)

    def levels_of(self, pile: int) -> Floats:
        return self.segments.levels[self.segments.sites_of(pile)]

    def unknowns_of(self, pile: int) -> slice:
        first = self.segments.first
        return slice(self.components * first[pile], self.components * first[pile + 1])

    def points_at(self, piles: Ints | int, levels: Floats) -> Floats:
        """(..., x y z) on the axes of these piles, at these distances from the surface."""
        entries = np.pad(self.segments.centres, ((0, 0), (0, 1)))
        return np.asarray(entries[piles] + levels[..., None] * self.axes[piles, 0])

    def quadrature(self, ring: Floats = ROUND) -> tuple[Floats, Sparse]:
        """Points (x y z) on the sites, none of them above the ground, and the matrix that takes the
        ground's flattened displacements there to the movement at each unknown.

        The points lie on the axis, or on rings of points round it if there are couples to feel.
        """
        segments, owner, turning = self.segments, self.segments.owner, self.components > 3
        ring, radii = ring if turning else np.zeros((1, 2)), segments.radii[owner]
        radii[segments.bases] = PUNCH_RING * segments.base_radii
        levels = segments.levels[:, None] + segments.lengths[:, None] * ALONG
        ellipses = sections(self.axes)
        offsets = radii[:, None, None] * np.pad(ring @ ellipses.mT, ((0, 0), (0, 0), (0, 1)))[owner]
        points = self.points_at(owner[:, None], levels)[:, :, None] + offsets[:, None]
        weights = np.repeat(self.axes[owner, :, None], len(ring), axis=2)
        if turning:
            couples = 2 * (ring @ np.linalg.inv(ellipses))[:, None] @ dipoles(self.axes).mT
            weights = np.hstack([weights, couples[owner] / radii[:, None, None, None]])
        values = ALONG_WEIGHTS[:, None, None] * weights[:, : self.components, None] / len(ring)
        each = 3 * len(ALONG) * len(ring)
        columns = each * (np.arange(len(self.owner)) // self.components)[:, None] + np.arange(each)
        return points.reshape(-1, 3), even_rows(values.reshape(-1, each), columns, points.size)


def axes_of(rakes: Floats, directions: Floats) -> Floats:
    """(pile, own axis, x y z): unit vectors towards the toe, then the two lateral ones."""
    lean = np.sin(rakes)[:, None] * np.column_stack([np.cos(directions), np.sin(directions)])
    axes, upright = np.empty((len(rakes), 3, 3)), np.cos(rakes)
    axes[:, 0, :2], axes[:, 0, 2], axes[:, 1:, 2] = lean, -upright, lean
    axes[:, 1:, :2] = np.eye(2) - lean[:, None] * lean[..., None] / (1 + upright[:, None, None])
    return axes


def sections(axes: Floats) -> Floats:
    """(pile, 2, 2): from a unit circle to the ellipse in which a level plane cuts a unit radius."""
    return np.asarray(axes[:, 1:, :2] - axes[:, 1:, 2:] * axes[:, :1, :2] / axes[:, :1, 2:]).mT


def dipoles(axes: Floats) -> Floats:
    """(pile, own axis, x y z of force, x y of offset): first moments of a unit couple's traction.

    Shear round the pile makes a torque, and shear along it a bending couple.
    """
    turning = np.cross(axes[:, :, None], axes[:, None, 1:]).mT @ sections(axes).mT[:, None]
    moments = np.cross(np.eye(3)[:2], turning.mT).sum(axis=2)
    return np.asarray(np.einsum("pab,pbxy->paxy", axes @ np.linalg.inv(moments), turning))
