"""Means of 1/r over contact patches: Boussinesq's (1885) surface settlement without its factor.

In the plane 1/r is the Laplacian of r, so the singular integral over two patches becomes a regular
one round their boundaries, ∫∫ 1/r dA dA' = −∮∮ r t·t' ds ds'. Distant patches use their moments.
"""

import math

import numpy as np

from radier_solver.arrays import Bools, Floats, gauss
from radier_solver.ground.surface.near_pairs import NearPairs, with_near_pairs
from radier_solver.jit import kernel, subroutine
from radier_solver.mesh.patches import Patches

FAR = 2.137  # times the sum of two patches' radii
APART = 2.637  # times the sum of two segments' squared lengths
GAUSS_2 = 0.5 / math.sqrt(3)
POINTS, WEIGHTS = gauss(4)


def patch_flexibility(patches: Patches) -> Floats:
    means, near = _from_moments(patches)
    return with_near_pairs(means, near, patches, _round_boundaries)


@kernel
def _from_moments(patches: Patches) -> tuple[Floats, Bools]:
    count, spread, reach = len(patches.areas), patches.spread, patches.reach
    x, y = patches.centroids[:, 0].copy(), patches.centroids[:, 1].copy()
    xx, xy, yy = spread[:, 0].copy(), spread[:, 1].copy(), spread[:, 2].copy()
    means, near = np.empty((count, count)), np.zeros((count, count), dtype=np.bool_)
    for i in range(count):
        for j in range(count):
            dx, dy = x[i] - x[j], y[i] - y[j]
            means[i, j] = _far(dx, dy, xx[i] + xx[j], xy[i] + xy[j], yy[i] + yy[j])
        for j in range(i + 1):
            limit = FAR * (reach[i] + reach[j])
            near[i, j] = (x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2 < limit * limit
    return means, near


@kernel
def at_points(points: Floats, patches: Patches) -> Floats:
    means = np.empty((len(points), len(patches.areas)))
    for p in range(len(points)):
        for j in range(len(patches.areas)):
            x, y = points[p, 0] - patches.centroids[j, 0], points[p, 1] - patches.centroids[j, 1]
            if x * x + y * y > (4 * FAR * patches.reach[j]) ** 2:
                spread = patches.spread[j]
                means[p, j] = _far(x, y, spread[0], spread[1], spread[2])
                continue
            total = 0.0
            for s in range(patches.first[j], patches.first[j + 1]):
                start, end, offset = _seen_from(points[p, 0], points[p, 1], patches.segments, s)
                total += offset * _log_ratio(start, end, offset)
            means[p, j] = total / patches.areas[j]
    return means


@subroutine
def _far(x: float, y: float, xx: float, xy: float, yy: float) -> float:
    """Mean of 1/r at offset (x, y), to second order in the covariance of the two ends."""
    inverse = 1 / (x * x + y * y)
    along = (xx * x * x + 2 * xy * x * y + yy * y * y) * inverse
    return math.sqrt(inverse) * (1 + (1.5 * along - 0.5 * (xx + yy)) * inverse)


@kernel
def _round_boundaries(patches: Patches, near: NearPairs, start: int, end: int) -> Floats:
    (owner, first, others), ends, twin, own = near, patches.segments, patches.twin, patches.first
    totals, values, done_for = np.zeros(len(others)), np.empty(len(ends)), np.full(len(ends), -1)
    for s in range(start, end):
        for side in range(0 if twin[s] < s else 1 + (twin[s] > s)):
            patch, sign = owner[twin[s] if side else s], 2.0 * side - 1
            for pair in range(first[patch], first[patch + 1]):
                for t in range(own[others[pair]], own[others[pair] + 1]):
                    if done_for[t] != s:
                        value = _between_segments(ends, s, t)
                        values[twin[t]], done_for[twin[t]] = -value, s
                        values[t], done_for[t] = value, s
                    totals[pair] += sign * values[t]
    return totals.reshape(-1, 1)


@subroutine
def _between_segments(ends: Floats, s: int, t: int) -> float:
    """∫∫ r t·t' ds ds'."""
    ax, ay = ends[s, 2] - ends[s, 0], ends[s, 3] - ends[s, 1]
    bx, by = ends[t, 2] - ends[t, 0], ends[t, 3] - ends[t, 1]
    x, y = ends[s, 0] - ends[t, 0] + (ax - bx) / 2, ends[s, 1] - ends[t, 1] + (ay - by) / 2
    a2, b2 = ax * ax + ay * ay, bx * bx + by * by
    if x * x + y * y > APART * (a2 + b2):
        px, py = GAUSS_2 * (ax + bx), GAUSS_2 * (ay + by)
        qx, qy = GAUSS_2 * (ax - bx), GAUSS_2 * (ay - by)
        mean = 0.25 * (
            math.sqrt((x + px) ** 2 + (y + py) ** 2)
            + math.sqrt((x - px) ** 2 + (y - py) ** 2)
            + math.sqrt((x + qx) ** 2 + (y + qy) ** 2)
            + math.sqrt((x - qx) ** 2 + (y - qy) ** 2)
        )
    elif x * x + y * y < 1e-16 * a2 and abs(ax * by - ay * bx) + abs(a2 - b2) < 1e-7 * a2:
        mean = math.sqrt(a2) / 3  # a segment with itself
    else:
        mean = _mean_distance(ends, s if a2 < b2 else t, t if a2 < b2 else s)
    return float(mean * (ax * bx + ay * by))


@subroutine
def _mean_distance(ends: Floats, short: int, long: int) -> float:
    """Between two close segments: exact along the longer, Gauss along the shorter."""
    mean = 0.0
    for g in range(len(POINTS)):
        x = ends[short, 0] + POINTS[g] * (ends[short, 2] - ends[short, 0])
        y = ends[short, 1] + POINTS[g] * (ends[short, 3] - ends[short, 1])
        start, end, offset = _seen_from(x, y, ends, long)
        h2 = offset * offset
        integral = end * math.sqrt(end * end + h2) - start * math.sqrt(start * start + h2)
        mean += WEIGHTS[g] * (integral + h2 * _log_ratio(start, end, offset)) / (2 * (end - start))
    return mean


@subroutine
def _seen_from(x: float, y: float, segments: Floats, s: int) -> tuple[float, float, float]:
    """A segment's ends, measured along it from the point, and the point's offset to its left."""
    dx, dy = segments[s, 2] - segments[s, 0], segments[s, 3] - segments[s, 1]
    length = math.sqrt(dx * dx + dy * dy)
    px, py = segments[s, 0] - x, segments[s, 1] - y
    start = (px * dx + py * dy) / length
    return start, start + length, (px * dy - py * dx) / length


@subroutine
def _log_ratio(start: float, end: float, offset: float) -> float:
    """∫ ds / r along a line, without cancellation. Zero on the line, where its weight is 0."""
    if abs(offset) < 1e-12 * (end - start):
        return 0.0
    h2 = offset * offset
    near, far = abs(start) + math.sqrt(start * start + h2), abs(end) + math.sqrt(end * end + h2)
    if start < 0 < end:
        return math.log(near * far / h2)
    return abs(math.log(far / near))
