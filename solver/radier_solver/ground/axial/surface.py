"""The settlement trough w(r) round an upright pile's axial forces, tabulated for any soil.

With u = log(1 + (r/a)²), the mean of w over the disc of radius r is ∫ w exp(u) du / (exp(u) − 1).
"""

import math
from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np

from radier_solver.arrays import Floats, gauss
from radier_solver.ground.axial import rings
from radier_solver.ground.protocol import ByPile
from radier_solver.ground.surface.radial import RadialTable, patch_means
from radier_solver.mesh.patches import Patches
from radier_solver.structures.pile.segments import Segments

Trough = Callable[[slice, rings.Rules], Floats]
"""From one pile's sites and the rules round it to the settlement trough, by (distance, site)."""

WALL = 4  # the entry on the pile's wall
STEP = math.log(2) / WALL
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
            distances = np.hypot(*(patches.centroids - centre).T)
            rules = rings.round_pile(piles.radii[pile], piles.base_radii[pile], distances)
            yield pile, trough(piles.sites_of(pile), rules)
        return
    reach = np.abs(patches.segments).max() + np.abs(piles.centres).max(initial=0.0)
    for alike in piles.alike():
        radius, sites = piles.radii[alike[0]], piles.sites_of(alike[0])
        count = max(int(math.log1p(2 * (reach / radius) ** 2) / STEP), WALL) + 6
        table = _tabulate(
            trough, sites.start, sites.stop, radius, piles.base_radii[alike[0]], count
        )
        for pile in alike:
            yield pile, patch_means(table, piles.centres[pile], patches)


@lru_cache(maxsize=512)
def _tabulate(
    trough: Trough, start: int, stop: int, radius: float, base: float, count: int
) -> RadialTable:
    """The trough and its disc means, which are kept for piles that only move in plan."""
    u = np.concatenate([STEP * np.arange(count), WALL_POINTS.ravel()])
    rules = rings.round_pile(radius, base, radius * np.sqrt(np.expm1(u)))
    values = trough(slice(start, stop), rules)
    table, at_wall = values[:count], values[count:].reshape(*WALL_POINTS.shape, -1)
    steps = _step_weights(count) @ table
    steps[WALL_STEPS] = np.einsum("sg,sgf->sf", WALL_WEIGHTS, at_wall)
    discs = steps.cumsum(axis=0) / np.expm1(u[1 : len(steps) + 1, None])
    potentials = np.concatenate([table[:1], discs])
    return RadialTable(table, potentials, table.shape[1], 0, radius, STEP, 1.0)


@cache
def _step_weights(count: int) -> Floats:
    """(step, entry): the integral of w exp(u) over each step, by the cubic through four entries."""
    (points, weights), steps = gauss(3), np.arange(count - 3)[:, None]
    first, matrix = np.maximum(steps - 1, 0), np.zeros((count - 3, count))
    through_four = np.linalg.inv(np.vander(np.arange(4), increasing=True))
    cubics = (steps - first + points)[..., None] ** np.arange(4) @ through_four
    measure = STEP * weights * np.exp(STEP * (steps + points))
    matrix[steps, first + np.arange(4)] = np.einsum("sg,sge->se", measure, cubics)
    return matrix
