"""Walls cut into upright strips, and each strip into rectangles.

Strips narrow towards a wall's ends, corners and junctions, and rectangles grow with their height
above the plate. The walls need not follow the plate's own mesh.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Floats, Ints, Sparse, components, sparse
from radier_solver.mesh.outline import CORNER_TURN
from radier_solver.mesh.plan import MeshPlan
from radier_solver.mesh.spacing import divide_side
from radier_solver.structures.walls.linework import Linework, Wall, linework_of

WIDEST, NARROWEST = 0.3, 0.0637  # strips, in sizes of the plate's elements
ACROSS_A_LEG = 10  # the strips at its ends are no wider than this share of it
WIDENING = 0.4  # of a strip with its distance from the end
LOWEST = 0.0837  # the first level, in sizes of the plate's elements
RISE = 0.6  # from one level to the next, at the default size
FEWEST_LEVELS = 4


@dataclass(frozen=True, eq=False)
class WallMesh:
    """A *station* is a place in plan, and a *strip* runs between two, in one of the `walls`.

    Each wall has a column of nodes at each of its stations, at its own `levels` and at its top.
    Where walls meet, the first in `tallest_first` leads, and the others' nodes follow its column.
    The walls' heights are given apart, so that one mesh serves walls that differ a little.
    """

    stations: Floats
    strips: Ints
    walls: Ints
    levels: list[Floats]
    tallest_first: Ints

    @classmethod
    def of(cls, walls: Sequence[Wall], plan: MeshPlan) -> "WallMesh":
        linework = linework_of(walls, plan.outline)
        stations, strips, count = [linework.joints], [], len(linework.joints)
        sharp = _sharp(linework)
        for leg in linework.legs:
            stations.append(inner := _inner_stations(linework.joints[leg], sharp[leg], plan))
            chain = np.concatenate([leg[:1], count + np.arange(len(inner)), leg[1:]])
            strips.append(np.column_stack([chain[:-1], chain[1:]]))
            count += len(inner)
        owners = np.repeat(linework.walls, list(map(len, strips)))
        levels = [_levels(wall.height, plan) for wall in walls]
        order = np.argsort([-wall.height for wall in walls], kind="stable")
        return cls(np.vstack(stations), np.vstack(strips), owners, levels, order)

    @cached_property
    def lengths(self) -> Floats:
        return np.asarray(np.hypot(*np.diff(self.stations[self.strips], axis=1)[:, 0].T))

    @cached_property
    def tangents(self) -> Floats:
        return np.asarray(np.diff(self.stations[self.strips], axis=1)[:, 0] / self.lengths[:, None])

    def group_means(self, by_strip: Floats) -> Floats:
        """At each station, the mean of these values along all the walls that connect to it."""
        groups = components(self.strips[:, 0], self.strips[:, 1], len(self.stations))
        own = groups[self.strips[:, 0]]
        return (np.bincount(own, self.lengths * by_strip) / np.bincount(own, self.lengths))[groups]

    @cached_property
    def elements(self) -> tuple[Ints, Ints, Ints]:
        """Each rectangle's strip, its rank from the bottom, and its four nodes."""
        strip, rank = _ranked(self._layers[self.walls])
        start, end = (self._first_nodes[self._columns[2]][strip] + rank[:, None]).T
        return strip, rank, np.column_stack([start, end, end + 1, start + 1])

    def spans(self, heights: Floats) -> Floats:
        """(rectangle, bottom top), as heights above the plate's top."""
        return self._node_levels(heights)[self.elements[2][:, 1:3]]

    def ties(self, heights: Floats) -> tuple[Sparse, Sparse]:
        """Every node's movement from that of each station's foot, and from the leading nodes'."""
        (station, wall, _), first, levels = (
            self._columns,
            self._first_nodes,
            self._node_levels(heights),
        )
        by_height = np.lexsort([np.argsort(self.tallest_first)[wall], station])
        leaders = by_height[np.unique(station[by_height], return_index=True)[1]]
        column, rank = _ranked(np.diff(first))
        leads = (leaders[station] == np.arange(len(station)))[column]
        below = np.arange(len(column)) - (rank > 0)
        for follower in np.unique(column[~leads]):
            own, leader = slice(*first[follower : follower + 2]), leaders[station[follower]]
            inner = levels[first[leader] + 1 : first[leader + 1] - 1]
            below[own] = first[leader] + inner.searchsorted(levels[own])
        share = (levels - levels[below]) / (levels[below + 1] - levels[below])
        nodes, shape = np.arange(len(column))[:, None], (len(column), len(column))
        ties = sparse(
            np.column_stack([1 - share, share]), nodes, below[:, None] + np.arange(2), shape
        )
        ties.eliminate_zeros()
        return Sparse(ties[:, first[leaders]]), Sparse(ties[:, np.flatnonzero(leads & (rank > 0))])

    @cached_property
    def _columns(self) -> tuple[Ints, Ints, Ints]:
        """Each column's station and wall, and the columns at the two ends of each strip."""
        keys = self.strips * len(self.levels) + self.walls[:, None]
        distinct, which = np.unique(keys, return_inverse=True)
        return *np.divmod(distinct, len(self.levels)), which.reshape(-1, 2)

    @cached_property
    def _layers(self) -> Ints:
        return np.array(list(map(len, self.levels)))

    @cached_property
    def _first_nodes(self) -> Ints:
        return np.append(0, np.cumsum(self._layers[self._columns[1]] + 1))

    def _node_levels(self, heights: Floats) -> Floats:
        whole = list(map(np.append, self.levels, heights))
        return np.concatenate([whole[wall] for wall in self._columns[1]])


def _sharp(linework: Linework) -> Ints:
    """1 at each end, corner and junction, and 0 at a joint where a wall only curves."""
    joints, legs, _ = linework
    along = np.diff(joints[legs], axis=1)[:, 0]
    along /= np.hypot(*along.T)[:, None]
    outward = np.zeros(joints.shape)
    np.add.at(outward, legs, np.stack([along, -along], axis=1))
    turning = np.hypot(*outward.T) > 2 * math.sin(CORNER_TURN / 2)
    return np.asarray(turning | (np.bincount(legs.ravel(), minlength=len(joints)) != 2), np.int64)


def _inner_stations(ends: Floats, sharp: Ints, plan: MeshPlan) -> Floats:
    by_leg = max(math.dist(*ends) / ACROSS_A_LEG / plan.fineness, NARROWEST * plan.size / 4)
    narrowest, corners = min(NARROWEST * plan.size, by_leg), ends[sharp > 0]

    def spacing(points: Floats) -> Floats:
        distance = np.linalg.norm(points[:, None] - corners, axis=-1).min(axis=1, initial=math.inf)
        return np.asarray(np.minimum(narrowest + widening * distance, WIDEST * plan.size))

    widening = WIDENING / math.sqrt(max(1.0, plan.fineness))
    return divide_side(ends[0], ends[1], spacing)[1:]


def _levels(height: float, plan: MeshPlan) -> Floats:
    """From 0 to below the top. All walls take theirs from one ladder, so that they fit."""
    lowest, ratio = LOWEST * plan.size, 1 + RISE / math.sqrt(max(1.0, plan.fineness))
    last = math.floor(math.log(height / lowest, ratio) - 0.4)
    return np.append(0.0, lowest * ratio ** np.arange(min(0, last + 2 - FEWEST_LEVELS), last + 1))


def _ranked(counts: Ints) -> tuple[Ints, Ints]:
    """For entries that are each repeated so often: whose repeat each is, and its rank."""
    which = np.repeat(np.arange(len(counts)), counts)
    return which, np.arange(len(which)) - (np.cumsum(counts) - counts)[which]
