"""Closed shapes in plan, and the joining of loose lines into them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from radier.study.values import Point

GAP = 1e-3  # m; ends closer than this are joined


class Loop(NamedTuple):
    """A closed shape. A circle also has its `radius`, and a block its attribute as `mark`."""

    points: tuple[Point, ...]
    centre: Point
    radius: float | None = None
    mark: str = ""
    width: float = 0.0
    """The greatest width of its line, whose middle `points` follow."""
    outer: "Loop | None" = None
    """The outer edge of a line of constant width."""


class Piece(NamedTuple):
    """A line that does not close by itself."""

    points: list[Point]
    mark: str = ""
    width: float = 0.0


def shown(point: Point) -> str:
    return f"({round(point[0], 4) + 0.0:.12g}, {round(point[1], 4) + 0.0:.12g}) m"


def tidy(points: Iterable[Point]) -> list[Point]:
    """The points, without any that repeat the one before."""
    line: list[Point] = []
    for point in points:
        if not line or math.dist(point, line[-1]) > GAP / 5:
            line.append(point)
    return line


def is_closed(line: Sequence[Point]) -> bool:
    return len(line) > 3 and math.dist(line[0], line[-1]) < GAP


def loop_of(line: Sequence[Point]) -> Loop:
    """The closed shape of a line whose last point repeats its first."""
    points = tuple(line[:-1])
    x, y = (round(math.fsum(axis) / len(points), 8) + 0.0 for axis in zip(*points, strict=True))
    return Loop(points, (x, y))


def joined(pieces: Sequence[Piece]) -> Iterator[Piece]:
    """Lines and arcs chained end to end. One that is drawn twice counts once."""
    if not pieces:
        return
    ends = [piece.points[end] for piece in pieces for end in (0, -1)]
    places = list(dict.fromkeys(ends))
    neighbours: Any = KDTree(places).query_ball_point(places, GAP)
    snapped = {place: places[min(near)] for place, near in zip(places, neighbours, strict=True)}
    distinct = {}
    starting: dict[Point, list[Piece]] = {}
    for piece in pieces:
        line = [snapped[piece.points[0]], *piece.points[1:-1], snapped[piece.points[-1]]]
        if len(set(line)) > 1:
            distinct[min(tuple(line), tuple(line[::-1]))] = line
            starting.setdefault(line[0], []).append(piece)
    merged = shapely.line_merge(shapely.MultiLineString(list(distinct.values())))
    for part in shapely.get_parts(merged):
        line = [(x, y) for x, y in shapely.get_coordinates(part).tolist()]
        own = [piece for point in line for piece in starting.get(point, ())] or [Piece(line)]
        yield Piece(line, max(p.mark for p in own), max(p.width for p in own))


def narrowest_gap(lines: Sequence[Sequence[Point]]) -> tuple[Point, Point] | None:
    """The two nearest loose ends of some open lines, other than those of one straight line."""
    ends = [line[end] for line in lines for end in (0, -1)]
    places, counts = np.unique(ends, axis=0, return_counts=True)
    loose = [(x, y) for x, y in places[counts == 1].tolist()]
    if len(loose) < 2:
        return None
    straight = {frozenset(line) for line in lines if len(line) == 2}
    nearest: Any = KDTree(loose).query(np.array(loose), k=min(3, len(loose)))[1]
    pairs = [(loose[own], loose[other]) for own, *others in nearest for other in others]
    pairs = [pair for pair in pairs if frozenset(pair) not in straight]
    return min(pairs, key=lambda pair: math.dist(*pair), default=None)
