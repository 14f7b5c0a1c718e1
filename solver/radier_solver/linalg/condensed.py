"""A sparse structure, condensed onto the contact forces.

Under a load f and the forces q, its deformation u and its term of H are

    K u = f − Bᵀ q,        term = scale × B K⁻¹ Bᵀ.

B reads the movement of each contact patch, and that of each port: a place where the structure meets
a support. K is for a unit stiffness, and the structure is propped so that K has an inverse.
"""

from abc import abstractmethod
from collections.abc import Hashable
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy.sparse import csc_array

from radier_solver.arrays import Floats, Sparse
from radier_solver.linalg.operator import Block, Deformed, Owners, Term
from radier_solver.linalg.sparse_cholesky import SparseFactor

MOST_KEPT = 20_000_000  # entries of a block


class Readings(NamedTuple):
    """From the deformation to the movement of each patch and then each port; and the transpose."""

    rows: Sparse
    columns: csc_array


class CondensedTerm(Term):
    """Its own coordinates are the ports. Arguments may have a second axis."""

    stiffness_key: Hashable
    """All that K depends on."""

    @property
    @abstractmethod
    def stiffness(self) -> Sparse:
        """K."""

    @property
    @abstractmethod
    def readings(self) -> Readings: ...

    @property
    @abstractmethod
    def transfer(self) -> Sparse: ...

    @property
    @abstractmethod
    def gather(self) -> Sparse: ...

    def factorise(self) -> SparseFactor:
        return SparseFactor.of(self.stiffness)

    @cached_property
    def factor(self) -> SparseFactor:
        return self.workspace.cached(f"{self.name} factor", self.stiffness_key, self.factorise)

    def read(self, deformation: Floats) -> Floats:
        """B u: the movement at every unknown, without the scale."""
        patches, ports = self.unknowns.split(self.readings.rows @ deformation)
        return np.concatenate([patches, self.transfer @ ports])

    def load_of(self, forces: Floats) -> Floats:
        """Bᵀ q: the load that these forces put on the structure."""
        return np.asarray(self.readings.columns @ self._at_ports(forces))

    def load_at_ports(self, forces: Floats) -> Floats:
        """The load of one force on each port."""
        return np.asarray(self.readings.columns @ np.pad(forces, (self.unknowns.patch_count, 0)))

    def deform(self, load: Floats) -> Floats:
        """K⁻¹ f."""
        if load.ndim > 1:
            return np.column_stack([self.deform(column) for column in load.T])
        return self.factor.solve(load) if load.any() else np.zeros(len(load))

    def product(self, forces: Floats) -> Floats:
        return self.read(self.deform(self.load_of(forces)))

    def build(self, block: Block) -> Floats:
        if block == Block.PATCHES:
            return self.factor.flexibility(self.readings.rows[: self.unknowns.patch_count])[0]
        return self._under_ports[0] if block == Block.SUPPORTS else self._under_ports[1].T

    def release(self) -> None:
        if any(block.size > MOST_KEPT for block in self._blocks.values()):
            self.__dict__.pop("_under_ports", None)
            for block in self._blocks:
                self.workspace.forget(f"{self.name} {block.name.lower()}")
            self._blocks.clear()

    def variation(self, varied: Self, left: Deformed, right: Deformed, owners: Owners) -> Floats:
        """−leftᵀ δ(scale B) u − vᵀ (δBᵀ right + δK u), with u the right deformation and v the left.

        With no other load, u = −K⁻¹ Bᵀ right and v = −scale K⁻¹ Bᵀ left. The sum is then
        leftᵀ δH right.
        """
        v, u = left.deformations[self.name], right.deformations[self.name]
        count, moved = self.unknowns.patch_count, varied.transfer - self.transfer
        shares = np.zeros((owners.piles + 1, v.shape[1]))
        for q, old, new in ((left.forces, self.scale * u, varied.scale * u), (right.forces, v, v)):
            before, after = self.readings.rows @ old, varied.readings.rows @ new
            still = self._at_ports(q) * (owners.readings == owners.piles)[:, None]
            shares -= owners.total(owners.readings, (self._at_ports(q) - still) * (after - before))
            if still.any():
                loads = varied.readings.columns @ still, self.readings.columns @ still
                shares -= owners.by_node(self.by_node(new * loads[0] - old * loads[1]))
            shares -= owners.total(owners.unknowns[count:], q[count:] * (moved @ before[count:]))
        if varied.stiffness_key != self.stiffness_key:
            shares -= owners.by_node(self.stiffness_change(varied, v, u))
        return shares

    def stiffness_change(self, varied: Self, v: Floats, u: Floats) -> Floats:
        """vᵀ δK u, in rows that go node by node."""
        return np.asarray(v * ((varied.stiffness - self.stiffness) @ u))

    def by_node(self, values: Floats) -> Floats:
        """A row for each unknown of the structure, as rows that go node by node."""
        return values

    def _at_ports(self, forces: Floats) -> Floats:
        """The forces on the patches, and then on the ports."""
        patches, supports = self.unknowns.split(forces)
        return np.concatenate([patches, self.gather @ supports])

    @cached_property
    def _under_ports(self) -> tuple[Floats, Floats]:
        rows, count = self.readings.rows, self.unknowns.patch_count
        return self.factor.flexibility(rows[count:], rows[:count])
