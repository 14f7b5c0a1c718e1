"""Where each building on a raft is measured, and which of its columns are neighbours."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import Delaunay
from shapely.geometry.base import BaseGeometry

from radier.kinds.foundation.build.columns import columns_of
from radier.kinds.foundation.build.plan import plan_of
from radier.kinds.foundation.schema.fields import StudyFields
from radier.study.values import Point
from radier_solver.arrays import Floats, Ints
from radier_solver.mesh.outline import Outline

ON_THE_LINE = 0.01  # m; a column this near to a block's outline belongs to the block
CELLS = 10  # across a block that is measured on a grid
IN_LINE = 0.05  # breadth over length of columns that are too nearly in a row to fix a plane
BETWEEN = math.cos(math.radians(85))


class Block(NamedTuple):
    """`fit` takes the settlements of the `stations` to their slopes along x and y.

    `stations` and `pairs` of neighbours are numbers among the points of all blocks.
    """

    region: BaseGeometry
    area: float
    stations: Ints
    fit: Floats
    pairs: Ints


class Blocks(NamedTuple):
    """`points` are the columns, then any grids, and last the blocks' edges, about the plan's
    origin. `junctions` are the pairs of neighbours that share no block."""

    points: Floats
    each: tuple[Block, ...]
    junctions: Ints

    def chords(self, pairs: Ints) -> tuple[Floats, Floats]:
        """The direction from the second of each pair to the first, and the distance."""
        spans = self.points[pairs[:, 0]] - self.points[pairs[:, 1]]
        lengths = np.maximum(np.hypot(*spans.T), 1e-3)
        return spans / lengths[:, None], lengths

    def rotations(self, pairs: Ints, settlements: Floats, slope: Floats) -> Floats:
        """The rotation of the chord between each pair, less that of a plane with this slope."""
        directions, lengths = self.chords(pairs)
        rises = settlements[pairs[:, 0]] - settlements[pairs[:, 1]]
        return np.asarray(rises / lengths - directions @ slope)


def blocks_of(study: StudyFields) -> Blocks:
    plan = plan_of(study.raft, study.piles)
    assert plan.outline
    outlines = tuple(map(plan.local, study.output.blocks.values()))
    return _measured(plan.outline, outlines, plan.local(each.at for each in columns_of(study)))


@lru_cache(maxsize=8)
def _measured(
    raft: Outline, outlines: tuple[tuple[Point, ...], ...], columns: tuple[Point, ...]
) -> Blocks:
    points, count = np.reshape(columns, (-1, 2)), len(columns)
    blocks, measured, edges = [], [np.arange(count)], []
    for polygon in map(shapely.Polygon, outlines):
        region, reach = polygon.intersection(raft.polygon), polygon.buffer(ON_THE_LINE)
        own = stations = np.flatnonzero(shapely.intersects_xy(reach, *points[:count].T))
        if not _fix_a_plane(points[own]):
            grid = _grid(region)
            stations, points = len(points) + np.arange(len(grid)), np.vstack([points, grid])
        if len(own) < 2:
            measured.append(own := stations)
        fit = np.linalg.pinv(points[stations] - points[stations].mean(axis=0))
        blocks.append(Block(reach, region.area, stations, fit, own[neighbours(points[own])]))
        edges.append(shapely.get_coordinates(region.segmentize(region.length / (8 * CELLS))))
    chosen = np.concatenate(measured)
    pairs = chosen[neighbours(points[chosen])]
    inside = np.array([shapely.intersects_xy(block.region, *points.T) for block in blocks])
    one, other = inside[:, pairs[:, 0]], inside[:, pairs[:, 1]]
    apart = (one | other).any(axis=0) & ~(one & other).any(axis=0)
    return Blocks(np.vstack([points, *edges]), tuple(blocks), pairs[apart])


def neighbours(points: Floats) -> Ints:
    """The pairs of points with no other between them, which on a grid are those along its lines.

    They are the sides of Delaunay's triangles, less any longest side that faces an angle near or
    above a right angle. That is the graph of Gabriel and Sokal (1969), with a little tolerance.
    """
    if len(points) < 2:
        return np.zeros((0, 2), dtype=np.int64)
    far = 10 * (np.ptp(points) + 1) * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    every = np.vstack([points - points.mean(axis=0), far])  # so that a row can be triangulated
    corners = Delaunay(every).simplices
    ends = np.stack([np.roll(corners, 1, axis=1), np.roll(corners, 2, axis=1)], axis=-1)
    one, other = np.moveaxis(every[ends] - every[corners][:, :, None], 2, 0)
    cosines = (one * other).sum(axis=-1) / np.hypot(*one.T).T / np.hypot(*other.T).T
    hidden = cosines < BETWEEN
    hidden &= np.arange(3) == cosines.argmin(axis=1)[:, None]
    ends = np.sort(ends, axis=-1)
    pairs = set(map(tuple, ends[~hidden].tolist())) - set(map(tuple, ends[hidden].tolist()))
    return np.array(sorted(p for p in pairs if p[1] < len(points)), np.int64).reshape(-1, 2)


def _fix_a_plane(points: Floats) -> bool:
    if len(points) < 3:
        return False
    length, breadth = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    return bool(breadth > IN_LINE * length)


def _grid(region: BaseGeometry) -> Floats:
    """The middles of the cells of a grid that lie in a region, made finer until there are
    enough."""
    low, high = np.reshape(region.bounds, (2, 2))
    for cells in CELLS * 2 ** np.arange(7):
        x, y = (low + (np.arange(cells)[:, None] + 0.5) / cells * (high - low)).T
        points = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
        points = points[shapely.contains_xy(region, *points.T)]
        if len(points) >= CELLS**2 / 4:
            return np.asarray(points)
    return np.asarray(shapely.get_coordinates(region.segmentize(region.length / CELLS**2)))[1:]
