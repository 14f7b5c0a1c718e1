"""Elastic ground in horizontal layers, which answers for piles with any components."""

from abc import ABC, abstractmethod

import numpy as np

from radier_solver.arrays import Bools, Floats
from radier_solver.ground.axial import surface as axial_surface
from radier_solver.ground.profile import Layer
from radier_solver.ground.protocol import ByPile, Loads
from radier_solver.ground.spatial import interaction, surface
from radier_solver.ground.spectral.point_loads import drag_of
from radier_solver.ground.spectral.recursion import strata_of
from radier_solver.ground.surface import tabulated
from radier_solver.mesh.patches import Patches
from radier_solver.structures.pile.group import PileGroup
from radier_solver.structures.pile.segments import Segments


class ElasticGround(ABC):
    """The tensor's axial entries have kernels of their own, which are many times quicker."""

    @property
    @abstractmethod
    def layers(self) -> tuple[Layer, ...]: ...

    def pile_flexibility(self, piles: PileGroup, pairs: Bools) -> ByPile:
        if piles.components == 1:
            return self._axial_flexibility(piles.segments, pairs)
        return interaction.flexibility(strata_of(self.layers), piles, pairs)

    def patch_pile_flexibility(
        self, patches: Patches, piles: PileGroup, components: int = 1, loads: Loads = None
    ) -> ByPile:
        if piles.components > 1:
            return surface.flexibility(strata_of(self.layers), patches, piles, components, loads)
        trough = self._trough(piles.segments.levels.tobytes())
        blocks = axial_surface.flexibility(trough, patches, piles.segments)
        return ((pile, block @ loads[pile]) for pile, block in blocks) if loads else blocks

    def bonded_flexibility(self, patches: Patches) -> Floats:
        vertical = self.patch_flexibility(patches)
        return tabulated.bonded_flexibility(vertical, drag_of(self.layers), patches)

    def point_patch_spreading(self, points: Floats, patches: Patches) -> Floats:
        return tabulated.spreading_at_points(
            drag_of(self.layers), np.array(points, order="C"), patches
        )

    @abstractmethod
    def patch_flexibility(self, patches: Patches) -> Floats: ...

    @abstractmethod
    def _axial_flexibility(self, piles: Segments, pairs: Bools) -> ByPile: ...

    @abstractmethod
    def _trough(self, levels: bytes) -> axial_surface.Trough: ...
