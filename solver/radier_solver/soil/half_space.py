"""A homogeneous elastic half-space."""

import math
from dataclasses import dataclass

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.mesh.patches import Patches
from radier_solver.piles.segments import PileSegments
from radier_solver.soil import boussinesq, mindlin, radial, rings


@dataclass(frozen=True)
class HalfSpace:
    poisson: float

    @property
    def _surface_factor(self) -> float:
        return (1 - self.poisson**2) / math.pi

    def between_patches(self, patches: Patches) -> Floats:
        flexibility = boussinesq.between_patches(patches)
        flexibility *= self._surface_factor
        return flexibility

    def points_by_patches(self, points: Floats, patches: Patches) -> Floats:
        return self._surface_factor * boussinesq.at_points(np.array(points, order="C"), patches)

    def between_piles(self, piles: PileSegments) -> Floats:
        flexibility = np.empty((len(piles.levels), len(piles.levels)))
        for pile in range(1, len(piles.radii)):
            rules = rings.between_piles(piles, pile, others=pile, fine=False)
            mindlin.fill_with_earlier_piles(flexibility, piles, pile, rules, self.poisson)
        for group in piles.alike():
            levels = piles.levels[piles.forces_of(group[0])]
            rules = rings.within_pile(piles.radii[group[0]], piles.base_radii[group[0]])
            block = mindlin.within_pile(levels, rules, self.poisson)
            for pile in group:
                flexibility[piles.forces_of(pile), piles.forces_of(pile)] = block
        return flexibility

    def patches_by_piles(self, patches: Patches, piles: PileSegments) -> Floats:
        return radial.over_patches(self._troughs(piles), patches, piles)

    def points_by_piles(self, points: Floats, piles: PileSegments) -> Floats:
        return radial.at_points(self._troughs(piles), points, piles)

    def _troughs(self, piles: PileSegments) -> radial.Trough:
        return lambda forces, rules: mindlin.surface_trough(
            piles.levels[forces], rules, self.poisson
        )
