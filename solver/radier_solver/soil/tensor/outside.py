"""Piles as they are seen from outside, which takes far fewer unknowns than their own ground does.

The movement that other piles and the raft cause along a pile is smooth, so a few shapes describe
it. By reciprocity they then feel the pile only through the work of its forces on those shapes. The
shapes are its rigid movements, then the principal components of what the others and the raft cause.
Each pile keeps all its unknowns in its own ground; the whole stays symmetric and positive definite.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from scipy.linalg import cholesky, solve_triangular

from radier_solver.arrays import Bools, Floats
from radier_solver.mesh.patches import Patches
from radier_solver.piles.spatial import SpatialPiles
from radier_solver.soil.layered.slices import Slices
from radier_solver.soil.tensor import mutual, own, troughs

DEGREE = 3  # of the bends that stand for what a neighbour does
NEIGHBOURS, TIE = 12, 1e-6
RAFT_WEIGHT = 0.1  # of the raft's movements against the neighbours', as squares


class Outside(NamedTuple):
    """One pile. `shapes` and `loads` are (unknown, shape): each load moves the pile's `own` ground
    in its shape, and does unit work on that and none on the others."""

    own: Floats
    shapes: Floats
    loads: Floats


def outsides(
    slices: Slices, piles: SpatialPiles, patches: Patches | None, count: int
) -> Iterator[Outside]:
    """Each has at most `count` shapes."""
    blocks = [block for _, block in sorted(own.blocks(slices, piles), key=lambda each: each[0])]
    factors = [cholesky(block, lower=True) for block in blocks]
    plain = [_orthogonal(factor, _bends(piles, p), "reduced") for p, factor in enumerate(factors)]
    caused = _by_neighbours(slices, piles, plain)
    for pile, means in troughs.by_pile(slices, patches, piles) if patches else ():
        assert patches
        means *= np.sqrt(patches.areas)[:, None]
        by_raft, inverse = means.T @ means, np.linalg.inv(blocks[pile])
        caused[pile] += (
            RAFT_WEIGHT * by_raft * np.vdot(inverse, caused[pile]) / np.vdot(inverse, by_raft)
        )
    for pile, (block, factor) in enumerate(zip(blocks, factors, strict=True)):
        rigid = piles.transfer[piles.unknowns_of(pile)]
        loads = _orthogonal(factor, rigid, "complete")
        rest = loads[:, 6:]
        principal = np.linalg.eigh(rest.T @ caused[pile] @ rest)[1][:, 6 - count :]
        loads = np.hstack([loads[:, :6], rest @ principal])
        yield Outside(block, block @ loads, loads)


def _by_neighbours(slices: Slices, piles: SpatialPiles, loads: list[Floats]) -> list[Floats]:
    """For each pile, the sum of outer products of the movements that the others' loads cause."""
    caused = [np.zeros((len(each), len(each))) for each in loads]
    for pile, other, block in mutual.pairs(slices, piles, _telling(piles)):
        here, there = block @ loads[other], block.T @ loads[pile]
        caused[pile] += here @ here.T
        caused[other] += there @ there.T
    return caused


def _telling(piles: SpatialPiles) -> Bools:
    """(pile, pile): the nearest at head, middle or toe, and the farthest, stand for the rest."""
    places = np.array([rod.points_at(np.linspace(0, rod.length, 3))[:, :2] for rod in piles.rods])
    apart = np.linalg.norm(places[:, None] - places, axis=-1).min(axis=-1)
    ranked = np.sort(apart)
    near = apart <= (1 + TIE) * ranked[:, [min(NEIGHBOURS, len(apart) - 1)]]
    chosen = near | (apart >= (1 - TIE) * ranked[:, -1:])
    return np.asarray(chosen | chosen.T)


def _orthogonal(factor: Floats, shapes: Floats, mode: Literal["reduced", "complete"]) -> Floats:
    """Loads of unit energy, the first of which move the ground in these shapes."""
    turn = np.linalg.qr(solve_triangular(factor, shapes, lower=True), mode)[0]
    return np.asarray(solve_triangular(factor, turn, lower=True, trans="T"))


def _bends(piles: SpatialPiles, pile: int) -> Floats:
    """(unknown, shape): rigid movements, and smooth ones that vary most near the head."""
    levels = piles.levels_of(pile)
    middles = (levels + np.diff(levels, append=levels[-1]) / 2) / levels[-1]
    curves = chebvander(2 * np.sqrt(middles) - 1, DEGREE)[:, 1:]
    return np.hstack([piles.transfer[piles.unknowns_of(pile)], np.kron(curves, np.eye(6, 3))])
