"""Contact patches that do not follow the plate's mesh.

Pressure is singular at the raft's edge, falls to nothing at each pile, and elsewhere varies as
slowly as the raft bends. So the raft is divided into tiles, which are thin along its edge, and each
pile's tile is cut into rings.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from radier_solver.arrays import Floats, Ints
from radier_solver.mesh.outline import Outline
from radier_solver.mesh.patches import Patches, polygon_patches
from radier_solver.mesh.plan import Focus, MeshPlan
from radier_solver.mesh.seeds import EDGE_LAYERS, place_seeds

Polygons = NDArray[Any]

SIDES = 8  # of a ring
FIRST_RING, LEAST_TILE = 1.25, 1.8137  # pile radii
GROWTH = 1.9  # from ring to ring
CLEARANCE = 0.7137  # of the size, between a pile and the middle of an inner tile
PITCH = 0.2137  # pile radii; a tile's middle lies on a lattice this fine
SLIVER = 0.05  # of its tile's area; a ring that might leave less beyond it is left out


@dataclass(frozen=True, eq=False)
class Tiles:
    """The Voronoi cells of `places`. The first of them are the piles', each with `rings` that end
    at these multiples of its radius."""

    outline: Outline
    size: float
    polygons: Polygons
    places: Floats
    rings: list[Floats]

    @classmethod
    def of(cls, outline: Outline, size: float, piles: Sequence[Focus]) -> "Tiles":
        foci = _rounded(np.array(piles, dtype=float).reshape(-1, 3), outline, size)
        centres, radii, tree = foci[:, :2], foci[:, 2], KDTree(foci[:, :2])
        least = np.minimum(LEAST_TILE * radii, 0.45 * np.ravel(tree.query(centres, [2])[0]))
        places = np.vstack([centres, _seeds(outline, size, tree, least)])
        polygons, part = np.empty(len(places), object), outline.part_of(places)
        for number, polygon in enumerate(outline.parts):
            polygons[part == number] = _voronoi(places[part == number], polygon)
        own = np.asarray(outline.parts)[part[: len(foci)]]
        _widen(polygons, shapely.intersection(_discs(outline, centres, least), own))
        spans = np.sqrt(shapely.area(polygons[: len(foci)]) / math.pi) / (FIRST_RING * radii)
        counts = np.floor(np.log(spans) / math.log(GROWTH) + 0.8137).clip(0)
        rings = [
            FIRST_RING * span ** (np.arange(count) / max(count, 1))
            for span, count in zip(spans, counts, strict=True)
        ]
        for pile in np.flatnonzero(counts).tolist():
            last = _discs(outline, centres[[pile]], 1.2 * radii[pile] * rings[pile][-1:])[0]
            if (polygons[pile] - last).area < SLIVER * polygons[pile].area:
                rings[pile] = rings[pile][:-1]
        return cls(outline, size, polygons, places, rings)

    @property
    def tile_of(self) -> Ints:
        """The tile of each patch. The piles' rings come last."""
        inner = np.repeat(np.arange(len(self.rings)), [*map(len, self.rings)])
        return np.append(np.arange(len(self.places)), inner).astype(np.int64)

    def patches(self, piles: Sequence[Focus]) -> Patches:
        """With the rings round these piles, which may have moved a little within their tiles."""
        foci, count = np.array(piles, dtype=float).reshape(-1, 3), len(self.places)
        pile = self.tile_of[count:]
        radii = foci[pile, 2] * np.concatenate([np.empty(0), *self.rings])
        discs, tiles = _discs(self.outline, foci[pile, :2], radii), self.polygons[pile]
        cut = ~shapely.contains(tiles, discs)
        within, polygons = discs.copy(), self.polygons.copy()
        within[cut] = shapely.intersection(discs[cut], tiles[cut])
        later, last = np.diff(pile, prepend=-1) == 0, np.diff(pile, append=-1) != 0
        within[later] = shapely.difference(within[later], discs[np.roll(later, -1)])
        polygons[pile[last]] = shapely.difference(tiles[last], discs[last])
        return polygon_patches(np.append(polygons, within))


def tile_count(outline: Outline, size: float) -> float:
    """About how many tiles of this size a raft with no piles has."""
    return 1.2 * outline.area / size**2 + 2 * len(EDGE_LAYERS) * outline.polygon.length / size


def _rounded(foci: Floats, outline: Outline, size: float) -> Floats:
    """Piles at nearly these places and radii. A small change of a pile then changes its rings
    alone, and no tile, just as a gradient takes it to."""
    radii = size * np.exp2(np.floor(8 * np.log2(foci[:, 2:] / size) + 0.5137) / 8)
    steps = np.round((foci[:, :2] - outline.centroid) @ outline.axes.T / (PITCH * radii))
    centres = outline.nearest(outline.centroid + PITCH * radii * steps @ outline.axes)
    return np.hstack([centres, radii])


def _seeds(outline: Outline, size: float, piles: KDTree, least: Floats) -> Floats:
    """The nodes of a plain mesh, less those for which the piles stand in."""
    seeds = place_seeds(MeshPlan(outline, size))
    points = np.concatenate([*seeds.boundary, seeds.interior])
    distances, nearest = piles.query(points)
    inner = outline.depth(points) > 0.3137 * size
    room = np.maximum(np.append(1.1 * least, 0.0)[nearest], inner * CLEARANCE * size)
    return np.asarray(points[distances > room])


def _voronoi(points: Floats, part: shapely.Polygon) -> Polygons:
    # GEOS can fail on points that lie exactly on one circle, as those of a grid do.
    scale = math.sqrt(part.area)
    jolted = points + 1e-9 * scale * np.sin(np.arange(points.size) ** 2.0).reshape(-1, 2)
    frame = part.envelope.buffer(scale, join_style="mitre")
    diagram = shapely.voronoi_polygons(shapely.multipoints(jolted), extend_to=frame, ordered=True)
    tiles = np.asarray(shapely.get_parts(diagram)) if len(points) > 1 else np.array([frame])
    shapely.prepare(part)
    cut = ~shapely.contains_properly(part, tiles)
    tiles[cut] = shapely.intersection(tiles[cut], part)
    return tiles


def _widen(polygons: Polygons, discs: Polygons) -> None:
    """Give each pile's tile the whole of a disc round it, at the expense of its neighbours."""
    piles, tiles = shapely.STRtree(polygons).query(discs, "intersects")
    for pile, tile in zip(piles[piles != tiles], tiles[piles != tiles], strict=True):
        polygons[tile] -= discs[pile]
    widened = np.unique(piles[piles != tiles])
    polygons[widened] = shapely.union(polygons[widened], discs[widened])


def _discs(outline: Outline, centres: Floats, radii: Floats) -> Polygons:
    """Regular polygons with the areas of these circles."""
    step = 2 * math.pi / SIDES
    turns = step * (np.arange(SIDES) + 0.5)
    unit = math.sqrt(step / math.sin(step)) * np.column_stack([np.cos(turns), np.sin(turns)])
    return np.asarray(
        shapely.polygons(centres[:, None] + radii[:, None, None] * (unit @ outline.axes))
    )
