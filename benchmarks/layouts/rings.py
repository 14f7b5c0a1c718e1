"""The baseline that an engineer would script: one length for each ring of the grid, by COBYLA."""

from functools import cache
from itertools import combinations

import numpy as np
from scipy.ndimage import distance_transform_cdt
from scipy.optimize import minimize

SOLVES_PER_RING = 10


def ring_baseline(problem, solves_per_ring=SOLVES_PER_RING):
    """The cheapest design found that obeys every rule and limit, and the number of solves."""
    rings, (least, most) = rings_of(problem.positions), problem.rules["length"]
    judge = cache(lambda by_ring: problem.judge(np.array(by_ring)[rings]))

    def descended(by_ring):
        kept = by_ring > 0

        def lengths(x):
            full = np.zeros(len(kept))
            full[kept] = least + (most - least) * np.clip(x, 0, 1)
            return full

        found = minimize(
            lambda x: problem.cost(lengths(x)[rings]) / problem.cost(problem.start),
            (by_ring[kept] - least) / (most - least),
            method="COBYLA",
            bounds=[(0, 1)] * kept.sum(),
            constraints={
                "type": "ineq",
                "fun": lambda x: -np.array(judge(tuple(lengths(x))).misses),
            },
            tol=0.01,
            options={"rhobeg": 0.25, "maxiter": 3 + solves_per_ring * int(kept.sum())},
        )
        return lengths(found.x)

    def rounded(by_ring):
        """Feasible roundings, of which each next has longer piles."""
        step = problem.rules["length_step"]
        for more in (-0.5, -0.05, 0.5, 1.5):
            steps = np.ceil(np.clip(by_ring + more * step, least, most) / step) * (by_ring > 0)
            design = in_classes(step * steps, np.bincount(rings), problem.rules["length_classes"])
            if judge(tuple(design)).feasible:
                yield design[rings]

    best, by_ring = problem.start, np.full(rings.max() + 1, problem.start[0])
    while by_ring.any():
        by_ring = descended(by_ring)
        best = min(best, next(rounded(by_ring), best), key=problem.cost)
        short = np.flatnonzero((by_ring > 0) & (by_ring < least + 0.05 * (most - least)))
        if not len(short) or max(judge(tuple(by_ring)).misses) > 0.05:
            break
        by_ring[short[0]] = 0  # the outermost, which has most piles
    return best, judge.cache_info().currsize


def rings_of(positions):
    """Each pile's ring, from 0 at the edge of the grid."""
    cells = tuple(np.unique(along, return_inverse=True)[1] + 1 for along in positions.T)
    filled = np.zeros([each.max() + 2 for each in cells], bool)
    filled[cells] = True
    return distance_transform_cdt(filled, "chessboard")[cells] - 1


def in_classes(lengths, counts, classes):
    """Each length raised to one of so many classes, with the least pile added. 0 stays 0."""
    *lower, top = np.unique(lengths[lengths > 0])
    choices = (
        np.array([0, *some, top]) for some in combinations(lower, min(classes - 1, len(lower)))
    )
    return min((own[np.searchsorted(own, lengths)] for own in choices), key=lambda x: x @ counts)
