"""Regions of a plate that have their own thickness. Where one lies in another, the inner holds."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import shapely

from radier_solver.arrays import Floats, Ints, Point
from radier_solver.mesh.outline import Outline

SHARED_EDGE = 1e-3  # m; an inner region may stray this far over the edge of the one round it
NONE = -1


@dataclass(frozen=True, eq=False)
class Zoning:
    """`regions` are whole polygons, and `on_plate` the part of each that lies on the plate."""

    regions: Any
    on_plate: Any

    def holds(self, outer: int, inner: int) -> bool:
        return bool(self._widened[outer].covers(self.on_plate[inner]))

    @cached_property
    def enclosing(self) -> list[int]:
        """For each region, the smallest that it lies inside, or NONE."""
        found = [NONE] * len(self.regions)
        for rank, inner in enumerate(self._smallest_first):
            larger = self._smallest_first[rank + 1 :]
            for outer in larger[shapely.covers(self._widened[larger], self.on_plate[inner])]:
                if self.on_plate[outer].intersection(self.on_plate[inner]).area > SHARED_EDGE**2:
                    found[inner] = int(outer)
                    break
        return found

    @cached_property
    def exposed(self) -> list[Any]:
        """Each region, less those inside it."""
        exposed = list(self.regions)
        for inner, outer in enumerate(self.enclosing):
            if outer != NONE:
                exposed[outer] = exposed[outer].difference(self.regions[inner])
        return exposed

    def at(self, points: Floats) -> Ints:
        """The innermost region at each point, or NONE. A region includes its own edge."""
        found = np.full(len(points), NONE)
        for index in self._smallest_first[::-1]:
            found[shapely.intersects_xy(self.regions[index], *points.T)] = index
        return found

    @cached_property
    def _widened(self) -> Any:
        return shapely.buffer(self.on_plate, SHARED_EDGE, join_style="mitre")

    @cached_property
    def _smallest_first(self) -> Ints:
        return np.argsort(shapely.area(self.on_plate), kind="stable")


@lru_cache(maxsize=16)
def zoning_of(outline: Outline, regions: tuple[tuple[Point, ...], ...]) -> Zoning:
    polygons = np.array([shapely.Polygon(region) for region in regions], dtype=object)
    return Zoning(polygons, shapely.intersection(polygons, outline.polygon))
