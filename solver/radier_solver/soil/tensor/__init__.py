"""The flexibility of the ground for piles that push and turn it in every direction.

Blocks are Galerkin averages of the full displacement tensor, for a reference modulus of 1. A
half-space is a profile of one layer, for which the tensor is Mindlin's (1936).
"""

import math
from functools import lru_cache

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.mesh.patches import Patches
from radier_solver.piles.spatial import SpatialPiles
from radier_solver.soil.half_space import HalfSpace
from radier_solver.soil.interface import Soil
from radier_solver.soil.layered import LayeredSoil
from radier_solver.soil.layered.slices import Slices, slice_profile
from radier_solver.soil.profile import Layer
from radier_solver.soil.tensor import mutual, own, troughs

__all__ = ["between_rods", "patches_by_rods", "points_by_rods"]


def between_rods(soil: Soil, piles: SpatialPiles) -> Floats:
    """(unknown, unknown), symmetric and positive definite."""
    flexibility = np.empty((len(piles.site), len(piles.site)))
    own.fill(flexibility, _slices(soil), piles)
    if len(piles.rods) > 1:
        mutual.fill(flexibility, _slices(soil), piles)
    return flexibility


def patches_by_rods(soil: Soil, patches: Patches, piles: SpatialPiles) -> Floats:
    """(patch, unknown): mean settlement, downward."""
    return troughs.over_patches(_slices(soil), patches, piles)


def points_by_rods(soil: Soil, points: Floats, piles: SpatialPiles) -> Floats:
    """(point, unknown): settlement of the surface, downward."""
    return troughs.at_points(_slices(soil), points, piles)


@lru_cache(maxsize=4)
def _slices(soil: Soil) -> Slices:
    if isinstance(soil, HalfSpace):
        return slice_profile((Layer(math.inf, 1.0, soil.poisson),))
    if isinstance(soil, LayeredSoil):
        return slice_profile(soil.layers)
    raise TypeError("piles in three dimensions need a half-space or layered ground")
