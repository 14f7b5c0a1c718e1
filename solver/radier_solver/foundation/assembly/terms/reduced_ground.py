"""The ground's term of H for many piles that bend, which reach each other through a few shapes."""

from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from radier_solver import parallel
from radier_solver.arrays import Floats, Ints, Sparse, block_diagonal, mirror
from radier_solver.foundation.assembly.terms.ground import GroundTerm, to_the_others
from radier_solver.foundation.assembly.terms.pile_pairs import PilePairs, place
from radier_solver.foundation.assembly.terms.pile_shapes import (
    FEWEST,
    Base,
    PileShapes,
    following,
    pile_shapes,
)
from radier_solver.foundation.settings import Settings
from radier_solver.linalg.compact import Compact
from radier_solver.linalg.operator import Block, Deformed, Owners, Term
from radier_solver.linalg.reduced import Shapes
from radier_solver.mesh.patches import Patches

USUAL_SHAPES = 38  # of a pile
FEWEST_IN_A_BAND, MOST_BANDS = 10, 40
_SPRING, _NOTHING = np.ones((1, 1)), np.zeros((1, 1))
Band = tuple[range, int, int]
"""A run of piles, the first of their rows, and where those end."""


class ReducedGroundTerm(GroundTerm):
    """The shapes are the term's own coordinates. Each pile's effect on itself stays whole, in the
    LOCAL block. With `like`, the shapes follow those of a slightly different term."""

    shapes_name = "pile shapes"

    def __init__(self, whole: GroundTerm, settings: Settings, like: GroundTerm | None) -> None:
        super().__init__(whole.supports, whole.contact, whole.unknowns, whole.workspace)
        self._settings, self._like = settings, like
        contact = whole.contact
        self._base = Base(contact.components, bool(contact.tiles)) if contact else None
        foundation = whole.supports.foundation
        # Limits need very many solves, so a factor repays its cost for longer.
        self.most_in_double = (
            settings.most_factorised
            if foundation.has_limits
            else min(settings.most_without_limits, settings.most_factorised)
        )
        choices = (
            self._base,
            settings.shape_tolerance,
            settings.most_shapes,
            self.most_in_double,
        )
        self.transfer_key = (self.keys[Block.SUPPORTS], choices)
        keys = {b: key if b == Block.PATCHES else (key, choices) for b, key in self.keys.items()}
        self.keys = keys | {Block.LOCAL: self.transfer_key}

    @property
    def likely_order(self) -> int:
        piles, most = self.supports.piles, self._settings.most_shapes
        return min(len(piles.owner), USUAL_SHAPES * len(piles), max(most, FEWEST * len(piles)))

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

    def build(self, block: Block) -> Any:
        if block == Block.PATCHES:
            return super().build(block)
        if block == Block.LOCAL:
            return block_diagonal(
                self._piles.own + [_NOTHING] * len(self.supports.spring_stiffness)
            )
        soil, piles, (_, _, loads, common) = self.ground.continuum, self.supports.piles, self._piles
        between = partial(self._between_piles, PilePairs(soil, piles, loads, common))
        build = self._with_raft if block == Block.COUPLING else between
        bands = list(parallel.each(build, self._bands)) if self.compact else [build(*self._bands)]
        if not self.compact:
            return bands[0].T if block == Block.COUPLING else bands[0]
        return Compact(bands, "transposed" if block == Block.COUPLING else "symmetric")

    @property
    def compact(self) -> bool:
        """Whether it is too large to factorise, and so is held in single precision."""
        return self.order > self.most_in_double

    @cached_property
    def _bands(self) -> list[Band]:
        """The springs' rows end the last."""
        count, starts = len(self.supports.piles), self._starts.tolist()
        step, starts[-1] = (
            max(FEWEST_IN_A_BAND, count // MOST_BANDS) if self.compact else count,
            self.order,
        )
        runs = (range(first, min(first + step, count)) for first in range(0, count, step))
        return [(run, starts[run.start], starts[run.stop]) for run in runs]

    def _with_raft(self, rows: Band) -> Any:
        """(shape, force on a patch)."""
        assert self.contact
        (run, top, end), piles, contact = rows, self.supports.piles, self.contact
        band = np.zeros(
            (end - top, self.unknowns.patch_count), np.float32 if self.compact else float
        )
        some, loads = (
            piles.copies(np.array(run), piles.geometry[run, :2]),
            self._piles.loads[run.start :],
        )
        soil = self.ground.continuum
        for pile, strip in soil.patch_pile_flexibility(
            contact.patches, some, contact.components, loads
        ):
            band[self._starts[run[pile]] - top :][: strip.shape[1]] = strip.T
        return band

    def _between_piles(self, pairs: PilePairs, rows: Band) -> Any:
        """(shape, shape), as far as the band's own last."""
        (run, top, end), count = rows, len(self.supports.piles)
        band, earlier = (
            np.zeros((end - top, end), np.float32 if self.compact else float),
            np.zeros((count, count), bool),
        )
        earlier[run.start : run.stop] = np.arange(count) < np.array(run)[:, None]
        for blocks in pairs.blocks(earlier):
            place(band, top, self._starts, blocks)
        mirror(band[:, top:])
        return band

    def _under_own(self, forces: Floats) -> Floats:
        return np.asarray(self.block(Block.LOCAL) @ self.unknowns.split(forces)[1])

    def _at_piles(self, source: Self, forces: Floats) -> Floats:
        on_patches, work, contact = (
            self.unknowns.split(forces)[0],
            source._own_forces(forces),
            source.contact,
        )
        if source is self and not self.compact:  # rounding would swamp the change
            moved = self.block(Block.SUPPORTS) @ work
            moved += self.block(Block.COUPLING).T @ on_patches if contact else 0.0
            return np.asarray(self.transfer @ moved)
        piles, starts, moved = self.supports.piles, self._starts, np.zeros(work.shape)
        both, pairs = piles.joined(source.supports.piles), to_the_others(len(piles))
        loads, common = self._piles.loads + source._piles.loads, np.tile(self._piles.common, 2)
        for rows, columns, values in PilePairs(self.ground.continuum, both, loads, common).blocks(
            pairs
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

    def _change_under_piles(self, patches: Patches, forces: Floats) -> Floats:
        change = super()._change_under_piles(patches, forces)
        if self.compact and self.contact:  # less what rounding alone gives
            change -= super()._change_under_piles(self.contact.patches, forces)
        return change

    def _on_sites(self, own: Floats) -> Floats:
        return self.supports.on_sites(self.shapes.projection.T @ own)

    @cached_property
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
        find = partial(pile_shapes, soil, piles, self._base, self._settings)
        if isinstance(like, ReducedGroundTerm):
            find = partial(following, like._piles, soil, piles)

        def build() -> tuple[PileShapes, Shapes]:
            found, springs = find(), [_SPRING] * len(self.supports.spring_stiffness)
            return found, Shapes(found.shapes + springs, found.loads + springs)

        return self.workspace.cached(self.shapes_name, self.transfer_key, build, self.keep)


class CoarseGroundTerm(Term):
    """A compact ground with only the first few shapes of each pile, for a factor."""

    def __init__(self, whole: ReducedGroundTerm, count: int) -> None:
        keys = {block: (key, count) for block, key in whole.keys.items()}
        super().__init__("coarse ground", whole.unknowns, whole.workspace, keys, whole.scale)
        self._whole, self.transfer_key = whole, (whole.transfer_key, count)
        every = whole.shapes
        first = {id(each): each[:, :count] for each in (*every.shapes, *every.loads)}
        self.shapes = Shapes(
            *([first[id(each)] for each in side] for side in (every.shapes, every.loads))
        )
        ranks = np.concatenate([np.arange(each.shape[1]) for each in every.shapes])
        self._kept = np.flatnonzero(ranks < count)

    @property
    def transfer(self) -> Sparse:
        return self.shapes.matrix

    def block(self, block: Block) -> Any:
        """Each is read only once, so none is kept."""
        return self.build(block)

    def build(self, block: Block) -> Any:
        whole, kept = self._whole.block(block), self._kept
        if block in (Block.PATCHES, Block.LOCAL):
            return whole
        rows = kept if block == Block.SUPPORTS else np.arange(self.unknowns.patch_count)
        return whole.part(rows, kept)

    def variation(self, varied: Self, left: Deformed, right: Deformed, owners: Owners) -> Floats:
        raise NotImplementedError("a preconditioner is no part of the equations")
