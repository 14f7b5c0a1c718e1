"""A reduced basis for piles as they are seen from outside.

The movement that other piles and the raft cause along a pile is smooth, so a few shapes V describe
it. By reciprocity they then feel the pile only through the work of its forces on those shapes:

    F ≈ each pile's own block + V C Vᵀ.

The shapes are its rigid movements, then the principal components of what the others and the raft
cause. The whole stays symmetric and positive definite.
"""

from typing import Literal, NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from scipy.linalg import cholesky, solve_triangular

from radier_solver.arrays import Bools, Floats
from radier_solver.ground.protocol import Continuum
from radier_solver.mesh.patches import Patches
from radier_solver.structures.pile.group import PileGroup

DEGREE = 3  # of the bends that stand for what a neighbour does
NEIGHBOURS, TIE = 12, 1e-6
RAFT_WEIGHT = 0.1  # of the raft's movements against the neighbours', as squares


class PileShapes(NamedTuple):
    """Lists by pile. `shapes` and `loads` are (unknown, shape): each load moves the pile's `own`
    ground in its shape, and does unit work on that and none on the others."""

    own: list[Floats]
    shapes: list[Floats]
    loads: list[Floats]


def pile_shapes(
    soil: Continuum, piles: PileGroup, patches: Patches | None, count: int
) -> PileShapes:
    """Each pile has at most `count` shapes."""
    by_pile = dict(soil.pile_flexibility(piles, np.eye(len(piles), dtype=bool)))
    blocks = [by_pile[pile] for pile in range(len(piles))]
    factors = [cholesky(block, lower=True) for block in blocks]
    plain = [_orthogonal(factor, _bends(piles, p), "reduced") for p, factor in enumerate(factors)]
    caused = _by_neighbours(soil, piles, plain)
    for pile, means in soil.patch_pile_flexibility(patches, piles) if patches else ():
        assert patches
        weighted = means * np.sqrt(patches.areas)[:, None]
        by_raft, inverse = weighted.T @ weighted, np.linalg.inv(blocks[pile])
        caused[pile] += (
            RAFT_WEIGHT * by_raft * np.vdot(inverse, caused[pile]) / np.vdot(inverse, by_raft)
        )
    loads = []
    for pile, factor in enumerate(factors):
        every = _orthogonal(factor, piles.transfer[piles.unknowns_of(pile)], "complete")
        rest = every[:, 6:]
        principal = np.linalg.eigh(rest.T @ caused[pile] @ rest)[1][:, max(len(every) - count, 0) :]
        loads.append(np.hstack([every[:, :6], rest @ principal]))
    return PileShapes(blocks, list(map(np.matmul, blocks, loads)), loads)


def _by_neighbours(soil: Continuum, piles: PileGroup, loads: list[Floats]) -> list[Floats]:
    """For each pile, the sum of outer products of the movements that the others' loads cause."""
    caused, pairs = [np.zeros((len(each), len(each))) for each in loads], _sampled_pairs(piles)
    for pile, strip in soil.pile_flexibility(piles, pairs):
        for other in np.flatnonzero(pairs[pile]).tolist():
            block, strip = np.hsplit(strip, [len(loads[other])])
            here, there = block @ loads[other], block.T @ loads[pile]
            caused[pile] += here @ here.T
            caused[other] += there @ there.T
    return caused


def _sampled_pairs(piles: PileGroup) -> Bools:
    """Each pair once: the nearest at head, middle or toe, and the farthest, stand for the rest."""
    levels = np.outer(piles.middles[piles.segments.bases], [0, 0.5, 1])
    places = piles.points_at(np.arange(len(piles))[:, None], levels)[..., :2]
    apart = np.linalg.norm(places[:, None] - places, axis=-1).min(axis=-1)
    ranked = np.sort(apart)
    near = apart <= (1 + TIE) * ranked[:, [min(NEIGHBOURS, len(apart) - 1)]]
    chosen = near | (apart >= (1 - TIE) * ranked[:, -1:])
    return np.asarray(np.tril(chosen | chosen.T, -1))


def _orthogonal(factor: Floats, shapes: Floats, mode: Literal["reduced", "complete"]) -> Floats:
    """Loads of unit energy, the first of which move the ground in these shapes."""
    turn = np.linalg.qr(solve_triangular(factor, shapes, lower=True), mode)[0]
    return np.asarray(solve_triangular(factor, turn, lower=True, trans="T"))


def _bends(piles: PileGroup, pile: int) -> Floats:
    """(unknown, shape): rigid movements, and smooth ones that vary most near the head."""
    middles = piles.middles[piles.segments.sites_of(pile)]
    curves = chebvander(2 * np.sqrt(middles / middles[-1]) - 1, DEGREE)[:, 1:]
    return np.hstack([piles.transfer[piles.unknowns_of(pile)], np.kron(curves, np.eye(6, 3))])
