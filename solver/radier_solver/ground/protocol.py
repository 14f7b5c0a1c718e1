"""What a foundation asks of the ground: its flexibility F, so that movement = F forces.

F[i, j] is the movement that a unit of force j causes, averaged with the distribution of force i, or
read at surface point i. It is symmetric and positive definite, and is given for a reference modulus
of 1. A soil is frozen and hashable, because cached blocks are keyed by it.
"""

from collections.abc import Hashable, Iterator, Sequence
from typing import Protocol

from radier_solver.arrays import Bools, Floats
from radier_solver.mesh.patches import Patches
from radier_solver.structures.pile.group import PileGroup

ByPile = Iterator[tuple[int, Floats]]
"""Piles' numbers, each with that pile's part of a block, in any order. A large block is used a pile
at a time, and never held whole."""
Loads = Sequence[Floats] | None
"""For each pile, sets of forces as (unknown, set)."""


class Soil(Hashable, Protocol):
    """Any ground that a raft can bear on."""

    def patch_flexibility(self, patches: Patches) -> Floats:
        """(patch, patch): mean settlement under a unit downward force, spread evenly."""

    def point_patch_flexibility(self, points: Floats, patches: Patches) -> Floats:
        """(point, patch): the same at points of the surface."""


class Continuum(Soil, Protocol):
    """Ground with depth, in which piles can be embedded, whichever components they have.

    It is the same at every place in plan and in every direction.
    """

    def pile_flexibility(self, piles: PileGroup, pairs: Bools) -> ByPile:
        """For each pile, the block (its unknown, unknown of a pile marked in its row of `pairs`).

        A pile with no mark is left out. A mark on the diagonal asks for its effect on itself.
        """

    def patch_pile_flexibility(
        self, patches: Patches, piles: PileGroup, components: int = 1, loads: Loads = None
    ) -> ByPile:
        """For each pile: (force on a patch, its unknown or one of its `loads`).

        Patches with no area are points of the surface. Only piles that bend meet patches with three
        `components`, which are in the order of `bonded_flexibility`.
        """

    def bonded_flexibility(self, patches: Patches) -> Floats:
        """`patch_flexibility` for a force down on each patch, then one along x, then along y."""

    def point_patch_spreading(self, points: Floats, patches: Patches) -> Floats:
        """(point, x y, patch): how far a unit downward force on the patch moves the point.

        By reciprocity, a horizontal force on the patch settles the point by minus as much.
        """
