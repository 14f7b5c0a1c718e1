"""Beds of springs, p = k w − G ∇²w, for a subgrade modulus k of 1. Winkler's has no G."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.ground.surface import tabulated
from radier_solver.ground.surface.tables import Surface, sampling
from radier_solver.mesh.patches import Patches, patch_holding


@dataclass(frozen=True)
class Winkler:
    """Independent springs: the ground moves only where it is loaded."""

    def patch_flexibility(self, patches: Patches) -> Floats:
        return np.diag(1 / patches.areas)

    def point_patch_flexibility(self, points: Floats, patches: Patches) -> Floats:
        return patch_holding(points, patches) / patches.areas


@dataclass(frozen=True)
class Pasternak:
    """Springs joined by a shear layer (Pasternak 1954), which carries on beyond the raft.

    `spread` is √(shear parameter / subgrade modulus), the length over which settlement dies out.
    """

    spread: float

    def patch_flexibility(self, patches: Patches) -> Floats:
        return tabulated.patch_flexibility(_tabulated(self.spread), patches)

    def point_patch_flexibility(self, points: Floats, patches: Patches) -> Floats:
        return tabulated.at_points(_tabulated(self.spread), np.array(points, order="C"), patches)


@lru_cache(maxsize=4)
def _tabulated(spread: float) -> Surface:
    from scipy.special import k0

    samples = sampling(0.03)
    return samples.surface(k0(samples.distances / spread) / (2 * math.pi * spread**2))
