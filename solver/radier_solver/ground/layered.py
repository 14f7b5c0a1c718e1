"""Layered elastic ground, whose surface settles by w(r) = ∫ f(k) J0(kr) dk / 2π.

The spectrum f is exact for each wavenumber k, and comes from the recursion through the layers.
"""

import math
from dataclasses import dataclass

import numpy as np

from radier_solver.arrays import Bools, Floats
from radier_solver.ground.axial import layered
from radier_solver.ground.axial.surface import Trough
from radier_solver.ground.elastic import ElasticGround
from radier_solver.ground.profile import Layer
from radier_solver.ground.protocol import ByPile
from radier_solver.ground.spectral.point_loads import surface_of
from radier_solver.ground.surface import tabulated
from radier_solver.mesh.patches import Patches
from radier_solver.structures.pile.segments import Segments


@dataclass(frozen=True)
class LayeredSoil(ElasticGround):
    """Bonded layers, from the surface down. Flexibilities are for the moduli as given."""

    profile: tuple[Layer, ...]

    def __post_init__(self) -> None:
        if not self.profile:
            raise ValueError("layered ground needs at least one layer")
        if any(math.isinf(layer.thickness) for layer in self.profile[:-1]):
            raise ValueError("only the last layer can be a half-space")

    @property
    def layers(self) -> tuple[Layer, ...]:
        return self.profile

    def patch_flexibility(self, patches: Patches) -> Floats:
        return tabulated.patch_flexibility(surface_of(self.profile), patches)

    def point_patch_flexibility(self, points: Floats, patches: Patches) -> Floats:
        return tabulated.at_points(surface_of(self.profile), np.array(points, order="C"), patches)

    def _axial_flexibility(self, piles: Segments, pairs: Bools) -> ByPile:
        return layered.flexibility(self.profile, piles, pairs)

    def _trough(self, levels: bytes) -> Trough:
        return layered.trough_of(self.profile, levels)
