"""The ground's flexibility between the unknowns of one pile, as a Fourier integral in plan.

A level plane cuts the pile's wall in an ellipse, whose transform is a ring's with a radius that
depends on the wave's bearing. The rake shifts the ellipse with depth, which turns the phase. Both
are exact, and smooth in the bearing, so that a few bearings are enough.
"""

import math
from collections import defaultdict
from functools import lru_cache
from itertools import product

import numpy as np

from radier_solver.arrays import Bools, Floats
from radier_solver.ground.protocol import ByPile
from radier_solver.ground.spectral import recursion, transforms
from radier_solver.ground.spectral.hankel import WAVENUMBERS
from radier_solver.ground.spectral.recursion import Stations, Strata, spectra_between, stations_of
from radier_solver.ground.spectral.transforms import BASE, FINE, SHAFT
from radier_solver.structures.pile.group import PileGroup, axes_of, dipoles

BEARINGS = (np.arange(4) + 0.5) * math.pi / 8  # from the rake's direction; the rest by symmetry
ROWS, COLUMNS = [0, 0, 1, 1, 2], [0, 1, 0, 1, 2]  # of a block's five entries


def flexibility(strata: Strata, piles: PileGroup, wanted: Bools) -> ByPile:
    """Each pile that is `wanted`, with its (unknown, unknown)."""
    segments, by_rake = piles.segments, defaultdict(list)
    for alike in segments.alike():
        chosen = [pile for pile in alike if wanted[pile]]
        for rake in set(piles.rakes[chosen].tolist()):
            by_rake[rake].append([pile for pile in chosen if piles.rakes[pile] == rake])
    for rake, groups in by_rake.items():
        depths = [math.cos(rake) * piles.levels_of(group[0]) for group in groups]
        column = recursion.cut_column(strata, np.concatenate(depths))
        sums = [np.zeros((len(each), 6, len(each), 6)) for each in depths]
        for bearings in BEARINGS[:, None] if rake else [BEARINGS]:
            slope = -math.tan(rake) * math.cos(bearings[0])
            stations, products = stations_of(column, slope), _load_products(rake, bearings)
            for block, (pile, *_), cuts in zip(sums, groups, depths, strict=True):
                radius, base = segments.radii[pile], segments.base_radii[pile]
                weights = _weights(math.hypot(1, slope) * radius, base / radius)
                block += _integrated(stations, cuts, weights, products)
        for block, group in zip(sums, groups, strict=True):
            yield from ((pile, _turned(block, piles.directions[pile])) for pile in group)


def _integrated(stations: Stations, depths: Floats, weights: Floats, products: Floats) -> Floats:
    """(site, 6, site, 6) for a pile raked towards x: the share of bearings that see it alike."""
    parts = np.append(np.full(len(depths) - 1, SHAFT), BASE)
    integrals = spectra_between(stations, depths, depths) @ weights[parts[:, None], parts]
    integrals = integrals.reshape(len(parts), len(parts), 5, 2, 2).repeat(3, 3).repeat(3, 4)
    return np.asarray((integrals * products).real.sum(axis=2).swapaxes(1, 2) / (2 * len(BEARINGS)))


def _load_products(rake: float, bearings: Floats) -> Floats:
    """(entry of a block, unknown, unknown): products of the complex amplitudes of unit forces, and
    of couples over k, summed over these bearings and their mirror images."""
    axes, bearings = axes_of(np.array([rake]), np.zeros(1)), np.append(bearings, -bearings)
    cosine, sine, zero = np.cos(bearings), np.sin(bearings), np.zeros(len(bearings))
    couples = -1j * dipoles(axes)[0] @ np.array([cosine, sine])
    forces = np.broadcast_to(axes[0, ..., None], couples.shape)
    onto = np.array([[1j * cosine, 1j * sine, zero], [zero, zero, zero - 1], [-sine, cosine, zero]])
    loads = np.einsum("exb,cxb->bec", onto, np.concatenate([forces, couples]))
    return np.asarray(np.einsum("bec,bed->ecd", loads[:, ROWS].conj(), loads[:, COLUMNS]))


@lru_cache(maxsize=32)
def _weights(radius: float, enlargement: float) -> Floats:
    """(part, part, wavenumber, force or couple twice over)."""
    weights = np.empty((2, 2, len(WAVENUMBERS), 4))
    for one, other in product((SHAFT, BASE), repeat=2):
        unit = _unit_weights(enlargement)[one, other] / radius ** np.array([1, 2, 2, 3])
        weights[one, other] = transforms.shifted(radius, one == other == BASE).T @ unit
    return weights


@lru_cache(maxsize=8)
def _unit_weights(enlargement: float) -> Floats:
    """For a shaft of unit radius, on a spectrum that has been shifted to it."""
    radii, weights = (1.0, enlargement), np.empty((2, 2, len(FINE), 4))
    shapes = [[transforms.shape(part, i, radii[part]) for i in (0, 1)] for part in (SHAFT, BASE)]
    for one, other in product((SHAFT, BASE), repeat=2):
        found = np.reshape(transforms.product_weights(shapes[one], shapes[other]), (4, -1))
        weights[one, other] = found.T * FINE[:, None] ** [0, 1, 1, 2]
    return transforms.to_coarse(weights.mT).mT


def _turned(block: Floats, direction: float) -> Floats:
    """From a pile raked towards x to one raked in any direction."""
    cosine, sine = math.cos(direction), math.sin(direction)
    turn = np.array([[1, 0, 0], [0, cosine, -sine], [0, sine, cosine]])
    size = 6 * len(block)
    for _ in range(2):
        block = (block.reshape(-1, 3) @ turn.T).reshape(size, size).T
    return (block + block.T) / 2
