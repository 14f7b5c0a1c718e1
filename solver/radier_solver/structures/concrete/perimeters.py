"""Control perimeters for punching, round areas anywhere on a slab of any outline.

A perimeter is closed round its area, or runs at right angles to one free edge, or to the two of a
corner. One that opens so is tried only if it is the shorter. One that the slab's edges cut so much
that it no longer wraps round the area is a section in one-way shear, and is not tried here.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from radier_solver.arrays import Bools, Floats, Ints
from radier_solver.mesh.overlaps import Geometries
from radier_solver.structures.concrete.line_shapes import TINY, LineShapes, turning
from radier_solver.structures.concrete.loaded_areas import LoadedAreas

CLEARANCE = 1e-5  # m; keeps a line off the footprint or the edge that it would lie along
WRAPPED = 0.8  # of the angle through which a perimeter at that edge or corner would turn
# The farthest edges that are worth opening to, as shares of the closed perimeter's length. With
# straight edges an open one is no shorter from 1/4 to one edge, or from 3/4 to two.
TO_AN_EDGE, TO_A_CORNER = 0.35, 0.9
_LEGS = np.array([[0.0, 0.0], [2, 0], [1, 1]])  # inside, at an edge, and at a corner
_OPENINGS = np.array([[0, 0], [1, 0], [0, 1], [1, 1]], dtype=bool)


class Rules(NamedTuple):
    """How a code draws its perimeters."""

    distances: tuple[float, ...]
    """From the face, in effective depths; 0 is the face itself."""
    rounded: bool
    hole_reach: tuple[float, float]
    """A hole counts within so many effective depths, plus so many thicknesses."""
    widens_holes: bool
    holes_move_centroid: bool
    """Whether what holes shade is left out in sharing a moment, as well as from the length."""


class Layout(NamedTuple):
    """Each area's two `edges`, and the `holes` that are near it; and for each perimeter its area,
    its distance in depths, and whether it opens to each of those edges."""

    edges: Ints
    holes: Bools
    areas: Ints
    distances: Floats
    opens: Bools

    def only(self, kept: Bools) -> "Layout":
        return Layout(
            self.edges, self.holes, self.areas[kept], self.distances[kept], self.opens[kept]
        )


@dataclass(frozen=True, eq=False)
class Perimeters:
    """Arrays are by perimeter. `regions` are what they enclose, and `depths` the mean along them.

    The `shape` shares out a moment: for a face it is that of the outermost perimeter. Its first
    axis points to the free edge, if there is one. `sides` are the loaded area's sizes along those
    axes, and `legs` say how many sides of each size run to a free edge.
    """

    layout: Layout
    regions: Geometries
    lines: Geometries
    lengths: Floats
    depths: Floats
    distances: Floats
    free_edges: Ints
    shape: LineShapes
    sides: Floats
    legs: Floats


@dataclass(frozen=True, eq=False)
class Drafter:
    """Draws a code's perimeters round areas at which the slab has these `thicknesses`."""

    areas: LoadedAreas
    thicknesses: Floats
    cover: float
    rules: Rules

    def perimeters(self, with_face: Bools) -> Perimeters:
        """All that are to be tried."""
        edges, count = self.areas.free_edges(), len(with_face)
        grid = np.meshgrid(range(count), self.rules.distances, range(4), indexing="ij")
        area, distance, opening = (each.ravel() for each in grid)
        reaches = np.dot(self.rules.hole_reach, [self.thicknesses - self.cover, self.thicknesses])
        every = Layout(edges, self.areas.holes_within(reaches), area, distance, _OPENINGS[opening])
        normals, gaps = self.areas.towards(edges)
        girths = np.asarray(shapely.length(self.areas.footprints))[area]
        girths += (2 * math.pi if self.rules.rounded else 8) * self._distances(every)
        legs = np.where(every.opens, gaps[area], 0.0).sum(axis=1)
        possible = legs < girths * np.where(every.opens.all(axis=1), TO_A_CORNER, TO_AN_EDGE)
        every = every.only(possible & (with_face[area] | (distance > 0)))
        regions, lines, closed, angles = self._drawn(every)
        between = np.arccos((normals[:, 0] * normals[:, 1]).sum(axis=1).clip(-1, 1))[every.areas]
        wrapped = angles > WRAPPED * (math.pi - between * every.opens.all(axis=1))
        shorter = ~every.opens.any(axis=1) | (shapely.length(lines) < closed - CLEARANCE)
        kept = wrapped & shorter
        return self._measured(every.only(kept), regions[kept], lines[kept], angles[kept])

    def again(self, layout: Layout) -> Perimeters:
        """Those that were tried round slightly different areas."""
        regions, lines, _, angles = self._drawn(layout)
        return self._measured(layout, regions, lines, angles)

    def _measured(
        self, layout: Layout, regions: Geometries, lines: Geometries, angles: Floats
    ) -> Perimeters:
        slab, area, at_face = self.areas.slab, layout.areas, layout.distances == 0
        whole, lines = lines, self._past_holes(layout, lines)
        sharing = (lines if self.rules.holes_move_centroid else whole).copy()
        sharing[at_face] = self._outermost(layout.only(at_face), angles[at_face])
        axes, sides = self._axes(layout)
        return Perimeters(
            layout,
            regions,
            lines,
            np.maximum(shapely.length(lines), TINY),
            slab.mean_thickness(lines, self.thicknesses[area]) - self.cover,
            self._distances(layout),
            np.where(layout.opens.all(axis=1), 2, angles < 1.9 * math.pi),
            LineShapes.of(sharing, axes),
            sides,
            _LEGS[layout.opens.sum(axis=1)],
        )

    def _distances(self, layout: Layout) -> Floats:
        return np.asarray(layout.distances * (self.thicknesses[layout.areas] - self.cover))

    def _drawn(self, layout: Layout) -> tuple[Geometries, Geometries, Floats, Floats]:
        """The regions; their boundaries within the slab's outer edge; the lengths that those would
        have if closed; and the angles through which they turn."""
        areas, area = self.areas, layout.areas
        regions = areas.grown(area, self._distances(layout).clip(CLEARANCE), self.rules.rounded)
        closed, (normals, gaps) = np.asarray(shapely.length(regions)), areas.towards(layout.edges)
        for k, opened in enumerate(layout.opens.T):
            reach = gaps[area[opened], k] + closed[opened] / 2
            regions[opened] = _swept(regions[opened], normals[area[opened], k] * reach[:, None])
        lines: Geometries = shapely.get_exterior_ring(regions)
        angles = np.full(len(area), 2 * math.pi)
        shells: Geometries = shapely.buffer(areas.slab.shells, -CLEARANCE, join_style="mitre")
        shapely.prepare(shells)
        cut = np.flatnonzero(~shapely.contains_properly(shells[areas.parts[area]], regions))
        part = areas.parts[area[cut]]
        rings, within = lines[cut], shells[part]
        lines[cut] = shapely.intersection(lines[cut], shells[part])
        regions[cut] = shapely.intersection(regions[cut], areas.slab.shells[part])
        for k in cut[shapely.get_num_geometries(regions[cut]) > 1]:  # it reaches over a gap
            pieces, own = shapely.get_parts(regions[k]), shapely.get_parts(lines[k])
            regions[k] = pieces[shapely.distance(pieces, areas.cores[area[k]]).argmin()]
            own = own[(shapely.length(own) > 0) & shapely.dwithin(own, regions[k], CLEARANCE / 2)]
            lines[k] = shapely.MultiLineString(list(own))
            within[cut == k] = regions[k].buffer(CLEARANCE / 2) & shells[areas.parts[area[k]]]
        angles[cut] = turning(rings, within)
        return regions, lines, closed, angles

    def _past_holes(self, layout: Layout, lines: Geometries) -> Geometries:
        """A face loses only what lies in a hole, and a perimeter all that a hole shades."""
        lost = self.areas.shadows(layout.holes, self.rules.widens_holes)[layout.areas]
        shaded, left = ~shapely.is_missing(lost), lines.copy()
        lost[layout.distances == 0] = shapely.MultiPolygon(list(self.areas.slab.holes))
        left[shaded] = shapely.difference(lines[shaded], lost[shaded])
        return left

    def _outermost(self, faces: Layout, angles: Floats) -> Geometries:
        """For each face, the outermost perimeter that opens as it does, or else a closed one that
        ignores the slab's edges."""
        outer = faces._replace(distances=np.full(len(angles), max(self.rules.distances)))
        _, lines, _, outer_angles = self._drawn(outer)
        whole = ~faces.opens.any(axis=1) | (outer_angles < WRAPPED * angles)
        rings = self.areas.grown(faces.areas, self._distances(outer), self.rules.rounded)
        return np.where(whole, np.asarray(shapely.get_exterior_ring(rings)), lines)

    def _axes(self, layout: Layout) -> tuple[Floats, Floats]:
        """(perimeter, axis, xy), and along each axis the size of the area that is on the slab."""
        areas, area = self.areas, layout.areas
        normals, gaps = (each[area] for each in areas.towards(layout.edges))
        order = np.where(layout.opens[:, :1], [0, 1], [1, 0])
        first = normals[range(len(area)), order[:, 0]]
        first[~layout.opens.any(axis=1)] = 1, 0
        axes = np.stack([first, first[:, ::-1] * [-1, 1]], axis=1)
        sides = LoadedAreas(areas.slab, areas.cores[area], areas.radii[area]).widths(axes)
        gaps = np.take_along_axis(np.where(layout.opens, gaps, math.inf), order, axis=1)
        return axes, np.minimum(sides, sides / 2 + gaps.clip(0))


def _swept(regions: Geometries, moves: Floats) -> Geometries:
    """All that each convex region passes over as it moves."""
    points, owners = shapely.get_coordinates(regions, return_index=True)
    both = np.stack([points, points + moves[owners]], axis=1).reshape(-1, 2)
    return shapely.convex_hull(shapely.linestrings(both, indices=np.repeat(owners, 2)))
