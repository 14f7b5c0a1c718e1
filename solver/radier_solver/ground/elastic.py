"""Elastic ground in horizontal layers, which answers for piles with any components."""

from abc import ABC, abstractmethod
from functools import lru_cache

from radier_solver.arrays import Bools
from radier_solver.ground.axial import surface as axial_surface
from radier_solver.ground.profile import Layer
from radier_solver.ground.protocol import ByPile
from radier_solver.ground.spatial import interaction, surface
from radier_solver.ground.spectral.recursion import Strata
from radier_solver.ground.spectral.slices import slice_profile
from radier_solver.mesh.patches import Patches
from radier_solver.structures.pile.group import PileGroup
from radier_solver.structures.pile.segments import Segments

PROFILES_KEPT = 4


class ElasticGround(ABC):
    """The tensor's axial entries have kernels of their own, which are many times quicker."""

    @property
    @abstractmethod
    def layers(self) -> tuple[Layer, ...]: ...

    def pile_flexibility(self, piles: PileGroup, pairs: Bools) -> ByPile:
        if piles.components == 1:
            return self._axial_flexibility(piles.segments, pairs)
        return interaction.flexibility(strata_of(self.layers), piles, pairs)

    def patch_pile_flexibility(self, patches: Patches, piles: PileGroup) -> ByPile:
        if piles.components == 1:
            return axial_surface.flexibility(self._trough(piles.segments), patches, piles.segments)
        return surface.flexibility(strata_of(self.layers), patches, piles)

    @abstractmethod
    def _axial_flexibility(self, piles: Segments, pairs: Bools) -> ByPile: ...

    @abstractmethod
    def _trough(self, piles: Segments) -> axial_surface.Trough: ...


@lru_cache(maxsize=PROFILES_KEPT)
def strata_of(layers: tuple[Layer, ...]) -> Strata:
    return Strata.of(slice_profile(layers))
