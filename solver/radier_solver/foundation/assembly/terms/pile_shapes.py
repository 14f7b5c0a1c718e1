"""A reduced basis for piles as they are seen from outside.

The movement that other piles and the raft cause along a pile is smooth, so a few shapes V describe
it. By reciprocity they then feel the pile only through the work of its forces on those shapes:

    F ≈ each pile's own block + V C Vᵀ.

The shapes are its rigid movements and that of its base, and then the principal components of what
the others and the raft cause. The whole stays symmetric and positive definite. Upright piles of one
size share their shapes.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from numpy.polynomial.chebyshev import chebvander
from scipy.spatial.distance import cdist

from radier_solver.arrays import Bools, Floats, Ints
from radier_solver.foundation.assembly.terms.pile_pairs import BEARINGS, turned
from radier_solver.foundation.settings import Settings
from radier_solver.ground.protocol import Continuum
from radier_solver.linalg.cholesky import factorise, substitute
from radier_solver.mesh.patches import Patches, polygon_patches
from radier_solver.structures.pile.group import PileGroup

EXACT, FEWEST = 7, 32  # shapes of a pile: those that it always has, and that it may always have
MANY, FINEST = 100, 0.3  # fewer piles than that can afford a finer tolerance, down to this share
DEGREE = 3  # of the bends that stand for what a neighbour does
NEIGHBOURS, TIE = 8, 1e-6
RINGS = np.array([0, 1.25, 2.2, 4, 8, 20])  # pile radii; patches that stand for the raft
COMMON = 5  # piles of one size, whose blocks then repay a table


class Base(NamedTuple):
    """How many forces each of a raft's patches has, and whether those round a pile are rings."""

    components: int
    ringed: bool


class PileShapes(NamedTuple):
    """Lists by pile, in which alike piles share their entries.

    `shapes` and `loads` are (unknown, shape): each load moves the pile's `own` ground in its shape,
    and does unit work on that and none on the others. `common` marks upright piles of a usual size.
    """

    own: list[Floats]
    shapes: list[Floats]
    loads: list[Floats]
    common: Bools


def pile_shapes(
    soil: Continuum, piles: PileGroup, base: Base | None, settings: Settings
) -> PileShapes:
    """`base` is None unless a raft bears on the ground."""
    kind, first = piles.kinds
    own, factors = _own_blocks(soil, piles, first)
    plain = [_unit_loads(f, _bends(piles, p)) for p, f in zip(first, factors, strict=True)]
    caused = _by_neighbours(soil, piles, plain)
    for number, block in _by_raft(soil, piles, base) if base else ():
        caused[number] += block
    spectra, candidates = [], []
    for pile, factor, moved in zip(first, factors, caused, strict=True):
        if not piles.rakes[pile]:
            moved = np.mean([turned(turned(moved, b).T, b) for b in BEARINGS], axis=0)
        every = _unit_loads(factor, _exact(piles, pile), complete=True)
        squares, principal = np.linalg.eigh(every[:, EXACT:].T @ moved @ every[:, EXACT:])
        spectra.append(squares[::-1])
        candidates.append(np.hstack([every[:, :EXACT], every[:, EXACT:] @ principal[:, ::-1]]))
    ranked = np.sort(np.concatenate([spectra[k] for k in kind]))[::-1]
    room = max(settings.most_shapes, FEWEST * len(piles)) - EXACT * len(piles)
    tolerance = settings.shape_tolerance * min(max(len(piles) / MANY, FINEST), 1.0)
    least = max(tolerance**2, (1 + TIE) * ranked[room:].max(initial=0.0))
    counts = (EXACT + np.count_nonzero(squares > least) for squares in spectra)
    loads = [every[:, :count].copy() for every, count in zip(candidates, counts, strict=True)]
    common = (np.bincount(kind)[kind] >= COMMON) & (piles.rakes == 0)
    return _by_pile(kind, own, loads, common)


def following(like: PileShapes, soil: Continuum, piles: PileGroup) -> PileShapes:
    """The shapes of slightly different piles, changed no more than their rigid movements ask."""
    pairs = np.column_stack([piles.kinds[0], [id(each) for each in like.shapes]])
    _, first, kind = np.unique(pairs, axis=0, return_index=True, return_inverse=True)
    own, factors = _own_blocks(soil, piles, first)
    loads = [
        _unit_loads(f, np.hstack([_exact(piles, p), like.shapes[p][:, EXACT:]]))
        for p, f in zip(first, factors, strict=True)
    ]
    return _by_pile(kind, own, loads, like.common)


def _by_pile(kind: Ints, own: list[Floats], loads: list[Floats], common: Bools) -> PileShapes:
    by_kind = own, list(map(np.matmul, own, loads)), loads
    own, shapes, loads = ([each[k] for k in kind] for each in by_kind)
    return PileShapes(own, shapes, loads, common)


def _own_blocks(
    soil: Continuum, piles: PileGroup, chosen: Ints
) -> tuple[list[Floats], list[Floats]]:
    """These piles' own blocks, and their Cholesky factors."""
    by_pile = dict(soil.pile_flexibility(piles, np.diag(np.isin(range(len(piles)), chosen))))
    return [by_pile[p] for p in chosen], [factorise(by_pile[p].copy()) for p in chosen]


def _by_neighbours(soil: Continuum, piles: PileGroup, loads: list[Floats]) -> list[Floats]:
    """For each kind, the sum of outer products of the movements that the others' loads cause."""
    kind, weights = piles.kinds[0], _sampled_pairs(piles)
    if len(loads) == 1:  # at rounded distances, so that a small move changes no shape
        one, far = np.nonzero(weights)
        apart = np.hypot(*(piles.segments.centres[one] - piles.segments.centres[far]).T)
        rounded = np.exp2(np.floor(8 * np.log2(apart) + 0.5137) / 8)
        piles = piles.copies(np.zeros(len(one) + 1, int), np.outer([0, *rounded], [1, 0]))
        kind, weights = piles.kinds[0], np.pad(weights[None, one, far], ((0, len(one)), (1, 0)))
    caused = [np.zeros((len(each), len(each))) for each in loads]
    for pile, strip in soil.pile_flexibility(piles, weights > 0):
        for other in np.flatnonzero(weights[pile]).tolist():
            block, strip = np.hsplit(strip, [len(loads[kind[other]])])
            moved = weights[pile, other] * block @ loads[kind[other]]
            caused[kind[pile]] += moved @ moved.T
    return caused


def _sampled_pairs(piles: PileGroup) -> Floats:
    """(pile, other): how many of a pile's neighbours each pair stands for.

    For each kind, the nearest pair in each band of distance stands for the rest, though its nearest
    neighbours are told apart by their own kinds. The order of the piles does not matter.
    """
    kind, count = piles.kinds[0], len(piles)
    levels = np.outer(piles.middles[piles.segments.bases], [0, 0.5, 1][: 1 + 2 * piles.rakes.any()])
    places = piles.points_at(np.arange(count)[:, None], levels)[..., :2].swapaxes(0, 1)
    apart = np.min([cdist(each, each) for each in places], axis=0) + TIE
    nearest = min(NEIGHBOURS, count - 1)
    near = apart <= (1 + TIE) * np.partition(apart, nearest)[:, [nearest]]
    one, other = np.nonzero(~np.eye(count, dtype=bool))
    logs = np.log2(apart[one, other] / (0.9137 * piles.segments.radii[one]))
    told_apart = np.where(near[one, other] & (kind[one] != kind[other]), kind[other] + 1, 0)
    group = (kind[one] * (count + 1) + told_apart) * 64 + logs.clip(0, 63).astype(np.int64)
    order = np.lexsort((kind[other], np.floor(1e6 * logs), group))
    _, first, counts = np.unique(group[order], return_index=True, return_counts=True)
    weights, chosen = np.zeros((count, count)), order[first]
    weights[one[chosen], other[chosen]] = counts / np.bincount(kind)[kind[one[chosen]]]
    return weights


def _by_raft(soil: Continuum, piles: PileGroup, base: Base) -> Iterator[tuple[int, Floats]]:
    """For each kind, the same sum for loads of unit energy on the surface round the pile."""
    first, components = piles.kinds[1], base.components
    sizes = np.round(8 * np.log2(piles.segments.radii[first]))
    for size in np.unique(sizes):
        (kinds,) = np.nonzero(sizes == size)
        patches = _sectors(piles.segments.radii[first[kinds]].max(), 2 * base.ringed)
        among = soil.patch_flexibility if components == 1 else soil.bonded_flexibility
        factor, centred = factorise(among(patches)), piles.copies(first[kinds], np.zeros(2))
        for number, block in soil.patch_pile_flexibility(patches, centred, components):
            moved = substitute(factor, block)
            yield int(kinds[number]), moved.T @ moved


def _sectors(radius: float, whole: int) -> Patches:
    """A disc on a pile and rings round it, which are quartered unless among the first `whole`."""
    turns = np.pi * np.arange(9) / 4
    rings = radius * RINGS[:, None, None] * np.column_stack([np.cos(turns), np.sin(turns)])
    inner = [shapely.Polygon(rings[i + 1], [rings[i]] if i else []) for i in range(whole)]
    outer, sides = range(whole + 1, len(RINGS)), [np.s_[k : k + 3] for k in (0, 2, 4, 6)]
    quarters = [
        shapely.Polygon([*rings[i, s], *rings[i - 1, s][::-1]]) for i in outer for s in sides
    ]
    return polygon_patches(np.array([*inner, *quarters]))


def _unit_loads(factor: Floats, shapes: Floats, complete: bool = False) -> Floats:
    """Loads of unit energy, the first of which move the ground in these shapes."""
    turn = np.linalg.qr(substitute(factor, shapes), "complete" if complete else "reduced")[0]
    return substitute(factor, turn, backward=True)


def _exact(piles: PileGroup, pile: int) -> Floats:
    """The shapes on which the forces do work equal to the head's forces and the base's load."""
    rigid = piles.transfer[piles.unknowns_of(pile)]
    return np.hstack([rigid, np.eye(len(rigid), 1, 6 - len(rigid))])


def _bends(piles: PileGroup, pile: int) -> Floats:
    """(unknown, shape): rigid movements, and smooth ones that vary most near the head."""
    middles = piles.middles[piles.segments.sites_of(pile)]
    curves = chebvander(2 * np.sqrt(middles / middles[-1]) - 1, DEGREE)[:, 1:]
    return np.hstack([piles.transfer[piles.unknowns_of(pile)], np.kron(curves, np.eye(6, 3))])
