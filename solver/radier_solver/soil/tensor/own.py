"""The ground's flexibility between the unknowns of one pile, as a Fourier integral in plan.

A level plane cuts the pile's wall in an ellipse, whose transform is a ring's with a radius that
depends on the wave's bearing. The rake shifts the ellipse with depth, which turns the phase. Both
are exact, and smooth in the bearing, so that a few bearings are enough.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import product

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.piles.rod import Rod
from radier_solver.piles.spatial import SpatialPiles
from radier_solver.soil.layered.hankel import WAVENUMBERS
from radier_solver.soil.layered.slices import Slices
from radier_solver.soil.tensor import transforms
from radier_solver.soil.tensor.column import Stations, cut_column, spectra_between, stations_of
from radier_solver.soil.tensor.transforms import BASE, FINE, SHAFT

BEARINGS = (np.arange(4) + 0.5) * math.pi / 8  # from the rake's direction; the rest by symmetry
ROWS, COLUMNS = [0, 0, 1, 1, 2], [0, 1, 0, 1, 2]  # of a block's five entries


def blocks(slices: Slices, piles: SpatialPiles) -> Iterator[tuple[int, Floats]]:
    """Each pile with its (unknown, unknown), in no order."""
    by_rake: dict[float, list[list[int]]] = defaultdict(list)
    for group in piles.segments.alike():
        for rake in {piles.rods[pile].rake for pile in group}:
            by_rake[rake].append([pile for pile in group if piles.rods[pile].rake == rake])
    for rake, groups in by_rake.items():
        depths = [math.cos(rake) * piles.levels_of(group[0]) for group in groups]
        column = cut_column(slices, np.concatenate(depths), WAVENUMBERS)
        sums = [np.zeros((len(each), 6, len(each), 6)) for each in depths]
        for bearings in BEARINGS[:, None] if rake else [BEARINGS]:
            stations = stations_of(column, -math.tan(rake) * math.cos(bearings[0]))
            for block, group, cuts in zip(sums, groups, depths, strict=True):
                block += _from_bearings(stations, piles.rods[group[0]], cuts, bearings)
        for block, group in zip(sums, groups, strict=True):
            for pile in group:
                yield pile, _turned(block, piles.rods[pile].direction)


def _from_bearings(stations: Stations, rod: Rod, depths: Floats, bearings: Floats) -> Floats:
    """(site, 6, site, 6) for a pile raked towards x: the share of bearings that see it alike."""
    stretch = math.hypot(1, math.tan(rod.rake) * math.cos(bearings[0]))
    parts = np.append(np.full(len(depths) - 1, SHAFT), BASE)
    weights = _weights(stretch * rod.diameter / 2, rod.base_diameter / rod.diameter)
    integrals = spectra_between(stations, depths, depths) @ weights[parts[:, None], parts]
    integrals = integrals.reshape(len(parts), len(parts), 5, 2, 2).repeat(3, 3).repeat(3, 4)
    loads = _loads(rod._replace(direction=0.0), np.append(bearings, -bearings))
    pairs = np.einsum("bec,bed->ecd", loads[:, ROWS].conj(), loads[:, COLUMNS])
    return np.asarray((integrals * pairs).real.sum(axis=2).swapaxes(1, 2) / (2 * len(BEARINGS)))


def _loads(rod: Rod, bearings: Floats) -> Floats:
    """(bearing, u w v, unknown): the complex amplitudes of unit forces, and of couples over k."""
    cosine, sine, zero = np.cos(bearings), np.sin(bearings), np.zeros(len(bearings))
    couples = -1j * rod.dipoles @ np.array([cosine, sine])
    forces = np.broadcast_to(rod.axes[..., None], couples.shape)
    onto = np.array([[1j * cosine, 1j * sine, zero], [zero, zero, zero - 1], [-sine, cosine, zero]])
    return np.asarray(np.einsum("exb,cxb->bec", onto, np.concatenate([forces, couples])))


@lru_cache(maxsize=32)
def _weights(radius: float, enlargement: float) -> Floats:
    """(part, part, wavenumber, force or couple twice over)."""
    weights = np.empty((2, 2, len(WAVENUMBERS), 4))
    for one, other in product((SHAFT, BASE), repeat=2):
        fine = _fine_weights(enlargement)[one, other] / radius ** np.array([1, 2, 2, 3])
        weights[one, other] = transforms.interpolation(radius, one == other == BASE).T @ fine
    return weights


@lru_cache(maxsize=8)
def _fine_weights(enlargement: float) -> Floats:
    radii, weights = (1.0, enlargement), np.empty((2, 2, len(FINE), 4))
    for one, other, i, j in product((0, 1), repeat=4):
        shapes = transforms.shape(one, i, radii[one]), transforms.shape(other, j, radii[other])
        weights[one, other, :, 2 * i + j] = transforms.product_weights(*shapes) * FINE ** (i + j)
    return weights


def _turned(block: Floats, direction: float) -> Floats:
    """From a pile raked towards x to one raked in any direction."""
    cosine, sine = math.cos(direction), math.sin(direction)
    turn = np.array([[1, 0, 0], [0, cosine, -sine], [0, sine, cosine]])
    size = 6 * len(block)
    for _ in range(2):
        block = (block.reshape(-1, 3) @ turn.T).reshape(size, size).T
    return (block + block.T) / 2
