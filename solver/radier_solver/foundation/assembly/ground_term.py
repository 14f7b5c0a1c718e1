"""The ground's term of H: its flexibility F between all patches and piles, over its modulus."""

from collections.abc import Hashable
from functools import cached_property
from typing import Self

import numpy as np

from radier_solver.arrays import Bools, Floats, Sparse, block_diagonal
from radier_solver.foundation.assembly.pile_shapes import PileShapes, pile_shapes
from radier_solver.foundation.assembly.raft import RaftModel
from radier_solver.foundation.assembly.supports import Supports
from radier_solver.ground.protocol import Continuum
from radier_solver.linalg.operator import Block, Term, Unknowns
from radier_solver.linalg.reduced import Shapes
from radier_solver.mesh.patches import Patches
from radier_solver.structures.pile.group import PileGroup
from radier_solver.workspace import Workspace


class GroundTerm(Term):
    """Every unknown acts on every other. `raft` is None unless one bears on the ground."""

    shapes: Shapes | None = None

    def __init__(
        self, supports: Supports, raft: RaftModel | None, unknowns: Unknowns, workspace: Workspace
    ) -> None:
        self.ground, self.supports, self._raft = supports.foundation.ground, supports, raft
        keys: dict[Block, Hashable] = {Block.PATCHES: (self.ground.soil, raft.plan)} if raft else {}
        if len(supports.piles):
            keys[Block.SUPPORTS] = (self.ground.soil, supports.key)
        if len(keys) == 2:
            keys[Block.COUPLING] = (*keys.values(),)
        super().__init__("ground", unknowns, workspace, keys, 1 / self.ground.modulus)

    @property
    def patches(self) -> Patches | None:
        return self._raft.meshed.patches if self._raft else None

    @property
    def order(self) -> int:
        """How many unknowns the supports add to the dense equations."""
        return len(self.unknowns.owner)

    def build(self, block: Block) -> Floats | Sparse:
        supports, piles, patches = self.supports, self.supports.piles, self.patches
        if patches and block == Block.PATCHES:
            return self.ground.soil.patch_flexibility(patches)
        if patches and block == Block.COUPLING:
            return surface_flexibility(supports, patches)
        matrix, earlier = np.empty((len(piles.owner),) * 2), np.tri(len(piles), dtype=bool)
        for pile, strip in self.ground.continuum.pile_flexibility(piles, earlier):
            own = piles.unknowns_of(pile)
            matrix[own, : own.stop], matrix[: own.stop, own] = strip, strip.T
        return supports.from_sites(supports.from_sites(matrix).T).T

    def variation(self, varied: Self, left: Floats, right: Floats) -> Floats:
        """A block between two piles changes with both. By symmetry, it is enough to know how each
        pile's movement changes with that pile, while the forces on the others stay where they
        are."""
        unknowns, mine, theirs = self.unknowns, self.supports.piles, varied.supports.piles
        if varied.ground.soil != self.ground.soil or varied.scale != self.scale:
            if (varied.ground.soil, varied.supports.key) == (self.ground.soil, self.supports.key):
                change = (varied.scale / self.scale - 1) * self.apply(right)
            else:
                change = varied._in_full(right) - self._in_full(right)
            return unknowns.by_pile(left * change)
        both, order = np.unique(np.hstack([right, left]), axis=1, return_inverse=True)
        resized = not np.array_equal(mine.geometry[:, 2:], theirs.geometry[:, 2:])
        change = varied._felt(self, both, resized) - self._felt(self, both, resized)
        change = np.pad(self.scale * change[:, order], ((unknowns.patch_count, 0), (0, 0)))
        of_right, of_left = np.hsplit(change, 2)
        return unknowns.by_pile(left * of_right + right * of_left)

    def _in_full(self, forces: Floats) -> Floats:
        """F times the forces, with no reduction to shapes."""
        return self.apply(forces)

    def _felt(self, source: "GroundTerm", forces: Floats, with_own: bool) -> Floats:
        """The movement of these piles under forces on the patches and on the other piles of
        `source`.

        `with_own` adds half of the movement under each pile's own forces.
        """
        supports, piles, soil = self.supports, self.supports.piles, self.ground.continuum
        on_patches, on_supports = self.unknowns.split(forces)
        on_own, on_others = (
            supports.on_sites(on_supports) / 2,
            source.supports.on_sites(on_supports),
        )
        if source is self and not self.shapes:  # its blocks are at hand
            owner, stored = self.unknowns.owner, self.block(Block.SUPPORTS)
            felt: Floats = stored @ on_supports
            for pile in range(len(piles)):
                own = slice(*owner.searchsorted([pile, pile + 1]))
                felt[own] -= (1 - with_own / 2) * stored[own, own] @ on_supports[own]
            return felt + self.block(Block.COUPLING).T @ on_patches if self.patches else felt
        alone, none = np.eye(len(piles), dtype=bool), np.zeros((len(piles), 2 * len(piles)), bool)
        pairs = np.block([[alone & with_own, ~alone], [none]])
        both = piles.joined(source.supports.piles)
        felt = _applied(soil, both, pairs, np.vstack([on_own, on_others]))[: len(on_own)]
        for pile, block in soil.patch_pile_flexibility(self.patches, piles) if self.patches else ():
            felt[piles.unknowns_of(pile)] += block.T @ on_patches
        return supports.from_sites(felt)


class ReducedGroundTerm(GroundTerm):
    """Piles act on each other and on the raft through at most `count` shapes each, which are the
    term's own coordinates. Each pile's effect on itself stays whole, in the LOCAL block."""

    def __init__(
        self,
        supports: Supports,
        raft: RaftModel | None,
        unknowns: Unknowns,
        workspace: Workspace,
        count: int,
    ) -> None:
        super().__init__(supports, raft, unknowns, workspace)
        self._count, self.transfer_key = count, (*self.keys.values(), count)
        reduced = {*self.keys, Block.LOCAL} - {Block.PATCHES}
        self.keys = {**self.keys, **dict.fromkeys(sorted(reduced), self.transfer_key)}

    @property
    def order(self) -> int:
        piles = self.supports.piles
        each = np.minimum(np.bincount(piles.owner), self._count)
        return int(each.sum()) + len(self.supports.spring_stiffness)

    @cached_property
    def shapes(self) -> Shapes:  # type: ignore[override]
        """Each spring is its own shape."""
        springs = [np.ones((1, 1))] * len(self.supports.spring_stiffness)
        return Shapes(self._piles.shapes + springs, self._piles.loads + springs)

    @property
    def transfer(self) -> Sparse:
        return self.shapes.matrix

    def build(self, block: Block) -> Floats | Sparse:
        soil, piles, loads = self.ground.continuum, self.supports.piles, self._piles.loads
        if block == Block.PATCHES:
            return super().build(block)
        if block == Block.LOCAL:
            return block_diagonal(
                [*self._piles.own, Sparse((len(self.supports.spring_stiffness),) * 2)]
            )
        ends = np.cumsum([0, *(each.shape[1] for each in loads)]).tolist()
        if self.patches and block == Block.COUPLING:
            matrix = np.zeros((self.unknowns.patch_count, self.order))
            for pile, strip in soil.patch_pile_flexibility(self.patches, piles):
                matrix[:, ends[pile] : ends[pile + 1]] = strip @ loads[pile]
            return matrix
        matrix = np.zeros((self.order, self.order))
        for pile, strip in soil.pile_flexibility(piles, np.tri(len(piles), k=-1, dtype=bool)):
            own, half = slice(ends[pile], ends[pile + 1]), loads[pile].T @ strip
            row = np.hstack([half[:, piles.unknowns_of(k)] @ loads[k] for k in range(pile)])
            matrix[own, : own.start], matrix[: own.start, own] = row, row.T
        return matrix

    def _in_full(self, forces: Floats) -> Floats:
        """Shapes can change abruptly with the ground, so a derivative must not pass through
        them."""
        supports, piles, soil = self.supports, self.supports.piles, self.ground.continuum
        on_patches, on_supports = self.unknowns.split(forces)
        on_sites, moved = supports.on_sites(on_supports), np.zeros(on_patches.shape)
        felt = _applied(soil, piles, np.ones((len(piles),) * 2, bool), on_sites)
        if self.patches:
            moved += self.block(Block.PATCHES) @ on_patches
            for pile, block in soil.patch_pile_flexibility(self.patches, piles):
                moved += block @ on_sites[piles.unknowns_of(pile)]
                felt[piles.unknowns_of(pile)] += block.T @ on_patches
        return self.scale * np.concatenate([moved, supports.from_sites(felt)])

    @cached_property
    def _piles(self) -> PileShapes:
        soil, piles, patches = self.ground.continuum, self.supports.piles, self.patches
        return self.workspace.cached(
            "pile shapes",
            self.transfer_key,
            lambda: pile_shapes(soil, piles, patches, self._count),
            self.keep,
        )


def surface_flexibility(supports: Supports, patches: Patches) -> Floats:
    """(patch, support's unknown), for a unit modulus."""
    piles, soil = supports.piles, supports.foundation.ground.continuum
    matrix = np.empty((len(patches.areas), len(piles.owner)))
    for pile, block in soil.patch_pile_flexibility(patches, piles) if matrix.size else ():
        matrix[:, piles.unknowns_of(pile)] = block
    return supports.from_sites(matrix.T).T


def _applied(soil: Continuum, piles: PileGroup, pairs: Bools, forces: Floats) -> Floats:
    """The movement of each pile under the forces on those that its row of `pairs` marks."""
    felt = np.zeros(forces.shape)
    for pile, strip in soil.pile_flexibility(piles, pairs):
        felt[piles.unknowns_of(pile)] = strip @ forces[pairs[pile, piles.owner]]
    return felt
