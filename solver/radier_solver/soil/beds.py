"""Beds of springs, with a subgrade modulus of 1."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.mesh.patches import Patches, patch_holding
from radier_solver.soil import surface


@dataclass(frozen=True)
class Winkler:
    """Independent springs: the ground moves only where it is loaded."""

    def between_patches(self, patches: Patches) -> Floats:
        return np.diag(1 / patches.areas)

    def points_by_patches(self, points: Floats, patches: Patches) -> Floats:
        return patch_holding(points, patches) / patches.areas


@dataclass(frozen=True)
class Pasternak:
    """Springs joined by a shear layer (Pasternak 1954), which carries on beyond the raft.

    `spread` is √(shear parameter / subgrade modulus), the length over which settlement dies out.
    """

    spread: float

    def between_patches(self, patches: Patches) -> Floats:
        return surface.between_patches(_tabulated(self.spread), patches)

    def points_by_patches(self, points: Floats, patches: Patches) -> Floats:
        return surface.at_points(_tabulated(self.spread), np.array(points, order="C"), patches)


@lru_cache(maxsize=4)
def _tabulated(spread: float) -> surface.Surface:
    from scipy.special import k0

    return surface.tabulate(lambda r: k0(r / spread) / (2 * math.pi * spread**2), step=0.03)
