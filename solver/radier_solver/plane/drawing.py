"""A body as it is drawn: regions laid one over another, and what is asked of its mesh."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from radier_solver.arrays import Floats, Ints
from radier_solver.plane.curves import Curve, Place

ELEMENTS_ACROSS = 10


class Figure(NamedTuple):
    outline: Curve
    holes: tuple[Curve, ...] = ()


class Mark(NamedTuple):
    """A place that the mesh must follow. A clamp holds both directions, and a roller one."""

    place: Place
    role: Literal["load", "roller", "clamp"]


@dataclass(frozen=True)
class Drawing:
    """The figures that make up a body.

    Each figure replaces what lies under its outline, and its holes are then empty.
    """

    figures: tuple[Figure, ...]

    @cached_property
    def curves(self) -> list[Curve]:
        every = (curve for each in self.figures for curve in (each.outline, *each.holes))
        return list(dict.fromkeys(every))

    @cached_property
    def regions(self) -> list[BaseGeometry]:
        """What is left of each figure under those that follow it."""
        regions: list[BaseGeometry] = []
        above: BaseGeometry = shapely.Polygon()
        for outline, holes in reversed(self.figures):
            regions.insert(0, inside(outline) - shapely.union_all([above, *map(inside, holes)]))
            above |= inside(outline)
        shapely.prepare(regions)
        return regions

    @cached_property
    def whole(self) -> BaseGeometry:
        whole = shapely.union_all(self.regions)
        shapely.prepare(whole)
        return whole

    @cached_property
    def tolerance(self) -> float:
        """The distance within which two points are one: small beside every outline."""
        traces = [curve.trace for curve in self.curves]
        narrowest = min(4 * inside(curve).area / curve.trace.length for curve in self.curves)
        return min(tolerance_of(shapely.get_coordinates(traces)), 1e-3 * narrowest)

    @cached_property
    def usual_size(self) -> float:
        """The default size of element.

        It lies between what the area and the width call for, so a strip gets few but enough rows.
        """
        area, width = self.whole.area, 4 * self.whole.area / self.whole.length
        return math.sqrt(math.sqrt(area) * width) / ELEMENTS_ACROSS

    def region_at(self, points: Floats) -> Ints:
        """The region that holds each point; −1 where there is none."""
        found = np.full(len(points), -1)
        for index, region in enumerate(self.regions):
            found[shapely.intersects_xy(region, *points.T)] = index
        return found


def inside(curve: Curve) -> shapely.Polygon:
    return shapely.Polygon(curve.trace.coords)


def tolerance_of(points: Floats) -> float:
    """The distance within which two of these points are one.

    Coordinates are typed to the millimetre, or to four digits on a small body.
    """
    return min(1e-3, 1e-4 * float(np.ptp(points, axis=0).max()))
