"""The lines and circles that outline a body, and the places on it that are held or loaded."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from radier_solver.arrays import Bools, Floats, Point

TRACING_SIDES = 1024  # of the polygon that stands for a circle, within 5e-6 of its radius
BULGE = 0.06  # of a chord's length; a longer chord is not a part of the circle


@dataclass(frozen=True)
class Polyline:
    """Straight lines through the points. A closed one ends with its first point."""

    points: tuple[Point, ...]

    @cached_property
    def trace(self) -> shapely.LineString:
        return shapely.LineString(self.points)

    def follows(self, starts: Floats, ends: Floats, tolerance: float) -> Bools:
        """Whether each straight side lies along it."""
        shapely.prepare(self.trace)
        low, high = np.reshape(self.trace.bounds, (2, 2))
        on: Bools = np.all((starts >= low - tolerance) & (starts <= high + tolerance), axis=1)
        for points in (starts, ends, (starts + ends) / 2):
            on[on] = shapely.dwithin(self.trace, shapely.points(points[on]), tolerance)
        return on


@dataclass(frozen=True)
class Circle:
    centre: Point
    radius: float

    @cached_property
    def trace(self) -> shapely.LineString:
        turns = np.arange(TRACING_SIDES + 1) % TRACING_SIDES / TRACING_SIDES
        return shapely.LineString(self.at(2 * math.pi * turns))

    def at(self, angles: Floats) -> Floats:
        return np.asarray(
            self.centre + self.radius * np.column_stack([np.cos(angles), np.sin(angles)])
        )

    def angles(self, points: Floats) -> Floats:
        return np.asarray(np.angle((points - self.centre) @ [1, 1j]))

    def nearest(self, points: Floats) -> Floats:
        return self.at(self.angles(points))

    def distances(self, points: Floats) -> Floats:
        return np.asarray(np.abs(np.hypot(*(points - self.centre).T) - self.radius))

    def follows(self, starts: Floats, ends: Floats, tolerance: float) -> Bools:
        """Whether each straight side is a short chord of it."""
        short = np.hypot(*(ends - starts).T) < 8 * BULGE * self.radius
        return np.asarray(
            short & (np.maximum(self.distances(starts), self.distances(ends)) <= tolerance)
        )


Curve = Polyline | Circle


@dataclass(frozen=True)
class Place:
    """A point; or a line, inside the body or on its edge; or the free edges along some curves."""

    point: Point | None = None
    line: Polyline | None = None
    edges: tuple[Curve, ...] = ()
