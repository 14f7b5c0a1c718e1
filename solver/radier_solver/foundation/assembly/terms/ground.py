"""The ground's term of H: its flexibility F between all patches and piles, over its modulus."""

from collections.abc import Hashable
from functools import cached_property, partial
from typing import Self

import numpy as np

from radier_solver.arrays import Bools, Floats, Ints, Sparse, block_diagonal, diagonal
from radier_solver.foundation.assembly.raft import RaftModel
from radier_solver.foundation.assembly.supports import Supports
from radier_solver.foundation.assembly.terms.pile_shapes import PileShapes, pile_shapes
from radier_solver.ground.protocol import Continuum
from radier_solver.linalg.operator import Block, Deformed, Owners, Term, Unknowns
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
        return self.unknowns.support_count

    def build(self, block: Block) -> Floats | Sparse:
        supports, piles, patches = self.supports, self.supports.piles, self.patches
        if patches and block == Block.PATCHES:
            return self.ground.soil.patch_flexibility(patches)
        if patches and block == Block.COUPLING:
            return supports.surface_flexibility(patches)
        matrix, earlier = np.empty((len(piles.owner),) * 2), np.tri(len(piles), dtype=bool)
        for pile, strip in self.ground.continuum.pile_flexibility(piles, earlier):
            own = piles.unknowns_of(pile)
            matrix[own, : own.stop], matrix[: own.stop, own] = strip, strip.T
        return supports.from_sites(supports.from_sites(matrix).T).T

    def variation(self, varied: Self, left: Deformed, right: Deformed, owners: Owners) -> Floats:
        """An entry of F changes with both its ends. By symmetry, it is enough to know how the
        movement at each unknown changes as it alone moves, while the forces stay where they are."""
        if (varied.ground.soil, varied.scale) != (self.ground.soil, self.scale):
            scaled = varied.keys == self.keys
            before = self._in_full(right.forces)
            after = varied.scale / self.scale * before if scaled else varied._in_full(right.forces)
            return owners.total(owners.unknowns, left.forces * (after - before))
        forces = np.hstack([right.forces, left.forces])
        mine, theirs, change = self.supports.piles, varied.supports.piles, np.zeros(forces.shape)
        on_patches, on_piles = self.unknowns.split(change)
        if len(mine):
            own = not np.array_equal(mine.geometry[:, 2:], theirs.geometry[:, 2:])
            on_piles += varied._at_piles(self, forces, own) - self._at_piles(self, forces, own)
        if varied.patches is not self.patches:
            on_patches += self._change_of_patches(varied, forces, owners.nodes)
        of_right, of_left = np.hsplit(self.scale * change, 2)
        return owners.total(owners.unknowns, left.forces * of_right + right.forces * of_left)

    def _in_full(self, forces: Floats) -> Floats:
        """The term times the forces, with no reduction to shapes."""
        return self.apply(forces)

    def _at_piles(self, source: "GroundTerm", forces: Floats, with_own: bool) -> Floats:
        """The movement of these piles under forces on the patches and the other piles of `source`.

        `with_own` adds half of the movement under each pile's own forces.
        """
        supports, piles, soil = self.supports, self.supports.piles, self.ground.continuum
        (on_patches, on_piles), patches = self.unknowns.split(forces), source.patches
        if source is self and not self.shapes:  # its blocks are at hand
            stored = self.block(Block.SUPPORTS)
            felt: Floats = stored @ on_piles
            for pile in range(len(piles)):
                own = slice(*supports.head_of.searchsorted([pile, pile + 1]))
                felt[own] -= (1 - with_own / 2) * stored[own, own] @ on_piles[own]
            return felt + self.block(Block.COUPLING).T @ on_patches if patches else felt
        alone, both = np.eye(len(piles), dtype=bool), piles.joined(source.supports.piles)
        pairs = np.pad(np.hstack([alone & with_own, ~alone]), ((0, len(piles)), (0, 0)))
        on_both = np.vstack([supports.on_sites(on_piles) / 2, source.supports.on_sites(on_piles)])
        felt = _applied(soil, both, pairs, on_both)[: len(piles.owner)]
        for pile, block in soil.patch_pile_flexibility(patches, piles) if patches else ():
            felt[piles.unknowns_of(pile)] += block.T @ on_patches
        return supports.from_sites(felt)

    def _at_patches(self, patches: Patches, forces: Floats) -> Floats:
        """The settlement of any patches under the forces on the piles."""
        piles, on_piles = self.supports.piles, self.unknowns.split(forces)[1]
        if patches is self.patches and len(piles) and not self.shapes:
            return np.asarray(self.block(Block.COUPLING) @ on_piles)
        blocks = self.ground.continuum.patch_pile_flexibility(patches, piles) if len(piles) else ()
        loads = self.supports.on_sites(on_piles)
        return np.asarray(sum(block @ loads[piles.unknowns_of(pile)] for pile, block in blocks))

    def _change_of_patches(self, varied: Self, forces: Floats, owners: Ints) -> Floats:
        """How each patch's settlement changes as the mesh carries it along with its pile.

        The change between two patches goes to the one that moved, or half to each. If they belong
        to different piles, the flexibility between their centroids tells the two parts apart.
        """
        old, new, at = self.patches, varied.patches, self.ground.soil.point_patch_flexibility
        assert old
        assert new
        (moved,) = np.nonzero((old.centroids != new.centroids).any(1) | (old.areas != new.areas))
        change = varied.block(Block.PATCHES)[moved] - self.block(Block.PATCHES)[moved]
        loads = Patches.at(old.centroids[moved])._replace(areas=np.ones(len(moved)))
        own = at(new.centroids[moved], loads) - at(old.centroids[moved], loads)
        change[:, moved] += (owners[moved, None] != owners[moved]) * (own - own.T)
        change[:, moved] /= 2
        settled = np.zeros((len(owners), forces.shape[1]))
        settled[moved] = change @ self.unknowns.split(forces)[0]
        return settled + (self._at_patches(new, forces) - self._at_patches(old, forces))


class ReducedGroundTerm(GroundTerm):
    """Piles act on each other and on the raft through at most `count` shapes each, which are the
    term's own coordinates. Each pile's effect on itself stays whole, in the LOCAL block."""

    def __init__(self, whole: GroundTerm, count: int) -> None:
        super().__init__(whole.supports, whole._raft, whole.unknowns, whole.workspace)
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
            return block_diagonal([*self._piles.own, diagonal(0 * self.supports.spring_stiffness)])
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
        """Shapes can change abruptly with the ground, so a derivative must go round them."""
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
        build = partial(pile_shapes, soil, piles, patches, self._count)
        return self.workspace.cached("pile shapes", self.transfer_key, build, self.keep)


def _applied(soil: Continuum, piles: PileGroup, pairs: Bools, forces: Floats) -> Floats:
    """The movement of each pile under the forces on those that its row of `pairs` marks."""
    felt = np.zeros(forces.shape)
    for pile, strip in soil.pile_flexibility(piles, pairs):
        felt[piles.unknowns_of(pile)] = strip @ forces[pairs[pile, piles.owner]]
    return felt
