"""A slab in plan, divided by its thickness."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from radier_solver.arrays import Floats
from radier_solver.mesh.outline import Outline
from radier_solver.mesh.overlaps import Geometries
from radier_solver.structures.plate.zones import Zoning

BESIDE = 0.01  # m from a step, at which the thickness beside it is read
LOCAL = 6  # a thickening is local if it lies within so many of its thicknesses of its middle


class Step(NamedTuple):
    """A thickening, or a pit in one. `thinner` is the index of the thickness on its thin side."""

    region: Geometries
    thinner: int
    is_pit: bool
    is_local: bool


@dataclass(frozen=True, eq=False)
class Slab:
    """`thicknesses` are the zones', and then that of the rest."""

    outline: Outline
    zoning: Zoning
    thicknesses: Floats

    @cached_property
    def regions(self) -> Geometries:
        """Where each of the thicknesses holds."""
        whole = self.outline.polygon
        rest = whole.difference(shapely.union_all(self.zoning.regions))
        regions = np.array([*(whole & zone for zone in self.zoning.exposed), rest])
        shapely.prepare(regions)
        return regions

    @cached_property
    def shells(self) -> Geometries:
        """Each separate part, with its holes filled."""
        shells = shapely.polygons(shapely.get_exterior_ring(self.outline.parts))
        shells = shapely.orient_polygons(shapely.simplify(shells, 1e-9))
        shapely.prepare(shells)
        return shells

    @cached_property
    def holes(self) -> Geometries:
        return np.array([shapely.Polygon(hole) for hole in self.outline.holes], dtype=object)

    def steps(self) -> Iterator[Step]:
        """They follow from the thicknesses, however the zones that give those are drawn."""
        for thickness in np.unique(self.thicknesses)[1:]:
            own = shapely.union_all(self.regions[self.thicknesses == thickness])
            thick = shapely.union_all(self.regions[self.thicknesses >= thickness])
            for part in (part for part in shapely.get_parts(thick) if (part & own).area):
                for k, region in enumerate(np.asarray(shapely.polygons(shapely.get_rings(part)))):
                    beside = region.buffer(-BESIDE if k else BESIDE, join_style="mitre").boundary
                    met = self.shares(np.array([beside]))[0] > 10 * BESIDE
                    if (met := met & (self.thicknesses < thickness)).any():
                        small = shapely.minimum_bounding_radius(region) < LOCAL * thickness
                        thinner = int(np.where(met, self.thicknesses, np.inf).argmin())
                        yield Step(region, thinner, k > 0, bool(small and not k))

    def shares(self, shapes: Geometries) -> Floats:
        """(shape, thickness): the length of each line, or the area of each polygon, that has it."""
        found = np.zeros((len(shapes), len(self.regions)))
        size = shapely.area if shapely.get_dimensions(shapes).max(initial=0) > 1 else shapely.length
        region, shape = shapely.STRtree(shapes).query(self.regions, "intersects")
        parts, cut = shapes[shape], ~shapely.covers(self.regions[region], shapes[shape])
        parts[cut] = shapely.intersection(parts[cut], self.regions[region[cut]])
        found[shape, region] = size(parts)
        return found

    def mean_thickness(self, shapes: Geometries, at_most: Floats | None = None) -> Floats:
        """Along each line or over each polygon, counting no more than `at_most` anywhere."""
        shares = self.shares(shapes)
        most = np.full(len(shapes), self.thicknesses.max()) if at_most is None else at_most
        counted, total = np.minimum(self.thicknesses, most[:, None]), shares.sum(axis=1)
        sums = (shares * counted).sum(axis=1)
        return np.asarray(np.divide(sums, total, out=most.copy(), where=total > 0))
