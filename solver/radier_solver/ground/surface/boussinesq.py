"""Means of 1/r over contact patches: Boussinesq's (1885) surface settlement without its factor.

In the plane 1/r is the Laplacian of r, so the singular integral over two patches becomes a regular
one round their boundaries, ∫∫ 1/r dA dA' = −∮∮ r t·t' ds ds'. Distant patches use their moments.
"""

import math

import numpy as np

from radier_solver.arrays import Bools, Floats, Ints, Point, gauss
from radier_solver.ground.surface.near_pairs import with_near_pairs
from radier_solver.jit import kernel, subroutine
from radier_solver.mesh.patches import Patches

FAR = 2.137  # times the sum of two patches' radii
APART = 2.637  # times the sum of two segments' squared lengths
GAUSS_2 = 0.5 / math.sqrt(3)
POINTS, WEIGHTS = gauss(4)
ONE = np.uint64(1)  # unsigned indices need no test for negative ones


def patch_flexibility(patches: Patches) -> Floats:
    means, near = _from_moments(patches)
    return with_near_pairs(means, near, patches, _along_borders)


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
def _along_borders(lines: Floats, starts: Ints, both: Ints) -> Floats:
    totals = np.zeros((len(both), 1))
    for row in range(len(both)):
        one, other = np.uint64(both[row, 0]), np.uint64(both[row, 1])
        for s in range(np.uint64(starts[one]), np.uint64(starts[one + ONE])):
            for t in range(np.uint64(starts[other]), np.uint64(starts[other + ONE])):
                totals[row, 0] += _between_segments(lines, s, t)
    return totals


@subroutine
def _between_segments(lines: Floats, s: int, t: int) -> float:
    """∫∫ r t·t' ds ds'."""
    ax, ay, bx, by = lines[s, 2], lines[s, 3], lines[t, 2], lines[t, 3]
    x, y = lines[s, 0] - lines[t, 0], lines[s, 1] - lines[t, 1]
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
        mean = math.sqrt(b2) / 3  # a segment with itself
    else:
        short, long = ((ax, ay), (bx, by)) if a2 < b2 else ((bx, by), (ax, ay))
        mean = _mean_distance(x, y, short, long)
    return float(mean * (ax * bx + ay * by))


@subroutine
def _mean_distance(x: float, y: float, short: Point, long: Point) -> float:
    """Between two close segments whose middles are (x, y) apart, either way: exact along the
    longer, Gauss along the shorter."""
    mean, length = 0.0, math.sqrt(long[0] ** 2 + long[1] ** 2)
    cosine, sine = long[0] / length, long[1] / length
    for g in range(len(POINTS)):
        u, v = x + (POINTS[g] - 0.5) * short[0], y + (POINTS[g] - 0.5) * short[1]
        start, offset = u * cosine + v * sine - length / 2, u * sine - v * cosine
        end = start + length
        h2 = offset * offset
        integral = end * math.sqrt(end * end + h2) - start * math.sqrt(start * start + h2)
        mean += WEIGHTS[g] * (integral + h2 * _log_ratio(start, end, offset))
    return mean / (2 * length)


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
