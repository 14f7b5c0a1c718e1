"""A homogeneous elastic half-space, whose surface settles by w = P (1 − ν²) / (π E r)."""

import math
from dataclasses import dataclass

import numpy as np

from radier_solver.arrays import Bools, Floats
from radier_solver.ground.axial import mindlin, rings
from radier_solver.ground.axial.surface import Trough
from radier_solver.ground.elastic import ElasticGround
from radier_solver.ground.profile import Layer
from radier_solver.ground.protocol import ByPile
from radier_solver.ground.surface import boussinesq
from radier_solver.mesh.patches import Patches
from radier_solver.structures.pile.segments import Segments


@dataclass(frozen=True)
class HalfSpace(ElasticGround):
    poisson: float

    @property
    def layers(self) -> tuple[Layer, ...]:
        return (Layer(math.inf, 1.0, self.poisson),)

    @property
    def _surface_factor(self) -> float:
        return (1 - self.poisson**2) / math.pi

    def patch_flexibility(self, patches: Patches) -> Floats:
        flexibility = boussinesq.patch_flexibility(patches)
        flexibility *= self._surface_factor
        return flexibility

    def point_patch_flexibility(self, points: Floats, patches: Patches) -> Floats:
        return self._surface_factor * boussinesq.at_points(np.array(points, order="C"), patches)

    def _axial_flexibility(self, piles: Segments, pairs: Bools) -> ByPile:
        for alike in piles.alike():
            own, first = np.empty((0, 0)), alike[0]
            if pairs[alike, alike].any():
                rules = rings.within_pile(piles.radii[first], piles.base_radii[first])
                own = mindlin.within_pile(piles.levels[piles.sites_of(first)], rules, self.poisson)
            for pile in alike:
                if len(others := np.flatnonzero(pairs[pile])):
                    rules = rings.between_piles(piles, pile, others, fine=False)
                    yield pile, mindlin.between_piles(piles, pile, others, rules, own, self.poisson)

    def _trough(self, levels: bytes) -> Trough:
        return mindlin.trough_of(self.poisson, levels)
