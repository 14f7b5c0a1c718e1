"""Means over contact patches of the settlement w(r) that a point load causes on any soil.

With ∇²ψ = w, the integral over two patches is −∮∮ ψ t·t' ds ds' round their boundaries, and that
over one patch is ∮ (ψ'/r) (x dy − y dx). Both hold however sharply w peaks, as it does on a thin
soft layer. Distant patches use their moments.

Functions of r² are tabulated as cubics on cells that the leading bits of r² address directly, which
saves a logarithm in the innermost loops.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Bools, Floats, gauss
from radier_solver.ground.surface.near_pairs import NearPairs, with_near_pairs
from radier_solver.jit import kernel, subroutine
from radier_solver.mesh.patches import Patches

OCTAVES = 40  # r² runs from 2⁻⁴⁰ to 2⁴⁰: a micrometre to a thousand kilometres
CELL_BITS = 5
LOW_BITS = 52 - CELL_BITS
FIRST_CELL = (1023 - OCTAVES) << CELL_BITS
SMALLEST, LARGEST = 2.0**-OCTAVES, 0.999 * 2.0**OCTAVES
FAR = 2.137  # times the sum of two patches' radii
APART = 6.137  # squared lengths; the sides of a thin patch nearly cancel, so they need care
GAUSS_2 = 0.5 / math.sqrt(3)
POINTS, WEIGHTS = gauss(4)
PANEL_POINTS, PANEL_WEIGHTS = gauss(3)
OWN_POINTS, OWN_WEIGHTS = gauss(12)


class Surface(NamedTuple):
    """Cubic coefficients, by cell, of w, its first two derivatives in r², ψ'/r and ψ."""

    settlement: Floats
    slope: Floats
    curvature: Floats
    flux: Floats
    potential: Floats


def tabulate(point_load: Callable[[Floats], Floats], step: float) -> Surface:
    """`point_load` gives w at distances whose logarithms are `step` apart."""
    from scipy.interpolate import make_interp_spline  # slow to import; a half-space needs none

    reach = OCTAVES * math.log(2) / 2 + 0.2
    logs = np.arange(-reach, reach, step)
    distances = np.exp(logs)
    settlement = point_load(distances)
    # Inside the first distance w falls as 1/r, so that both integrals start from r² w.
    core = distances[0] ** 2 * settlement[0]
    enclosed = make_interp_spline(logs, distances**2 * settlement, k=5).antiderivative()

    nodes, cells = np.linspace(0, 1, 4), 1 << CELL_BITS
    octave = 1 + (np.arange(cells)[:, None] + nodes) / cells
    squares = np.multiply.outer(2.0 ** np.arange(-OCTAVES, OCTAVES), octave).reshape(-1, 4)
    at, fit = np.log(squares) / 2, np.linalg.inv(np.vander(nodes, increasing=True)).T
    curve = make_interp_spline(logs, settlement, k=5)
    return Surface(
        settlement=curve(at) @ fit,
        slope=curve(at, 1) / (2 * squares) @ fit,
        curvature=(curve(at, 2) - 2 * curve(at, 1)) / (2 * squares) ** 2 @ fit,
        flux=(core + enclosed(at)) / squares @ fit,
        potential=(core * (at - logs[0]) + enclosed.antiderivative()(at)) @ fit,
    )


def patch_flexibility(surface: Surface, patches: Patches) -> Floats:
    means, near = _from_moments(surface, patches)
    return with_near_pairs(means, near, patches, partial(_round_boundaries, surface.potential))


@kernel
def _from_moments(surface: Surface, patches: Patches) -> tuple[Floats, Bools]:
    count, centroids, spread = len(patches.areas), patches.centroids, patches.spread
    settlement, slope, curvature, _, _ = surface
    means, near = np.empty((count, count)), np.zeros((count, count), dtype=np.bool_)
    for i in range(count):
        for j in range(i + 1):
            x, y = centroids[i, 0] - centroids[j, 0], centroids[i, 1] - centroids[j, 1]
            near[i, j] = x * x + y * y < (FAR * (patches.reach[i] + patches.reach[j])) ** 2
            xx, yy = spread[i, 0] + spread[j, 0], spread[i, 2] + spread[j, 2]
            xy = spread[i, 1] + spread[j, 1]
            means[i, j] = means[j, i] = _far(settlement, slope, curvature, x, y, (xx, xy, yy))
    return means, near


@kernel
def at_points(surface: Surface, points: Floats, patches: Patches) -> Floats:
    (settlement, slope, curvature, flux, _), ends = surface, patches.segments
    means = np.empty((len(points), len(patches.areas)))
    for p in range(len(points)):
        for j in range(len(patches.areas)):
            x, y = points[p, 0] - patches.centroids[j, 0], points[p, 1] - patches.centroids[j, 1]
            if x * x + y * y > (4 * FAR * patches.reach[j]) ** 2:
                spread = patches.spread[j, 0], patches.spread[j, 1], patches.spread[j, 2]
                means[p, j] = _far(settlement, slope, curvature, x, y, spread)
                continue
            total = 0.0
            for s in range(patches.first[j], patches.first[j + 1]):
                x, y = ends[s, 0] - points[p, 0], ends[s, 1] - points[p, 1]
                dx, dy = ends[s, 2] - ends[s, 0], ends[s, 3] - ends[s, 1]
                total += (x * dy - y * dx) * _along(flux, x, y, dx, dy, 0.5)
            means[p, j] = total / patches.areas[j]
    return means


@subroutine
def _value(table: Floats, square: float) -> float:
    bits = int(np.float64(min(max(square, SMALLEST), LARGEST)).view(np.int64))
    cell, t = (bits >> LOW_BITS) - FIRST_CELL, (bits & ((1 << LOW_BITS) - 1)) * 2.0**-LOW_BITS
    return float(table[cell, 0] + t * (table[cell, 1] + t * (table[cell, 2] + t * table[cell, 3])))


@subroutine
def _far(
    settlement: Floats,
    slope: Floats,
    curvature: Floats,
    x: float,
    y: float,
    spread: tuple[float, float, float],
) -> float:
    """Mean at offset (x, y), to second order in the covariance of the two ends."""
    square, (xx, xy, yy) = x * x + y * y, spread
    along = xx * x * x + 2 * xy * x * y + yy * y * y
    correction = _value(slope, square) * (xx + yy) + 2 * _value(curvature, square) * along
    return _value(settlement, square) + correction


@kernel
def _round_boundaries(table: Floats, patches: Patches, near: NearPairs) -> Floats:
    (owner, first, others), ends, twin, own = near, patches.segments, patches.twin, patches.first
    totals, values, done_for = np.zeros(len(others)), np.empty(len(ends)), np.full(len(ends), -1)
    for s in range(len(ends)):
        for side in range(0 if twin[s] < s else 1 + (twin[s] > s)):
            patch, sign = owner[twin[s] if side else s], 2.0 * side - 1
            for pair in range(first[patch], first[patch + 1]):
                for t in range(own[others[pair]], own[others[pair] + 1]):
                    if done_for[t] != s:
                        value = _between_segments(table, ends, s, t)
                        values[twin[t]], done_for[twin[t]] = -value, s
                        values[t], done_for[t] = value, s
                    totals[pair] += sign * values[t]
    return totals


@subroutine
def _between_segments(table: Floats, ends: Floats, s: int, t: int) -> float:
    """∫∫ ψ t·t' ds ds'."""
    ax, ay = ends[s, 2] - ends[s, 0], ends[s, 3] - ends[s, 1]
    bx, by = ends[t, 2] - ends[t, 0], ends[t, 3] - ends[t, 1]
    x, y = ends[s, 0] - ends[t, 0] + (ax - bx) / 2, ends[s, 1] - ends[t, 1] + (ay - by) / 2
    a2, b2 = ax * ax + ay * ay, bx * bx + by * by
    if x * x + y * y > APART * (a2 + b2):
        px, py = GAUSS_2 * (ax + bx), GAUSS_2 * (ay + by)
        qx, qy = GAUSS_2 * (ax - bx), GAUSS_2 * (ay - by)
        mean = 0.25 * (
            _value(table, (x + px) ** 2 + (y + py) ** 2)
            + _value(table, (x - px) ** 2 + (y - py) ** 2)
            + _value(table, (x + qx) ** 2 + (y + qy) ** 2)
            + _value(table, (x - qx) ** 2 + (y - qy) ** 2)
        )
    elif x * x + y * y < 1e-16 * a2:
        mean = _with_itself(table, a2)
    elif a2 < 1.000137 * b2:  # rounding must not choose between equal lengths
        mean = _close(table, x, y, ax, ay, bx, by)
    else:
        mean = _close(table, x, y, bx, by, ax, ay)
    return float(mean * (ax * bx + ay * by))


@subroutine
def _with_itself(table: Floats, square: float) -> float:
    mean = 0.0
    for g in range(len(OWN_POINTS)):
        t = OWN_POINTS[g] ** 3
        mean += 6 * OWN_WEIGHTS[g] * OWN_POINTS[g] ** 2 * (1 - t) * _value(table, square * t * t)
    return mean


@subroutine
def _close(table: Floats, x: float, y: float, ax: float, ay: float, bx: float, by: float) -> float:
    """Mean between a segment a and a longer one b, whose middles are (x, y) apart."""
    mean = 0.0
    for g in range(len(POINTS)):
        t = POINTS[g] - 0.5
        mean += WEIGHTS[g] * _along(table, x + t * ax - bx / 2, y + t * ay - by / 2, bx, by, 1.5)
    return mean


@subroutine
def _along(table: Floats, x: float, y: float, dx: float, dy: float, growth: float) -> float:
    """Mean along a segment that starts at (x, y), seen from the origin.

    Panels run both ways from the nearest point, each `growth` times its distance long.
    """
    square = dx * dx + dy * dy
    inverse = 1 / square
    foot, offset = -(x * dx + y * dy) * inverse, ((x * dy - y * dx) * inverse) ** 2
    mean = 0.0
    for near, far in ((max(-foot, 0.0), 1 - foot), (max(foot - 1, 0.0), foot)):
        while near < far:
            width = min(growth * math.sqrt(offset + near * near + 1e-14), far - near)
            for g in range(len(PANEL_POINTS)):
                t = near + width * PANEL_POINTS[g]
                mean += width * PANEL_WEIGHTS[g] * _value(table, square * (offset + t * t))
            near += width + 1e-15
    return mean
