"""Movement of the surface round piles that push and turn the ground, and its mean over patches.

A cell's vertical force settles the surface by w(r) = ∫ f(k) J0(kr) dk / 2π, and its horizontal
force or couple by a transform of order 1. Horizontal movements need those of order 2 as well. Each
is tabulated against distance, with its potential.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from radier_solver import parallel
from radier_solver.arrays import Floats
from radier_solver.ground.protocol import ByPile, Loads
from radier_solver.ground.spatial.cells import Cells, cells_of
from radier_solver.ground.spectral import transforms
from radier_solver.ground.spectral.recursion import Strata, cut_column, spectra_between, stations_of
from radier_solver.ground.spectral.transforms import BASE, FINE, SHAFT
from radier_solver.ground.surface.radial import RadialTable, patch_means
from radier_solver.mesh.patches import Patches
from radier_solver.structures.pile.group import PileGroup

CELL = 0.2137  # of the distance to the rim of the pile at the surface
STEP = math.log(2) / 8  # an entry lies on the pile's wall
BATCH = 32  # tables grow by this many entries
FINENESS = 2.137
UU, UW, WU, WW, VV = np.eye(5)  # the entries of a spectrum's block
FX, FY, FZ, MX, MY, MZ = np.eye(6)
NIL = np.zeros(6)


class Field(NamedTuple):
    """A transform of some `order`, of a sum of a block's `entries`, for a force or a couple.

    `moves` holds the loads that move the surface by it down, along x and along y. A field of order
    1 or 2 has two such rows, for its two forms round the pile.
    """

    order: int
    couple: int
    entries: Floats
    moves: list[list[Floats]]


FIELDS = (
    Field(0, 0, WW, [[-FZ, NIL, NIL]]),
    Field(0, 0, (UU + VV) / 2, [[NIL, FX, FY]]),
    Field(0, 1, UW / 2, [[NIL, -MY, MX]]),
    Field(1, 0, WU, [[-FX, NIL, NIL], [-FY, NIL, NIL]]),
    Field(1, 1, WW, [[MY, NIL, NIL], [-MX, NIL, NIL]]),
    Field(1, 0, UW, [[NIL, -FZ, NIL], [NIL, NIL, -FZ]]),
    Field(1, 1, VV / 2, [[NIL, NIL, MZ], [NIL, -MZ, NIL]]),
    Field(2, 0, UU - VV, [[NIL, FX, -FY], [NIL, FY, FX]]),
    Field(2, 1, UW, [[NIL, -MY, -MX], [NIL, MX, -MY]]),
)


def flexibility(
    strata: Strata, patches: Patches, piles: PileGroup, components: int, loads: Loads
) -> ByPile:
    """Each pile with its (force on a patch, unknown or load)."""
    radii = piles.segments.radii[piles.segments.owner]
    groups = cells_of(piles, CELL * (piles.depths + radii))
    surface = np.zeros(1)
    depths = np.concatenate([surface, *(group.depths for group in groups)])
    stations = stations_of(cut_column(strata, depths))
    corners = np.array([patches.centroids.min(axis=0), patches.centroids.max(axis=0)])
    fields = [field for field in FIELDS if np.any(np.array(field.moves)[:, :components])]
    forms = sorted((f.order, k, i) for i, f in enumerate(fields) for k in range(len(f.moves)))
    moves = np.array([fields[i].moves[k][:components] for _, k, i in forms])

    def tabulated() -> Iterator[tuple[Cells, dict[int, RadialTable], int]]:
        for group in groups:
            # A raked pile's level section is an ellipse, for which its mean radius stands.
            group = group._replace(radii=group.radii * (1 - 1 / group.axes[0, 0, 2]) / 2)
            span = np.abs(group.centres[..., None, :] - corners).max()
            spectra = spectra_between(stations, surface, group.depths)[0]
            runs = _runs(spectra, fields, group, 1.5 * span + patches.reach.max())
            yield from ((group, runs, p) for p in range(len(group.piles)))

    def block(task: tuple[Cells, dict[int, RadialTable], int]) -> tuple[int, Floats]:
        group, runs, p = task
        pile, sites = int(group.piles[p]), group.sites[-1] + 1
        turn = (moves.reshape(-1, 3) @ group.axes[p].T).reshape(moves.shape)
        means = np.zeros((len(patches.areas), len(moves), sites))
        for cell, table in runs.items():
            found = patch_means(table, group.centres[p, cell], patches)
            found, site = found.reshape(*means.shape[:2], -1), group.sites[cell]
            means[..., site : site + found.shape[2]] += group.shares[cell] * found
        if not loads:
            whole = np.tensordot(means, turn, (1, 0)).transpose(2, 0, 1, 3)
            return pile, whole.reshape(-1, 6 * sites)
        mixed = turn.swapaxes(0, 1)[:, :, None, None] @ loads[pile].reshape(sites, 6, -1)
        whole = means.reshape(len(means), -1) @ mixed.reshape(components, -1, mixed.shape[-1])
        return pile, whole.reshape(-1, mixed.shape[-1])

    return parallel.each(block, tabulated())


def _runs(
    spectra: Floats, fields: list[Field], cells: Cells, reach: float
) -> dict[int, RadialTable]:
    """A table for each run of cells that stand at one place in plan, by the first of them."""
    runs, last, upright = {}, len(spectra) - 1, not cells.axes[0, 0, :2].any()
    orders, couples = np.array([field[:2] for field in fields]).T
    kinds = tuple(orders.tolist()), tuple(couples.tolist())
    entries = np.array([field.entries for field in fields]) @ spectra
    powers = np.array([1 + orders, orders != 1]) + couples  # of the radius that divides each
    for part, first, end in ((SHAFT, 0, last), (BASE, last, last + 1)):
        radius = cells.radii[part]
        shifted = transforms.shifted(radius) @ entries[first:end].transpose(1, 2, 0)
        batches = range(int((math.log1p((reach / radius) ** 2) / STEP + 4) / BATCH) + 1)
        tables = [_weights_of(batch, part, *kinds) @ shifted for batch in batches]
        both = (np.concatenate(tables, axis=2) / radius ** powers[..., None, None]).swapaxes(1, 2)
        for k, run in enumerate([both] if upright else np.split(both, end - first, axis=3)):
            values, potentials = (half.reshape(len(half), -1).copy() for half in run)
            even, odd = (run.shape[3] * np.bincount(orders)[:2]).tolist()
            runs[first + k] = RadialTable(values, potentials, even, odd, radius, STEP, FINENESS)
    return runs


@lru_cache(maxsize=16)
def _weights_of(batch: int, part: int, orders: tuple[int, ...], couples: tuple[int, ...]) -> Floats:
    """Those of some fields. Picking them out takes longer than using them."""
    return np.ascontiguousarray(_weights(batch)[part][:, orders, couples])


@lru_cache(maxsize=16)
def _weights(batch: int) -> Floats:
    """(part, value or potential, order, force or couple, entry, wavenumber), on a spectrum that
    has been shifted to a unit radius."""
    u = STEP * (batch * BATCH + np.arange(BATCH))
    r = np.sqrt(np.expm1(u)).clip(1e-4)[:, None]
    waves = transforms.bessel(0, r), transforms.bessel(1, r)
    shapes = [transforms.shape(part, couple) for part in (SHAFT, BASE) for couple in (0, 1)]
    k = np.array([FINE**0, FINE] * 2)[:, None]  # a couple's transform is given over k
    plain, first = k * np.array(transforms.product_weights(waves, shapes))
    value, odd, mean, potential = transforms.to_coarse(
        np.array([plain, first / r, 2 * first / (FINE * r), plain / FINE])
    )
    weights = np.array([[value, odd, (value - mean) / r**2], [mean, potential, mean]])
    return np.moveaxis(weights.reshape(2, 3, 2, 2, BATCH, -1), 2, 0)
