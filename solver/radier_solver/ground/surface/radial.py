"""Means over contact patches of fields that depend on the distance r from a pile of radius a.

A vertical force settles the surface by w(r). A horizontal force or a couple settles it by h(r)
times the offset along one direction. Both are tabulated against u = log(1 + (r/a)²), in which they
are smooth from the pile's axis to the far field. A far patch uses its moments. A near one
integrates a potential round its boundary: the mean m of w over a disc, and the P whose gradient is
−h (x, y).

    ∫ w dA = ½ ∮ m (x dy − y dx),        ∫ h (x, y) dA = ∮ P (−dy, dx).

A horizontal force also moves the surface by b(r) (x² − y²)/2 and b(r) x y, where b = (w − m)/r² for
some w. Those integrate to ¼ ∮ m (x dy + y dx) and ¼ ∮ m (y dy − x dx).
"""

import math
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats, gauss
from radier_solver.jit import kernel, subroutine
from radier_solver.mesh.patches import Patches

FAR = 4.137  # patch radii
CLEAR = 1.36  # pile radii; beyond this the interpolant no longer reads the entry on the pile's wall
POINTS, WEIGHTS = gauss(3)
ONE, TWO, THREE = np.arange(1, 4, dtype=np.uint64)


class RadialTable(NamedTuple):
    """`values` and their `potentials` are (entry, field), with entries `step` apart in u.

    The first `even` fields are of the kind w, the next `odd` of the kind h, and the rest of the
    kind b. A patch's sides are cut into `fineness` pieces for each of their distances from a pile.
    """

    values: Floats
    potentials: Floats
    even: int
    odd: int
    radius: float
    step: float
    fineness: float


@kernel
def patch_means(table: RadialTable, centre: Floats, patches: Patches) -> Floats:
    """(patch, field): the means of each w, then of each h x, of each h y, and likewise for b."""
    (values, potentials, even, odd, radius, step, fineness), count = table, table.values.shape[1]
    first, ends, areas, centroids, spread, reach, _ = patches
    means, a2 = np.zeros((len(areas), 2 * count - even)), radius * radius
    last = even + odd
    rest, third = count - last, last + odd
    nil = 0 * even  # a plain 0 would compile the callee a second time
    for j in range(len(areas)):
        x, y = centroids[j, 0] - centre[0], centroids[j, 1] - centre[1]
        if not areas[j] or x * x + y * y >= (FAR * reach[j] + CLEAR * radius) ** 2:
            xx, xy, yy, over = spread[j, 0], spread[j, 1], spread[j, 2], 1 / (a2 + x * x + y * y)
            sx, sy = 2 * (xx * x + xy * y) * over / step, 2 * (xy * x + yy * y) * over / step
            along = (sx * x + sy * y) * over
            bend, place = (xx + yy) * over / step - along, -math.log(a2 * over) / step
            _add(means, j, nil, values, nil, even, place, 1.0, bend, along / step)
            _add(means, j, even, values, even, odd, place, x, x * bend + sx, x * along / step)
            _add(means, j, last, values, even, odd, place, y, y * bend + sy, y * along / step)
            for k in range(2 if rest else 0):
                shape, own = (x * y, xy) if k else ((x * x - y * y) / 2, (xx - yy) / 2)
                slope = shape * bend + (y * sx + x * sy if k else x * sx - y * sy)
                at, curvature = third + k * rest, shape * along / step
                _add(means, j, at, values, last, rest, place, shape + own, slope, curvature)
            continue
        for s in range(first[j], first[j + 1]):
            x, y = ends[s, 0] - centre[0], ends[s, 1] - centre[1]
            dx, dy = ends[s, 2] - ends[s, 0], ends[s, 3] - ends[s, 1]
            square = dx * dx + dy * dy
            foot = min(1.0, max(0.0, -(x * dx + y * dy) / square))
            nearest = a2 + (x + foot * dx) ** 2 + (y + foot * dy) ** 2
            pieces = 1 + int(fineness * math.sqrt(square / nearest))
            for k in range(pieces * len(POINTS)):
                t = (k // len(POINTS) + POINTS[k % len(POINTS)]) / pieces
                u, v = x + t * dx, y + t * dy
                place = math.log(1 + (u * u + v * v) / a2) / step
                w = WEIGHTS[k % len(POINTS)] / (pieces * areas[j])
                _add(
                    means, j, nil, potentials, nil, even, place, w * (x * dy - y * dx) / 2, 0.0, 0.0
                )
                _add(means, j, even, potentials, even, odd, place, -w * dy, 0.0, 0.0)
                _add(means, j, last, potentials, even, odd, place, w * dx, 0.0, 0.0)
                for n in range(2 if rest else 0):
                    flux = w * (v * dy - u * dx if n else u * dy + v * dx) / 4
                    _add(means, j, third + n * rest, potentials, last, rest, place, flux, 0.0, 0.0)
    return means


@subroutine
def _add(
    means: Floats,
    patch: int,
    start: int,
    table: Floats,
    column: int,
    count: int,
    place: float,
    value: float,
    slope: float,
    curvature: float,
) -> None:
    """Add a combination of a table's cubic interpolant at a place, and of its two derivatives."""
    row = max(int(place) - 1, 0)
    t = place - row - 1
    linear = value * t + slope
    square = value * t * t + 2 * slope * t + 2 * curvature
    cube = value * t**3 + 3 * slope * t * t + 6 * curvature * t
    w0, w1 = (3 * square - 2 * linear - cube) * (1 / 6), value - square + (cube - linear) / 2
    w2, w3 = linear + (square - cube) / 2, (cube - linear) * (1 / 6)
    i, r, at, of = np.uint64(patch), np.uint64(row), np.uint64(start), np.uint64(column)
    for k in range(np.uint64(count)):  # unsigned indices need no test for negative ones
        near = w0 * table[r, of + k] + w1 * table[r + ONE, of + k]
        means[i, at + k] += near + w2 * table[r + TWO, of + k] + w3 * table[r + THREE, of + k]
