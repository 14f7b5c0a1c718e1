"""A slab in plan, divided by its thickness."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from radier_solver.arrays import Floats
from radier_solver.mesh.outline import Outline
from radier_solver.mesh.overlaps import Geometries
from radier_solver.structures.plate.zones import Zoning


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
        return np.divide((shares * counted).sum(axis=1), total, out=most.copy(), where=total > 0)
