"""The flexibility of the ground for piles that push and turn it in every direction.

Blocks are Galerkin averages of the full displacement tensor, for a reference modulus of 1. A
half-space is a profile of one layer, for which the tensor is Mindlin's (1936).
"""

import math
from collections.abc import Sequence
from functools import lru_cache

from radier_solver.arrays import Floats
from radier_solver.mesh.patches import Patches
from radier_solver.piles.spatial import SpatialPiles
from radier_solver.soil.half_space import HalfSpace
from radier_solver.soil.interface import Soil
from radier_solver.soil.layered import LayeredSoil
from radier_solver.soil.layered.slices import Slices, slice_profile
from radier_solver.soil.profile import Layer
from radier_solver.soil.tensor import mutual, own, troughs
from radier_solver.soil.tensor.outside import Outside, outsides

__all__ = ["between_outsides", "between_rods", "outsides_of", "patches_by_rods", "points_by_rods"]


def between_rods(soil: Soil, piles: SpatialPiles) -> Floats:
    """(unknown, unknown), symmetric and positive definite."""
    flexibility = mutual.between(_slices(soil), piles, None)
    for pile, block in own.blocks(_slices(soil), piles):
        flexibility[piles.unknowns_of(pile), piles.unknowns_of(pile)] = block
    return flexibility


def outsides_of(
    soil: Soil, piles: SpatialPiles, patches: Patches | None, count: int
) -> list[Outside]:
    return list(outsides(_slices(soil), piles, patches, count))


def between_outsides(soil: Soil, piles: SpatialPiles, loads: Sequence[Floats]) -> Floats:
    """(load, load) for each pile's (unknown, load). It is nil between the loads of one pile."""
    return mutual.between(_slices(soil), piles, loads)


def patches_by_rods(
    soil: Soil, patches: Patches, piles: SpatialPiles, loads: Sequence[Floats] | None = None
) -> Floats:
    """(patch, unknown or load): mean settlement, downward."""
    return troughs.over_patches(_slices(soil), patches, piles, loads)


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
