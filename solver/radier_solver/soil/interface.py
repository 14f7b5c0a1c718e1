"""What the coupled solver asks of a soil.

Each block holds settlement per unit force, for a soil whose reference modulus is 1. Entry (i, j) is
the settlement caused by force j, averaged with the shape of force i or read at surface point i.
A soil is frozen and hashable, because prepared stages are keyed by it.
"""

from collections.abc import Hashable
from typing import Protocol

from radier_solver.arrays import Floats
from radier_solver.mesh.patches import Patches
from radier_solver.piles.segments import PileSegments


class Soil(Hashable, Protocol):
    def between_patches(self, patches: Patches) -> Floats: ...

    def points_by_patches(self, points: Floats, patches: Patches) -> Floats: ...


class Continuum(Soil, Protocol):
    """A soil with depth, in which piles can be embedded."""

    def between_piles(self, piles: PileSegments) -> Floats: ...

    def patches_by_piles(self, patches: Patches, piles: PileSegments) -> Floats: ...

    def points_by_piles(self, points: Floats, piles: PileSegments) -> Floats: ...
