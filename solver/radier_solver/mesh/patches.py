"""Contact patches as polygons, and those round the nodes of a mesh."""

import math
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from radier_solver.arrays import Bools, Floats, Ints, Sparse, sparse
from radier_solver.jit import kernel, subroutine
from radier_solver.mesh.mesh import FOLLOWING, Mesh

SHORTEST = 1e-13  # of the raft; a shorter segment is rounding, and has no direction


class Patches(NamedTuple):
    """The polygons on which contact pressure is uniform.

    Patch i is enclosed, anticlockwise, by `segments[first[i]:first[i + 1]]` (x0, y0, x1, y1).

    `spread` is its covariance (xx, xy, yy) and `reach` its radius, both about the centroid. A
    segment's `twin` is the same one in the next patch, or itself if none is known.
    """

    first: Ints
    segments: Floats
    areas: Floats
    centroids: Floats
    spread: Floats
    reach: Floats
    twin: Ints

    @classmethod
    def at(cls, points: Floats) -> "Patches":
        """Points, as patches with no area and no boundary."""
        count, centroids = len(points), np.array(points, dtype=float, order="C").reshape(-1, 2)
        first, none = np.zeros(count + 1, dtype=np.int64), np.zeros(count)
        return cls(first, np.zeros((0, 4)), none, centroids, np.zeros((count, 3)), none, first[:0])

    def beside(self, other: "Patches", chosen: Ints) -> "Patches":
        """The chosen ones of these, followed by the same ones of the others."""
        parts = []
        for first, segments, *moments, _ in (self, other):
            counts = np.diff(first)
            own = np.repeat(np.isin(np.arange(len(counts)), chosen), counts)
            parts.append([counts[chosen], segments[own], *(each[chosen] for each in moments)])
        counts, segments, areas, centroids, spread, reach = map(
            np.concatenate, zip(*parts, strict=True)
        )
        first, twin = np.append(0, counts.cumsum()), np.arange(len(segments))
        return Patches(first, segments, areas, centroids, spread, reach, twin)


def patches_of(mesh: Mesh) -> Patches:
    """The cell round each node, bounded by side midpoints and triangle centres."""
    start, end = mesh.triangles, mesh.triangles[:, FOLLOWING]
    middle = mesh.corners + mesh.sides / 2
    centre = np.broadcast_to(mesh.corners.mean(axis=1, keepdims=True), middle.shape)
    edge = mesh.on_edge
    pieces = [
        (start, middle, centre),
        (end, centre, middle),
        (start[edge], mesh.corners[edge], middle[edge]),
        (end[edge], middle[edge], mesh.nodes[end[edge]]),
    ]
    owner = np.concatenate([nodes.ravel() for nodes, _, _ in pieces])
    segments = np.concatenate([np.concatenate(ends, axis=-1).reshape(-1, 4) for _, *ends in pieces])
    order = np.argsort(owner, kind="stable")
    twin = np.arange(len(owner))
    twin[: 2 * start.size] = np.roll(twin[: 2 * start.size], start.size)
    place = np.empty_like(order)
    place[order] = np.arange(len(order))
    return _with_moments(segments.take(order, axis=0), owner[order], place[twin[order]], mesh.nodes)


def polygon_patches(polygons: NDArray[Any]) -> Patches:
    """One for each polygon, which may have holes and several parts."""
    parts, of_part = shapely.get_parts(shapely.orient_polygons(polygons), return_index=True)
    rings, of_ring = shapely.get_rings(parts, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    segments = np.hstack([points[:-1], points[1:]])
    lengths = np.hypot(*np.diff(points, axis=0).T)
    kept = (np.diff(ring) == 0) & (lengths > SHORTEST * np.ptp(points, axis=0).max())
    centres = shapely.get_coordinates(shapely.centroid(polygons))
    owner = of_part[of_ring[ring[:-1][kept]]]
    return _with_moments(segments[kept], owner, np.arange(len(owner)), centres)


def _with_moments(segments: Floats, owner: Ints, twin: Ints, nodes: Floats) -> Patches:
    """`nodes` are any points near the patches."""
    first = np.searchsorted(owner, np.arange(len(nodes) + 1))

    def total(values: Floats) -> Floats:
        return np.add.reduceat(values, first[:-1], axis=-1)

    # Each segment and its node form a triangle; the patch's moments are their sums.
    a, b = (segments - np.tile(nodes, 2).take(owner, axis=0)).T.copy().reshape(2, 2, -1)
    area = (a[0] * b[1] - a[1] * b[0]) / 2
    areas = total(area)
    shift = total(area * (a + b) / 3) / areas
    spread = total(area * (_outer(a) + _outer(b) + _outer(a + b)) / 12) / areas - _outer(shift)
    reach = np.maximum.reduceat(np.hypot(*(a - shift.take(owner, axis=1))), first[:-1])
    return Patches(first, segments, areas, nodes + shift.T.copy(), spread.T.copy(), reach, twin)


def _outer(vectors: Floats) -> Floats:
    return vectors[[0, 0, 1]] * vectors[[0, 1, 1]]


def triangles_in(mesh: Mesh, region: shapely.Geometry) -> tuple[Bools, Ints]:
    """Whether each triangle's centre is in a region, and the triangles that its edge may cut."""
    edge = shapely.get_parts(shapely.segmentize(shapely.boundary(region), mesh.size / 4))
    points, ring = shapely.get_coordinates(edge, return_index=True)
    ends = np.array([points[:-1], points[1:]])[:, np.diff(ring) == 0]
    piece, near = mesh.near(ends.min(axis=0), ends.max(axis=0))
    (x, y), along = (mesh.corners[near] - ends[0, piece, None]).T, (ends[1] - ends[0])[piece].T
    sides = y * along[0] - x * along[1]
    crossed = (sides.min(axis=0) < 0) & (sides.max(axis=0) > 0)
    return shapely.contains_xy(region, *mesh.corners.mean(axis=1).T), np.unique(near[crossed])


def areas_within(mesh: Mesh, region: shapely.Polygon) -> Floats:
    """The area of each patch that lies in a region."""
    inside, cut = triangles_in(mesh, region)
    areas, corners = np.outer(inside * mesh.areas, np.full(3, 1 / 3)), mesh.corners[cut]
    middle = corners + mesh.sides[cut] / 2
    centre = np.broadcast_to(corners.mean(axis=1, keepdims=True), middle.shape)
    quadrilaterals = np.stack([corners, middle, centre, np.roll(middle, 1, 1)], 2)
    areas[cut] = shapely.area(shapely.intersection(shapely.polygons(quadrilaterals), region))
    return np.asarray(np.bincount(mesh.triangles.ravel(), areas.ravel(), len(mesh.nodes)), float)


def patch_holding(points: Floats, patches: Patches) -> Floats:
    """The share of a small disc round each point that lies in each patch, as (point, patch)."""
    shares = np.zeros((len(points), len(patches.areas)))
    for row, point in zip(shares, points, strict=True):
        near = np.flatnonzero(np.hypot(*(patches.centroids - point).T) <= 1.001 * patches.reach)
        radius = 1e-4 * patches.reach.min()
        centres = np.tile(point, (len(near), 1))
        row[near] = _overlaps(patches, near, centres, radius) / (math.pi * radius**2)
    return shares


def disc_average(patches: Patches, centres: Floats, radius: float) -> Sparse:
    """The matrix from patch forces to the mean pressure within `radius` of each centre."""
    near = KDTree(centres).sparse_distance_matrix(
        KDTree(patches.centroids), radius + patches.reach.max(), output_type="ndarray"
    )
    near = near[near["v"] < radius + patches.reach[near["j"]]]
    disc, patch = near["i"].astype(np.int64), near["j"].astype(np.int64)
    overlap = patches.areas[patch]
    cut = near["v"] > radius - patches.reach[patch]
    overlap[cut] = _overlaps(patches, patch[cut], centres[disc[cut]], radius)
    share = overlap / patches.areas[patch] / np.bincount(disc, overlap)[disc]
    return sparse(share, disc, patch, (len(centres), len(patches.areas)))


@kernel
def _overlaps(patches: Patches, which: Ints, centres: Floats, radius: float) -> Floats:
    """Each segment adds its chord's triangle, and sectors for its parts outside the disc. Their
    angles are summed as a product of complex numbers, with its whole turns counted."""
    areas, ends = np.zeros(len(which)), patches.segments
    for k in range(len(which)):
        turned, turns, chords = complex(1), 0, 0.0
        for s in range(patches.first[which[k]], patches.first[which[k] + 1]):
            x, y = ends[s, 0] - centres[k, 0], ends[s, 1] - centres[k, 1]
            dx, dy = ends[s, 2] - ends[s, 0], ends[s, 3] - ends[s, 1]
            square, cross, dot = dx * dx + dy * dy, x * dy - y * dx, x * dx + y * dy
            over = 1 / square
            half = math.sqrt(max(0.0, (radius * radius - cross * cross * over) * over))
            enter = min(1.0, max(0.0, -dot * over - half))
            leave = min(1.0, max(0.0, -dot * over + half))
            chords += (leave - enter) * cross
            for start, end in ((0.0, enter), (leave, 1.0)):
                along = x * x + y * y + (start + end) * dot + start * end * square
                after = turned * complex(along if start < end else 1.0, (end - start) * cross)
                if _crosses_behind(turned, after):
                    turns += 1 if turned.imag >= 0 else -1
                size = abs(after.real) + abs(after.imag)
                turned = after if 1e-50 < size < 1e50 else after * (1 / size)
        angle = math.atan2(abs(turned.imag), turned.real) * (1 if turned.imag >= 0 else -1)
        areas[k] = (radius * radius * (angle + 2 * math.pi * turns) + chords) / 2
    return areas


@subroutine
def _crosses_behind(one: complex, other: complex) -> bool:
    """Whether the way between two points meets the real axis below 0."""
    behind = one.real * abs(other.imag) + other.real * abs(one.imag) < 0
    return behind & ((one.imag >= 0) != (other.imag >= 0))
