"""Settlement of the surface round piles that push and turn the ground, and its mean over patches.

A cell's vertical force settles the surface by w(r) = ∫ f(k) J0(kr) dk / 2π, and its horizontal
force or couple by a transform of order 1. Each is tabulated against distance, with its potential.
"""

import math
from functools import lru_cache

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.ground.protocol import ByPile
from radier_solver.ground.spatial.cells import Cells, cells_of
from radier_solver.ground.spectral import transforms
from radier_solver.ground.spectral.recursion import Strata, cut_column, spectra_between, stations_of
from radier_solver.ground.spectral.transforms import BASE, FINE, SHAFT
from radier_solver.ground.surface.radial import RadialTable, patch_means
from radier_solver.mesh.patches import Patches
from radier_solver.structures.pile.group import PileGroup

CELL = 0.2137  # of the distance to the rim of the pile at the surface
STEP = math.log(2) / 8  # an entry lies on the pile's wall
BATCH = 64  # tables grow by this many entries
FINENESS = 2.137
# The tables: w, h of a force and h of a couple; then w's disc mean, and the potentials of the two.
ENTRY = [3, 2, 3, 3, 2, 3]  # of the spectrum's block
POWERS = np.array([1, 2, 3, 1, 0, 1])  # of the radius that divides it


def flexibility(strata: Strata, patches: Patches, piles: PileGroup) -> ByPile:
    """Each pile with its (patch, unknown)."""
    radii = piles.segments.radii[piles.segments.owner]
    groups = cells_of(piles, CELL * (piles.depths + radii))
    surface = np.zeros(1)
    depths = np.concatenate([surface, *(group.depths for group in groups)])
    stations = stations_of(cut_column(strata, depths))
    corners = np.array([patches.centroids.min(axis=0), patches.centroids.max(axis=0)])
    for group in groups:
        # A raked pile's level section is an ellipse, for which its mean radius stands.
        group = group._replace(radii=group.radii * (1 - 1 / group.axes[0, 0, 2]) / 2)
        span = np.abs(group.centres[..., None, :] - corners).max()
        spectra = spectra_between(stations, surface, group.depths)[0]
        runs = _runs(spectra, group, 1.5 * span + patches.reach.max())
        for p, pile in enumerate(group.piles.tolist()):
            own, (x, y, z) = np.zeros((len(patches.areas), group.sites[-1] + 1, 6)), group.axes[p].T
            # From w, and h x and h y for a force and for a couple, to the pile's own components.
            turn = np.hstack([[-z, -x, 0 * x, -y, 0 * x], [0 * x, 0 * x, y, 0 * x, -x]])
            for cell, table in runs.items():
                means = patch_means(table, group.centres[p, cell], patches).reshape(len(own), 5, -1)
                sites = slice(group.sites[cell], group.sites[cell] + table.even)
                own[:, sites] += np.tensordot(means, group.shares[cell] * turn, (1, 0))
            yield pile, own.reshape(len(own), -1)


def _runs(spectra: Floats, cells: Cells, reach: float) -> dict[int, RadialTable]:
    """A table for each run of cells that stand at one place in plan, by the first of them."""
    runs, last, upright = {}, len(spectra) - 1, not cells.axes[0, 0, :2].any()
    for part, first, end in ((SHAFT, 0, last), (BASE, last, last + 1)):
        radius = cells.radii[part]
        shifted = transforms.shifted(radius) @ spectra[first:end, 2:4].transpose(1, 2, 0)
        shifted = shifted[np.subtract(ENTRY, 2)] / radius ** POWERS[:, None, None]
        batches = range(int((math.log1p((reach / radius) ** 2) / STEP + 4) / BATCH) + 1)
        tables = np.hstack([_weights(part, batch) @ shifted for batch in batches]).swapaxes(0, 1)
        for k, run in enumerate([tables] if upright else np.dsplit(tables, end - first)):
            values, potentials = (half.reshape(len(run), -1).copy() for half in np.hsplit(run, 2))
            runs[first + k] = RadialTable(values, potentials, run.shape[2], radius, STEP, FINENESS)
    return runs


@lru_cache(maxsize=16)
def _weights(part: int, batch: int) -> Floats:
    """(table, entry, wavenumber), on a spectrum that has been shifted to a unit radius."""
    u = STEP * (batch * BATCH + np.arange(BATCH))
    distances = np.sqrt(np.expm1(u)).clip(1e-4)[:, None]
    waves = transforms.bessel(0, distances), transforms.bessel(1, distances)
    (force_0, force_1), (couple_0, couple_1) = (
        [transforms.product_weights(wave, transforms.shape(part, couple)) for wave in waves]
        for couple in (0, 1)
    )
    values = force_0, force_1 / distances, couple_1 * FINE / distances
    potentials = 2 * force_1 / (FINE * distances), force_0 / FINE, couple_0
    return np.asarray(np.array([*values, *potentials]) @ transforms.refinement())
