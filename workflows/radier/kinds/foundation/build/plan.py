"""A study's plan geometry, moved to a local origin so that survey coordinates lose nothing."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from radier.kinds.foundation.schema.piles import Piles, positions_of
from radier.kinds.foundation.schema.raft import Part, Raft
from radier.study.values import Point
from radier_solver.foundation.model import Polygon
from radier_solver.mesh.outline import Outline

EDGE_TOLERANCE = 1e-4  # m; a typed coordinate this close to an edge is on it


class Plan(NamedTuple):
    origin: Point
    outline: Outline | None
    pile_positions: tuple[Point, ...]

    def local(self, points: Iterable[Point]) -> Polygon:
        return _shifted(points, self.origin)


def plan_of(raft: Raft | None, piles: Piles | None) -> Plan:
    if raft:
        if raft.parts:
            origin, outline = _of_parts(raft.parts, raft.holes)
        else:
            origin = _middle(raft.outline) if raft.outline else raft.centre
            outline = _outline(origin, raft.rectangle, raft.radius, raft.outline, raft.holes)
        return Plan(origin, outline, positions_of(piles, origin, origin) if piles else ())
    assert piles
    origin = _middle(positions_of(piles, (0.0, 0.0), (0.0, 0.0)))
    return Plan(origin, None, positions_of(piles, origin, (0.0, 0.0)))


@lru_cache(maxsize=64)
def equivalent_sides(outline: Outline) -> tuple[float, float]:
    """Width and length of the rectangle with the outline's area and ratio of second moments."""
    moments = np.zeros((2, 2))
    for ring in outline.rings:
        a = ring - outline.centroid
        b = np.roll(a, -1, axis=0)
        area = a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
        moments += sum((area * v.T) @ v for v in (a, b, a + b))
    least, greatest = np.linalg.eigvalsh(moments)
    side, stretch = math.sqrt(outline.area), (greatest / least) ** 0.25
    return side / stretch, side * stretch


def _middle(points: Polygon) -> Point:
    xs, ys = zip(*points, strict=True)
    return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2


def _shifted(points: Iterable[Point], origin: Point) -> Polygon:
    return tuple((x - origin[0], y - origin[1]) for x, y in points)


@lru_cache(maxsize=16)
def _of_parts(parts: tuple[Part, ...], holes: tuple[Polygon, ...]) -> tuple[Point, Outline]:
    centres = [_middle(part.outline) if part.outline else part.centre for part in parts]
    origin, rings, slack = _middle(tuple(centres)), [], EDGE_TOLERANCE
    for part, centre in zip(parts, centres, strict=True):
        own = _outline(centre, part.rectangle, part.radius, part.outline, ())
        rings.append(_shifted(own.outer, (origin[0] - centre[0], origin[1] - centre[1])))
        slack = max(slack, own.slack)
    holes = tuple(_shifted(hole, origin) for hole in holes)
    return origin, Outline(rings[0], holes, slack, tuple(rings[1:]))


@lru_cache(maxsize=64)
def _outline(
    origin: Point,
    rectangle: Point | None,
    radius: float | None,
    outer: Polygon | None,
    holes: tuple[Polygon, ...],
) -> Outline:
    holes = tuple(_shifted(hole, origin) for hole in holes)
    if radius:
        return Outline.circle(radius, holes, EDGE_TOLERANCE)
    if rectangle:
        x, y = rectangle[0] / 2, rectangle[1] / 2
        return Outline(((-x, -y), (x, -y), (x, y), (-x, y)), holes, EDGE_TOLERANCE)
    return Outline(_shifted(outer or (), origin), holes, EDGE_TOLERANCE)
