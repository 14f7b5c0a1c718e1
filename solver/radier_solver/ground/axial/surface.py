"""Averaging the settlement trough round a pile over contact patches, for any soil.

The trough is tabulated against u = log(1 + (r/a)²), in which it is smooth from the pile's axis to
the far field. A near patch integrates the trough's disc mean m round its boundary,
∫ w dA = ½ ∮ m (x dy − y dx); a far one uses its moments.
"""

import math
from collections.abc import Callable

import numpy as np

from radier_solver.arrays import Floats, gauss
from radier_solver.ground.axial import rings
from radier_solver.ground.protocol import ByPile
from radier_solver.jit import kernel, subroutine
from radier_solver.mesh.patches import Patches
from radier_solver.structures.pile.segments import Segments

Trough = Callable[[slice, rings.Rules], Floats]
"""From one pile's sites and the rules round it to the settlement trough, by (distance, site)."""

WALL = 4  # the entry on the pile's wall
STEP = math.log(2) / WALL
FAR = 4.137  # patch radii
CLEAR = 1.36  # pile radii; beyond this the interpolant no longer reads the wall's entry
POINTS, WEIGHTS = gauss(3)
# In ground that is soft at the top, the trough peaks at the wall more sharply than the table can
# follow. So the steps there are integrated from the trough itself, at points drawn to the wall.
WALL_STEPS = np.arange(WALL - 2, WALL + 2)
_T, _W = gauss(6)
WALL_POINTS = STEP * (WALL_STEPS[:, None] + np.array([1 - _T**2, 1 - _T**2, _T**2, _T**2]))
WALL_WEIGHTS = 2 * STEP * _T * _W * np.exp(WALL_POINTS)


def flexibility(trough: Trough, patches: Patches, piles: Segments) -> ByPile:
    """Each pile with its (patch, site). Points are read from the trough itself."""
    if not patches.areas.any():
        for pile, centre in enumerate(piles.centres):
            yield pile, _round_pile(trough, piles, pile, np.hypot(*(patches.centroids - centre).T))
        return
    reach = np.abs(patches.segments).max() + np.abs(piles.centres).max(initial=0.0)
    for alike in piles.alike():
        table, discs = _tabulate(trough, piles, alike[0], reach)
        for pile in alike:
            yield pile, _over_patches(table, discs, piles.centres[pile], piles.radii[pile], patches)


def _round_pile(trough: Trough, piles: Segments, pile: int, distances: Floats) -> Floats:
    rules = rings.round_pile(piles.radii[pile], piles.base_radii[pile], distances)
    return trough(piles.sites_of(pile), rules)


def _tabulate(trough: Trough, piles: Segments, pile: int, reach: float) -> tuple[Floats, Floats]:
    """The trough and its disc means, out to `reach` in both x and y."""
    radius = piles.radii[pile]
    count = max(int(math.log1p(2 * (reach / radius) ** 2) / STEP), WALL) + 6
    u = np.concatenate([STEP * np.arange(count), WALL_POINTS.ravel()])
    values = _round_pile(trough, piles, pile, radius * np.sqrt(np.expm1(u)))
    table, at_wall = values[:count], values[count:].reshape(*WALL_POINTS.shape, -1)
    steps = _step_integrals(table)
    steps[WALL_STEPS] = np.einsum("sg,sgf->sf", WALL_WEIGHTS, at_wall)
    discs = steps.cumsum(axis=0) / np.expm1(u[1 : len(steps) + 1, None])
    return table, np.concatenate([table[:1], discs])


@subroutine
def _add_entry(
    total: Floats, table: Floats, u: float, value: float, slope: float, curvature: float
) -> None:
    """Add a combination of the table's cubic interpolant at u and its two derivatives."""
    row = max(int(u / STEP) - 1, 0)
    t = u / STEP - row - 1
    slope, curvature = slope / STEP, curvature / STEP**2
    linear = value * t + slope
    square = value * t * t + 2 * slope * t + 2 * curvature
    cube = value * t**3 + 3 * slope * t * t + 6 * curvature * t
    w0 = (3 * square - 2 * linear - cube) / 6
    w1 = value - square + (cube - linear) / 2
    w2 = linear + (square - cube) / 2
    w3 = (cube - linear) / 6
    for k in range(len(total)):
        total[k] += w0 * table[row, k] + w1 * table[row + 1, k]
        total[k] += w2 * table[row + 2, k] + w3 * table[row + 3, k]


@kernel
def _step_integrals(table: Floats) -> Floats:
    """The trough's integral over (r/a)², for each step."""
    integrals = np.zeros((len(table) - 3, table.shape[1]))
    for row in range(len(integrals)):
        for g in range(len(POINTS)):
            u = STEP * (row + POINTS[g])
            _add_entry(integrals[row], table, u, STEP * WEIGHTS[g] * math.exp(u), 0.0, 0.0)
    return integrals


@kernel
def _over_patches(
    table: Floats, discs: Floats, centre: Floats, radius: float, patches: Patches
) -> Floats:
    means = np.zeros((len(patches.areas), table.shape[1]))
    a2 = radius * radius
    for j in range(len(patches.areas)):
        x, y = patches.centroids[j, 0] - centre[0], patches.centroids[j, 1] - centre[1]
        if x * x + y * y < (FAR * patches.reach[j] + CLEAR * radius) ** 2:
            for s in range(patches.first[j], patches.first[j + 1]):
                _add_segment(means[j], discs, centre, a2, patches.segments[s], patches.areas[j])
            continue
        xx, xy, yy = patches.spread[j, 0], patches.spread[j, 1], patches.spread[j, 2]
        square = a2 + x * x + y * y
        along = 2 * (xx * x * x + 2 * xy * x * y + yy * y * y) / square**2
        _add_entry(means[j], table, math.log(square / a2), 1.0, (xx + yy) / square - along, along)
    return means


@subroutine
def _add_segment(
    total: Floats, discs: Floats, centre: Floats, a2: float, ends: Floats, area: float
) -> None:
    x, y = ends[0] - centre[0], ends[1] - centre[1]
    dx, dy = ends[2] - ends[0], ends[3] - ends[1]
    square = dx * dx + dy * dy
    foot = min(1.0, max(0.0, -(x * dx + y * dy) / square))
    pieces = 1 + int(math.sqrt(square / (a2 + (x + foot * dx) ** 2 + (y + foot * dy) ** 2)))
    weight = (x * dy - y * dx) / (2 * area * pieces)
    for piece in range(pieces):
        for g in range(len(POINTS)):
            t = (piece + POINTS[g]) / pieces
            u = math.log(1 + ((x + t * dx) ** 2 + (y + t * dy) ** 2) / a2)
            _add_entry(total, discs, u, weight * WEIGHTS[g], 0.0, 0.0)
