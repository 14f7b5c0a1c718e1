"""The plan shape of a raft."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from radier_solver.arrays import Bools, Floats, Ints, Point

CIRCLE_SIDES, FEW_SIDES = 96, 24
CORNER_TURN = math.radians(24.5)


@dataclass(frozen=True)
class Outline:
    """A valid polygon, any `others` that stand apart from it, and the holes in them.

    A point no more than `slack` outside counts as lying on the edge.
    """

    outer: tuple[Point, ...]
    holes: tuple[tuple[Point, ...], ...] = ()
    slack: float = 1e-6
    others: tuple[tuple[Point, ...], ...] = ()

    @classmethod
    def circle(
        cls, radius: float, holes: Sequence[tuple[Point, ...]] = (), slack: float = 0.0
    ) -> "Outline":
        """A regular polygon about the origin with the circle's area."""
        step = 2 * math.pi / CIRCLE_SIDES
        reach = radius * math.sqrt(step / math.sin(step))
        outer = tuple(
            (reach * math.cos(step * i), reach * math.sin(step * i)) for i in range(CIRCLE_SIDES)
        )
        return cls(outer, tuple(holes), slack + reach - radius)

    @cached_property
    def parts(self) -> list[shapely.Polygon]:
        if not self.others:
            return [shapely.Polygon(self.outer, self.holes)]
        shells = [shapely.Polygon(ring) for ring in (self.outer, *self.others)]
        within = [[h for h in self.holes if shapely.contains_xy(s, *h[0])] for s in shells]
        return [shapely.Polygon(s.exterior, holes) for s, holes in zip(shells, within, strict=True)]

    def part_of(self, points: Floats) -> Ints:
        """The nearest part to each point."""
        if not self.others or not len(points):
            return np.zeros(len(points), dtype=np.int64)
        return np.asarray(shapely.STRtree(self.parts).nearest(shapely.points(points)), np.int64)

    @cached_property
    def polygon(self) -> shapely.Polygon | shapely.MultiPolygon:
        polygon = shapely.MultiPolygon(self.parts) if self.others else self.parts[0]
        shapely.prepare(polygon)
        return polygon

    @cached_property
    def edge(self) -> shapely.Geometry:
        edge = self.polygon.boundary
        shapely.prepare(edge)
        return edge

    @cached_property
    def area(self) -> float:
        return self.polygon.area

    @cached_property
    def width(self) -> float:
        """Four times area over perimeter: a square's side, a circle's diameter."""
        return 4 * self.area / self.polygon.length

    @cached_property
    def centroid(self) -> Floats:
        return np.array(self.polygon.centroid.coords[0])

    @cached_property
    def rings(self) -> tuple[Floats, ...]:
        """Each boundary with the raft on its left, without vertices that do not turn."""
        oriented = shapely.orient_polygons(shapely.remove_repeated_points(self.parts))
        rings = [np.array(ring.coords)[:-1] for ring in shapely.get_rings(oriented)]
        return tuple(ring[np.abs(turns(ring)) > 1e-7] for ring in rings)

    @cached_property
    def corners(self) -> Floats:
        """Vertices that turn sharply, unlike those that trace a curve."""
        return np.concatenate([ring[np.abs(turns(ring)) > CORNER_TURN] for ring in self.rings])

    @cached_property
    def axes(self) -> Floats:
        """Rows along and across the longest side, so that what is built on them turns with it."""
        sides = np.roll(self.rings[0], -1, axis=0) - self.rings[0]
        lengths = np.hypot(*sides.T)
        longest = sides[lengths > lengths.max() * (1 - 1e-6)]
        angle = ((np.arctan2(longest[:, 1], longest[:, 0]) + 1e-3) % math.pi).min() - 1e-3
        return np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])

    @cached_property
    def _sides(self) -> NDArray[np.complex128]:
        """(side; its start, its length and direction)."""
        rings = [ring @ np.array([1, 1j]) for ring in self.rings]
        return np.vstack([np.column_stack([ring, np.roll(ring, -1) - ring]) for ring in rings])

    def depth(self, points: Floats) -> Floats:
        """Distance from the nearest edge: positive inside, negative outside or in a hole."""
        if len(self._sides) > FEW_SIDES:
            distance = shapely.distance(self.edge, shapely.points(points))
        else:  # quicker than making an object of each point
            starts, sides = self._sides.T[..., None]
            offsets = points @ np.array([1, 1j]) - starts
            distance = np.abs(offsets - (offsets / sides).real.clip(0, 1) * sides).min(axis=0)
        return np.where(shapely.intersects_xy(self.polygon, *points.T), distance, -distance)

    def covers(self, points: Floats) -> Bools:
        return np.asarray(np.hypot(*(self.nearest(points) - points).T) <= self.slack)

    def nearest(self, points: Floats) -> Floats:
        """The points, with any that lie off the raft moved to its edge."""
        outside = ~shapely.intersects_xy(self.polygon, *points.T)
        moved = points.copy()
        if outside.any():
            links = shapely.shortest_line(self.edge, shapely.points(points[outside]))
            moved[outside] = shapely.get_coordinates(links)[::2]
        return moved


def turns(ring: Floats) -> Floats:
    """The angle through which a closed ring turns left at each vertex."""
    closed = np.concatenate([ring[-1:], ring, ring[:1]])
    sides = (closed[1:] - closed[:-1]) @ np.array([1, 1j])
    return np.asarray(np.angle(sides[1:] / sides[:-1]))
