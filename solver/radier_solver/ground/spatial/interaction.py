"""The ground's flexibility between the unknowns of different piles, by Hankel transforms.

From outside, a ring or a punch is replaced by a smooth load with the same moments up to the fourth.
Its transform does not oscillate, so it joins the spectrum, and one filter serves every radius.
"""

import math
from collections.abc import Iterator
from functools import lru_cache, partial

import numpy as np

from radier_solver.arrays import Bools, Floats, Ints
from radier_solver.ground.protocol import ByPile
from radier_solver.ground.spatial import single_pile
from radier_solver.ground.spatial.cells import Cells, cells_of
from radier_solver.ground.spectral import recursion
from radier_solver.ground.spectral.hankel import FIRST, PHASES, STEP, WAVENUMBERS, filters
from radier_solver.ground.spectral.recursion import Stations, Strata, spectra_between, stations_of
from radier_solver.jit import kernel, subroutine
from radier_solver.structures.pile.group import PileGroup

CELL = 0.3137  # of the distance to the nearest other pile
SMOOTHED = 20.0  # k times a radius, beyond which nothing is left of a smooth load
# A transform starts as 1 − p x² + q x⁴. By (ring or punch, force or couple):
P = np.array([[1 / 4, 1 / 8], [1 / 6, 1 / 10]])[..., None]
Q = np.array([[1 / 64, 1 / 192], [1 / 120, 1 / 280]])[..., None]
NEAREST, FARTHEST = 1e-6, 1e9
BELOW_FIRST = 1 / (1 - math.exp(-STEP))  # the first sample stands for all longer waves
SPECTRA_KEPT = 32

Placed = tuple[Ints, Floats, Floats, Floats, Floats]
"""One pile's cells: sites, shares, centres, axes and smooth shapes. Plain tuples pass quickest."""


def flexibility(strata: Strata, piles: PileGroup, pairs: Bools) -> ByPile:
    """Each pile that has a mark in `pairs`, with (its unknown, the marked piles' unknowns)."""
    own = dict(single_pile.flexibility(strata, piles, pairs.diagonal()))
    partners = (pairs | pairs.T) & ~np.eye(len(piles), dtype=bool)
    if not partners.any():
        yield from own.items()
        return
    groups = cells_of(piles, CELL * _clearances(piles, partners))
    size = int(WAVENUMBERS.searchsorted(SMOOTHED / piles.segments.radii.min()))
    depths = np.concatenate([group.depths for group in groups])
    stations = stations_of(recursion.cut_column(strata, depths, size))
    spectra = lru_cache(SPECTRA_KEPT)(partial(_spectra, stations, groups))
    placed = dict(_placed(groups, WAVENUMBERS[:size]))
    for pile, (group, mine) in placed.items():
        blocks = []
        for other in np.flatnonzero(pairs[pile]).tolist():
            its_group, theirs = placed[other]
            blocks.append(
                own[pile]
                if other == pile
                else _block(spectra(group, its_group), filters(), mine, theirs)
            )
        if blocks:
            yield pile, np.hstack(blocks)


def _spectra(stations: Stations, groups: list[Cells], one: int, other: int) -> Floats:
    return spectra_between(stations, groups[one].depths, groups[other].depths)


def _placed(groups: list[Cells], wavenumbers: Floats) -> Iterator[tuple[int, tuple[int, Placed]]]:
    """Each pile, with the number of its group and its own cells."""
    for number, group in enumerate(groups):
        shapes = _smooth_shapes(group.radii, wavenumbers)
        for pile, centres, axes in zip(
            group.piles.tolist(), group.centres, group.axes, strict=True
        ):
            yield pile, (number, (group.sites, group.shares, centres, axes, shapes))


def _clearances(piles: PileGroup, partners: Bools) -> Floats:
    """The distance from each segment of a raked pile to the axis of its nearest partner."""
    segments, along = piles.segments, piles.axes[:, 0]
    clearances = np.full(len(segments.levels), math.inf)
    entries, lengths = np.pad(segments.centres, ((0, 0), (0, 1))), segments.levels[segments.bases]
    for pile in np.flatnonzero(piles.rakes).tolist():
        levels = piles.levels_of(pile)
        places = np.linspace(levels, np.append(levels[1:], levels[-1]), 9)
        offsets = piles.points_at(pile, places.ravel())[:, None] - entries
        feet = np.einsum("pox,ox->po", offsets, along).clip(0, lengths)
        distances = np.linalg.norm(offsets - feet[..., None] * along, axis=-1)
        nearest = distances.min(axis=1, where=partners[pile], initial=math.inf)
        nearest = nearest.reshape(places.shape).min(axis=0)
        clearances[segments.sites_of(pile)] = np.maximum(nearest, 2 * segments.radii[pile])
    return clearances


def _smooth_shapes(radii: Floats, wavenumbers: Floats) -> Floats:
    """(shaft or base, force or couple, wavenumber)."""
    squares, root = (radii[:, None, None] * wavenumbers) ** 2, np.sqrt(P * P - 2 * Q)
    shapes = (1 - root * squares) * np.exp(-np.minimum((P - root) * squares, 100.0))
    shapes[:, 1] *= wavenumbers
    return np.asarray(shapes)


@kernel
def _block(spectra: Floats, bessel: Floats, one: Placed, other: Placed) -> Floats:
    (sites, shares, centres, axes, shapes), rows = one, len(one[0])
    (its_sites, its_shares, its_centres, its_axes, its_shapes), columns = other, len(other[0])
    block = np.zeros((6 * sites[-1] + 6, 6 * its_sites[-1] + 6))
    weights, tensor = np.empty((3, spectra.shape[3])), np.zeros((6, 6))
    left, right, last = np.empty((3, 3)), np.empty((3, 3)), (math.inf, math.inf)
    for i in range(rows):
        for j in range(columns):
            x, y = centres[i, 0] - its_centres[j, 0], centres[i, 1] - its_centres[j, 1]
            if (x, y) != last:
                last, distance = (x, y), math.sqrt(x * x + y * y)
                _weigh(weights, bessel, distance)
                x, y = (x / distance, y / distance) if distance else (1.0, 0.0)
                _resolve(left, axes, x, y)
                _resolve(right, its_axes, x, y)
            _transform(tensor, spectra, i, j, weights, shapes, its_shapes)
            share = shares[i] * its_shares[j]
            _add_turned(block, 6 * sites[i], 6 * its_sites[j], share, left, tensor, right)
    return block


@subroutine
def _weigh(weights: Floats, bessel: Floats, distance: float) -> None:
    """Interpolate the filters by a cubic in log r."""
    distance = min(max(distance, NEAREST), FARTHEST)
    place = (math.log(distance) - FIRST) * (PHASES / STEP)
    t = place - int(place)
    ends, middles = t * (t - 1) / (6 * distance), (t + 1) * (t - 2) / (2 * distance)
    cubic = (ends * (2 - t), middles * (t - 1), -middles * t, ends * (t + 1))
    weights[:] = 0.0
    for tap in range(4):
        entry, factor = int(place) + tap - 1, cubic[tap]
        for order in range(3):
            samples = bessel[order, entry % PHASES, entry // PHASES :]
            for n in range(weights.shape[1]):
                weights[order, n] += factor * samples[n]
    weights[0, 0] *= BELOW_FIRST


@subroutine
def _resolve(resolved: Floats, axes: Floats, x: float, y: float) -> None:
    """A pile's axes along the direction (x, y), across it and upward."""
    for axis in range(3):
        resolved[axis, 0] = axes[axis, 0] * x + axes[axis, 1] * y
        resolved[axis, 1] = axes[axis, 1] * x - axes[axis, 0] * y
        resolved[axis, 2] = axes[axis, 2]


@subroutine
def _transform(
    tensor: Floats, spectra: Floats, i: int, j: int, weights: Floats, mine: Floats, theirs: Floats
) -> None:
    """The 6 × 6 flexibility of a cell that lies along +x from the loaded one."""
    a, b = int(i + 1 == spectra.shape[0]), int(j + 1 == spectra.shape[1])  # shaft or base
    xx = yy = zz = xz = zx = x_my = my_x = y_mx = mx_y = z_my = my_z = 0.0
    y_mz = mz_y = mx_mx = my_my = mz_mz = 0.0
    for n in range(weights.shape[1]):
        uu, uw, wu = spectra[i, j, 0, n], spectra[i, j, 1, n], spectra[i, j, 2, n]
        ww, vv, j0, j1 = spectra[i, j, 3, n], spectra[i, j, 4, n], weights[0, n], weights[1, n]
        along, across = (j0 - weights[2, n]) / 2, (j0 + weights[2, n]) / 2
        forces, couples = mine[a, 0, n] * theirs[b, 0, n], mine[a, 1, n] * theirs[b, 1, n]
        by_couple, by_force = mine[a, 0, n] * theirs[b, 1, n], mine[a, 1, n] * theirs[b, 0, n]
        xx += forces * (uu * along + vv * across)
        yy += forces * (uu * across + vv * along)
        zz += forces * ww * j0
        xz, zx = xz - forces * uw * j1, zx + forces * wu * j1
        x_my, my_x = x_my - by_couple * uw * along, my_x - by_force * wu * along
        y_mx, mx_y = y_mx + by_couple * uw * across, mx_y + by_force * wu * across
        z_my, my_z = z_my - by_couple * ww * j1, my_z + by_force * ww * j1
        y_mz, mz_y = y_mz + by_couple * vv * j1, mz_y - by_force * vv * j1
        mx_mx, my_my = mx_mx + couples * ww * across, my_my + couples * ww * along
        mz_mz += couples * vv * j0
    tensor[0, 0], tensor[0, 2], tensor[0, 4] = xx, xz, x_my
    tensor[1, 1], tensor[1, 3], tensor[1, 5] = yy, y_mx, y_mz / 2
    tensor[2, 0], tensor[2, 2], tensor[2, 4] = zx, zz, z_my
    tensor[3, 1], tensor[3, 3] = mx_y, mx_mx
    tensor[4, 0], tensor[4, 2], tensor[4, 4] = my_x, my_z, my_my
    tensor[5, 1], tensor[5, 5] = mz_y / 2, mz_mz / 4


@subroutine
def _add_turned(
    block: Floats, row: int, column: int, share: float, left: Floats, tensor: Floats, right: Floats
) -> None:
    for i in (0, 3):
        for j in (0, 3):
            for a in range(3):
                x = y = z = 0.0
                for c in range(3):
                    x += left[a, c] * tensor[i + c, j]
                    y += left[a, c] * tensor[i + c, j + 1]
                    z += left[a, c] * tensor[i + c, j + 2]
                for b in range(3):
                    value = x * right[b, 0] + y * right[b, 1] + z * right[b, 2]
                    block[row + i + a, column + j + b] += share * value
