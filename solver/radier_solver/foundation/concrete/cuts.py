"""Where a raft is cut to check one-way shear.

A straight cut runs from edge to edge, and so parts the raft in two. Cuts along one direction slice
it into pieces that hang together as a tree, so their shears follow from the forces on the pieces.
Each cut lies in a narrow slice of its own, across which its shear is interpolated: the slices then
stay where they are as a pile moves a little.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.sparse.linalg import SuperLU, splu

from radier_solver.arrays import Floats, Ints, Sparse, sparse
from radier_solver.foundation.results.free_body import FreeBodies
from radier_solver.mesh.overlaps import Geometries

SLICE = 1e-3  # m
SHIFT = 0.381966  # of a slice, which keeps its sides off round numbers
ASIDE = 1e-2  # m; a point on the raft's edge is looked for this far to either side


@dataclass(frozen=True, eq=False)
class Cuts:
    """Cuts across `normal`, through those `points` that are on the raft, as numbered in `kept`.

    `chords` are their ends, as (cut, end, xy), and `slices` the pieces that they lie in. `joints`
    is (piece, side shared by two): 1 for the piece before that side and −1 for the one beyond.
    """

    normal: Floats
    kept: Ints
    chords: Floats
    slices: Ints
    bodies: FreeBodies
    joints: Sparse

    @classmethod
    def through(cls, shells: Geometries, normal: Floats, points: Floats) -> "Cuts":
        frame = np.array([normal, [-normal[1], normal[0]]])
        turned = shapely.transform(shapely.multipolygons(shells), lambda xy: xy @ frame.T)
        left, bottom, right, top = np.add(turned.bounds, [-1, -1, 1, 1])
        along, across = (points @ frame.T).T
        steps = np.floor(along.clip(left + 0.5, right - 0.5) / SLICE - SHIFT)
        stations = np.array([left, *(np.union1d(steps, steps + 1) + SHIFT) * SLICE, right])
        pieces = _parts(shapely.box(stations[:-1], bottom, stations[1:], top), turned)
        tree = shapely.STRtree(pieces)
        middles = shapely.get_coordinates(
            shapely.centroid(_parts(_lines(stations, bottom, top), turned))
        )
        beside = [
            tree.nearest(shapely.points(middles[:, 0] + side * 1e-7, middles[:, 1]))
            for side in (-1, 1)
        ]
        joints = sparse(
            np.array([[1.0], [-1.0]]),
            np.array(beside),
            np.arange(len(middles)),
            (len(pieces), len(middles)),
        )
        slices = np.full(len(points), -1)
        for side in (-ASIDE, ASIDE, 0.0):
            point, piece = tree.query(shapely.points(along, across + side), "intersects")
            slices[point] = piece
        kept = np.flatnonzero(slices >= 0)
        low, high = shapely.bounds(pieces[slices[kept]])[:, 1::2].T
        chords = np.column_stack([along[kept], low - ASIDE, along[kept], high + ASIDE])
        regions = shapely.transform(pieces, lambda xy: xy @ frame)
        bodies = FreeBodies(regions, np.zeros((len(pieces), 2)))
        return cls(normal, kept, chords.reshape(-1, 2, 2) @ frame, slices[kept], bodies, joints)

    def moved(self, moves: Floats) -> Geometries:
        """The cuts as lines, each moved so far along the normal."""
        return shapely.linestrings(self.chords + moves[:, None, None] * self.normal)

    def shears(self, forces: Floats, moves: Floats | float = 0.0) -> Floats:
        """The net force on the side that the normal points away from, from that on each piece."""
        before = self._before @ self._factor.solve(self.joints.T @ forces)
        return np.asarray(before + (self._fractions + moves / SLICE) * forces[self.slices])

    def transposed(self, weights: Floats) -> Floats:
        """From weights on the shears to weights on the pieces' forces."""
        own = np.bincount(self.slices, weights * self._fractions, self.joints.shape[0])
        return np.asarray(own + self.joints @ self._factor.solve(weights @ self._before))

    @cached_property
    def _fractions(self) -> Floats:
        return np.asarray((self.chords[:, 0] @ self.normal / SLICE - SHIFT) % 1)

    @cached_property
    def _before(self) -> Sparse:
        return Sparse((self.joints < 0).astype(float)[self.slices])

    @cached_property
    def _factor(self) -> SuperLU:
        return splu((self.joints.T @ self.joints).tocsc())


def chord_middles(shell: Geometries, normal: Floats, count: int) -> Floats:
    """A point on each of the chords that so many evenly spaced lines across `normal` make."""
    frame = np.array([normal, [-normal[1], normal[0]]])
    turned = shapely.transform(shell, lambda xy: xy @ frame.T)
    left, bottom, right, top = turned.bounds
    lines = _lines(np.linspace(left, right, count + 2)[1:-1], bottom - 1, top + 1)
    return np.asarray(shapely.get_coordinates(shapely.centroid(_parts(lines, turned))) @ frame)


def _lines(stations: Floats, bottom: float, top: float) -> Geometries:
    return shapely.linestrings(np.column_stack([stations, stations]), [bottom, top])


def _parts(shapes: Geometries, within: Geometries) -> Geometries:
    parts = shapely.get_parts(shapely.intersection(shapes, within))
    return parts[
        (shapely.length(parts) > 0)
        & (shapely.get_dimensions(parts) == shapely.get_dimensions(shapes[0]))
    ]
