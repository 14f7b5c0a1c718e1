"""Walls in plan, cut into straight legs that meet only at their ends."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from radier_solver.arrays import Floats, Ints, Point, components
from radier_solver.mesh.outline import Outline

JOINED = 0.0051  # m; lines that pass this near to each other meet


class Wall(NamedTuple):
    """`line` is its middle, and `height` runs from the plate's top. With no `modulus` it has the
    plate's."""

    line: tuple[Point, ...]
    height: float
    thickness: float
    modulus: float | None = None


class Linework(NamedTuple):
    """Each leg runs between two `joints`, in the direction of its wall's line."""

    joints: Floats
    legs: Ints
    walls: Ints


def linework_of(walls: Sequence[Wall], outline: Outline) -> Linework:
    sides = [
        (i, ends) for i, w in enumerate(walls) for ends in pairwise(w.line) if len({*ends}) > 1
    ]
    sides += list(_links(walls, outline))
    ends = np.array([ends for _, ends in sides], dtype=float)
    figures = np.asarray(shapely.linestrings(ends))
    one, other = shapely.STRtree(figures).query(figures, "dwithin", JOINED)
    meeting = shapely.get_coordinates(shapely.shortest_line(figures[one], figures[other]))[::2]
    # The lines' own points come first, so that a joint stays where one was given.
    points = np.vstack([ends.reshape(-1, 2), meeting[one != other]])
    side = np.append(np.repeat(np.arange(len(ends)), 2), one[one != other])
    near = KDTree(points).query_pairs(1.5 * JOINED, output_type="ndarray")
    label = components(near[:, 0], near[:, 1], len(points))
    joints = points[np.unique(label, return_index=True)[1]]
    order = np.lexsort([np.hypot(*(points - ends[side, 0]).T), side])
    legs: dict[frozenset[int], tuple[int, int, int]] = {}
    for a, b in pairwise(order.tolist()):
        if side[a] == side[b] and label[a] != label[b]:
            legs.setdefault(frozenset(label[[a, b]]), (label[a], label[b], sides[side[a]][0]))
    table = np.array(list(legs.values()))
    return Linework(joints, table[:, :2], table[:, 2])


def _links(walls: Sequence[Wall], outline: Outline) -> Iterator[tuple[int, tuple[Point, Point]]]:
    """A wall that ends on the face of another, or within it, runs on to that one's middle."""
    lines = np.array([shapely.LineString(wall.line) for wall in walls])
    reaches = np.array([wall.thickness / 2 + JOINED for wall in walls])
    plate = outline.polygon.buffer(outline.slack)
    for index, wall in enumerate(walls):
        for end in () if wall.line[0] == wall.line[-1] else (0, -1):
            point = shapely.Point(wall.line[end])
            gaps = shapely.distance(point, lines)
            gaps[index] = np.inf
            gaps[gaps > reaches] = np.inf
            if JOINED < gaps.min() < np.inf:
                link = shapely.shortest_line(point, lines[gaps.argmin()])
                if plate.covers(link) and link.difference(lines[index].buffer(JOINED)).length:
                    (x, y), (to_x, to_y) = link.coords if end else link.coords[::-1]
                    yield index, ((x, y), (to_x, to_y))
