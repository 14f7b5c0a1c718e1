"""The ground's term of H for many piles that bend, which reach each other through a few shapes."""

from functools import cached_property, partial
from typing import Self

import numpy as np

from radier_solver.arrays import Floats, Ints, Sparse, block_diagonal
from radier_solver.foundation.assembly.terms import pile_pairs
from radier_solver.foundation.assembly.terms.ground import GroundTerm, to_the_others
from radier_solver.foundation.assembly.terms.pile_shapes import PileShapes, following, pile_shapes
from radier_solver.foundation.settings import Settings
from radier_solver.linalg.operator import Block
from radier_solver.linalg.reduced import Shapes

_SPRING, _NOTHING = np.ones((1, 1)), np.zeros((1, 1))


class ReducedGroundTerm(GroundTerm):
    """The shapes are the term's own coordinates. Each pile's effect on itself stays whole, in the
    LOCAL block. With `like`, the shapes follow those of a slightly different term."""

    def __init__(self, whole: GroundTerm, settings: Settings, like: GroundTerm | None) -> None:
        super().__init__(whole.supports, whole.contact, whole.unknowns, whole.workspace)
        self._settings, self._like = settings, like
        self._base_components = whole.contact.components if whole.contact else 0
        choices = self._base_components, settings.shape_tolerance, settings.most_shapes
        self.transfer_key = (self.keys[Block.SUPPORTS], choices)
        reduced = {b: (key, choices) for b, key in self.keys.items() if b != Block.PATCHES}
        self.keys = {**self.keys, **reduced, Block.LOCAL: self.transfer_key}

    @property
    def order(self) -> int:
        return int(self.shapes.matrix.shape[1])

    @property
    def shapes(self) -> Shapes:  # type: ignore[override]
        return self._shapes[1]

    @property
    def transfer(self) -> Sparse:
        return self.shapes.matrix

    @property
    def gather(self) -> Sparse:
        return self.shapes.transposed

    def build(self, block: Block) -> Floats | Sparse:
        soil, piles, (own, _, loads, common) = (
            self.ground.continuum,
            self.supports.piles,
            self._piles,
        )
        if block == Block.PATCHES:
            return super().build(block)
        if block == Block.LOCAL:
            return block_diagonal(own + [_NOTHING] * len(self.supports.spring_stiffness))
        starts, contact = self._starts, self.contact
        if contact and block == Block.COUPLING:
            matrix = np.zeros((self.order, self.unknowns.patch_count))
            for pile, strip in self._with_patches(contact.patches, loads):
                matrix[starts[pile] : starts[pile + 1]] = strip.T
            return matrix.T
        matrix, rank = (
            np.zeros((self.order, self.order)),
            piles.kinds[0].argsort(kind="stable").argsort(),
        )
        for blocks in pile_pairs.between(soil, piles, rank[:, None] > rank, loads, common):
            pile_pairs.place(matrix, starts, blocks)
        return matrix

    def _under_own(self, forces: Floats) -> Floats:
        return np.asarray(self.block(Block.LOCAL) @ self.unknowns.split(forces)[1])

    def _at_piles(self, source: Self, forces: Floats) -> Floats:
        on_patches, work, contact = (
            self.unknowns.split(forces)[0],
            source._own_forces(forces),
            source.contact,
        )
        if source is self:
            moved = self.block(Block.SUPPORTS) @ work
            moved += self.block(Block.COUPLING).T @ on_patches if contact else 0.0
            return np.asarray(self.transfer @ moved)
        piles, starts, moved = self.supports.piles, self._starts, np.zeros(work.shape)
        both, pairs = piles.joined(source.supports.piles), to_the_others(len(piles))
        loads, common = self._piles.loads + source._piles.loads, np.tile(self._piles.common, 2)
        for rows, columns, values in pile_pairs.between(
            self.ground.continuum, both, pairs, loads, common
        ):
            each = values @ work[starts[columns - len(piles), None] + np.arange(values.shape[2])]
            (firsts,) = np.nonzero(np.diff(rows, prepend=-1))
            shapes = starts[rows[firsts], None] + np.arange(values.shape[1])
            moved[shapes] += np.add.reduceat(each, firsts)
        for pile, block in (
            self._with_patches(contact.patches, self._piles.loads) if contact else ()
        ):
            moved[starts[pile] : starts[pile + 1]] += block.T @ on_patches
        return np.asarray(self.transfer @ moved)

    def _on_sites(self, own: Floats) -> Floats:
        return self.supports.on_sites(self.shapes.projection.T @ own)

    @property
    def _starts(self) -> Ints:
        """Where each pile's shapes start, and where the last end."""
        return np.cumsum([0, *(each.shape[1] for each in self._piles.loads)])

    @property
    def _piles(self) -> PileShapes:
        return self._shapes[0]

    @cached_property
    def _shapes(self) -> tuple[PileShapes, Shapes]:
        """The piles', and those of all the supports. Each spring is its own shape."""
        soil, piles, like = self.ground.continuum, self.supports.piles, self._like
        find = partial(pile_shapes, soil, piles, self._base_components, self._settings)
        if isinstance(like, ReducedGroundTerm):
            find = partial(following, like._piles, soil, piles)

        def build() -> tuple[PileShapes, Shapes]:
            found, springs = find(), [_SPRING] * len(self.supports.spring_stiffness)
            return found, Shapes(found.shapes + springs, found.loads + springs)

        return self.workspace.cached("pile shapes", self.transfer_key, build, self.keep)
