"""The mean deflection of contact patches that lie across the plate's triangles in any way."""

import numpy as np

from radier_solver.arrays import Floats, Ints, Sparse
from radier_solver.jit import kernel, subroutine
from radier_solver.mesh.mesh import Mesh
from radier_solver.mesh.patches import Patches

# Area coordinates and weights of Strang and Fix's (1973) rule, which is exact for a cubic.
RULE = np.vstack([np.full(3, 1 / 3), 0.2 + 0.4 * np.eye(3)])
WEIGHTS = np.array([-27.0, 25.0, 25.0, 25.0]) / 48
NEGLIGIBLE = 1e-13  # of a patch's area


def deflection_over(mesh: Mesh, patches: Patches) -> Sparse:
    """(patch, deflection shape): exact means, from the part of each patch in each triangle."""
    starts, first = patches.segments[:, :2], patches.first[:-1]
    patch, triangle = mesh.near(
        np.minimum.reduceat(starts, first), np.maximum.reduceat(starts, first)
    )
    means = _integrals(
        patches.first, patches.segments, mesh.corners, mesh.gradients, patch, triangle
    )
    means *= (mesh.areas[triangle] / patches.areas[patch])[:, None]
    kept = np.abs(means[:, :3].sum(axis=1)) > NEGLIGIBLE
    rows = 9 * np.searchsorted(patch[kept], np.arange(len(first) + 1))
    columns = (9 * triangle[kept, None] + np.arange(9)).ravel()
    return Sparse((means[kept].ravel(), columns, rows), shape=(len(first), 9 * len(mesh.areas)))


@kernel
def _integrals(
    first: Ints, ends: Floats, corners: Floats, gradients: Floats, patch: Ints, triangle: Ints
) -> Floats:
    """(pair, shape): integrals over the overlap, as shares of the triangle's area.

    A patch is the signed sum of the wedges from the triangle's first corner to its segments. In
    the area coordinates (u, v) of the other two corners, each wedge is cut at the three sides.
    """
    totals = np.zeros((len(patch), 9))
    for pair in range(len(patch)):
        t = triangle[pair]
        for s in range(first[patch[pair]], first[patch[pair] + 1]):
            u, v = _coordinates(corners, gradients, t, ends[s, 0], ends[s, 1])
            p, q = _coordinates(corners, gradients, t, ends[s, 2], ends[s, 3])
            low, high = _narrowed(0.0, 1.0, u, p)
            low, high = _narrowed(low, high, v, q)
            if low >= high:
                continue
            a = u + low * (p - u), v + low * (q - v)
            b = u + high * (p - u), v + high * (q - v)
            over_a, over_b = a[0] + a[1] - 1, b[0] + b[1] - 1
            share = over_a / (over_a - over_b) if over_a * over_b < 0 else 0.0
            middle = _inside(a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]))
            if share:
                _add_wedge(totals, pair, _inside(*a), middle)
            _add_wedge(totals, pair, middle, _inside(*b))
    return totals


@subroutine
def _coordinates(
    corners: Floats, gradients: Floats, t: int, x: float, y: float
) -> tuple[float, float]:
    x, y = x - corners[t, 0, 0], y - corners[t, 0, 1]
    g = gradients
    return g[t, 1, 0] * x + g[t, 1, 1] * y, g[t, 2, 0] * x + g[t, 2, 1] * y


@subroutine
def _narrowed(low: float, high: float, start: float, end: float) -> tuple[float, float]:
    """The part of low..high over which a coordinate that runs from start to end is positive."""
    if start < 0 and end < 0:
        return 1.0, 0.0
    if start < 0:
        return max(low, start / (start - end)), high
    return (low, min(high, start / (start - end))) if end < 0 else (low, high)


@subroutine
def _inside(u: float, v: float) -> tuple[float, float]:
    """A point beyond the far side is drawn back to it."""
    scale = 1 / max(u + v, 1.0)
    return scale * u, scale * v


@subroutine
def _add_wedge(totals: Floats, pair: int, a: tuple[float, float], b: tuple[float, float]) -> None:
    area = a[0] * b[1] - a[1] * b[0]
    for g in range(len(WEIGHTS)):
        u, v = RULE[g, 0] * a[0] + RULE[g, 1] * b[0], RULE[g, 0] * a[1] + RULE[g, 1] * b[1]
        coordinates = 1 - u - v, u, v
        for i in range(3):
            own, following = area * WEIGHTS[g] * coordinates[i], coordinates[(i + 1) % 3]
            totals[pair, i] += own
            totals[pair, 3 + i] += own * following
            totals[pair, 6 + i] += own * following * (following - coordinates[i])
