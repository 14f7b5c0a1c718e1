"""The footprints that may punch through a slab, and the free edges and holes that are near them."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from radier_solver.arrays import Bools, Floats, Ints
from radier_solver.mesh.overlaps import ARC_SIDES, Geometries, segments_of
from radier_solver.structures.concrete.slab import Slab

NO_EDGE = -1
# An edge is free only if the slab reaches this many times as far the other way. So a column in the
# middle of a footing has closed perimeters alone.
OFF_CENTRE = 1.5
CORNER = math.cos(math.radians(136)), math.cos(math.radians(44))  # between its edges' normals


@dataclass(frozen=True, eq=False)
class LoadedAreas:
    """Each is all that lies within its radius of a convex core."""

    slab: Slab
    cores: Geometries
    radii: Floats

    @cached_property
    def centres(self) -> Floats:
        return np.asarray(shapely.get_coordinates(shapely.centroid(self.cores)))

    @cached_property
    def footprints(self) -> Geometries:
        return self.grown(np.arange(len(self.radii)), np.zeros(len(self.radii)), rounded=True)

    @cached_property
    def parts(self) -> Ints:
        return self.slab.outline.part_of(self.centres)

    def grown(self, which: Ints, distances: Floats, rounded: bool) -> Geometries:
        """A disc stays round, whether or not corners are `rounded`."""
        join: Literal["round", "mitre"] = "round" if rounded else "mitre"
        reach = self.radii[which] + distances
        return shapely.buffer(self.cores[which], reach, quad_segs=ARC_SIDES, join_style=join)

    def widths(self, directions: Floats) -> Floats:
        """(area, direction): its size along each of its own (area, direction, xy) unit vectors."""
        points, owners = shapely.get_coordinates(self.cores, return_index=True)
        along = (directions[owners] * points[:, None]).sum(axis=2)
        first = np.searchsorted(owners, range(len(self.radii)))
        spans = np.maximum.reduceat(along, first) - np.minimum.reduceat(along, first)
        return np.asarray(spans + 2 * self.radii[:, None])

    def free_edges(self) -> Ints:
        """(area, 2): the nearest free side of the slab's outline, and the nearest that makes a
        corner with it; or NO_EDGE."""
        starts, lengths, normals, parts = self._sides
        arms = starts - self.centres[:, None]
        gaps, feet = (arms * normals).sum(axis=2), arms[..., 0] * normals[:, 1]
        feet -= arms[..., 1] * normals[:, 0]
        heights = np.where(parts == parts[:, None], normals @ starts.T, math.inf)
        behind = self.centres @ normals.T - heights.min(axis=1)
        slack = 2 * self.slab.outline.slack
        free = (parts == self.parts[:, None]) & (gaps > -slack) & (behind > OFF_CENTRE * gaps)
        gaps[~(free & (feet > -slack) & (feet < lengths + slack))] = math.inf
        first = _nearest(gaps)
        cosines = normals[first] @ normals.T
        second = _nearest(np.where((cosines > CORNER[0]) & (cosines < CORNER[1]), gaps, math.inf))
        return np.column_stack([first, second])

    def towards(self, edges: Ints) -> tuple[Floats, Floats]:
        """The outward normals of (area, 2) edges, and how far each is from the area's centre."""
        starts, _, normals, _ = self._sides
        gaps = ((starts[edges] - self.centres[:, None]) * normals[edges]).sum(axis=2)
        return normals[edges], np.where(edges == NO_EDGE, math.inf, gaps)

    def holes_within(self, reaches: Floats) -> Bools:
        """(area, hole): whether it is on the same part, and no farther than that area's reach."""
        holes = self.slab.holes
        parts = self.slab.outline.part_of(shapely.get_coordinates(shapely.point_on_surface(holes)))
        near = shapely.distance(self.footprints[:, None], holes) <= reaches[:, None]
        return np.asarray(near & (parts == self.parts[:, None]))

    def shadows(self, near: Bools, widened: bool) -> Geometries:
        """For each area, what lies between the tangents from its centre to the holes that are
        `near` it; None if there are none."""
        shadows, far = np.full(len(near), None), self.slab.outline.polygon.length
        for area in np.flatnonzero(near.any(axis=1)):
            holes = self.slab.holes[near[area]]
            # A centre on a hole's very edge has no tangents to it.
            centre = (self.footprints[area] & self.slab.outline.polygon).centroid.coords[0]
            cast = [_shadow(np.array(centre), hole, far, widened) for hole in holes]
            shadows[area] = shapely.union_all(cast)
        return shadows

    @cached_property
    def _sides(self) -> tuple[Floats, Floats, Floats, Ints]:
        """The start, length, outward normal and part of each side of the slab's outer edges."""
        segments, parts = segments_of(shapely.get_exterior_ring(self.slab.shells))
        spans = segments[:, 2:] - segments[:, :2]
        lengths = np.hypot(*spans.T)
        return segments[:, :2], lengths, spans[:, ::-1] * [1, -1] / lengths[:, None], parts


def _nearest(gaps: Floats) -> Ints:
    return np.where(np.isfinite(gaps.min(axis=1)), gaps.argmin(axis=1), NO_EDGE)


def _shadow(centre: Floats, hole: Geometries, far: float, widened: bool) -> Geometries:
    """If `widened`, a hole that is longer towards the centre than it is wide counts as
    √(length × width) wide."""
    arms = (shapely.get_coordinates(hole) - centre) @ np.array([1, 1j])
    angles = np.unwrap(np.angle(arms))
    middle, half = (angles.max() + angles.min()) / 2, np.ptp(angles) / 2
    local = arms * np.exp(-1j * middle)
    if widened and half < math.pi / 2:
        stretch = max(np.ptp(local.real) / np.ptp(local.imag), 1.0)
        half = math.atan(math.tan(half) * math.sqrt(stretch))
    if half > 0.99 * math.pi:
        return shapely.Point(centre).buffer(far)
    fan = far * np.exp(1j * (middle + half * np.linspace(-1, 1, 9)))
    return shapely.Polygon([centre, *(centre + np.column_stack([fan.real, fan.imag]))])
