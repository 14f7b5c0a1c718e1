"""The ground's term of H: its flexibility F between all patches and piles, over its modulus."""

from collections.abc import Hashable
from typing import Self

import numpy as np

from radier_solver.arrays import Bools, Floats, Ints, Sparse
from radier_solver.foundation.assembly.contact import SIZES_KEPT, ContactBasis
from radier_solver.foundation.assembly.supports import Supports
from radier_solver.ground.protocol import ByPile, Loads
from radier_solver.linalg.operator import Block, Deformed, Owners, Term, Unknowns
from radier_solver.linalg.reduced import Shapes
from radier_solver.mesh.patches import Patches
from radier_solver.workspace import Workspace


class GroundTerm(Term):
    """Every unknown acts on every other. `contact` is None unless a raft bears on the ground."""

    shapes: Shapes | None = None

    def __init__(
        self,
        supports: Supports,
        contact: ContactBasis | None,
        unknowns: Unknowns,
        workspace: Workspace,
    ) -> None:
        self.ground, self.supports, self.contact = supports.foundation.ground, supports, contact
        soil = self.ground.soil
        keys: dict[Block, Hashable] = {Block.PATCHES: (soil, contact.key)} if contact else {}
        if len(supports.piles):
            keys[Block.SUPPORTS] = (soil, supports.key)
        if len(keys) == 2:
            keys[Block.COUPLING] = (*keys.values(),)
        super().__init__("ground", unknowns, workspace, keys, 1 / self.ground.modulus)
        self.keep_patches = SIZES_KEPT if contact and contact.tiles else 1

    @property
    def order(self) -> int:
        """How many unknowns the supports add to the dense equations."""
        return self.unknowns.support_count

    @property
    def likely_order(self) -> int:
        """An estimate of `order` that costs nothing."""
        return self.order

    def build(self, block: Block) -> Floats | Sparse:
        supports, piles, contact = self.supports, self.supports.piles, self.contact
        if contact and block == Block.PATCHES:
            return self._among(contact.patches)
        if contact and block == Block.COUPLING:
            return supports.surface_flexibility(contact.patches, contact.components)
        matrix, earlier = np.empty((len(piles.owner),) * 2), np.tri(len(piles), dtype=bool)
        for pile, strip in self.ground.continuum.pile_flexibility(piles, earlier):
            own = piles.unknowns_of(pile)
            matrix[own, : own.stop], matrix[: own.stop, own] = strip, strip.T
        return np.ascontiguousarray(supports.from_sites(supports.from_sites(matrix).T).T)

    def at_points(self, points: Floats) -> Floats:
        """(point of the surface, unknown): the settlement under each unit force, with the scale."""
        ground, supports, contact = self.ground, self.supports, self.contact

        def build() -> Floats:
            soil, by_piles = ground.soil, supports.surface_flexibility(Patches.at(points))
            by_raft = [soil.point_patch_flexibility(points, contact.patches)] if contact else []
            if contact and contact.components > 1:
                spreading = ground.continuum.point_patch_spreading(points, contact.patches)
                by_raft.append(-spreading.reshape(len(points), -1))
            return np.hstack([*by_raft, by_piles])

        key = (*self.keys.values(), supports.key, points.tobytes())
        return self.scale * self.workspace.cached(f"{self.name} at points", key, build, self.keep)

    def variation(self, varied: Self, left: Deformed, right: Deformed, owners: Owners) -> Floats:
        """An entry of F changes with both its ends. By symmetry, it is enough to know how the
        movement at each unknown changes as it alone moves, while the forces stay where they are."""
        if (varied.ground.soil, varied.scale) != (self.ground.soil, self.scale):
            before = self.apply(right.forces)
            scaled = varied.keys == self.keys
            after = varied.scale / self.scale * before if scaled else varied.apply(right.forces)
            return owners.total(owners.unknowns, left.forces * (after - before))
        forces = np.hstack([right.forces, left.forces])
        mine, theirs, change = self.supports.piles, varied.supports.piles, np.zeros(forces.shape)
        on_patches, on_piles = self.unknowns.split(change)
        if len(mine):
            on_piles += varied._at_piles(self, forces) - self._at_piles(self, forces)
        if not np.array_equal(mine.geometry[:, 2:], theirs.geometry[:, 2:]):
            on_piles += (varied._under_own(forces) - self._under_own(forces)) / 2
        if varied.contact and self.contact and varied.contact.patches is not self.contact.patches:
            on_patches += self._change_of_patches(varied, forces, owners.unknowns)
            if len(mine):
                on_patches += self._change_under_piles(varied.contact.patches, forces)
        of_right, of_left = np.hsplit(self.scale * change, 2)
        return owners.total(owners.unknowns, left.forces * of_right + right.forces * of_left)

    def _among(self, patches: Patches) -> Floats:
        if self.contact and self.contact.components > 1:
            return self.ground.continuum.bonded_flexibility(patches)
        return self.ground.soil.patch_flexibility(patches)

    def _own_forces(self, forces: Floats) -> Floats:
        """The forces on the supports, in the term's own coordinates."""
        on_supports = self.unknowns.split(forces)[1]
        return on_supports if self.gather is None else self.gather @ on_supports

    def _under_own(self, forces: Floats) -> Floats:
        """The movement of each pile under its own forces."""
        supports, piles, alone = (
            self.supports,
            self.supports.piles,
            np.eye(len(self.supports.piles), dtype=bool),
        )
        felt = supports.on_sites(self.unknowns.split(forces)[1]).copy()
        for pile, own in self.ground.continuum.pile_flexibility(piles, alone):
            felt[piles.unknowns_of(pile)] = own @ felt[piles.unknowns_of(pile)]
        return supports.from_sites(felt)

    def _at_piles(self, source: Self, forces: Floats) -> Floats:
        """The movement of these piles under the patches and the other piles of `source`."""
        supports, piles, contact = self.supports, self.supports.piles, source.contact
        on_patches, on_supports = self.unknowns.split(forces)
        if source is self:  # its blocks are at hand
            stored = self.block(Block.SUPPORTS)
            moved: Floats = stored @ on_supports
            for pile in range(len(piles)):
                own = slice(*supports.head_of.searchsorted([pile, pile + 1]))
                moved[own] -= stored[own, own] @ on_supports[own]
            return moved + self.block(Block.COUPLING).T @ on_patches if contact else moved
        soil, on_sites = self.ground.continuum, source.supports.on_sites(on_supports)
        both, felt = piles.joined(source.supports.piles), np.zeros(on_sites.shape)
        for pile, strip in soil.pile_flexibility(both, to_the_others(len(piles))):
            felt[piles.unknowns_of(pile)] = strip @ on_sites[piles.owner != pile]
        for pile, block in self._with_patches(contact.patches, None) if contact else ():
            felt[piles.unknowns_of(pile)] += block.T @ on_patches
        return supports.from_sites(felt)

    def _with_patches(self, patches: Patches, loads: Loads) -> ByPile:
        assert self.contact
        soil, piles = self.ground.continuum, self.supports.piles
        return soil.patch_pile_flexibility(patches, piles, self.contact.components, loads)

    def _change_under_piles(self, patches: Patches, forces: Floats) -> Floats:
        """How much more the forces on the piles move these patches than the term's own."""
        own, piles = self._own_forces(forces), self.supports.piles
        loads = np.split(self._on_sites(own), piles.components * piles.segments.first[1:-1])
        moved = sum(block for _, block in self._with_patches(patches, loads))
        return np.asarray(moved - self.block(Block.COUPLING) @ own)

    def _on_sites(self, own: Floats) -> Floats:
        """From the term's own coordinates to the forces that the patches feel."""
        return self.supports.on_sites(own)

    def _change_of_patches(self, varied: Self, forces: Floats, owners: Ints) -> Floats:
        """How each patch's movement under the others changes as it is carried along with its pile.

        The change between two patches goes to the one that moved, or half to each. If they belong
        to different piles, the flexibility between the one's new place and the other's old one
        tells the two parts apart. For the small patches of the nodes, their centroids will do.
        """
        assert self.contact
        assert varied.contact
        old, new, width = self.contact.patches, varied.contact.patches, self.contact.components
        (moved,) = np.nonzero((old.centroids != new.centroids).any(1) | (old.areas != new.areas))
        rows = (moved + len(old.areas) * np.arange(width)[:, None]).ravel()
        change = varied.block(Block.PATCHES)[rows] - self.block(Block.PATCHES)[rows]
        points = Patches.at(np.vstack([new.centroids[moved], old.centroids[moved]]))
        both = new.beside(old, moved) if self.contact.tiles else points
        own = self._among(both).reshape(width, 2, len(moved), width, 2, -1)[:, 0, :, :, 1]
        own = np.where(owners[rows, None] != owners[rows], own.reshape(len(rows), -1), 0.0)
        change[:, rows] = (change[:, rows] + (own - own.T)) / 2
        settled = np.zeros((self.unknowns.patch_count, forces.shape[1]))
        settled[rows] = change @ self.unknowns.split(forces)[0]
        return settled


def to_the_others(count: int) -> Bools:
    """In two groups of this many piles, the pairs of each in the first with the second's others."""
    return np.pad(~np.eye(count, dtype=bool), ((0, count), (count, 0)))
