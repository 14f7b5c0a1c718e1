"""Pairs of patches that are too near for their moments, and are integrated round their boundaries.

Most segments bound two patches, so the integral over two segments serves up to four pairs. Each
soil has its own loop for that, because a kernel must share a module with what it calls.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Bools, Floats, Ints
from radier_solver.mesh.patches import Patches


class NearPairs(NamedTuple):
    """Patch i pairs with `others[first[i]:first[i + 1]]`. `owner` is each segment's patch."""

    owner: Ints
    first: Ints
    others: Ints


def with_near_pairs(
    means: Floats, near: Bools, patches: Patches, integrate: Callable[[Patches, NearPairs], Floats]
) -> Floats:
    """Replace the means that the lower triangle of `near` marks."""
    one, other = np.divmod(np.flatnonzero(near), len(near))
    owner = np.repeat(np.arange(len(near)), np.diff(patches.first))
    pairs = NearPairs(owner, np.searchsorted(one, np.arange(len(near) + 1)), other)
    areas = patches.areas[one] * patches.areas[other]
    means[one, other] = means[other, one] = integrate(patches, pairs) / areas
    return means
