"""Pairs of patches that are too near for their moments, and are integrated round their boundaries.

Most segments bound two patches, so the integral over two segments serves up to four pairs. Each
soil has its own loop for that, because a kernel must share a module with what it calls.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from radier_solver import parallel
from radier_solver.arrays import Bools, Floats, Ints
from radier_solver.mesh.patches import Patches

PAIRS_AT_ONCE, MOST_PARTS = 5000, 15


class NearPairs(NamedTuple):
    """Patch i pairs with `others[first[i]:first[i + 1]]`. `owner` is each segment's patch."""

    owner: Ints
    first: Ints
    others: Ints


Integrate = Callable[[Patches, NearPairs, int, int], Floats]
"""(pair, field): the integrals along one range of the segments."""


def near_pairs(near: Bools, patches: Patches, integrate: Integrate) -> tuple[Ints, Ints, Floats]:
    """The pairs that the lower triangle of `near` marks, and their means as (pair, field)."""
    one, other = np.divmod(np.flatnonzero(near), len(near))
    owner = np.repeat(np.arange(len(near)), np.diff(patches.first))
    pairs = NearPairs(owner, np.searchsorted(one, np.arange(len(near) + 1)), other)
    cuts = np.linspace(0, len(owner), 2 + min(len(one) // PAIRS_AT_ONCE, MOST_PARTS)).astype(int)
    parts = parallel.each(lambda ends: integrate(patches, pairs, *ends), pairwise(cuts.tolist()))
    return one, other, sum(parts) / (patches.areas[one] * patches.areas[other])[:, None]


def with_near_pairs(means: Floats, near: Bools, patches: Patches, integrate: Integrate) -> Floats:
    """Replace the means of the pairs that the lower triangle of `near` marks."""
    one, other, found = near_pairs(near, patches, integrate)
    means[one, other] = means[other, one] = found[:, 0]
    return means
