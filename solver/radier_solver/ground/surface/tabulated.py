"""Means over contact patches of the settlement w(r) that a point load causes on any soil.

With ∇²ψ = w, the integral over two patches is −∮∮ ψ t·t' ds ds' round their boundaries, and that
over one patch is ∮ (ψ'/r) (x dy − y dx). Both hold however sharply w peaks, as it does on a thin
soft layer. Distant patches use their moments.

Horizontal movements go the same way. With n the outward normal, shear on one patch moves another by
−∮∮ (ψ₁ n n'ᵀ + ψ₂ t t'ᵀ) ds ds', where ψ₁ and ψ₂ come from the shear along a wave and across it.
Pressure moves it by −∮∮ ∇ψ₃ t·t' ds ds', where the gradient of ∇²ψ₃ is the surface's spreading.
"""

import math
from functools import partial

import numpy as np

from radier_solver.arrays import Bools, Floats, Ints, gauss
from radier_solver.ground.surface.near_pairs import near_pairs, with_near_pairs
from radier_solver.ground.surface.tables import CELL_BITS, OCTAVES, Drag, Radial, Surface
from radier_solver.jit import kernel, subroutine
from radier_solver.mesh.patches import Patches

LOW_BITS = 52 - CELL_BITS
FIRST_CELL = (1023 - OCTAVES) << CELL_BITS
SMALLEST, LARGEST = 2.0**-OCTAVES, 0.999 * 2.0**OCTAVES
FAR = 2.137  # times the sum of two patches' radii
# Times the sum of two segments' squared lengths. The sides of a thin patch nearly cancel, so they
# need care.
CLOSE, APART = 1.3137, 6.137
GAUSS_2 = 0.5 / math.sqrt(3)
POINTS, WEIGHTS = gauss(4)
PANEL_POINTS, PANEL_WEIGHTS = gauss(3)
OWN_POINTS, OWN_WEIGHTS = gauss(12)
ONE = np.uint64(1)  # unsigned indices need no test for negative ones

Tables = tuple[Floats, ...]
Means = tuple[float, float, float, float]
"""Of the first table. With three tables, also of the second, and of the third times x and y."""
NONE = (0.0, 0.0, 0.0, 0.0)


def patch_flexibility(surface: Surface, patches: Patches) -> Floats:
    means, near = _from_moments(surface.settlement, patches)
    return with_near_pairs(means, near, patches, partial(_along_borders, (surface.potential,)))


def bonded_flexibility(vertical: Floats, drag: Drag, patches: Patches) -> Floats:
    """The whole matrix for forces down, along x and along y, given its first block."""
    count = len(vertical)
    whole = np.empty((3, count, 3, count))
    whole[0, :, 0] = vertical
    near = _drag_from_moments(drag, patches, whole)
    one, other, means = near_pairs(near, patches, partial(_along_borders, drag.potentials))
    xx, xy, yy, x, y = means.T
    for i, j, values in ((1, 1, xx), (1, 2, xy), (2, 1, xy), (2, 2, yy)):
        whole[i, one, j, other] = whole[j, other, i, one] = values
    for i, values in ((1, x * (one != other)), (2, y * (one != other))):
        whole[i, one, 0, other] = whole[0, other, i, one] = values
        whole[i, other, 0, one] = whole[0, one, i, other] = -values
    return whole.reshape(3 * count, -1)


@kernel
def _from_moments(settlement: Radial, patches: Patches) -> tuple[Floats, Bools]:
    count = len(patches.areas)
    means, near = np.empty((count, count)), np.zeros((count, count), dtype=np.bool_)
    for i in range(count):
        for j in range(i + 1):
            x, y, spread, near[i, j] = _pair(patches, i, j)
            means[i, j] = means[j, i] = _far(settlement, x, y, spread)[0]
    return means, near


@kernel
def _drag_from_moments(drag: Drag, patches: Patches, whole: Floats) -> Bools:
    count, (spreading, mean, deviator, _, _) = len(patches.areas), drag
    near = np.zeros((count, count), dtype=np.bool_)
    for i in range(count):
        for j in range(i + 1):
            x, y, spread, near[i, j] = _pair(patches, i, j)
            a, (xx, xy, yy) = _far(mean, x, y, spread)[0], spread
            b, bx, by = _far(deviator, x, y, spread)
            plain = _value(deviator.value, x * x + y * y)
            difference = ((x * x - y * y) * b + (xx - yy) * plain) / 2 + x * bx - y * by
            cross = x * y * b + xy * plain + y * bx + x * by
            c, cx, cy = _far(spreading, x, y, spread)
            _put(whole, 1, 1, i, j, a + difference, 1.0)
            _put(whole, 2, 2, i, j, a - difference, 1.0)
            _put(whole, 1, 2, i, j, cross, 1.0)
            _put(whole, 1, 0, i, j, x * c + cx, -1.0)
            _put(whole, 2, 0, i, j, y * c + cy, -1.0)
    return near


@subroutine
def _put(whole: Floats, a: int, b: int, i: int, j: int, value: float, parity: float) -> None:
    whole[a, i, b, j] = whole[b, j, a, i] = value
    whole[a, j, b, i] = whole[b, i, a, j] = parity * value


@subroutine
def _pair(patches: Patches, i: int, j: int) -> tuple[float, float, tuple[float, ...], bool]:
    """The offset of one patch from another, the sum of their spreads, and whether they are near."""
    centroids, s = patches.centroids, patches.spread
    x, y = centroids[i, 0] - centroids[j, 0], centroids[i, 1] - centroids[j, 1]
    near = x * x + y * y < (FAR * (patches.reach[i] + patches.reach[j])) ** 2
    return x, y, (s[i, 0] + s[j, 0], s[i, 1] + s[j, 1], s[i, 2] + s[j, 2]), near


@kernel
def at_points(surface: Surface, points: Floats, patches: Patches) -> Floats:
    (settlement, flux, _), ends = surface, patches.segments
    means = np.empty((len(points), len(patches.areas)))
    for p in range(len(points)):
        for j in range(len(patches.areas)):
            x, y = points[p, 0] - patches.centroids[j, 0], points[p, 1] - patches.centroids[j, 1]
            if x * x + y * y > (4 * FAR * patches.reach[j]) ** 2:
                spread = patches.spread[j, 0], patches.spread[j, 1], patches.spread[j, 2]
                means[p, j] = _far(settlement, x, y, spread)[0]
                continue
            total = 0.0
            for s in range(patches.first[j], patches.first[j + 1]):
                x, y = ends[s, 0] - points[p, 0], ends[s, 1] - points[p, 1]
                dx, dy = ends[s, 2] - ends[s, 0], ends[s, 3] - ends[s, 1]
                total += (x * dy - y * dx) * _along((flux,), x, y, dx, dy, 0.5)[0]
            means[p, j] = total / patches.areas[j]
    return means


@kernel
def spreading_at_points(drag: Drag, points: Floats, patches: Patches) -> Floats:
    """(point, x y, patch): how far a downward force on the patch moves the point."""
    ends, means = patches.segments, np.zeros((len(points), 2, len(patches.areas)))
    for p in range(len(points)):
        for j in range(len(patches.areas)):
            x, y = points[p, 0] - patches.centroids[j, 0], points[p, 1] - patches.centroids[j, 1]
            if x * x + y * y > (4 * FAR * patches.reach[j]) ** 2:
                spread = patches.spread[j, 0], patches.spread[j, 1], patches.spread[j, 2]
                c, cx, cy = _far(drag.spreading, x, y, spread)
                means[p, 0, j], means[p, 1, j] = x * c + cx, y * c + cy
                continue
            for s in range(patches.first[j], patches.first[j + 1]):
                x, y = ends[s, 0] - points[p, 0], ends[s, 1] - points[p, 1]
                dx, dy = ends[s, 2] - ends[s, 0], ends[s, 3] - ends[s, 1]
                mean = _along((drag.spreading_potential,), x, y, dx, dy, 0.5)[0] / patches.areas[j]
                means[p, 0, j] -= mean * dy
                means[p, 1, j] += mean * dx
    return means


@subroutine
def _value(table: Floats, square: float) -> float:
    bits = int(np.float64(min(max(square, SMALLEST), LARGEST)).view(np.int64))
    cell = np.uint64((bits >> LOW_BITS) - FIRST_CELL)
    t = (bits & ((1 << LOW_BITS) - 1)) * 2.0**-LOW_BITS
    return float(table[cell, 0] + t * (table[cell, 1] + t * (table[cell, 2] + t * table[cell, 3])))


@subroutine
def _far(radial: Radial, x: float, y: float, spread: tuple[float, ...]) -> tuple[float, ...]:
    """The mean at offset (x, y), to second order in the covariance of the two ends; and the
    covariance times the gradient, which is what a factor x or y adds to that mean."""
    square, (xx, xy, yy) = x * x + y * y, spread
    slope, sx, sy = _value(radial.slope, square), xx * x + xy * y, xy * x + yy * y
    correction = slope * (xx + yy) + 2 * _value(radial.curvature, square) * (sx * x + sy * y)
    return _value(radial.value, square) + correction, 2 * slope * sx, 2 * slope * sy


@kernel
def _along_borders(tables: Tables, lines: Floats, starts: Ints, both: Ints) -> Floats:
    """(two borders, field): their integral for the settlement, or for xx, xy, yy, x and y."""
    totals = np.empty((len(both), 2 * len(tables) - 1))
    for row in range(len(both)):
        one, other = np.uint64(both[row, 0]), np.uint64(both[row, 1])
        xx = xy = yy = x = y = 0.0
        for s in range(np.uint64(starts[one]), np.uint64(starts[one + ONE])):
            for t in range(np.uint64(starts[other]), np.uint64(starts[other + ONE])):
                ax, ay, bx, by = lines[s, 2], lines[s, 3], lines[t, 2], lines[t, 3]
                dx, dy, dot = (
                    lines[s, 0] - lines[t, 0],
                    lines[s, 1] - lines[t, 1],
                    ax * bx + ay * by,
                )
                along, across, u, v = _between_segments(tables, dx, dy, ax, ay, bx, by)
                if len(tables) == 1:
                    xx += along * dot
                    continue
                xx += along * ay * by + across * ax * bx
                yy += along * ax * bx + across * ay * by
                xy += (across - along) * (ax * by + ay * bx) / 2
                x, y = x + u * dot, y + v * dot
        for k in range(2 * len(tables) - 1):
            totals[row, k] = (xx, xy, yy, x, y)[k]
    return totals


@subroutine
def _plus(total: Means, weight: float, tables: Tables, x: float, y: float) -> Means:
    square = x * x + y * y
    first = total[0] + weight * _value(tables[0], square)
    if len(tables) == 1:
        return first, 0.0, 0.0, 0.0
    second, third = _value(tables[len(tables) // 2], square), weight * _value(tables[-1], square)
    return first, total[1] + weight * second, total[2] + third * x, total[3] + third * y


@subroutine
def _between_segments(
    tables: Tables, x: float, y: float, ax: float, ay: float, bx: float, by: float
) -> Means:
    """Means over the segments a and b, where the middle of a is (x, y) from that of b."""
    a2, b2, means = ax * ax + ay * ay, bx * bx + by * by, NONE
    if x * x + y * y > APART * (a2 + b2):
        px, py = GAUSS_2 * (ax + bx), GAUSS_2 * (ay + by)
        qx, qy = GAUSS_2 * (ax - bx), GAUSS_2 * (ay - by)
        means = _plus(_plus(means, 0.25, tables, x + px, y + py), 0.25, tables, x - px, y - py)
        return _plus(_plus(means, 0.25, tables, x + qx, y + qy), 0.25, tables, x - qx, y - qy)
    if x * x + y * y > CLOSE * (a2 + b2):
        for g in range(3):
            u, w = PANEL_POINTS[g] - 0.5, PANEL_WEIGHTS[g]
            for h in range(3):
                v, weight = PANEL_POINTS[h] - 0.5, w * PANEL_WEIGHTS[h]
                means = _plus(means, weight, tables, x + u * ax + v * bx, y + u * ay + v * by)
        return means
    if x * x + y * y < 1e-16 * a2 and abs(ax * by - ay * bx) + abs(a2 - b2) < 1e-7 * a2:
        for g in range(len(OWN_POINTS)):
            u = OWN_POINTS[g] ** 3
            weight = 6 * OWN_WEIGHTS[g] * OWN_POINTS[g] ** 2 * (1 - u)
            means = _plus(means, weight, tables, u * bx, u * by)  # with a, this is hoisted
        return means[0], means[1], 0.0, 0.0
    if a2 >= 1.000137 * b2:  # rounding must not choose between equal lengths
        ax, ay, bx, by = bx, by, ax, ay
    for g in range(len(POINTS)):  # along the shorter
        u, w = POINTS[g] - 0.5, WEIGHTS[g]
        m = _along(tables, x + u * ax - bx / 2, y + u * ay - by / 2, bx, by, 1.5)
        means = means[0] + w * m[0], means[1] + w * m[1], means[2] + w * m[2], means[3] + w * m[3]
    return means


@subroutine
def _along(tables: Tables, x: float, y: float, dx: float, dy: float, growth: float) -> Means:
    """Means along a segment that starts at (x, y), seen from the origin.

    Panels run both ways from the nearest point, each `growth` times its distance long.
    """
    inverse = 1 / (dx * dx + dy * dy)
    foot, offset = -(x * dx + y * dy) * inverse, ((x * dy - y * dx) * inverse) ** 2
    x, y, means = x + foot * dx, y + foot * dy, NONE
    for way, near, far in ((1.0, max(-foot, 0.0), 1 - foot), (-1.0, max(foot - 1, 0.0), foot)):
        while near < far:
            width = min(growth * math.sqrt(offset + near * near + 1e-14), far - near)
            for g in range(len(PANEL_POINTS)):
                t = way * (near + width * PANEL_POINTS[g])
                means = _plus(means, width * PANEL_WEIGHTS[g], tables, x + t * dx, y + t * dy)
            near += width + 1e-15
    return means
